"""A climate study, as it is shown."""

import numpy as np
import xarray as xr

from ductlab.figures.by_method import alone
from ductlab.report.content import Block, Figures, Text
from ductlab.studies.climate import figures
from ductlab.studies.diversity import figures as diversity
from ductlab.studies.diversity.gain import second_antenna
from ductlab.studies.diversity.presenter import sentence
from seapath.results import notes_of, settings_of

FIGURES = {
    "exceedance": alone(figures.exceedance),
    "months": alone(figures.by_month),
    "heights": alone(figures.by_height),
    "ducts": alone(figures.duct_histogram),
    "time": lambda result: [[figures.duct_over_time(result)], [figures.loss_over_time(result)]],
    "unsolved": alone(figures.unsolved),
    "diversity": alone(lambda result: diversity.gain(second_antenna(result))),
}


def _verdict(result: xr.Dataset) -> Text:
    if result["path_loss"].isnull().all():
        return Text(["No hour could be solved, so the availability is unknown."], "verdict")
    value = {name: float(variable) for name, variable in result.data_vars.items() if not variable.dims}
    return Text(
        [
            f"At {settings_of(result)['range_km']:g} km the link works in {value['availability']:.1f} % "
            f"of the solved hours, with a budget for {value['max_path_loss']:.1f} dB of loss "
            f"({value['availability_lower_bound']:.1f} % to "
            f"{value['availability_upper_bound']:.1f} % of all hours).",
            f"The best receiver height is {value['best_rx_height']:g} m "
            f"(of those tried, up to {float(result['rx_height'].max()):g} m), with "
            f"{float(result['availability_by_height'].max()):.1f} %. "
            f"The median duct is {float(result['duct_height'].median()):.1f} m.",
        ],
        "verdict",
    )


def blocks(result: xr.Dataset) -> list[Block]:
    if result["path_loss"].isnull().all():
        return [_verdict(result), Text(notes_of(result), "note")]
    pair = second_antenna(result)
    return [
        Text([*_verdict(result).lines, sentence(pair)], "verdict"),
        Text(list(dict.fromkeys([*notes_of(result), *notes_of(pair)])), "note"),
        Figures([figures.by_month(result), figures.by_height(result)]),
        Figures([figures.duct_histogram(result), figures.exceedance(result)]),
        *(
            Figures([draw(result)])
            for draw in (figures.duct_over_time, figures.loss_over_time, figures.unsolved)
        ),
        Figures([diversity.gain(pair)]),
    ]


def columns(result: xr.Dataset) -> dict[str, np.ndarray]:
    return {
        "time_utc": np.datetime_as_string(result["time"].values, "m"),
        "status": result["status"].values,
        "duct_height_m": result["duct_height"].values,
        "path_loss_db": result["path_loss"].values,
    } | ({"interpolated": result["interpolated"].values.astype(int)} if "interpolated" in result else {})
