"""The University of Wyoming's soundings: its lists, old and new, with or without HTML, and its CSV."""

import re

from seapath.atmosphere.table import Table
from seapath.readers.formats import Format, InputFile
from seapath.readers.profiles.launches import choose_block
from seapath.readers.profiles.table import PROFILE_TABLE, read_sheet_as_profile
from seapath.readers.tables.sheet import read_sheet

_LIST_HEADER = re.compile(r"\bPRES\W+HGHT\W+TEMP\b", re.IGNORECASE)
_CSV_HEADER = re.compile(r"\bpressure_hPa\W+geopotential height_m\b", re.IGNORECASE)
_TITLE = re.compile(r"\bObservations\W+(at|for)\b", re.IGNORECASE)
_TIME = re.compile(r"\b(\d\d|\d{4}) ?(?:Z|UTC)\W+(\d\d?)\W+([a-z]{3})\W+(\d{4})", re.IGNORECASE)
_END = re.compile(r"</PRE>|Station\W+information", re.IGNORECASE)
_TAG = re.compile(r"<[^<>]*>")


def _read_list(source: InputFile) -> Table:
    lines, log = source.lines, source.log
    titles, title = {}, ""
    for index, line in enumerate(log.paced(lines)):
        if _TITLE.search(line):
            title = " ".join(_TAG.sub("", line).split())
        elif _LIST_HEADER.search(line):
            titles[index], title = title, ""
    names = {index: _time(title) or str(count) for count, (index, title) in enumerate(titles.items(), 1)}
    chosen = choose_block(log, names, len(lines))
    if titles[chosen.start]:
        log.understood.append(f"{titles[chosen.start]}.")

    block = []
    for line in lines[chosen.start : chosen.stop]:
        if _TITLE.search(line):
            break
        block.append(_TAG.sub("", _END.split(line)[0]))
        if _END.search(line):
            break
    return read_sheet_as_profile(read_sheet(block, log, first_line=chosen.start + 1))


def _time(title: str) -> str:
    """Such as 02Jan2016T12."""
    match = _TIME.search(title)
    return match.expand(r"\2\3\4T\1") if match else ""


WYOMING_LIST = Format("Wyoming sounding list", _read_list, lambda source: source.search(_LIST_HEADER))
WYOMING_CSV = Format("Wyoming sounding CSV", PROFILE_TABLE.read, lambda source: source.search(_CSV_HEADER))
