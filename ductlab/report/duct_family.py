"""Solve and draw one method's loss for each of a list of evaporation ducts."""

import math

import xarray as xr

from ductlab import solving
from ductlab.cases import duct_key
from ductlab.figures import path_loss
from ductlab.figures.drawing import Drawing
from ductlab.report.content import KeyFigure, Verdict
from pe_compare.methods import METHODS
from seapath import InputError, Scenario, progress
from seapath.notes import Note, warning
from seapath.results import notes_of
from seapath.schema.values import parse_values

DEFAULT_DUCT_HEIGHTS_M = "0, 2, 5, 10, 15, 20"
_MAX_HEIGHTS = 12


def duct_family(scenario: Scenario, heights: str, method: str, quantity: str) -> tuple[Drawing, Verdict]:
    values = sorted(set(parse_values(heights)))
    if len(values) > _MAX_HEIGHTS:
        raise InputError(f"Give at most {_MAX_HEIGHTS} duct heights here. A sweep takes more.")
    notes = []
    if duct_key(scenario) is None:
        scenario = scenario.updated({"atmosphere.kind": "evaporation"})
        notes.append(
            warning(
                "atmosphere-replaced", "A plain evaporation duct replaces the scenario's atmosphere here."
            )
        )
    variants = {height: scenario.updated({f"atmosphere.{duct_key(scenario)}": height}) for height in values}
    results = {}
    for index, (height, variant) in enumerate(variants.items()):
        with progress.stage(index, len(variants)):
            results[height] = solving.solve(method, variant)
        notes += [note.about(f"{height:g} m") for note in notes_of(results[height])]
    return path_loss.duct_heights(scenario, method, results, quantity), _verdict(
        scenario, method, results, notes
    )


def _verdict(scenario: Scenario, method: str, results: dict[float, xr.Dataset], notes: list[Note]) -> Verdict:
    last_db = {height: float(result["path_loss"][-1]) for height, result in results.items()}
    known = sorted(
        (height for height in last_db if math.isfinite(last_db[height])), key=lambda height: last_db[height]
    )
    where, phrase = f"At {scenario.range.ranges_m[-1] / 1000:g} km", METHODS[method].phrase
    if not known:
        return Verdict(f"{where} there is no answer by {phrase} for any of these ducts.", (), notes)
    extremes = {"Least": known[0], "Greatest": known[-1]} if len(known) > 1 else {"Path": known[0]}
    figures = [
        KeyFigure(f"{kind} loss, {height:g} m duct", f"{last_db[height]:.1f}", "dB")
        for kind, height in extremes.items()
    ]
    return Verdict(f"{where} the loss by {phrase} is least with the {known[0]:g} m duct.", figures, notes)
