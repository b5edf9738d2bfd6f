"""The University of Wyoming's soundings: its lists, old and new, with or without HTML, and its CSV."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from seapath.atmosphere.table import Table
from seapath.readers.formats import InputFile
from seapath.readers.profiles.launches import Launch, blocks, format_of_launches, launch_time
from seapath.readers.profiles.table import PROFILE_TABLE, read_sheet_as_profile
from seapath.readers.reading import Log
from seapath.readers.tables.dates import NO_TIME
from seapath.readers.tables.sheet import read_sheet

_LIST_HEADER = re.compile(r"\bPRES\W+HGHT\W+TEMP\b", re.IGNORECASE)
_CSV_HEADER = re.compile(r"\bpressure_hPa\W+geopotential height_m\b", re.IGNORECASE)
_TITLE = re.compile(r"\bObservations\W+(at|for)\b", re.IGNORECASE)
_TIME = re.compile(r"\b(\d\d|\d{4}) ?(?:Z|UTC)\W+(\d\d?)\W+([a-z]{3})\W+(\d{4})", re.IGNORECASE)
_STATION = re.compile(r"\b\d{5}\b")
_END = re.compile(r"</PRE>|Station\W+information", re.IGNORECASE)
_TAG = re.compile(r"<[^<>]*>")


def _launches(source: InputFile) -> list[Launch]:
    lines, log = source.lines, source.log
    titles, title = {}, ""
    for index, line in enumerate(log.paced(lines)):
        if _TITLE.search(line):
            title = " ".join(_TAG.sub("", line).split())
        elif _LIST_HEADER.search(line):
            titles[index], title = title, ""
    found = []
    for count, (title, block) in enumerate(zip(titles.values(), blocks(titles, lines), strict=True), 1):
        name, time = str(count), NO_TIME
        if stated := _TIME.search(title):
            clock, day, month, year = stated.groups()
            name, time = (
                f"{day}{month}{year}T{clock}",
                launch_time(year, month, day, clock[:2], clock[2:] or "0"),
            )
        station = _STATION.search(title)
        found.append(
            Launch(name, time, partial(_read_list, lines, block, title), station[0] if station else "")
        )
    return found


def _read_list(lines: Sequence[str], chosen: range, title: str, log: Log) -> Table:
    if title:
        log.understood.append(f"{title}.")
    block = []
    for line in lines[chosen.start : chosen.stop]:
        if _TITLE.search(line):
            break
        block.append(_TAG.sub("", _END.split(line)[0]))
        if _END.search(line):
            break
    return read_sheet_as_profile(read_sheet(block, log, first_line=chosen.start + 1))


WYOMING_LIST = format_of_launches(
    "Wyoming sounding list", _launches, lambda source: source.search(_LIST_HEADER)
)
WYOMING_CSV = replace(
    PROFILE_TABLE,
    name="Wyoming sounding CSV",
    recognises=lambda source: source.search(_CSV_HEADER),
    by_headings=False,
)
