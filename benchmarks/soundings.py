"""The real soundings of a folder, and a synthetic one with noise, on the paper's link."""

import sys
from collections.abc import Iterator
from pathlib import Path

import ductlab
from seapath import InputError, Scenario
from seapath.atmosphere.table import Table

NOISY_PROFILE = Path(__file__).parents[1] / "tests/seapath/readers/faults/s1_noisy_profile.csv"


def _first_profile(path: Path) -> Table:
    """Of a file that holds several soundings, the first."""
    try:
        return ductlab.read_profile(path).value
    except ductlab.NeedsChoice as question:
        answers = {each.key: each.options[0] for each in question.choices if each.value is None}
        return ductlab.read_profile(path, **answers).value


def read_soundings(folder: Path) -> Iterator[tuple[str, Scenario]]:
    for path in [NOISY_PROFILE, *sorted(folder.iterdir())]:
        try:
            air = _first_profile(path)
        except InputError as error:
            print(f"Passed over: {error}", file=sys.stderr)
        else:
            yield path.name, Scenario().updated({"atmosphere": air})
