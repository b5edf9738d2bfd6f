"""A forward to `seapath.readers.weather`."""

from seapath.readers.weather import NEEDED, WEATHER_KEYS

__all__ = ["NEEDED", "WEATHER_KEYS"]
