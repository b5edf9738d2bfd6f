"""Lines of text into cells: which separator, and which cell is under which heading."""

import csv
import re
from bisect import bisect
from collections.abc import Sequence
from itertools import accumulate

from seapath.errors import TooLargeError
from seapath.readers.tables.layout.numbers import is_value
from seapath.readers.text import SPLIT_IT

#: Layout is judged from this many lines at the start, which is more than any preamble.
SAMPLE_LINES = 500
_SAMPLE_CHARACTERS = 100_000
MAX_LINES = 1_000_000
MAX_CELLS = 5_000_000
MAX_COLUMNS, LONGEST_LINE = 1000, 50_000
SPACES = " "
SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", SPACES: "spaces"}
#: A separator may miss a few lines, such as a title, that another happens to split into numbers.
_NEARLY_ALL = 0.8

Span = tuple[int, int]
_QUOTED = r'"[^"]*"'
_WORD = re.compile(rf"{_QUOTED}|\S+")
MONTHS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_DATE = re.compile(r"\d{1,4}([-/.])\d\d?\1\d{1,4}|\d\d?-[a-z]{3}-\d{2,4}", re.IGNORECASE)
_DATE_IN_WORDS = re.compile(rf"(?i)(?:\b\d\d?\.? +)?\b(?:{MONTHS})[a-z]*\.? +(?:\d\d? +)?\d{{1,4}}\b")
#: A first cell like this is a whole row, which shows that its separator is within a column of text.
_NUMBERS_THEN_TEXT = re.compile(r"(?:[-\d.]+[ ,]+){2,}[^\W\d]{2}")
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
        size = f"{MAX_LINES:,} lines" if lines > MAX_LINES else f"{MAX_CELLS:,} cells"
        raise TooLargeError(f"The table is larger than the limit of {size}. {SPLIT_IT}")


def sample_of(lines: Sequence[str]) -> Sequence[str]:
    """The lines from which layout is judged."""
    start = lines[:SAMPLE_LINES]
    return start[: bisect(list(accumulate(map(len, start))), _SAMPLE_CHARACTERS)]


def count_numbers(cells: Sequence[str]) -> int:
    """A date beside one number counts as another, since a log may have no more than those two."""
    count = sum(map(is_value, cells))
    return count + (count == 1 and any(map(is_date, cells[:2])))


def is_date(cell: str) -> bool:
    return bool(_DATE.match(cell) or _DATE_IN_WORDS.match(cell))


def split(line: str, separator: str) -> list[str]:
    """The cells of a line, without their quotes and padding."""
    if '"' not in line:
        cells = line.split(None if separator == SPACES else separator)
    elif separator == SPACES:
        cells = [word.strip('"') for word in _WORD.findall(line)]
    else:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def _could_separate(line: str, separator: str) -> bool:
    """Not the commas of `0,5 340,2`, which are decimal marks."""
    words = line.split()
    are_decimal = len(words) > 1 and all(is_value(word) for word in words if "," in word)
    return separator != "," or not are_decimal or words[0][0].isalpha()


def find_separator(lines: Sequence[str]) -> str | None:
    """The header's separator, or without one the first that leaves numbers. None if there is no table."""
    lines = [_DATE_IN_WORDS.sub("1-Jan-2000", line) for line in lines]
    headed, bare = {}, {}
    for mark in SEPARATORS:
        rows = [split(line, mark) for line in lines if _could_separate(line, mark)]
        counted = [(row, count_numbers(row)) for row in rows if len(row) > 1]
        widths = {len(row) for row, count in counted if not count and mark != SPACES}
        headed[mark] = sum(len(row) in widths and count > (mark == "\t") for row, count in counted)
        bare[mark] = sum(count > 1 and not _NUMBERS_THEN_TEXT.match(row[0]) for row, count in counted)
    enough = _NEARLY_ALL * max(bare.values())
    found = next((mark for rows in (headed, bare) for mark in SEPARATORS if rows[mark] > enough), None)
    return found if found and any(count_numbers(split(line, found)) > 1 for line in lines) else None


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
