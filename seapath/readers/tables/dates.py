"""Dates and clocks as text: in any order, with a month's name, run together, or counted from an origin."""

import re
import warnings
from collections.abc import Sequence

import numpy as np

from seapath.arrays import Floats
from seapath.errors import InputError
from seapath.readers.reading import Log
from seapath.schema.messages import quoted

YEARS = (1900, 2200)
REAL_CALENDARS = ("", "standard", "gregorian", "proleptic_gregorian")
NO_TIME: np.datetime64 = np.datetime64("NaT", "s")
#: A two-digit year from this one on is of the last century. The first weather buoys date from the 1950s.
_PIVOT_YEAR = 50
NUMERIC_DATE = re.compile(
    r"((\d{4}|\d\d?)([-/.]|(?<=\d{4}) )(\d\d?)\3(\d{4}|\d\d?))(?!\d)[Tt,_]?\s*(.*)", re.ASCII
)
COMPACT_DATE = re.compile(r"((?:19|20|21)\d\d[01]\d[0-3]\d)[ Tt_/]?(.*)", re.ASCII)
NAMED_MONTH = re.compile(r"(?<![a-z])(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)", re.IGNORECASE)
_CLOCK = re.compile(
    r"(?:(\d\d?)(?:[:h.]?(\d\d)(?:[:.]?(\d\d)(?:[.,]\d+)?)?)?(?![\d:.])\s*(?:([ap])\.?m\b\.?)?)?\s*([a-z(+-].*)?",
    re.ASCII | re.IGNORECASE,
)
#: With what follows it, up to a year that comes last.
_CLOCK_AMONG_WORDS = re.compile(r"\d\d?:\d\d(?!\d).*?(?= (?:19|20)\d\d$|$)")
#: CF's unit of time: the step, then the origin.
SINCE = re.compile(r"([a-z]+) since ((?=[^)\]]*(?:\d{4}|\d-\d))[^)\]]*)", re.IGNORECASE)
#: The origin and its time zone.
_ORIGIN = re.compile(r"(.*?\d:\d\d?(?::\d\d?(?:\.\d+)?)?|.*?\d(?= ?(?:UTC|GMT|Z))|.*)\s*(.*)")
#: The short forms that UDUNITS allows, and xarray does not.
_STEPS = {"d": "day", "h": "hour", "hr": "hour", "min": "minute", "s": "second", "sec": "second"}
_STEPS |= {"ms": "millisecond", "msec": "millisecond", "us": "microsecond", "ns": "nanosecond"}
#: Where the year, the month and the day stand.
_ORDERS = {"year-month-day": (0, 1, 2), "day-month-year": (2, 1, 0), "month-day-year": (2, 0, 1)}


def from_parts(year: Floats, month: Floats, day: Floats, *clock: Floats) -> np.ndarray:
    """Times from their parts, of which `clock` is the hour and the minute; NaT where they make none."""
    year = np.where(year < 100, year + np.where(year < _PIVOT_YEAR, 2000, 1900), year)
    hour, minute = (*clock, np.zeros(day.size), np.zeros(day.size))[:2]
    parts = np.array([year, month, day, hour, minute])
    low, high = np.array([YEARS, (1, 12), (1, 31), (0, 24), (0, 59)]).T[..., None]
    possible = np.all((parts >= low) & (parts <= high) & (parts == parts.round()), axis=0)
    year, month, day, hour, minute = np.where(possible, parts, low).astype(int)
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1).astype("timedelta64[D]")
    times = days.astype("datetime64[s]") + (hour * 60 + minute).astype("timedelta64[m]")
    return np.where(possible & (days.astype("datetime64[M]") == months), times, NO_TIME)


def after(times: np.ndarray | np.datetime64, seconds: Floats) -> np.ndarray:
    """NaT where the seconds are NaN, or more than any calendar spans."""
    return times + np.where(np.abs(seconds) < 1e12, seconds, np.nan).round().astype("timedelta64[s]")


def clocks(cells: Sequence[str], log: Log) -> tuple[Floats, list[str]]:
    """The seconds since midnight and the zone in each cell. An empty cell is midnight."""
    known: dict[str, tuple[float, str]] = {}
    found = [known.get(cell) or known.setdefault(cell, _clock(cell)) for cell in log.paced(cells)]
    return np.array([seconds for seconds, _ in found]), [zone for _, zone in found]


