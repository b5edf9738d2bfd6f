"""A profile in a table with headings: M, or N, or pressure, temperature and humidity."""

import numpy as np

from seapath.arrays import Floats
from seapath.atmosphere.refractivity import modified
from seapath.atmosphere.table import Table
from seapath.readers.formats import Format, InputFile
from seapath.readers.profiles import air
from seapath.readers.profiles.levels import Levels, as_table
from seapath.readers.tables import sorts
from seapath.readers.tables.columns import NONE, candidates, take, usable_rows
from seapath.readers.tables.labels import Quantity, words
from seapath.readers.tables.numbers import is_number
from seapath.readers.tables.quantities import HEIGHT, HUMIDITIES, PRESSURE, TEMPERATURE, M, N
from seapath.readers.tables.sheet import Sheet

_WEATHER = "weather"


def read_sheet_as_profile(sheet: Sheet) -> Table:
    log = sheet.log
    doubt = "No heading names M, N, or temperature and humidity."
    given = log.offer("quantity", "The table gives", ("M", "N", _WEATHER), _given_quantity(sheet), doubt)
    height = take(sheet, HEIGHT, optional=given == _WEATHER)
    if any("agl" in words(sheet.labels[index]) for index in candidates(sheet, HEIGHT)):
        log.warnings.append("Heights above the ground are taken as heights above the sea.")
    if given == _WEATHER:
        return as_table(_weather_levels(sheet, height), log)
    values = take(sheet, M if given == "M" else N) if given else height
    log.settle()
    if given == "M":
        return as_table(Levels(sheet.lines, height, values), log)
    log.understood.append("M is N plus 0.157 M-units/m for the Earth's curvature.")
    usable = usable_rows(log, sheet.lines, {HEIGHT: height, N: values})
    return as_table(
        Levels(sheet.lines[usable], height[usable], modified(values[usable], height[usable])), log
    )


def _given_quantity(sheet: Sheet) -> str | None:
    """The file's own M or N comes before the weather, unless that letter seems to mean something else."""
    lettered = [(quantity, index) for quantity in (M, N) for index in candidates(sheet, quantity)]
    for quantity, index in lettered:
        if quantity.is_named_in(sheet.labels[index]) or _like_air(sheet.numbers(index)):
            return quantity.label
    has_temperature = candidates(sheet, TEMPERATURE)
    if lettered and not (has_temperature and _humidity(sheet)):
        return lettered[0][0].label
    return _WEATHER if has_temperature else None


def _like_air(values: Floats) -> bool:
    """As large as refractivity is, and not a count of the rows."""
    return np.fmax.reduce(values) >= N.least_peak and not np.all(np.diff(values) == 1)


def _humidity(sheet: Sheet) -> Quantity | None:
    """The measure that most rows have, and of those the first that states its unit."""
    filled = {
        measure: (sum(map(is_number, sheet.columns[index])), bool(measure.unit_in(sheet.labels[index])))
        for measure in HUMIDITIES
        for index in candidates(sheet, measure)
    }
    return max(filled, key=filled.__getitem__, default=None)


def _weather_levels(sheet: Sheet, height: Floats) -> Levels:
    log = sheet.log
    pressure, temperature = take(sheet, PRESSURE, optional=True), take(sheet, TEMPERATURE)
    measures = {measure.label: measure for measure in HUMIDITIES}
    found = _humidity(sheet)
    doubt = "No heading names a humidity, without which M cannot be computed."
    chosen = log.offer("humidity", "Humidity as", measures, found.label if found else None, doubt)
    humidity = take(sheet, measures[chosen]) if chosen else temperature
    log.settle()
    if log.answers.get(PRESSURE.key, "").lower() == NONE:
        log.warnings.append("The pressure is taken from the standard atmosphere.")
        pressure = air.standard_pressure_hpa(height)
    vapour = air.vapour_hpa(measures[chosen], humidity, pressure, temperature)
    return air.levels_from_weather(log, sheet.lines, height, pressure, temperature, vapour)


def _read(source: InputFile) -> Table:
    return read_sheet_as_profile(sorts.sheet_of(source, sorts.PROFILE))


PROFILE_TABLE = Format("table", _read)
