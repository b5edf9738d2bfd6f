"""Lines of text into cells: which separator, and which cell is under which heading."""

import csv
import re
from bisect import bisect
from collections.abc import Sequence
from itertools import accumulate

from seapath.errors import TooLargeError
from seapath.readers.tables.layout.numbers import is_value, without_unit

#: Layout is judged from this many lines at the start, which is more than any preamble.
SAMPLE_LINES = 500
_SAMPLE_CHARACTERS = 100_000
MAX_LINES = 1_000_000
MAX_CELLS = 5_000_000
LONGEST_LINE = 10_000
SPACES = " "
SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", SPACES: "spaces"}
#: A separator may miss a few lines, such as a title, that another happens to split into numbers.
_NEARLY_ALL = 0.8

Span = tuple[int, int]
_QUOTED = r'"[^"]*"'
_WORD = re.compile(rf"{_QUOTED}|\S+")
_BRACKET = r"[(\[][^)\]]{0,40}[)\]]"
_WITH_UNIT = rf"(?:{_BRACKET}|\S)+(?: ?{_BRACKET})*"
_LEADING = (
    "modified|relative|rel\\.|specific|absolute|mixing|dew|vapou?r|water|air|wind|geopotential|path|"
    "propagation|free.space|received|measured|terrain"
)
_BARE_UNITS = "k?m|ft|feet|meters|metres|hpa|mb|°?c|k|%|dbm?"
#: The ways in which headings that hold spaces may stand in a table that spaces also separate.
_HEADINGS = [
    re.compile(rf"{_QUOTED}|{pattern}", re.IGNORECASE)
    for pattern in (
        r"\S+(?: \S+)*",
        _WITH_UNIT,
        rf"(?:(?:{_LEADING}) )*{_WITH_UNIT}",
        rf"(?:(?:{_LEADING}) )*{_WITH_UNIT}(?: (?:in )?(?:{_BARE_UNITS})(?!\S))?",
        rf"(?:[^\s_(\[]+ ){{0,6}}(?=\S*[_(\[]){_WITH_UNIT}|\S+",  # each ends in its unit
    )
]


def check_extent(lines: int, cells: int) -> None:
    if lines > MAX_LINES or cells > MAX_CELLS:
        raise TooLargeError(
            f"The table is past the limit of {MAX_LINES:,} lines or {MAX_CELLS:,} cells. "
            "Keep only the rows and columns that you need."
        )


def sample_of(lines: Sequence[str]) -> Sequence[str]:
    """The lines from which layout is judged."""
    start = lines[:SAMPLE_LINES]
    return start[: bisect(list(accumulate(map(len, start))), _SAMPLE_CHARACTERS)]


def count_numbers(cells: Sequence[str]) -> int:
    return sum(map(is_value, cells))


def split(line: str, separator: str) -> list[str]:
    """The cells of a line, without their quotes and padding."""
    if '"' not in line:
        cells = line.split(None if separator == SPACES else separator)
    elif separator == SPACES:
        cells = [word.strip('"') for word in _WORD.findall(line)]
    else:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def find_separator(lines: Sequence[str]) -> str | None:
    """The separator that leaves numbers in the cells, or None if the lines hold no table."""
    rows, digits = dict.fromkeys(SEPARATORS, 0), dict.fromkeys(SEPARATORS, 0)
    for separator in SEPARATORS:
        for line in lines:
            numbers = [cell for cell in split(line, separator) if is_value(cell)]
            if separator == ",":  # "0 340,5" is two numbers, the second with a decimal comma
                numbers = [cell for cell in numbers if " " not in without_unit(cell)[0]]
            if len(numbers) > 1:
                rows[separator] += 1
                digits[separator] += sum(map(str.isdigit, "".join(numbers)))
    fitting = [separator for separator in SEPARATORS if rows[separator] > _NEARLY_ALL * max(rows.values())]
    # Commas and spaces also occur inside cells, so the one that accounts for more digits wins.
    if fitting == [",", SPACES]:
        return max(fitting, key=digits.__getitem__)
    return fitting[0] if fitting else None


def heading_spans(line: str) -> list[tuple[Span, ...]]:
    """Each way to divide a space-separated header."""
    return list(dict.fromkeys(tuple(match.span() for match in way.finditer(line)) for way in _HEADINGS))


def under_headings(line: str, headings: Sequence[Span]) -> list[str] | None:
    """The cells of a fixed-width line that may have blank fields; None unless each is under one heading."""
    cells = [""] * len(headings)
    for word in _WORD.finditer(line):
        above = [i for i, (start, end) in enumerate(headings) if start < word.end() and word.start() < end]
        if len(above) != 1 or cells[above[0]]:
            return None
        cells[above[0]] = word[0].strip('"')
    return cells
