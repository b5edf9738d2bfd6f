"""The time of each row of a table: which columns hold it, and in which zone."""

import re
from collections.abc import Sequence

import numpy as np

from seapath.arrays import Floats
from seapath.errors import InputError
from seapath.readers.tables import dates, zones
from seapath.readers.tables.layout.cells import SAMPLE_LINES
from seapath.readers.tables.quantities.labels import FLAG_WORDS, words
from seapath.readers.tables.series import headed
from seapath.readers.tables.sheet import Sheet

#: NDBC heads both the month and the minute with MM, in that order.
_YEAR, _MONTH, _DAY = "year|yr|yy|yyyy", "month|mon?|mm", "day|dd|dy"
_HOUR, _MINUTE = "hour|hr|hh", "minute|min|mn|mm"
_DAY_OF_YEAR = "doy|day of year|jday|julian day|yday"
_RUN_TOGETHER = "hh ?mm(?: ?ss)?|hr ?mn|hour minute"
_TIME = (
    rf"(?!.*\b(?:{FLAG_WORDS}|zone|offset)\b)(?:.*\b(?:date|time|datetime|timestamp|datum|(?:uhr)?zeit|fecha|"
    r"hora|heure|valid(?:utc)?|yyyymmdd\w*)\b.*|utc|gmt|epoch(?: m?s)?|unix ?time)"
)
#: A heading of any column that tells the time or a part of it.
ANY_TIME = "|".join((_TIME, _YEAR, _MONTH, _DAY, _HOUR, _DAY_OF_YEAR, _RUN_TOGETHER))
_CLOCK = re.compile(r"\d\d?(?:[:h]\d\d| ?[ap]m\b)|\d{4} ?(?:Z|UTC)", re.IGNORECASE)
#: In a column of its own, as when spaces separate the cells.
_HALF_OF_DAY, _HALF_DAY = re.compile(r"[ap]\.?m\.?$", re.IGNORECASE), np.timedelta64(12, "h")
_DOTTED = re.compile(r"\d\d?[.,][0-5]\d")
#: A count's origin, its unit in seconds, and its values from about 1970 to 2030.
_COUNTS = {
    "spreadsheet serial dates": ("1899-12-30", 86_400, 25e3, 60e3),
    "Unix seconds": ("1970-01-01", 1, 1e8, 1.9e9),
    "Unix milliseconds": ("1970-01-01", 1e-3, 3e11, 1.9e12),
}


def times_of(sheet: Sheet) -> np.ndarray:
    """The time of each row, in UTC, which it is taken to be unless a zone is stated; NaT if it has none."""
    year, month, day, day_of_year = (_part(sheet, name) for name in (_YEAR, _MONTH, _DAY, _DAY_OF_YEAR))
    clocks, dated = (_holding(sheet, pattern) for pattern in (_CLOCK, dates.NUMERIC_DATE))
    named = [index for index in headed(sheet, _TIME) if index not in clocks]
    own_zones = [""] * sheet.lines.size
    if year and month and day and not dated:
        used = [year[0], month[0], day[0]]
        times = dates.from_parts(*map(sheet.numbers, used))
    elif year and day_of_year and not dated:
        used, ones = [year[0], day_of_year[0]], np.ones(sheet.lines.size)
        new_year = dates.from_parts(sheet.numbers(used[0]), ones, ones)
        times = dates.after(new_year, (sheet.numbers(used[1]) - 1) * 86_400)
    else:
        days = [index for index in named if not _could_be_clock(sheet, index)] or named
        used = [_chosen(sheet, [index for index in named if index in dated] or dated or days)]
        times, own_zones = _counted(sheet, used[0]) or dates.from_text(sheet.columns[used[0]], sheet.log)

    if not np.any(times > times.astype("datetime64[D]")):  # The time of day is elsewhere, if anywhere.
        numbered = [*_part(sheet, _RUN_TOGETHER), *_part(sheet, _HOUR), *named]
        numbered = [index for index in numbered if index not in used and _could_be_clock(sheet, index)]
        if found := [index for index in clocks if index in headed(sheet, ANY_TIME)] or numbered[:1] or clocks:
            used.append(_chosen(sheet, found, "clock"))
            if used[-1] in clocks:
                seconds, own_zones = dates.clocks([c or "?" for c in sheet.columns[used[-1]]], sheet.log)
            else:
                minutes = [index for index in _part(sheet, _MINUTE) if index not in used]
                seconds = _numbered_clock(sheet, used[-1], minutes)
            times = dates.after(times, seconds)
    sheet.time_columns.update(used)
    for index in {used[-1] + 1} & {*_holding(sheet, _HALF_OF_DAY)}:
        after_noon = np.array([cell.lower().startswith("p") for cell in sheet.columns[index]])
        midnights = times.astype("datetime64[D]")
        times = midnights + (times - midnights) % _HALF_DAY + after_noon * _HALF_DAY
    first, last = (np.datetime64(str(year)) for year in dates.YEARS)
    times = np.where((times >= first) & (times <= last), times, dates.NO_TIME)

    for index in headed(sheet, zones.ZONE_HEADING)[:1]:
        cells = zones.zones_in_column(sheet.columns[index], sheet.labels[index])
        own_zones = [own or cell for own, cell in zip(own_zones, cells, strict=True)]
    stated = next(filter(None, (zones.zone_in(sheet.headings[index]) for index in reversed(used))), "")
    above = zones.zone_above(sheet.preamble, sheet.separator)
    return zones.in_utc(times, own_zones, stated if zones.zone_of(stated) else above or stated, sheet.log)


