"""The gain from a second antenna or frequency, as it is shown alone and within other studies."""

import math
from typing import Any

import numpy as np
import xarray as xr

from ductlab.figures.by_method import alone, each_method, trusted
from ductlab.report.content import Block, Figures, Verdict
from ductlab.studies.diversity import figures
from ductlab.studies.diversity.gain import WORTHWHILE_DB, helps, with_gains
from ductlab.studies.presenting import key_figures
from pe_compare.methods import METHODS
from seapath.results import notes_of, settings_of

FIGURES = {"gain": alone(lambda result: figures.gain(with_gains(result)))}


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
    if not helps(part):
        return [f"No second {second} that was tried gains {WORTHWHILE_DB:g} dB in {worst}."]
    where = f"{abs(best):g} {part['spacing'].attrs['units']} {'higher' if best > 0 else 'lower'}"
    moved_db = float(part["single_loss"] - part["second_loss"].sel(spacing=best))
    by = f"in {worst}, by {METHODS[method].phrase}"
    if math.isnan(gain_db):
        findings = [f"A second {second} {where} gives a signal in {worst}, where neither has one alone."]
    elif gain_db < WORTHWHILE_DB:
        gains = f"gains {moved_db:.1f} dB" if math.isfinite(moved_db) else "gives a signal"
        findings = [
            f"One {second} {where} does nearly as well as any pair: it {gains} {by}.",
            f"A second {second} adds under {WORTHWHILE_DB:g} dB to that.",
        ]
    else:
        findings = [
            f"A second {second} {where} helps most: the pair gains {gain_db:.1f} dB over the better {second} "
            f"alone {by}."
        ]
        if moved_db >= WORTHWHILE_DB:
            findings.append(f"The second alone already gains {moved_db:.1f} dB over the first.")
    return findings + ["No wider spacing was tried."] * (best in part["spacing"].values[[0, -1]])


def sentence(result: xr.Dataset) -> str:
    return " ".join(_findings(result))


def blocks(result: xr.Dataset) -> list[Block]:
    result = with_gains(result)
    (answer, *others), (_, part) = _findings(result), trusted(result, "paired_loss")
    percent = settings_of(result)["percent"]
    shown = key_figures(
        ("Diversity gain", part["best_gain"], ".1f", "dB"),
        (
            "Best spacing",
            part["best_spacing"] if helps(part) else np.nan,
            "+g",
            part["spacing"].attrs["units"],
        ),
        (f"Loss in the worst {percent:g} %, without diversity", part["single_loss"], ".1f", "dB"),
    )
    return [Verdict(answer, shown, notes_of(result), others), Figures([figures.gain(result)])]


def columns(result: xr.Dataset) -> dict[str, np.ndarray]:
    spacings = result["spacing"]
    return {f"spacing_{spacings.attrs['units'].lower()}": spacings.values} | {
        f"{method}_{name}_db": part[name].values
        for method, part in each_method(with_gains(result))
        for name in ("gain", "paired_loss", "improvement")
    }
