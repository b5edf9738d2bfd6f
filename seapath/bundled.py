"""Where the shipped examples and reference curves are."""

from pathlib import Path

_IN_WHEEL = Path(__file__).parent / "_data"
_IN_CHECKOUT = Path(__file__).parent.parent / "data"

DATA = _IN_WHEEL if _IN_WHEEL.is_dir() else _IN_CHECKOUT
EXAMPLES = DATA / "examples"
REFERENCE = DATA / "reference"