def has_times(sheet: Sheet) -> bool:
    return bool(headed(sheet, ANY_TIME) or _holding(sheet, dates.NUMERIC_DATE))


def utc_text(times: np.ndarray) -> list[str]:
    """To the minute, for a message."""
    return [text.replace("T", " ") for text in np.datetime_as_string(times, "m")]


def _part(sheet: Sheet, name: str) -> list[int]:
    """The columns headed by a part of the time, with or without its zone."""
    heading = re.compile(rf"(?:{name})(?: (?:{name}|time|\d+))*")
    bare = (label.replace(zones.zone_in(label), "") for label in sheet.labels)
    return [index for index, label in enumerate(bare) if heading.fullmatch(words(label))]


def _holding(sheet: Sheet, pattern: re.Pattern[str]) -> list[int]:
    return [i for i, column in enumerate(sheet.columns) if any(map(pattern.match, column[:SAMPLE_LINES]))]


def _chosen(sheet: Sheet, candidates: Sequence[int], key: str = "time") -> int:
    if not candidates:
        advice = (
            "Add a column named time, such as 2024-05-31 13:00, or the columns year, month, day and hour."
        )
        raise InputError(f"No column holds the time. {advice}")
    only = sheet.names[candidates[0]] if len(candidates) == 1 else None
    doubt = f"Several columns could hold the {key}."
    return sheet.names.index(sheet.log.choose(key, f"Column of {key}", sheet.names, only, doubt))


def _could_be_clock(sheet: Sheet, index: int) -> bool:
    """No larger than hhmmss, and no count of days."""
    values = sheet.rough_numbers(index)
    low, high = np.fmin.reduce(values), np.fmax.reduce(values)
    is_count = dates.SINCE.search(sheet.headings[index]) or re.search(r"\bdat", words(sheet.labels[index]))
    return bool(low >= 0 and high <= 240_000 and not is_count)


def _numbered_clock(sheet: Sheet, index: int, minutes: Sequence[int]) -> Floats:
    """Seconds since midnight from hours, hhmm or hhmmss, of which a spreadsheet drops the leading zeros."""
    values, heading = sheet.numbers(index), words(sheet.labels[index])
    digits = max((len(cell) for cell in set(sheet.columns[index]) if cell.isdigit()), default=0)
    peak = np.fmax.reduce(values)
    if re.search(r"\bs(?:ec(?:onds)?)?\b", heading):
        form = "seconds"
    elif digits > 4 or peak > 2400 or re.search("mm ?ss", heading):
        form = "hhmmss"
    elif digits > 2 or peak > 24 or re.search(_RUN_TOGETHER, heading):
        form = "hhmm"
    else:
        form = "days" if 0 < peak < 1 else "hours"
    has_decimals = form == "hours" and np.any(values % 1 > 0)
    if has_decimals and all(map(_DOTTED.fullmatch, filter(None, sheet.columns[index]))):
        doubt = f"The column {sheet.names[index]!r} could be hours with decimals, or hours and minutes."
        form = sheet.log.choose("clock_form", "Format of the time of day", ("hours", "hh.mm"), None, doubt)
    hhmmss = (values * {"hhmm": 100, "hh.mm": 10_000}.get(form, 1)).round()
    hour, minute, second = hhmmss // 10_000, hhmmss // 100 % 100, hhmmss % 100
    seconds = {
        "seconds": values,
        "days": values * 86_400,
        "hours": values * 3600 + (60 * sheet.numbers(minutes[0]) if minutes else 0),
    }.get(form, np.where((minute < 60) & (second < 60), hour * 3600 + minute * 60 + second, np.nan))
    sheet.log.understood.append(f"The column {sheet.names[index]!r} gives the time of day, as {form}.")
    return np.where(seconds < 25 * 3600, seconds, np.nan)


def _counted(sheet: Sheet, index: int) -> tuple[np.ndarray, list[str]] | None:
    """Times that are counted from an origin: the heading's, as in CF, or a well-known one."""
    if index not in sheet.numeric:
        return None
    counts = sheet.rough_numbers(index)
    if stated := dates.since_origin(sheet.headings[index], counts):
        return stated[0], [stated[1]] * counts.size
    for name, (start, unit_s, low, high) in _COUNTS.items():
        possible = (counts > low) & (counts < high)
        if 2 * possible.sum() > possible.size:
            sheet.log.understood.append(f"The times are {name}.")
            times = dates.after(np.datetime64(start, "s"), np.where(possible, counts, np.nan) * unit_s)
            return times, ["UTC" if "Unix" in name else ""] * counts.size
    return None
