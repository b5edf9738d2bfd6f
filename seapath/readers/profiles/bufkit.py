"""BUFKIT's forecast soundings, as GEMPAK lists them: one an hour, with a level over several lines."""

import re

from seapath.atmosphere.table import Table
from seapath.errors import InputError
from seapath.readers.formats import Format, InputFile
from seapath.readers.profiles.launches import choose_block
from seapath.readers.profiles.table import read_sheet_as_profile
from seapath.readers.tables.layout.numbers import is_number
from seapath.readers.tables.sheet import Sheet

_PARAMETERS = re.compile(r"^\W*SNPARM *= *([\w;]+)", re.IGNORECASE)
_START = re.compile(r"\W*STID *=.*\bTIME *= *(\S+)", re.IGNORECASE)


def _read(source: InputFile) -> Table:
    lines, log = source.lines, source.log
    starts = {index: match[1] for index, line in enumerate(log.paced(lines)) if (match := _START.match(line))}
    if not starts or not (parameters := source.search(_PARAMETERS)):
        raise InputError("The BUFKIT file has no sounding, which would start with STID and TIME.")
    block = choose_block(log, starts, len(lines))
    log.understood.append(f"Sounding of {starts[block.start]}.")
    headings = parameters[1].strip(";").split(";")
    rows: dict[int, list[str]] = {}
    level: list[str] = []
    for index in block:
        cells = lines[index].split()
        if cells and is_number(cells[0]):
            if not level or len(level) + len(cells) > len(headings):
                level = rows[index + 1] = []
            level += cells
        elif cells and rows:  # the table of surface values follows the last sounding
            break
    return read_sheet_as_profile(Sheet.of_rows(headings, rows, log))


BUFKIT = Format("BUFKIT sounding", _read, lambda source: source.search(_PARAMETERS))
