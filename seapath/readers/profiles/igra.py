"""Soundings from NOAA's Integrated Global Radiosonde Archive, version 2: its data and its derived files."""

import re
from collections.abc import Sequence
from functools import partial

import numpy as np

from seapath.arrays import Floats
from seapath.atmosphere.refractivity import ZERO_CELSIUS_K
from seapath.atmosphere.table import Table
from seapath.readers.formats import InputFile
from seapath.readers.profiles.air import levels_from_weather
from seapath.readers.profiles.launches import Launch, blocks, format_of_launches, launch_time
from seapath.readers.profiles.levels import as_table
from seapath.readers.reading import Log
from seapath.readers.tables.columns import require
from seapath.readers.tables.humidity import vapour_hpa
from seapath.readers.tables.layout.cells import check_extent
from seapath.readers.tables.quantities.general import DEPRESSION, RELATIVE_HUMIDITY

_HEADER = re.compile(
    r"(?i)^\W{0,3}#([a-z]{2}[a-z0-9]{9})\W+(\d{4})" + r"\W+(\d\d?)" * 3 + r"\W+(\d+)\W+(\d+)"
)
#: A blank, a quality flag or a sign stands between any two fields, so their widths do not matter.
_FIELD = re.compile(r"-?\d{1,9}", re.ASCII)
_MISSING = (-8888, -9999, -99999)
_UNKNOWN_HOUR = "99"
#: Height in m, pressure in hPa, temperature in °C and vapour pressure in hPa.
_Weather = tuple[Floats, Floats, Floats, Floats]


def _observed(fields: Floats) -> _Weather:
    """Pressure is in Pa; temperature, humidity and dew-point depression are in tenths."""
    _, _, pascals, height, temperature, relative, depression, _, _ = fields
    pressure, temperature = pascals / 100, temperature / 10
    by_depression = vapour_hpa(DEPRESSION, depression / 10, pressure, temperature)
    by_relative = vapour_hpa(RELATIVE_HUMIDITY, relative / 10, pressure, temperature)
    return height, pressure, temperature, np.where(np.isnan(by_depression), by_relative, by_depression)


def _derived(fields: Floats) -> _Weather:
    """The file's own N is a whole number, too coarse for a gradient, so it is computed again."""
    pascals, reported, calculated, decikelvins, _, _, _, _, _, vapour_microbars, *_ = fields
    height = np.where(np.isnan(reported), calculated, reported)
    return height, pascals / 100, decikelvins / 10 - ZERO_CELSIUS_K, vapour_microbars / 1000


_BY_FIELD_COUNT = {9: _observed, 19: _derived}


def _time(header: re.Match[str]) -> str:
    _, year, month, day, hour, *_ = header.groups()
    return f"{year}-{month:0>2}-{day:0>2}" + ("" if hour == _UNKNOWN_HOUR else f"T{hour:0>2}")


def _launches(source: InputFile) -> list[Launch]:
    headers, lines = source.starts(_HEADER), source.lines
    return [
        Launch(_time(header), _launch_time(header), partial(_read, lines, block, header), header[1])
        for header, block in zip(headers.values(), blocks(headers, lines), strict=True)
    ]


def _launch_time(header: re.Match[str]) -> np.datetime64:
    """The nominal hour, or else the time of release, in which 99 stands for an unknown part."""
    _, year, month, day, hour, release, _ = header.groups()
    clock = [hour] if hour != _UNKNOWN_HOUR else [release.zfill(4)[:2], release.zfill(4)[2:]]
    return launch_time(year, month, day, *("0" if part == _UNKNOWN_HOUR else part for part in clock))


def _read(lines: Sequence[str], block: range, header: re.Match[str], log: Log) -> Table:
    log.understood.append(f"Station {header[1]}, sounding of {_time(header)}.")

    check_extent(0, sum(map(len, lines[block.start : block.stop])))
    rows = {index + 1: _FIELD.findall(lines[index]) for index in block[1:] if lines[index].strip()}
    width = max(_BY_FIELD_COUNT, key=[len(row) for row in rows.values()].count)
    log.skip("not a whole IGRA2 level", [line for line, row in rows.items() if len(row) != width])
    rows = {line: row for line, row in rows.items() if len(row) == width}
    require(len(rows), 2, "A profile", log)
    if len(rows) != int(header[7]):
        log.warn("levels-missing", f"The header gives {int(header[7])} levels, but there are {len(rows)}.")
    fields = np.array(list(rows.values()), dtype=float).T
    weather = _BY_FIELD_COUNT[width](np.where(np.isin(fields, _MISSING), np.nan, fields))
    return as_table(levels_from_weather(log, np.array(list(rows)), *weather), log)


IGRA = format_of_launches("IGRA2 sounding", _launches, lambda source: source.search(_HEADER))
