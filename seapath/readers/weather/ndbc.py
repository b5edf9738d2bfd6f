"""NDBC's standard meteorological files, in every layout that they have had."""

import re
from collections.abc import Sequence

import numpy as np
import xarray as xr

from seapath.errors import InputError
from seapath.readers.formats import Format, InputFile
from seapath.readers.tables.dates import from_parts
from seapath.readers.tables.layout import cells
from seapath.readers.tables.layout.header import COMMENT, is_written
from seapath.readers.tables.layout.numbers import numbers_in
from seapath.readers.tables.layout.preamble import stated_unit
from seapath.readers.tables.quantities.labels import words
from seapath.readers.tables.quantities.weather import (
    AIR_TEMPERATURE,
    DEW_POINT,
    PRESSURE,
    SEA_TEMPERATURE,
    WIND_SPEED,
)
from seapath.readers.tables.zones import in_utc, zone_above
from seapath.readers.weather.records import records

#: BAR became PRES in 2007.
_HEADINGS = {
    AIR_TEMPERATURE: ("atmp",),
    SEA_TEMPERATURE: ("wtmp",),
    DEW_POINT: ("dewp",),
    WIND_SPEED: ("wspd",),
    PRESSURE: ("pres", "bar", "baro"),
}
_HEADER = re.compile(r"^\W*YY(?:YY)?\W+MM\W+DD\W+hh\b.*\bWSPD\b.*\bATMP\W+WTMP\W+DEWP\b", re.IGNORECASE)
_UNITS = re.compile(r"\W*yr\W+mo\W+dy\b", re.IGNORECASE)
#: These came and went over the years, and a row may have them or not, whatever its header says.
_OPTIONAL = ("ptdy", "tide")
_TIME_PARTS = 5
#: The wind's code for a missing value, which in another unit than m/s could be a wind.
_NO_WIND = 99.0


class _NdbcLayout:
    """Where a header puts the parts of the time and the columns that we need, and their units."""

    def __init__(self, header: str, preamble: Sequence[str]) -> None:
        self._separator = next(mark for mark in cells.SEPARATORS if mark in header or mark == cells.SPACES)
        headings = [words(cell) for cell in self._cells(header)]
        while headings[-1] in ("", *_OPTIONAL):
            headings.pop()
        self._width = max(len(headings), _TIME_PARTS)
        self._has_minutes = headings[4:5] == ["mm"]  # They came in 2005.
        self._places = {
            quantity: next(
                (index for index, heading in enumerate(headings) if heading.partition(" ")[0] in names), None
            )
            for quantity, names in _HEADINGS.items()
        }
        self.units = {
            quantity: quantity.unit_in("" if place is None else headings[place])
            or stated_unit(preamble, quantity, _HEADINGS[quantity][0])
            or quantity.units[0]
            for quantity, place in self._places.items()
        }
        self.lines: list[int] = []
        self._values: list[float] = []

    def _cells(self, line: str) -> list[str]:
        return cells.split(line.strip().removeprefix("# "), self._separator)

    def state_units(self, line: str) -> None:
        row = self._cells(line)
        for quantity, place in self._places.items():
            if place is not None and place < len(row):
                if not (unit := quantity.unit_in(row[place])):
                    known = ", ".join(unit.name for unit in quantity.units)
                    raise InputError(f"The {quantity.label} is in {row[place]!r}, which is none of {known}.")
                self.units[quantity] = unit

    def add(self, line_number: int, line: str) -> bool:
        """False for a row that is cut short or too long."""
        row = cells.split(line, self._separator)
        if len(row) < self._width or any(row[self._width + len(_OPTIONAL) :]):
            return False
        wanted = [*row[:4], row[4] if self._has_minutes else "0"]
        wanted += ["" if place is None else row[place] for place in self._places.values()]
        self._values += numbers_in(wanted, ".,").tolist()
        self.lines.append(line_number)
        return True

    def table(self) -> np.ndarray:
        """The parts of the time, then each quantity in its own unit."""
        table = np.reshape(self._values, (-1, _TIME_PARTS + len(_HEADINGS))).T
        for column, (quantity, unit) in zip(table[_TIME_PARTS:], self.units.items(), strict=True):
            column[:] = np.where(
                (column == _NO_WIND) & (quantity is WIND_SPEED), np.nan, unit.convert(column)
            )
        return table


def _read(source: InputFile) -> xr.Dataset:
    """Each header holds until the next, so that the files of several years can be joined end to end."""
    log, preamble = source.log, list[str]()
    layouts: list[_NdbcLayout] = []
    for line_number, line in enumerate(log.paced(source.lines), 1):
        if _HEADER.match(line):
            layouts.append(_NdbcLayout(line, preamble))
        elif not layouts:
            preamble.append(line)
        elif _UNITS.match(line):
            layouts[-1].state_units(line)
        elif (
            is_written(line)
            and not COMMENT.match(line.lstrip('"'))
            and not layouts[-1].add(line_number, line)
        ):
            log.skip("the cells do not match the header", [line_number])
    table = np.hstack([layout.table() for layout in layouts])
    log.understood.append("Times are UTC unless stated, and humidity comes from the dew point.")
    stated = dict.fromkeys(pair for layout in layouts for pair in layout.units.items())
    log.understood += [f"The {q.label} is in {unit.name}." for q, unit in stated if unit is not q.units[0]]
    times = from_parts(*table[:_TIME_PARTS])
    if zone := zone_above(preamble, " "):
        times = in_utc(times, [""] * times.size, zone, log)
    lines = np.array([line for layout in layouts for line in layout.lines], int)
    return records(times, lines, dict(zip(_HEADINGS, table[_TIME_PARTS:], strict=True)), log)


NDBC = Format("NDBC standard meteorological data", _read, lambda source: source.search(_HEADER))
