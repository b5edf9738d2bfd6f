"""A climate study, as it is shown."""

import numpy as np
import xarray as xr

from ductlab.figures.by_method import alone
from ductlab.report.content import Block, Figures, KeyFigure, Verdict
from ductlab.studies.climate import figures
from ductlab.studies.diversity import figures as diversity
from ductlab.studies.diversity.gain import second_antenna
from ductlab.studies.diversity.presenter import sentence
from ductlab.studies.presenting import key_figures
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


def _verdict(result: xr.Dataset, pair: xr.Dataset) -> Verdict:
    low, high = (float(result[f"availability_{side}_bound"]) for side in ("lower", "upper"))
    answer = (
        f"At {settings_of(result)['range_km']:g} km the link works in {float(result['availability']):.1f} % "
        "of the "
        f"solved hours, with a budget for {float(result['max_path_loss']):.1f} dB of loss."
    )
    shown = key_figures(
        ("Availability", result["availability"], ".1f", "%"),
        ("Median loss", result["path_loss"].median(), ".1f", "dB"),
        ("Median duct", result["duct_height"].median(), ".1f", "m"),
    )
    bounds = [KeyFigure("Bounds, over all hours", f"{low:.1f} to {high:.1f}", "%")] * (high > low)
    best = (
        f"The best receiver height up to {float(result['rx_height'].max()):g} m is "
        f"{float(result['best_rx_height']):g} m, with {float(result['availability_by_height'].max()):.1f} %."
    )
    return Verdict(answer, [shown[0], *bounds, *shown[1:]], notes_of(pair), [best, sentence(pair)])


def blocks(result: xr.Dataset) -> list[Block]:
    if result["path_loss"].isnull().all():
        return [Verdict("No hour has a path loss, so the availability is unknown.", (), notes_of(result))]
    pair = second_antenna(result)
    return [
        _verdict(result, pair),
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
