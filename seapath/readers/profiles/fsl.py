"""NOAA's FSL format for radiosondes, and the GSD format of its models, which differs in the first line."""

import re
from collections.abc import Sequence
from functools import partial

import numpy as np

from seapath.atmosphere.table import Table
from seapath.readers.formats import InputFile
from seapath.readers.profiles.air import levels_from_weather
from seapath.readers.profiles.launches import Launch, blocks, format_of_launches, launch_time
from seapath.readers.profiles.levels import as_table
from seapath.readers.reading import Log
from seapath.readers.tables.columns import require
from seapath.readers.tables.humidity import vapour_hpa
from seapath.readers.tables.layout.cells import MONTHS
from seapath.readers.tables.quantities.general import DEW_POINT, PRESSURE

#: 254 or a model's name, then the hour, day, month and year.
_START = re.compile(rf"^\W*(?:254|[a-z]\w*)\W+(\d\d?)\W+(\d\d?)\W+({MONTHS})\W+(\d{{4}})\W*$", re.IGNORECASE)
_STATION = re.compile(r"^\W*3\W+(\w+)\W.*\b(?:kt|ms)\W*$", re.IGNORECASE)
#: Lines of types 4 to 9 are levels: pressure, height, temperature and dew point, then the wind.
_LEVEL = re.compile(r"\W*[4-9]" + r"[\s,;\"]+(-?\d{1,6})" * 4 + r"[\s,;\"]+\d", re.ASCII)
_MISSING = (99999, 32767)


def _launches(source: InputFile) -> list[Launch]:
    starts, named, found = source.starts(_START), source.starts(_STATION), []
    stations = {at: next((named[i][1] for i in range(at, at + 6) if i in named), "") for at in starts}
    several = len(set(stations.values())) > 1
    for block in blocks(starts, source.lines):
        (hour, day, month, year), station = starts[block.start].groups(), stations[block.start]
        when = f"{day:0>2}{month.title()}{year}T{hour:0>2}"
        read = partial(_read, source.lines, block, f"Station {station or 'unnamed'}, sounding of {when}.")
        name = f"{station} {when}" if several else when
        found.append(Launch(name, launch_time(year, month, day, hour), read, station))
    return found


def _read(lines: Sequence[str], block: range, title: str, log: Log) -> Table:
    log.understood.append(title)
    rows = {index + 1: _LEVEL.match(lines[index]) for index in block if re.match(r"\W*[4-9]\b", lines[index])}
    log.skip("not a whole level", [line for line, match in rows.items() if not match])
    levels = {line: match.groups() for line, match in rows.items() if match}
    require(len(levels), 2, "A profile", log)
    fields = np.array(list(levels.values()), float).T
    pressure, height, temperature, dew_point = np.where(np.isin(fields, _MISSING), np.nan, fields)
    if np.fmax.reduce(pressure) > PRESSURE.limits[1]:  # whole millibars in the original format, then tenths
        pressure = pressure / 10
    vapour = vapour_hpa(DEW_POINT, dew_point / 10, pressure, temperature / 10)
    numbers = np.array(list(levels))
    return as_table(levels_from_weather(log, numbers, height, pressure, temperature / 10, vapour), log)


FSL = format_of_launches(
    "NOAA FSL or GSD sounding", _launches, lambda file: file.search(_START) and file.search(_STATION)
)
