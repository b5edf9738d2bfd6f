"""Solve and draw one method's loss for each of a list of evaporation ducts."""

from ductlab import solving
from ductlab.cases import duct_key
from ductlab.figures import path_loss
from ductlab.figures.drawing import Drawing
from ductlab.report.content import Text
from seapath import InputError, Scenario, progress
from seapath.results import notes_of
from seapath.schema.values import parse_values

DEFAULT_DUCT_HEIGHTS_M = "0, 2, 5, 10, 15, 20"
_MAX_HEIGHTS = 12


def duct_family(scenario: Scenario, heights: str, method: str, quantity: str) -> tuple[Drawing, Text]:
    values = sorted(set(parse_values(heights)))
    if len(values) > _MAX_HEIGHTS:
        raise InputError(f"Give at most {_MAX_HEIGHTS} duct heights here. A sweep takes more.")
    notes = []
    if duct_key(scenario) is None:
        scenario = scenario.updated({"atmosphere.kind": "evaporation"})
        notes.append("These curves are for a plain evaporation duct, in place of the scenario's atmosphere.")
    variants = {height: scenario.updated({f"atmosphere.{duct_key(scenario)}": height}) for height in values}
    results = {}
    for index, (height, variant) in enumerate(variants.items()):
        with progress.stage(index, len(variants)):
            results[height] = solving.solve(method, variant)
        notes += [f"{height:g} m: {note}" for note in notes_of(results[height])]
    return path_loss.duct_heights(scenario, method, results, quantity), Text(notes, "note")
