"""The scenario, the shipped examples, and what a reader returns or raises."""

from seapath import InputError, Scenario, __version__
from seapath.bundled import EXAMPLES
from seapath.readers.reading import FileWarning, NeedsChoice, Reading

__all__ = [
    "EXAMPLES",
    "FileWarning",
    "InputError",
    "NeedsChoice",
    "Reading",
    "Scenario",
    "__version__",
    "checked_scenario",
]


def checked_scenario(scenario: Scenario) -> Scenario:
    if not isinstance(scenario, Scenario):
        raise InputError(
            f"Expected a Scenario, and got a {type(scenario).__name__}. "
            "Make one with Scenario(), Scenario.from_file(path) or Scenario.from_dict(tables)."
        )
    return scenario
