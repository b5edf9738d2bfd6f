"""Soundings that are listed under headings, several to a file: SPC, BUFKIT, and NCAR's EOL, CLASS and ESC."""

import re
from itertools import takewhile

from seapath.atmosphere.table import Table
from seapath.errors import InputError
from seapath.readers.formats import Format, InputFile
from seapath.readers.profiles.launches import choose_block
from seapath.readers.profiles.table import read_sheet_as_profile
from seapath.readers.tables.layout.numbers import is_number
from seapath.readers.tables.sheet import Sheet

_SPC_LEVELS = re.compile(r"^\W*%RAW%", re.IGNORECASE)
_SPC_END = re.compile(r"%(?:END|TITLE)%", re.IGNORECASE)
_SPC_TITLE = re.compile(r"(\w+)\W+(\d{6}/\d{4})")
_SPC_HEADINGS = ("PRES", "HGHT", "TEMP", "DWPT", "WDIR", "WSPD")
_BUFKIT_PARAMETERS = re.compile(r"^\W*SNPARM *= *([\w;]+)", re.IGNORECASE)
_BUFKIT_START = re.compile(r"\W*STID *=.*\bTIME *= *(\S+)", re.IGNORECASE)
_EOL_START = re.compile(r"^Data Type(?:/Direction)?:", re.IGNORECASE)
_EOL_LAUNCH = re.compile(r"(?i)(?:Launch|Release) Time.*?:\s*(\d{4}), *(\d\d?), *(\d\d?), *([\d:]+)")
#: Under the headings and their units.
_EOL_RULE = re.compile(r"^ *-+(?: +-+){5,} *$")
#: A sounding's name stands within this many lines of its start.
_SPC_LINES, _EOL_LINES = 8, 15


def _chosen(source: InputFile, starts: dict[int, str]) -> range:
    block = choose_block(source.log, starts, len(source.lines))
    source.log.understood.append(f"Sounding of {starts[block.start]}.")
    return block


def _read_spc(source: InputFile) -> Table:
    lines, starts = source.lines, dict[int, str]()
    for index in source.starts(_SPC_LEVELS):
        title = _SPC_TITLE.search(" ".join(each[:80] for each in lines[max(index - _SPC_LINES, 0) : index]))
        starts[index] = " ".join(title.groups()) if title else str(len(starts) + 1)
    body = takewhile(lambda index: not _SPC_END.search(lines[index]), _chosen(source, starts)[1:])
    rows = {index + 1: re.findall(r'[^\s,;"]+', lines[index]) for index in body if lines[index].strip()}
    return read_sheet_as_profile(Sheet.of_rows(_SPC_HEADINGS, rows, source.log))


def _read_bufkit(source: InputFile) -> Table:
    """One sounding for each hour of a forecast, with a level over several lines."""
    starts = {index: match[1] for index, match in source.starts(_BUFKIT_START).items()}
    if not starts or not (parameters := source.search(_BUFKIT_PARAMETERS)):
        raise InputError("The BUFKIT file has no sounding, which would start with STID and TIME.")
    headings = parameters[1].strip(";").split(";")
    rows, level = dict[int, list[str]](), list[str]()
    for index in _chosen(source, starts):
        cells = source.lines[index].split()
        if cells and is_number(cells[0]):
            if not level or len(level) + len(cells) > len(headings):
                level = rows[index + 1] = []
            level += cells
        elif cells and rows:  # the table of surface values follows the last sounding
            break
    return read_sheet_as_profile(Sheet.of_rows(headings, rows, source.log))


def _read_eol(source: InputFile) -> Table:
    lines, starts = source.lines, dict[int, str]()
    for index in source.starts(_EOL_START):
        launch = next(filter(None, map(_EOL_LAUNCH.search, lines[index : index + _EOL_LINES])), None)
        starts[index] = launch.expand(r"\1-\2-\3T\4") if launch else str(len(starts) + 1)
    block = _chosen(source, starts)
    rule = next((index for index in block[2:] if _EOL_RULE.match(lines[index])), None)
    if rule is None or len(lines[rule - 2].split()) != len(lines[rule - 1].split()):
        raise InputError("The sounding is missing its headings, their units, or the dashes below them.")
    headings = list(map(" ".join, zip(lines[rule - 2].split(), lines[rule - 1].split(), strict=True)))
    rows = {
        i + 1: lines[i].split() for i in source.log.paced(range(rule + 1, block.stop)) if lines[i].strip()
    }
    return read_sheet_as_profile(Sheet.of_rows(headings, rows, source.log))


SPC = Format("SPC sounding", _read_spc, lambda source: source.search(_SPC_LEVELS))
BUFKIT = Format("BUFKIT sounding", _read_bufkit, lambda source: source.search(_BUFKIT_PARAMETERS))
EOL = Format("NCAR EOL sounding", _read_eol, lambda file: file.search(_EOL_START) and file.search(_EOL_RULE))
