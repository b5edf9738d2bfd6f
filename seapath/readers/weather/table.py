"""Weather at sea in a table with headings, or in a netCDF file."""

import re

import numpy as np
import xarray as xr

from seapath.arrays import Floats
from seapath.readers.formats import Format, InputFile
from seapath.readers.tables.columns import candidates, take
from seapath.readers.tables.from_netcdf import TIME_DIMENSION, VERTICAL_DIMENSION, sheet_of_variables
from seapath.readers.tables.humidity import humidity_columns, offer_humidity
from seapath.readers.tables.quantities import general, weather
from seapath.readers.tables.quantities.weather import SEA_TEMPERATURE, WIND_COMPONENTS, WIND_SPEED
from seapath.readers.tables.series import headed
from seapath.readers.tables.sheet import Sheet
from seapath.readers.tables.signals import warn_of_unread_signal
from seapath.readers.tables.times import ANY_TIME, times_of
from seapath.readers.weather.rain_and_tide import optional_columns
from seapath.readers.weather.records import records
from seapath.readers.weather.stations import SURFACE_LAYER_M, one_station

#: A buoy or a mast has sensors at no more heights than this. A sounding has more.
_MAX_SENSOR_LEVELS = 12
#: The highest sensor that the `weather` atmosphere takes.
_MAST_M = 60.0
#: The highest pressure at sea over the lowest.
_SURFACE_PRESSURE_RATIO = 1.1


def weather_in(sheet: Sheet) -> xr.Dataset:
    log = sheet.log
    warn_of_unread_signal(sheet)
    sheet, times = one_station(sheet, times_of(sheet))
    found = next((measure for measure, _ in humidity_columns(sheet, weather.HUMIDITIES)), None)
    humidity = offer_humidity(sheet, weather.HUMIDITIES, found) or weather.HUMIDITIES[0]
    columns = {each: take(sheet, each) for each in (weather.AIR_TEMPERATURE, SEA_TEMPERATURE, humidity)}
    columns[WIND_SPEED] = _wind_speed(sheet)
    if candidates(sheet, weather.PRESSURE) or weather.PRESSURE.key in log.answers:
        columns[weather.PRESSURE] = take(sheet, weather.PRESSURE, optional=True)
    log.settle()
    _check_stated_levels(sheet)
    level_m = next(map(sheet.numbers, candidates(sheet, weather.SENSOR_LEVEL)), None)
    optional, rain_period_h = optional_columns(sheet)
    return records(times, sheet.lines, columns | optional, log, level_m, rain_period_h)


def _check_stated_levels(sheet: Sheet) -> None:
    """As in `wind_speed_100m` or `water_temp_50m`."""
    for index, quantity in sheet.taken.items():
        level = re.search(r"(?<![\d.])(\d+(?:\.\d+)?) ?m(?![a-z/]| s)", sheet.headings[index].lower())
        if level and float(level[1]) > (SURFACE_LAYER_M if quantity == SEA_TEMPERATURE.label else _MAST_M):
            told = f"The {quantity} in the column {sheet.names[index]!r} is {level[1]} m from the surface"
            sheet.log.warn("far-sensor", f"{told}, which is too far to describe an evaporation duct.")


def _wind_speed(sheet: Sheet) -> Floats:
    """From a column of it, or else from its components."""
    log, eastward = sheet.log, WIND_COMPONENTS[0]
    east, north = (candidates(sheet, component) for component in WIND_COMPONENTS)
    # U alone is a speed, unless it is ever negative.
    components = [i for i in sheet.numeric if eastward.heads(sheet.labels[i])]
    components = [i for i in components if north or np.any(eastward.valid(sheet.rough_numbers(i)) < 0)]
    speeds = candidates(sheet, WIND_SPEED, without=components)
    if east and north:
        named = WIND_SPEED.key in log.answers or not all(WIND_SPEED.is_weak(sheet.labels[i]) for i in speeds)
        given = log.offer("wind", "Wind as", ("speed", "components"), "speed" if named else "components")
        if given == "components":
            return np.hypot(*(component.valid(take(sheet, component)) for component in WIND_COMPONENTS))
    return take(sheet, WIND_SPEED, among=speeds)


def _is_weather(source: InputFile) -> bool:
    """The air with the sea or the wind, and not against height."""
    sheet = source.overview
    if not (sheet.has(weather.AIR_TEMPERATURE) and sheet.has(SEA_TEMPERATURE, WIND_SPEED, *WIND_COMPONENTS)):
        return False
    if sheet.has(general.M, general.N) and not sheet.has(SEA_TEMPERATURE):
        return False
    vertical = candidates(sheet, general.HEIGHT, without=candidates(sheet, weather.SEA_LEVEL))
    heights = max((len(set(sheet.columns[i])) for i in vertical), default=0)
    if sheet.has(SEA_TEMPERATURE):
        is_mooring = sheet.has(WIND_SPEED, *WIND_COMPONENTS) and bool(headed(sheet, ANY_TIME))
        return heights <= (_MAX_SENSOR_LEVELS if is_mooring else 1)
    pressures = [sheet.rough_numbers(index) for index in candidates(sheet, general.PRESSURE)]
    spread = (np.nanpercentile(p, 90) > _SURFACE_PRESSURE_RATIO * np.nanpercentile(p, 10) for p in pressures)
    return heights <= 1 and not any(spread)


def _read_netcdf(source: InputFile) -> xr.Dataset:
    wanted, along = (weather.AIR_TEMPERATURE, SEA_TEMPERATURE), (TIME_DIMENSION, VERTICAL_DIMENSION)
    return weather_in(sheet_of_variables(source.netcdf, source.log, wanted, along))


WEATHER_NETCDF = Format(
    "netCDF weather records",
    _read_netcdf,
    lambda source: source.is_netcdf and _is_weather(source),
    by_headings=True,
)
WEATHER_TABLE = Format(
    "Table of weather at sea", lambda source: weather_in(source.sheet()), _is_weather, by_headings=True
)