def _clock(cell: str) -> tuple[float, str]:
    if not (match := _CLOCK.fullmatch(cell)):
        return np.nan, ""
    hour, minute, second = (int(part or 0) for part in match.group(1, 2, 3))
    if match[4] and hour <= 12:
        hour = hour % 12 + 12 * (match[4] in "pP")
    possible = hour <= 24 and minute < 60 and second <= 60
    return hour * 3600 + minute * 60 + second if possible else np.nan, match[5] or ""


def from_text(cells: Sequence[str], log: Log) -> tuple[np.ndarray, list[str]]:
    """The local time and the zone in each cell."""
    if any(map(NUMERIC_DATE.match, log.paced(cells))):
        pattern, read = NUMERIC_DATE, _numeric_days
    elif any(map(NAMED_MONTH.search, log.paced(cells))):
        pattern, read = None, _named_days
    else:
        pattern, read = COMPACT_DATE, _compact_days
    days: dict[str, int] = {}
    day_of_row, rests = [], []
    for cell in log.paced(cells):
        if pattern:
            match = pattern.match(cell)
            day, rest = match.group(1, pattern.groups) if match else ("", "")
        else:
            match = _CLOCK_AMONG_WORDS.search(cell)
            day, rest = (cell.replace(match[0], " "), match[0]) if match else (cell, "")
        day_of_row.append(days.setdefault(day, len(days)))
        rests.append(rest)
    seconds, zones = clocks(rests, log)
    return after(read(list(days), log)[day_of_row], seconds), zones


def since_origin(unit: str, counts: Floats) -> tuple[np.ndarray, str] | None:
    """The times and their zone, if the unit is as in CF: `hours since 1900-01-01 0:0:0`."""
    if not (since := SINCE.search(unit)) or not (origin := _ORIGIN.match(since[2].strip())):
        return None
    import xarray as xr

    step = re.sub(r"(?<=..)s$", "", since[1].lower())
    units = {"units": f"{_STEPS.get(step, step)}s since {origin[1]}"}
    coder = xr.coders.CFDatetimeCoder(use_cftime=False, time_unit="s")
    try:
        # Only the origin and one step are decoded, since one bad count would make xarray refuse them all.
        with warnings.catch_warnings(action="ignore"):
            start, second = coder.decode(xr.Variable("time", [0, 1], units)).values
    except (ValueError, OverflowError):
        needed = "It must count days, hours, minutes or seconds from a date after 1582."
        raise InputError(f"The unit of time {quoted(since[0])} cannot be read. {needed}") from None
    whole = start.astype("datetime64[s]")
    offset_s, step_s = np.array([start - whole, second - start]) / np.timedelta64(1, "s")
    with np.errstate(over="ignore"):
        return after(whole, offset_s + counts * step_s), origin[2] or "UTC"


def _numeric_days(days: Sequence[str], log: Log) -> np.ndarray:
    """In the order that makes the most of them dates. A tie is asked about."""
    fields = np.array([re.split("[-/. ]", day) if day else ("nan",) * 3 for day in days], float).T
    dates = {name: from_parts(*fields[list(order)]) for name, order in _ORDERS.items()}
    counts = {name: np.count_nonzero(~np.isnat(found)) for name, found in dates.items()}
    best = [name for name, count in counts.items() if count == max(counts.values())]
    doubt = f"A date such as {next(filter(None, days))!r} could be {' or '.join(best)}."
    only = best[0] if len(best) == 1 else None
    return dates[log.choose("date_order", "Order of the date", _ORDERS, only, doubt)]


def _compact_days(days: Sequence[str], log: Log) -> np.ndarray:
    return from_parts(*np.array([(d[:4], d[4:6], d[6:]) if d else ("nan",) * 3 for d in days], float).T)


def _named_days(days: Sequence[str], log: Log) -> np.ndarray:
    import pandas as pd

    def parsed(day: str) -> np.datetime64:
        text = re.sub(r"(?<=\d)[T:] *$", "", day) if NAMED_MONTH.search(day) else ""
        time = pd.to_datetime(text, utc=True, errors="coerce")
        return time.to_datetime64().astype("datetime64[s]")

    with warnings.catch_warnings(action="ignore"):  # of words that it takes for zones
        return np.array([parsed(day) for day in log.paced(days, 200)], "datetime64[s]")
