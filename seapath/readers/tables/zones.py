"""Time zones as files state them: an offset, an abbreviation, or a name such as Europe/Lisbon."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

import numpy as np

from seapath.readers.reading import Log
from seapath.readers.tables.layout import preamble
from seapath.readers.tables.layout.numbers import is_number, number
from seapath.readers.tables.quantities.labels import words

#: Hours ahead of UTC. An abbreviation with several is asked about.
_ABBREVIATIONS: dict[str, tuple[float, ...]] = {
    **dict.fromkeys(("Z", "UT", "UTC", "GMT", "WET"), (0,)),
    **dict.fromkeys(("CET", "MEZ", "WEST", "WAT"), (1,)),
    **dict.fromkeys(("CEST", "MESZ", "EET", "SAST"), (2,)),
    **dict.fromkeys(("EEST", "MSK"), (3,)),
    **dict.fromkeys(("AWST", "HKT", "SGT", "BJT", "MYT", "PHT", "WITA"), (8,)),
    **dict.fromkeys(("ICT", "WIB"), (7,)),
    **dict.fromkeys(("JST", "KST"), (9,)),
    **{"ACST": (9.5,), "ACDT": (10.5,), "AEST": (10,), "AEDT": (11,), "NZST": (12,), "NZDT": (13,)},
    **{"NST": (-3.5,), "NDT": (-2.5,), "ADT": (-3,), "BRT": (-3,), "EST": (-5,), "EDT": (-4,), "CDT": (-5,)},
    **{"MST": (-7,), "MDT": (-6,), "PST": (-8,), "PDT": (-7,), "AKST": (-9,), "AKDT": (-8,), "HST": (-10,)},
    **{"CST": (-6, 8, -5, 9.5), "IST": (5.5, 1, 2), "BST": (1, 6), "AST": (-4, 3), "GST": (4, -2)},
}
_OFFSET = re.compile(r"(?:UTC?|GMT|Z)? ?([+-]?) ?(\d\d?)(?::?([0-5]\d)|(\.\d\d?))?", re.IGNORECASE)
_REGION = r"(?:Africa|America|Antarctica|Asia|Atlantic|Australia|Europe|Indian|Pacific|US|Etc)(?:/[\w+-]+)+"
_NAMED_OFFSET = r"(?:UTC?|GMT) ?[+-] ?\d\d?(?::?\d\d|\.\d\d?)?"
_SHORT = "|".join(name for name in _ABBREVIATIONS if len(name) > 2 and name not in ("WEST", "WET"))
#: From the most telling way to state a zone to the least. The last is asked about.
_STATEMENTS = [
    re.compile(rf"(?<![A-Za-z])(?:{pattern})(?![A-Za-z])", re.IGNORECASE)
    for pattern in (
        rf"{_REGION}|{_NAMED_OFFSET}|(?<![\d:])[+-]\d\d:[0-5]\d",
        rf"{_SHORT}|(?<=\()WES?T",
        r"local|LST|LDT|LT|\w+ (?:standard|daylight|summer) time|(?:eastern|central|mountain|pacific) time|"
        r"(?<=\()(?-i:[A-Z]{2,3}T)(?=\))|"
        r"(?:beijing|china|japan|tokyo|korea|india|singapore|moscow|ship'?s?|solar)[ _]time",
    )
]
_ZONE_ABOVE = "time ?zone(?: abbreviation)?|tz(?: cd)?|(?:utc|gmt|tz|time ?zone) offset(?: h(?:ours)?)?"
ZONE_HEADING = f"(?:{_ZONE_ABOVE})(?: min(?:utes)?| s(?:econds)?)?"
_FARTHEST_HOURS = 14
_SPELT_SIGN = re.compile(r"(?<=UTC|GMT)[ _]?(?:(plus)|minus)[ _]?", re.IGNORECASE)


def zone_of(text: str) -> tzinfo | None:
    """`GMT+10` is ten hours ahead, as people mean it. Only POSIX and `Etc/GMT+10` mean the opposite."""
    text = text.strip(" ()[]")
    hours = _ABBREVIATIONS.get(text.upper(), ())
    if match := _OFFSET.fullmatch(re.sub(r"(?<=\d) ?[(\[].*", "", text)):
        size = int(match[2]) + int(match[3] or 0) / 60 + float(match[4] or 0)
        hours = (-size if match[1] == "-" else size,)
    if len(hours) == 1 and abs(hours[0]) <= _FARTHEST_HOURS:
        return timezone(timedelta(hours=hours[0]))
    if re.fullmatch(_REGION, text, re.IGNORECASE):
        for name in (text, text.title()):
            with suppress(KeyError, ValueError, OSError):
                return ZoneInfo(name)
    return None


def zone_in(text: str) -> str:
    """The zone that a heading or a sentence states, if any."""
    text = _SPELT_SIGN.sub(lambda match: "+" if match[1] else "-", text)
    return next((match[0] for pattern in _STATEMENTS if (match := pattern.search(text))), "")


def zone_above(lines: Sequence[str], separator: str) -> str:
    """The zone that the lines above a table state, if any."""
    seconds = preamble.values_named(lines, separator, "utc offset seconds")  # Open-Meteo's, for each place
    offsets = [f"UTC{int(value) / 3600:+g}" for value in seconds if re.fullmatch(r"[+-]?\d{1,5}", value)]
    if offsets:
        return " or ".join(dict.fromkeys(offsets))
    named = preamble.values_named(lines, separator, _ZONE_ABOVE)
    for value in named:
        if zone_of(value) or zone_in(value):
            return zone_in(value) or value
    about_times = re.compile(rf"time|date|hour|{_NAMED_OFFSET}", re.IGNORECASE)
    # When the file was made says nothing of its records.
    about_the_file = re.compile(r"\d:\d\d:\d\d|creat|generat|download|export", re.IGNORECASE)
    telling = (line for line in lines if about_times.search(line) and not about_the_file.search(line))
    return next(filter(None, [*map(zone_in, telling), *named]), "")  # one that is not known is asked about


def zones_in_column(cells: Sequence[str], heading: str) -> Sequence[str]:
    """Offsets are in hours, unless the heading says minutes or seconds."""
    if not (unit := re.search(r" (?:(min)|s)[a-z]*$", words(heading))):
        return cells
    per_hour = 60 if unit[1] else 3600
    zones = {cell: f"UTC{number(cell) / per_hour:+g}" if is_number(cell) else cell for cell in set(cells)}
    return [zones[cell] for cell in cells]


def in_utc(times: np.ndarray, zones: Sequence[str], default: str, log: Log) -> np.ndarray:
    """Local times in UTC. `zones` has each row's own zone, and `default` is that of the rows with none."""
    names, times = np.array(zones, object), times.copy()
    for name in sorted(set(names[~np.isnat(times)])):
        zone = (name and zone_of(name)) or _asked_zone(name or default or "UTC", log)
        rows = names == name
        if offset := zone.utcoffset(None):
            times[rows] -= np.timedelta64(offset, "s")
        elif offset is None:
            times[rows] = _by_region(times[rows], zone)
        if offset != timedelta(0):
            log.understood.append(f"Times in {zone} are moved to UTC.")
    return times


