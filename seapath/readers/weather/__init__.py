"""Buoy weather: NDBC standard meteorological files of every layout, and plain tables of the same."""

import re
from collections.abc import Mapping

import numpy as np
import xarray as xr

from seapath.arrays import Floats
from seapath.readers.formats import Format, InputFile, read_as
from seapath.readers.reading import Reading
from seapath.readers.tables import cells
from seapath.readers.tables.columns import candidates, take
from seapath.readers.tables.header import COMMENT, is_written
from seapath.readers.tables.labels import Quantity, words
from seapath.readers.tables.numbers import number
from seapath.readers.tables.quantities import DEW_POINT, RELATIVE_HUMIDITY
from seapath.readers.tables.sheet import Sheet, read_sheet
from seapath.readers.tables.times import from_parts, times_of
from seapath.readers.weather.records import (
    AIR_TEMPERATURE,
    NEEDED,
    PRESSURE,
    SEA_TEMPERATURE,
    WEATHER_KEYS,
    WIND_SPEED,
    records,
)

__all__ = ["NEEDED", "WEATHER_KEYS", "read_weather"]

#: NDBC's headings, which always mean the quantity in its own unit. BAR became PRES in 2007.
_NDBC_HEADINGS = {
    "atmp": AIR_TEMPERATURE,
    "wtmp": SEA_TEMPERATURE,
    "dewp": DEW_POINT,
    "wspd": WIND_SPEED,
    "pres": PRESSURE,
    "bar": PRESSURE,
    "baro": PRESSURE,
}
_NDBC_HEADER = re.compile(r"^\W*YY(?:YY)?\W+MM\W+DD\W+hh\b.*\bWSPD\b.*\bATMP\W+WTMP\W+DEWP\b", re.IGNORECASE)
_NDBC_COLUMNS = (AIR_TEMPERATURE, SEA_TEMPERATURE, DEW_POINT, WIND_SPEED, PRESSURE)
#: These came and went over the years, and a row may have them or not, whatever its header says.
_NDBC_OPTIONAL = ("ptdy", "tide")
_TIME_PARTS = 5


def read_weather(content: bytes, choices: Mapping[str, str] | None = None) -> Reading[xr.Dataset]:
    """Air and sea temperature, relative humidity, wind speed and pressure on `time`; NaN where missing."""
    formats = (
        Format("NDBC standard meteorological data", _read_ndbc, lambda source: source.search(_NDBC_HEADER)),
        Format("Table of weather at sea", _read_table),
    )
    return read_as(formats, content, choices)


class _NdbcLayout:
    """Where a header puts the parts of the time and the columns that we need."""

    def __init__(self, header: str) -> None:
        self._separator = next(mark for mark in cells.SEPARATORS if mark in header or mark == cells.SPACES)
        headings = [words(cell) for cell in cells.split(header.strip().removeprefix("# "), self._separator)]
        while headings[-1] in ("", *_NDBC_OPTIONAL):
            headings.pop()
        self._width = max(len(headings), _TIME_PARTS)
        self._has_minutes = headings[4:5] == ["mm"]  # They came in 2005.
        self._places = {_NDBC_HEADINGS.get(heading): index for index, heading in enumerate(headings)}

    def values(self, line: str) -> list[float] | None:
        """The time's parts, then `_NDBC_COLUMNS`; None for a row that is cut short or too long."""
        row = cells.split(line, self._separator)
        if len(row) < self._width or any(row[self._width + len(_NDBC_OPTIONAL) :]):
            return None
        wanted = [*row[:4], row[4] if self._has_minutes else "0"]
        wanted += [row[self._places[column]] if column in self._places else "" for column in _NDBC_COLUMNS]
        return [number(cell, ".,") for cell in wanted]


def _read_ndbc(source: InputFile) -> xr.Dataset:
    """Each header holds until the next, so that the files of several years can be joined end to end."""
    layout, rows = None, {}
    for line_number, line in enumerate(source.lines, 1):
        if _NDBC_HEADER.match(line):
            layout = _NdbcLayout(line)
        elif layout and is_written(line) and not COMMENT.match(line.lstrip('"')):
            if values := layout.values(line):
                rows[line_number] = values
            else:
                source.log.skip("the cells do not match the header", [line_number])
    table = np.reshape(list(rows.values()), (-1, _TIME_PARTS + len(_NDBC_COLUMNS))).T
    source.log.understood.append("Times are UTC, and humidity comes from the dew point.")
    columns = dict(zip(_NDBC_COLUMNS, table[_TIME_PARTS:], strict=True))
    return records(from_parts(*table[:_TIME_PARTS]), np.array(list(rows)), columns, source.log)


def _read_table(source: InputFile) -> xr.Dataset:
    humidities = {quantity.label: quantity for quantity in (RELATIVE_HUMIDITY, DEW_POINT)}
    sheet = read_sheet(source.lines, source.log, (*_NDBC_COLUMNS, RELATIVE_HUMIDITY))
    times = times_of(sheet)
    found = next((label for label, quantity in humidities.items() if candidates(sheet, quantity)), None)
    humidity = source.log.offer("humidity", "Humidity as", humidities, found, "No heading names a humidity.")
    needed = [AIR_TEMPERATURE, SEA_TEMPERATURE, humidities.get(humidity, RELATIVE_HUMIDITY), WIND_SPEED]
    columns = {quantity: _column(sheet, quantity) for quantity in (*needed, PRESSURE)}
    source.log.settle()
    return records(times, sheet.lines, columns, source.log)


def _column(sheet: Sheet, quantity: Quantity) -> Floats:
    found = candidates(sheet, quantity)
    if quantity is PRESSURE and not found:
        return np.full(sheet.lines.size, np.nan)
    from_ndbc = len(found) == 1 and words(sheet.labels[found[0]]) in _NDBC_HEADINGS
    usual = (found[0], quantity.units[0].name) if from_ndbc else None
    return take(sheet, quantity, optional=quantity is PRESSURE, usual=usual)
