"""Radiosondes and dropsondes in the formats of NCAR's Earth Observing Laboratory: EOL, CLASS and ESC."""

import re

from seapath.atmosphere.table import Table
from seapath.errors import InputError
from seapath.readers.formats import Format, InputFile
from seapath.readers.profiles.launches import choose_block
from seapath.readers.profiles.table import read_sheet_as_profile
from seapath.readers.tables.sheet import Sheet

_START = re.compile(r"^Data Type(?:/Direction)?:", re.IGNORECASE)
_LAUNCH = re.compile(r"(?:Launch|Release) Time.*?:\s*(\d{4}), *(\d\d?), *(\d\d?), *([\d:]+)", re.IGNORECASE)
#: Under the headings and their units.
_RULE = re.compile(r"^ *-+(?: +-+){5,} *$")
_HEADER_LINES = 15


def _read(source: InputFile) -> Table:
    lines, log = source.lines, source.log
    starts: dict[int, str] = {}
    for index, line in enumerate(log.paced(lines)):
        if _START.match(line):
            launch = next(filter(None, map(_LAUNCH.search, lines[index : index + _HEADER_LINES])), None)
            starts[index] = launch.expand(r"\1-\2-\3T\4") if launch else str(len(starts) + 1)
    block = choose_block(log, starts, len(lines))
    log.understood.append(f"Sounding of {starts[block.start]}.")
    rule = next((index for index in block[2:] if _RULE.match(lines[index])), None)
    if rule is None or len(lines[rule - 2].split()) != len(lines[rule - 1].split()):
        raise InputError("The sounding lacks its headings, their units, or the dashes beneath them.")
    headings = list(map(" ".join, zip(lines[rule - 2].split(), lines[rule - 1].split(), strict=True)))
    rows = {
        index + 1: cells
        for index in log.paced(range(rule + 1, block.stop))
        if (cells := lines[index].split())
    }
    return read_sheet_as_profile(Sheet.of_rows(headings, rows, log))


EOL = Format("NCAR EOL sounding", _read, lambda source: source.search(_START) and source.search(_RULE))