def _asked_zone(stated: str, log: Log) -> tzinfo:
    doubt = f"The time zone {stated!r} does not give one offset from UTC."
    meanings = [f"UTC{hours:+g}" for hours in _ABBREVIATIONS.get(stated.strip("()").upper(), ())]
    typed = log.answers.get("time_zone", "")
    if len(meanings) > 1:
        options = dict.fromkeys([*meanings, *([typed] if zone_of(typed) else [])])
        zone = zone_of(log.choose("time_zone", "Time zone", options, None, doubt))
    else:
        doubt += " It may be given as UTC+10 or Europe/Lisbon."
        zone = log.enter("time_zone", "Time zone", zone_of, stated if zone_of(stated) else None, doubt)
        log.settle()
    assert zone
    return zone


def _by_region(times: np.ndarray, zone: tzinfo) -> np.ndarray:
    """Of a time that the end of summer time repeats, the first half of the rows are summer's."""
    import pandas as pd

    local = pd.DatetimeIndex(times)
    alike = pd.Series(local).groupby(local)
    is_summer = (alike.cumcount() <= alike.cumcount(ascending=False)).to_numpy()
    stated = local.tz_localize(zone, ambiguous=is_summer, nonexistent="NaT")
    return stated.tz_convert(None).to_numpy("datetime64[s]")
