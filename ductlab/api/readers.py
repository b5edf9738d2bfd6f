"""Read users' files by their paths. A keyword answers one of the reader's questions."""

from pathlib import Path

import xarray as xr

from ductlab.reading import read_path
from ductlab.results import FilePath
from seapath.antenna import Antenna
from seapath.atmosphere.stations import Stations
from seapath.atmosphere.table import Table
from seapath.readers import antennas, curves, profiles, terrain, weather
from seapath.readers.reading import Reading
from seapath.terrain import Terrain


def read_profile(path: FilePath, **choices: object) -> Reading[Table | Stations]:
    """A sounding, a table of M, N or weather against height, or a weather model's pressure levels.

    The value is a scenario's `atmosphere`. A model takes `at`, `time`, and `to` for stations along a path.
    """
    return read_path(profiles.read_profile, path, choices)


def read_curves(path: FilePath, **choices: object) -> Reading[tuple[curves.Curve, ...]]:
    """Measured or computed curves against range."""
    return read_path(curves.read_curves, path, choices)


def read_terrain(path: FilePath, **choices: object) -> Reading[Terrain]:
    """Heights along a path. The value is a scenario's `terrain`."""
    return read_path(terrain.read_terrain, path, choices)


def read_antenna(path: FilePath, **choices: object) -> Reading[Antenna]:
    """A pattern in elevation. The value is a scenario's `antenna`."""
    return read_path(antennas.read_antenna, path, choices)


def read_weather(path: FilePath, **choices: object) -> Reading[xr.Dataset]:
    """Weather at sea against time, for `climate`. ERA5's single levels take `at`."""
    reading = read_path(weather.read_weather, path, choices)
    reading.value.attrs["source"] = Path(path).name
    return reading
