"""Soundings that are listed under headings, several to a file: SPC, BUFKIT, and NCAR's EOL, CLASS and ESC."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import takewhile

from seapath.atmosphere.table import Table
from seapath.errors import InputError
from seapath.readers.formats import InputFile
from seapath.readers.profiles.launches import Launch, blocks, format_of_launches, launch_time
from seapath.readers.profiles.table import read_sheet_as_profile
from seapath.readers.reading import Log
from seapath.readers.tables.dates import NO_TIME
from seapath.readers.tables.layout.numbers import is_number
from seapath.readers.tables.sheet import Sheet

_SPC_LEVELS = re.compile(r"^\W*%RAW%", re.IGNORECASE)
_SPC_END = re.compile(r"%(?:END|TITLE)%", re.IGNORECASE)
_SPC_TITLE = re.compile(r"(\w+)\W+(\d{6}/\d{4})")
_SPC_HEADINGS = ("PRES", "HGHT", "TEMP", "DWPT", "WDIR", "WSPD")
_BUFKIT_PARAMETERS = re.compile(r"^\W*SNPARM *= *([\w;]+)", re.IGNORECASE)
_BUFKIT_START = re.compile(r"\W*STID *= *(?:(\w+)\b(?! *=))?.*\bTIME *= *(\S+)", re.IGNORECASE)
_EOL_START = re.compile(r"^Data Type(?:/Direction)?:", re.IGNORECASE)
_EOL_LAUNCH = re.compile(r"(?i)(?:Launch|Release) Time.*?:\s*(\d{4}), *(\d\d?), *(\d\d?), *([\d:]+)")
#: As GEMPAK writes it, and as `_EOL_LAUNCH` is rewritten.
_TIME = re.compile(r"(\d\d)(\d\d)(\d\d)/(\d\d)(\d\d)|(\d{4})-(\d+)-(\d+)T(\d+):(\d+)")
#: Under the headings and their units.
_EOL_RULE = re.compile(r"^ *-+(?: +-+){5,} *$")
#: A sounding's name stands within this many lines of its start.
_SPC_LINES, _EOL_LINES = 8, 15


def _launches(
    source: InputFile,
    names: Mapping[int, str],
    stations: Mapping[int, str],
    read: Callable[[Sequence[str], range, Log], Table],
) -> list[Launch]:
    """`names` and `stations` are by each sounding's first line."""

    def read_block(block: range, log: Log) -> Table:
        log.understood.append(f"Sounding of {names[block.start]}.")
        return read(source.lines, block, log)

    found = []
    for name, block in zip(names.values(), blocks(names, source.lines), strict=True):
        time = launch_time(*filter(None, stated.groups())) if (stated := _TIME.search(name)) else NO_TIME
        found.append(Launch(name, time, partial(read_block, block), stations.get(block.start, "")))
    return found


def _spc_launches(source: InputFile) -> list[Launch]:
    lines, names, stations = source.lines, dict[int, str](), {}
    for index in source.starts(_SPC_LEVELS):
        title = _SPC_TITLE.search(" ".join(each[:80] for each in lines[max(index - _SPC_LINES, 0) : index]))
        names[index] = " ".join(title.groups()) if title else str(len(names) + 1)
        stations[index] = title[1] if title else ""
    return _launches(source, names, stations, _read_spc)


def _read_spc(lines: Sequence[str], block: range, log: Log) -> Table:
    body = takewhile(lambda index: not _SPC_END.search(lines[index]), block[1:])
    rows = {index + 1: re.findall(r'[^\s,;"]+', lines[index]) for index in body if lines[index].strip()}
    return read_sheet_as_profile(Sheet.of_rows(_SPC_HEADINGS, rows, log))


def _bufkit_launches(source: InputFile) -> list[Launch]:
    """One sounding for each hour of a forecast, with a level over several lines."""
    starts = source.starts(_BUFKIT_START)
    if not starts or not (parameters := source.search(_BUFKIT_PARAMETERS)):
        raise InputError("The BUFKIT file has no sounding, which would start with STID and TIME.")
    stations, names = ({index: match[part] or "" for index, match in starts.items()} for part in (1, 2))
    return _launches(source, names, stations, partial(_read_bufkit, parameters[1].strip(";").split(";")))


def _read_bufkit(headings: Sequence[str], lines: Sequence[str], block: range, log: Log) -> Table:
    rows, level = dict[int, list[str]](), list[str]()
    for index in block:
        cells = lines[index].split()
        if cells and is_number(cells[0]):
            if not level or len(level) + len(cells) > len(headings):
                level = rows[index + 1] = []
            level += cells
        elif cells and rows:  # the table of surface values follows the last sounding
            break
    return read_sheet_as_profile(Sheet.of_rows(headings, rows, log))


def _eol_launches(source: InputFile) -> list[Launch]:
    lines, starts = source.lines, dict[int, str]()
    for index in source.starts(_EOL_START):
        launch = next(filter(None, map(_EOL_LAUNCH.search, lines[index : index + _EOL_LINES])), None)
        starts[index] = launch.expand(r"\1-\2-\3T\4") if launch else str(len(starts) + 1)
    return _launches(source, starts, {}, _read_eol)


def _read_eol(lines: Sequence[str], block: range, log: Log) -> Table:
    rule = next((index for index in block[2:] if _EOL_RULE.match(lines[index])), None)
    if rule is None or len(lines[rule - 2].split()) != len(lines[rule - 1].split()):
        raise InputError("The sounding is missing its headings, their units, or the dashes below them.")
    headings = list(map(" ".join, zip(lines[rule - 2].split(), lines[rule - 1].split(), strict=True)))
    rows = {i + 1: lines[i].split() for i in log.paced(range(rule + 1, block.stop)) if lines[i].strip()}
    return read_sheet_as_profile(Sheet.of_rows(headings, rows, log))


SPC = format_of_launches("SPC sounding", _spc_launches, lambda source: source.search(_SPC_LEVELS))
BUFKIT = format_of_launches(
    "BUFKIT sounding", _bufkit_launches, lambda source: source.search(_BUFKIT_PARAMETERS)
)
EOL = format_of_launches(
    "NCAR EOL sounding", _eol_launches, lambda file: file.search(_EOL_START) and file.search(_EOL_RULE)
)
