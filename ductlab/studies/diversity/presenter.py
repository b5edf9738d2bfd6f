"""The gain from a second antenna or frequency, as it is shown alone and within other studies."""

import math
from typing import Any

import numpy as np
import xarray as xr

from ductlab.figures.by_method import alone, each_method, trusted
from ductlab.report.content import Block, Figures, Verdict
from ductlab.studies.diversity import figures
from ductlab.studies.diversity.gain import WORTHWHILE_DB
from ductlab.studies.presenting import key_figures
from pe_compare.methods import METHODS
from seapath.results import notes_of, settings_of

FIGURES = {"gain": alone(figures.gain)}


def _samples(settings: dict[str, Any]) -> str:
    if settings["of"] == "cut":
        return "heights from {:g} to {:g} m".format(*settings["heights_m"])
    return "time" if settings["of"] == "fading" else "solved hours"


def _findings(result: xr.Dataset) -> list[str]:
    """The spacing that helps most, and then what qualifies that."""
    settings, (method, part) = settings_of(result), trusted(result, "paired_loss")
    second, best, gain_db = settings["second"], float(part["best_spacing"]), float(part["best_gain"])
    worst = f"the worst {settings['percent']:g} % of the {_samples(settings)}"
    if math.isnan(best):
        return [f"No second {second} that was tried gives a signal in {worst}."]
    if not np.any(part["spacing"].values):
        return [f"There are too few heights to try a second {second}."]
    if gain_db < WORTHWHILE_DB:
        return [f"No second {second} that was tried gains {WORTHWHILE_DB:g} dB in {worst}."]
    unit, side = part["spacing"].attrs["units"], "higher" if best > 0 else "lower"
    branch = f"A second {second} {abs(best):g} {unit} {side}"
    if math.isnan(gain_db):
        return [f"{branch} gives a signal in {worst}, where the first has none."]
    findings = [f"{branch} helps most: it gains {gain_db:.1f} dB in {worst}, by {METHODS[method].phrase}."]
    if best in part["spacing"].values[[0, -1]]:
        findings.append("No wider spacing was tried.")
    chosen = part.sel(spacing=best)
    if float(chosen["second_loss"] - chosen["paired_loss"]) < WORTHWHILE_DB:
        findings.append(f"That {second} alone would do nearly as well as the pair.")
    return findings


def sentence(result: xr.Dataset) -> str:
    return " ".join(_findings(result))


def blocks(result: xr.Dataset) -> list[Block]:
    (answer, *others), (_, part) = _findings(result), trusted(result, "paired_loss")
    helps, percent = not float(part["best_gain"]) < WORTHWHILE_DB, settings_of(result)["percent"]
    shown = key_figures(
        ("Diversity gain", part["best_gain"], ".1f", "dB"),
        ("Best spacing", part["best_spacing"] if helps else np.nan, "+g", part["spacing"].attrs["units"]),
        (f"Loss in the worst {percent:g} %, without diversity", part["single_loss"], ".1f", "dB"),
    )
    return [Verdict(answer, shown, notes_of(result), others), Figures([figures.gain(result)])]


def columns(result: xr.Dataset) -> dict[str, np.ndarray]:
    spacings = result["spacing"]
    return {f"spacing_{spacings.attrs['units'].lower()}": spacings.values} | {
        f"{method}_{name}_db": part[name].values
        for method, part in each_method(result)
        for name in ("gain", "paired_loss")
    }
