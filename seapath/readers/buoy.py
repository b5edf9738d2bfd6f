"""The name under which release 0.1.0 offered `weather.read_weather`."""

from seapath.readers.weather import read_weather as read_buoy

__all__ = ["read_buoy"]
