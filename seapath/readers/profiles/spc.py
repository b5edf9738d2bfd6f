"""The text soundings of NOAA's Storm Prediction Center, which SHARPpy also writes."""

import re
from itertools import takewhile

from seapath.atmosphere.table import Table
from seapath.readers.formats import Format, InputFile
from seapath.readers.profiles.launches import choose_block
from seapath.readers.profiles.table import read_sheet_as_profile
from seapath.readers.tables.sheet import Sheet

_LEVELS = re.compile(r"^\W*%RAW%", re.IGNORECASE)
_END = re.compile(r"%(?:END|TITLE)%", re.IGNORECASE)
_TITLE = re.compile(r"(\w+)\W+(\d{6}/\d{4})")
#: The title stands this many lines above the levels, or fewer.
_TITLE_LINES = 8
_HEADINGS = ("PRES", "HGHT", "TEMP", "DWPT", "WDIR", "WSPD")


def _read(source: InputFile) -> Table:
    lines, log = source.lines, source.log
    starts: dict[int, str] = {}
    for index, line in enumerate(log.paced(lines)):
        if _LEVELS.match(line):
            title = _TITLE.search(
                " ".join(above[:80] for above in lines[max(index - _TITLE_LINES, 0) : index])
            )
            starts[index] = " ".join(title.groups()) if title else str(len(starts) + 1)
    block = choose_block(log, starts, len(lines))
    log.understood.append(f"Sounding {starts[block.start]}.")
    body = takewhile(lambda index: not _END.search(lines[index]), block[1:])
    rows = {index + 1: re.findall(r'[^\s,;"]+', lines[index]) for index in body if lines[index].strip()}
    return read_sheet_as_profile(Sheet.of_rows(_HEADINGS, rows, log))


SPC = Format("SPC sounding", _read, lambda source: source.search(_LEVELS))
