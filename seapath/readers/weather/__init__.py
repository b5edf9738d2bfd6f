"""The register of formats that hold weather records at sea."""

from collections.abc import Mapping
from pathlib import Path

import xarray as xr

from seapath.readers.reading import Reading
from seapath.readers.recognise import read_as
from seapath.readers.weather.ndbc import NDBC
from seapath.readers.weather.records import NEEDED, WEATHER_KEYS
from seapath.readers.weather.single_levels import SINGLE_LEVELS
from seapath.readers.weather.table import WEATHER_NETCDF, WEATHER_TABLE

__all__ = ["NEEDED", "WEATHER_KEYS", "read_weather"]

FORMATS = (NDBC, SINGLE_LEVELS, WEATHER_NETCDF, WEATHER_TABLE)


def read_weather(content: bytes | Path, choices: Mapping[str, str] | None = None) -> Reading[xr.Dataset]:
    """Air and sea temperature, relative humidity, wind speed and pressure on `time`; NaN where missing.

    `rain_rate` in mm/h, and `sea_level` in m above the file's own datum, are there if the file has any.
    """
    return read_as("weather", content, choices)
