"""The University of Wyoming's soundings: its lists, old and new, with or without HTML, and its CSV."""

import re
from dataclasses import replace

from seapath.atmosphere.table import Table
from seapath.readers.formats import Format, InputFile
from seapath.readers.profiles.levels import choose_sounding
from seapath.readers.profiles.table import PROFILE_TABLE, read_sheet_as_profile
from seapath.readers.tables.sheet import read_sheet

_LIST_HEADER = re.compile(r"\bPRES\W+HGHT\W+TEMP\b", re.IGNORECASE)
_CSV_HEADER = re.compile(r"\bpressure_hPa\W+geopotential height_m\b", re.IGNORECASE)
_TITLE = re.compile(r"\bObservations\W+(at|for)\b", re.IGNORECASE)
_TIME = re.compile(r"\b(\d\d|\d{4}) ?(?:Z|UTC)\W+(\d\d?)\W+([a-z]{3})\W+(\d{4})", re.IGNORECASE)
_END = re.compile(r"</PRE>|Station\W+information", re.IGNORECASE)
_TAG = re.compile(r"<[^<>]*>")
#: For a list that was copied without its line of units.
_UNITS = {"PRES": "hPa", "HGHT": "m", "TEMP": "C", "DWPT": "C", "RELH": "%", "MIXR": "g/kg"}


def _read_list(source: InputFile) -> Table:
    lines, log = source.lines, source.log
    starts, titles, title = [], [], ""
    for index, line in enumerate(lines):
        if _TITLE.search(line):
            title = " ".join(_TAG.sub("", line).split())
        elif _LIST_HEADER.search(line):
            starts.append(index)
            titles.append(title)
            title = ""
    chosen = choose_sounding(log, [_time(title) or str(count) for count, title in enumerate(titles, 1)])
    if titles[chosen]:
        log.understood.append(f"{titles[chosen]}.")

    start = starts[chosen]
    block = []
    for line in lines[start : [*starts, len(lines)][chosen + 1]]:
        if _TITLE.search(line):
            break
        block.append(_TAG.sub("", _END.split(line)[0]))
        if _END.search(line):
            break
    sheet = read_sheet(block, log, first_line=start + 1)
    labels = [f"{label} {_UNITS.get(label.upper(), '')}".strip() for label in sheet.labels]
    return read_sheet_as_profile(replace(sheet, labels=labels))


def _time(title: str) -> str:
    """Such as 02Jan2016T12."""
    match = _TIME.search(title)
    return match.expand(r"\2\3\4T\1") if match else ""


WYOMING_LIST = Format("Wyoming sounding list", _read_list, lambda source: source.search(_LIST_HEADER))
WYOMING_CSV = Format("Wyoming sounding CSV", PROFILE_TABLE.read, lambda source: source.search(_CSV_HEADER))
