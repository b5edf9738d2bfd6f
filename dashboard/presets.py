"""Scenarios that open with one click."""

from functools import cache

from ductlab.validation import paper
from seapath import Scenario
from seapath.bundled import EXAMPLES


@cache
def presets() -> dict[str, Scenario]:
    """The paper's six cases, then the shipped examples by their titles."""
    cases = {
        f"Paper: {frequency:g} GHz, {duct:g} m duct": Scenario().updated(
            {"link.frequency_ghz": frequency, "atmosphere.duct_height_m": duct}
        )
        for frequency, duct in paper.cases()
    }
    examples = [Scenario.from_file(path) for path in sorted(EXAMPLES.glob("*.toml"))]
    return cases | {example.title: example for example in examples if example not in cases.values()}
