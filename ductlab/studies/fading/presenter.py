"""A fading run, as it is shown."""

from dataclasses import replace

import numpy as np
import xarray as xr

from ductlab.figures.by_method import alone, each_method, trusted
from ductlab.report.content import Block, Figures, TextTable, Verdict, number
from ductlab.studies.diversity import figures as diversity
from ductlab.studies.diversity.gain import second_antenna
from ductlab.studies.diversity.presenter import sentence
from ductlab.studies.fading import figures
from ductlab.studies.presenting import key_figures
from pe_compare.methods import METHODS
from seapath.notes import Note
from seapath.results import notes_of, scenario_of, settings_of

FIGURES = {
    "time": alone(figures.over_time),
    "distribution": alone(figures.distribution),
    "durations": alone(figures.durations),
    "motion": alone(figures.motion),
    "diversity": alone(lambda result: diversity.gain(second_antenna(result))),
}
_LISTED_DEPTHS_DB = (3, 10, 20)


def _verdict(result: xr.Dataset, notes: list[Note]) -> Verdict:
    method, part = trusted(result, "median_loss")
    where, median_db = f"At {settings_of(result)['range_km']:g} km", float(part["median_loss"])
    if np.isnan(median_db):
        return Verdict(f"{where} no method has an answer for most of the run.", (), notes)
    depth_db, budget = float(part["fade_depth"].sel(percent=1)), scenario_of(result).budget
    worst = "is lost" if np.isnan(depth_db) else f"fades by {depth_db:.1f} dB or more"
    working = 100 * np.mean(part["path_loss"].values <= budget.max_path_loss_db)
    return Verdict(
        f"{where} the signal {worst} for 1 % of the time, by {METHODS[method].phrase}.",
        key_figures(
            ("Median loss", median_db, ".1f", "dB"),
            ("Fade depth at 1 %", depth_db, ".1f", "dB"),
            ("Time that the link works", working if budget.enabled else np.nan, ".1f", "%"),
        ),
        notes,
    )


def _table(result: xr.Dataset) -> TextTable:
    specs = {"fade_share": ".2f", "fade_count": ".0f", "mean_fade_duration": ".2f", "longest_fade": ".2f"}
    return TextTable(
        "Fades under the median",
        ["Method", "Deeper than (dB)", "Time (%)", "Fades", "Mean duration (s)", "Longest (s)"],
        [
            [
                METHODS[method].label,
                str(depth_db),
                *(number(float(part[name].sel(depth=depth_db)), spec) for name, spec in specs.items()),
            ]
            for method, part in each_method(result)
            for depth_db in _LISTED_DEPTHS_DB
        ],
    )


def blocks(result: xr.Dataset) -> list[Block]:
    if result["path_loss"].isnull().all():
        return [_verdict(result, notes_of(result))]
    pair = second_antenna(result)
    return [
        replace(_verdict(result, notes_of(pair)), details=[sentence(pair)]),
        Figures([figures.over_time(result)]),
        Figures([figures.distribution(result), diversity.gain(pair)]),
        Figures([figures.durations(result), figures.motion(result)]),
        _table(result),
    ]


def columns(result: xr.Dataset) -> dict[str, np.ndarray]:
    return {"time_s": result["time"].values} | {
        f"{method}_path_loss_db": part["path_loss"].values for method, part in each_method(result)
    }
