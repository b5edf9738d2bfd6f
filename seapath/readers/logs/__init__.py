"""The register of formats that hold a link's signal against time."""

from collections.abc import Mapping

import xarray as xr

from seapath.readers.logs.table import LOG_NETCDF, LOG_TABLE, is_log, weather_of, with_weather
from seapath.readers.reading import Reading
from seapath.readers.recognise import read_as

__all__ = ["is_log", "read_log", "weather_of", "with_weather"]

FORMATS = (LOG_NETCDF, LOG_TABLE)


def read_log(content: bytes, choices: Mapping[str, str] | None = None) -> Reading[xr.Dataset]:
    """`time`, and `path_loss` or `received_power`, on `sample` and in order of time.

    Each setting that the file states is a variable too, named as the scenario's key: `rx_height_m`.
    `weather_of` gives any weather that the file holds.
    """
    return read_as("log", content, choices)
