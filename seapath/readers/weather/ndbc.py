"""NDBC's standard meteorological files, in every layout that they have had."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import xarray as xr

from seapath.arrays import Floats
from seapath.errors import InputError
from seapath.readers.formats import Format, InputFile
from seapath.readers.reading import Log
from seapath.readers.tables.dates import from_parts
from seapath.readers.tables.layout import cells
from seapath.readers.tables.layout.header import COMMENT, is_written
from seapath.readers.tables.layout.numbers import numbers_in
from seapath.readers.tables.layout.preamble import stated_unit
from seapath.readers.tables.quantities import weather
from seapath.readers.tables.quantities.labels import Quantity, Unit, words
from seapath.readers.tables.quantities.units import FEET
from seapath.readers.tables.zones import in_utc, zone_above
from seapath.readers.weather.rain_and_tide import leave_out
from seapath.readers.weather.records import records

_HEADINGS = {"atmp": weather.AIR_TEMPERATURE, "wtmp": weather.SEA_TEMPERATURE, "dewp": weather.DEW_POINT}
_HEADINGS |= {"wspd": weather.WIND_SPEED, "pres": weather.PRESSURE, "tide": weather.SEA_LEVEL}
_HEADER = re.compile(r"^\W*YY(?:YY)?\W+MM\W+DD\W+hh\b.*\bWSPD\b.*\bATMP\W+WTMP\W+DEWP\b", re.IGNORECASE)
_UNITS = re.compile(r"\W*yr\W+mo\W+dy\b", re.IGNORECASE)
#: These came and went over the years, and a row may have them or not, whatever its header says.
_OPTIONAL = ("ptdy", "tide")
#: The code for a missing wind or tide, which in another unit could be a reading.
_NO_READING = 99.0


def _unit(quantity: Quantity, beneath: str, otherwise: Unit | None, log: Log) -> Unit:
    if beneath and not quantity.unit_in(beneath):
        known = ", ".join(unit.name for unit in quantity.units)
        raise InputError(f"The {quantity.label} is in {beneath!r}, and must be in one of: {known}.")
    unit = quantity.unit_in(beneath) or otherwise or quantity.units[0]
    if unit is not quantity.units[0]:
        log.understood.append(f"The {quantity.label} is in {unit.name}.")
    return unit


def _tide_m(tide: Floats, beneath: str, stated: Unit | None, log: Log) -> Floats:
    try:
        return _unit(weather.SEA_LEVEL, beneath, stated or FEET, log).convert(tide)
    except InputError as fault:
        leave_out(weather.SEA_LEVEL, str(fault), log)
        return np.nan * tide


def _block(lines: Sequence[str], block: range, preamble: Sequence[str], log: Log) -> np.ndarray:
    """The rows under one header: their line, the five parts of their time, then each quantity."""
    separator = next(mark for mark in cells.SEPARATORS if mark in lines[block.start] or mark == cells.SPACES)
    # BAR became PRES in 2007.
    header = re.sub(r"(?i)\bbaro?\b", "pres", lines[block.start].strip().removeprefix("# "))
    headings = list(map(words, cells.split(header, separator)))
    names = [heading.partition(" ")[0] for heading in headings]
    places = {name: names.index(name) for name in _HEADINGS if name in names}
    while headings[len(names) - 1] in ("", *_OPTIONAL):
        names.pop()
    rows, beneath = [], dict[int, str]()
    for index in log.paced(block[1:]):
        row = cells.split(line := lines[index], separator)
        if _UNITS.match(line):
            beneath = dict(enumerate(cells.split(line.strip().removeprefix("# "), separator)))
        elif is_written(line) and not COMMENT.match(line.lstrip('"')):
            if len(row) < max(len(names), 5) or any(row[len(names) + len(_OPTIONAL) :]):
                log.skip("the cells do not match the header", [index + 1])
                continue
            time = [*row[:4], row[4] if names[4:5] == ["mm"] else "0"]  # Minutes came in 2005.
            cell = dict(enumerate(row))
            values = [cell.get(places.get(name, -1), "") for name in _HEADINGS]
            rows += [index + 1, *numbers_in(time + values, ".,").tolist()]
    table = np.reshape(rows, (-1, 6 + len(_HEADINGS))).T
    for column, (name, quantity) in zip(table[6:], _HEADINGS.items(), strict=True):
        if name in places:
            stated = quantity.unit_in(headings[places[name]]) or stated_unit(preamble, quantity, name)
            column[(column == _NO_READING) & (name in ("wspd", "tide"))] = np.nan
            if name != "tide":
                column[:] = _unit(quantity, beneath.get(places[name], ""), stated, log).convert(column)
            elif not np.isnan(column).all():
                column[:] = _tide_m(column, beneath.get(places[name], ""), stated, log)
    return table


def _read(source: InputFile) -> xr.Dataset:
    """Each header holds until the next, so that the files of several years can be joined end to end."""
    log, lines = source.log, source.lines
    starts = list(source.starts(_HEADER))
    preamble = lines[: starts[0]]
    log.understood.append("Times are UTC unless stated, and humidity comes from the dew point.")
    blocks = (range(start, end) for start, end in pairwise([*starts, len(lines)]))
    table = np.hstack([_block(lines, block, preamble, log) for block in blocks])
    times = from_parts(*table[1:6])
    if zone := zone_above(preamble, " "):
        times = in_utc(times, [""] * times.size, zone, log)
    return records(times, table[0].astype(int), dict(zip(_HEADINGS.values(), table[6:], strict=True)), log)


NDBC = Format("NDBC standard meteorological data", _read, lambda source: source.search(_HEADER))
