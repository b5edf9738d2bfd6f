"""Dates and times as tables give them: in parts, as text, or as a count of days or seconds."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from seapath.arrays import Floats
from seapath.errors import InputError
from seapath.readers.reading import Log
from seapath.readers.tables.labels import words
from seapath.readers.tables.numbers import number
from seapath.readers.tables.sheet import Sheet

_YEARS = (1900, 2200)
#: A two-digit year from this one on is of the last century. The first weather buoys date from the 1950s.
_PIVOT_YEAR = 50
#: Year, month, day, hour and minute. NDBC heads both the month and the minute with MM, in that order.
_PART_HEADINGS = ("year|yr|yy|yyyy", "month|mon?|mm", "day|dd|dy", "hour|hr|hh", "minute|min|mn|mm")
_TIME_HEADING = r".*\b(?:date|time|datetime|timestamp|datum|zeit|fecha)\b.*|utc"
_CLOCK = re.compile(r"\d\d?:\d\d")
_EPOCH = np.datetime64("1970-01-01")
_NUMERIC_DATE = re.compile(r"(\d{4}|\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d?)(?!\d)[T,]?(.*)")
_NAMED_MONTH = re.compile(r"\b(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)", re.IGNORECASE)
#: Where the year, the month and the day stand.
_ORDERS = {"year-month-day": (0, 1, 2), "day-month-year": (2, 1, 0), "month-day-year": (2, 0, 1)}
#: A count's origin, its unit in seconds, and its values from about 1970 to 2030.
_COUNTS = {
    "a spreadsheet's days": ("1899-12-30", 86_400, 25e3, 60e3),
    "Unix seconds": ("1970-01-01", 1, 1e8, 1.9e9),
}


def from_parts(year: Floats, month: Floats, day: Floats, *clock: Floats) -> np.ndarray:
    """Times from their parts, of which `clock` is the hour and the minute; NaT where they make none."""
    year = np.where(year < 100, year + np.where(year < _PIVOT_YEAR, 2000, 1900), year)
    hour, minute = (*clock, 0 * day, 0 * day)[:2]
    parts = np.array([year, month, day, hour, minute])
    low, high = np.array([_YEARS, (1, 12), (1, 31), (0, 24), (0, 59)]).T[..., None]
    possible = np.all((parts >= low) & (parts <= high) & (parts == parts.round()), axis=0)
    year, month, day, hour, minute = np.where(possible, parts, low).astype(int)
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1)
    times = days.astype("datetime64[s]") + (hour * 60 + minute) * 60
    return np.where(possible & (days.astype("datetime64[M]") == months), times, np.datetime64("NaT", "s"))


def times_of(sheet: Sheet) -> np.ndarray:
    """The time of each row, in UTC where the file states a zone; NaT where there is none."""
    year, month, day, hours, minutes = (_headed(sheet, pattern) for pattern in _PART_HEADINGS)
    clocks, dated = (
        [index for index, column in enumerate(sheet.columns) if any(map(pattern.match, column))]
        for pattern in (_CLOCK, _NUMERIC_DATE)
    )
    if year and month and day and not dated:
        times = from_parts(*(sheet.numbers(columns[0]) for columns in (year, month, day)))
        minutes = [index for index in minutes if index != month[0]]
    else:
        named = [index for index in _headed(sheet, _TIME_HEADING) if index not in clocks]
        times = _from_text(_chosen(sheet, [i for i in named if i in dated] or dated or named), sheet.log)

    if not np.any(times > times.astype("datetime64[D]")):  # The time of day is elsewhere, if anywhere.
        if clocks:
            times = times + (
                _parsed([f"{_EPOCH} {cell}" for cell in sheet.columns[clocks[0]]], "mixed") - _EPOCH
            )
        elif hours:
            clock = map(sheet.numbers, hours[:1] + minutes[:1])
            times = times + (from_parts(*np.outer([1970, 1, 1], np.ones(times.size)), *clock) - _EPOCH)
    first, last = (np.datetime64(str(year)) for year in _YEARS)
    return np.where((times >= first) & (times <= last), times, np.datetime64("NaT", "s"))


def _headed(sheet: Sheet, pattern: str) -> list[int]:
    heading = re.compile(rf"(?:{pattern})(?: (?:{pattern}|utc|gmt|local))*")
    return [index for index, label in enumerate(sheet.labels) if heading.fullmatch(words(label))]


def _chosen(sheet: Sheet, candidates: Sequence[int]) -> Sequence[str]:
    if not candidates:
        raise InputError(
            "No column holds the time. Give a column headed time, with values such as 2024-05-31 13:00, "
            "or columns headed year, month, day and hour."
        )
    only = sheet.names[candidates[0]] if len(candidates) == 1 else None
    name = sheet.log.choose(
        "time", "Column of time", sheet.names, only, "Several columns could hold the time."
    )
    return sheet.columns[sheet.names.index(name)]


def _from_text(cells: Sequence[str], log: Log) -> np.ndarray:
    if any(map(_NUMERIC_DATE.match, cells)):
        return _parsed(_year_first(cells, log), "mixed")
    if any(map(_NAMED_MONTH.search, cells)):
        return _parsed([cell if _NAMED_MONTH.search(cell) else "" for cell in cells], "mixed")
    counts = np.array([number(cell, ".,") for cell in cells])
    for name, (origin, unit_s, low, high) in _COUNTS.items():
        possible = (counts > low) & (counts < high)
        if 2 * possible.sum() > possible.size:
            log.understood.append(f"The times are {name}.")
            seconds = np.where(possible, counts, np.nan) * unit_s
            return np.datetime64(origin, "s") + seconds.round().astype("timedelta64[s]")
    return _parsed([re.sub(r"^(\d{8}) ?(\d{2,6})$", r"\1T\2", cell) for cell in cells], "ISO8601")


def _year_first(cells: Sequence[str], log: Log) -> list[str]:
    """The cells with ISO dates, read in the order that makes the most of them dates. A tie is asked about."""
    matches = [_NUMERIC_DATE.match(cell) for cell in cells]
    fields = np.array([match.group(1, 3, 4) if match else ("nan",) * 3 for match in matches], float).T
    dates = {name: from_parts(*fields[list(order)]) for name, order in _ORDERS.items()}
    counts = {name: np.count_nonzero(~np.isnat(days)) for name, days in dates.items()}
    best = [name for name, count in counts.items() if count == max(counts.values())]
    example = next(filter(None, matches))[0]
    doubt = f"A date such as {example!r} could be {' or '.join(best)}."
    order = log.choose("date_order", "Order of the date", _ORDERS, best[0] if len(best) == 1 else None, doubt)
    return [
        f"{day} {match[5].strip()}".strip() if match and day != "NaT" else ""
        for day, match in zip(np.datetime_as_string(dates[order], "D"), matches, strict=True)
    ]


def _parsed(cells: Sequence[str], format: str) -> np.ndarray:
    times = pd.to_datetime(list(cells), format=format, utc=True, errors="coerce")
    return times.tz_localize(None).to_numpy("datetime64[s]")
