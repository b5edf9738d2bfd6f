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


def preset_name(scenario: Scenario) -> str | None:
    """The preset that has these values, whatever the title."""
    alike = (
        name for name, each in presets().items() if each == scenario.model_copy(update={"title": each.title})
    )
    return next(alike, None)


def without_outdated_title(scenario: Scenario) -> Scenario:
    """A preset's title describes its values, so it goes when one of them changes. Any other title stays."""
    preset = presets().get(scenario.title)
    is_outdated = preset and preset.title and preset != scenario
    return scenario.model_copy(update={"title": ""}) if is_outdated else scenario
