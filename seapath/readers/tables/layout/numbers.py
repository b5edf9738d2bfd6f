"""Numbers as people write them: with a decimal point or comma, and with or without grouped thousands."""

import math
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress

import numpy as np

from seapath.arrays import Floats

_NUMBER = re.compile(
    r"[+-]?(?:\d{1,3}(?P<group>[ ',.])\d{3}(?:(?P=group)\d{3})*(?:[.,]\d*)?|\d+(?:\.\d*|,\d+)?|[.,]\d+)"
    r"(?:[ed][+-]?\d+)?",
    re.ASCII | re.IGNORECASE,
)
_PLAIN = re.compile(r"[-.0-9]*")
_WITH_UNIT = re.compile(r"(?i)(.{1,30}?) ?(k?m|ft|[hk]?pa|mb|°[cf]?|[ck]|%|dbm?|m/s|km/h|mph|kts?|(?-i:N))")
#: A latitude or a longitude with minutes or a hemisphere: `50°39.7'`, `50 39.7 N`, `N50.66`.
_ANGLE = re.compile(
    r"[NSEW-]? ?[\d.]+ ?[°º][\d.,'′’\"″” ]*[NSEW]?|\d[\d.,'\" -]*[NSEW]|[NSEW] ?\d+[. ][\d. ]+"
)
_NO_VALUE = re.compile(r"[-/*?.]*|[+-]?(?:nan|inf(?:inity)?)|#?n/?a|null|none|mm|#[\w/]+[!?]", re.IGNORECASE)
#: Either one and a bit, or over a thousand.
_TWO_WAYS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
#: M and losses have three digits before the mark. Only a range is as large as 100,000, and it is round.
_THREE_DECIMALS = re.compile(r"[+-]?\d{3}[.,]\d(?!00)\d\d")


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def without_unit(cell: str) -> tuple[str, str]:
    """`80%` as `80` and `%`. Any other cell stays whole."""
    match = _WITH_UNIT.fullmatch(cell)
    return (match[1], match[2]) if match and is_number(match[1]) else (cell, "")


def is_value(cell: str) -> bool:
    """A number, with or without its unit, or a coordinate."""
    return is_number(cell) or bool(without_unit(cell)[1] or _ANGLE.fullmatch(cell))


def is_word(cell: str) -> bool:
    """Neither a value nor one of the usual ways to write that there is none."""
    return not (is_value(cell) or _NO_VALUE.fullmatch(cell))


def doubtful_marks(cells: Iterable[str]) -> set[str]:
    """The marks in numbers such as 1,234 that can be read in two ways."""
    return {match[1] for match in map(_TWO_WAYS.fullmatch, cells) if match}


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The marks that some number shows to be decimal."""
    telling = (c for c in filter(is_number, cells) if not _TWO_WAYS.fullmatch(c) or _THREE_DECIMALS.match(c))
    return set(map(_decimal_mark, telling)) - {""}


def _decimal_mark(cell: str) -> str:
    last = "," if cell.rfind(",") > cell.rfind(".") else "."
    return last if cell.count(last) == 1 else ""


def numbers_in(cells: Sequence[str], decimal: str) -> Floats:
    """`number` of each cell. Plain decimals, which most are, take a tenth of the time."""
    if "." in decimal and _PLAIN.fullmatch("".join(cells)):
        with suppress(ValueError):
            values = np.array([cell or "nan" for cell in cells], float)
            return np.where(np.isinf(values), np.nan, values)
    return np.array([number(cell, decimal) for cell in cells], float)


def number(cell: str, decimal: str = ".") -> float:
    """The value, or NaN. `decimal` holds the marks that count as decimal where a number leaves it open."""
    if not is_number(cell):
        return math.nan
    mark = _decimal_mark(cell)
    if mark not in decimal and _TWO_WAYS.fullmatch(cell):
        mark = ""
    for grouping in " ',.":
        if grouping != mark:
            cell = cell.replace(grouping, "")
    value = float(cell.replace(",", ".").lower().replace("d", "e"))
    return value if math.isfinite(value) else math.nan
