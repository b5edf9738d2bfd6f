"""Read users' files by their paths. A keyword answers one of the reader's questions."""

import warnings
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import xarray as xr

from ductlab.api.results import FilePath
from seapath import InputError
from seapath.antenna import Antenna
from seapath.atmosphere.stations import Stations
from seapath.atmosphere.table import Table
from seapath.readers import antennas, curves, profiles, terrain, weather
from seapath.readers.formats import content_of
from seapath.readers.reading import FileWarning, Reading
from seapath.terrain import Terrain

T = TypeVar("T")
Reader = Callable[[Any, Mapping[str, str]], Reading[T]]


def _as_text(answer: object) -> str:
    """A position may be a pair of NumPy's numbers, whose `repr` is not a number."""
    return ", ".join(map(str, answer)) if isinstance(answer, tuple | list | np.ndarray) else str(answer)


def read_path(read: Reader[T], path: FilePath, choices: Mapping[str, object]) -> Reading[T]:
    """Errors name the file, and doubts about it are raised as `FileWarning`s."""
    name, content = Path(path).name, content_of(path)
    try:
        reading = read(content, {key: _as_text(value) for key, value in choices.items()})
    except InputError as error:
        error.args = (f"{name}: {error}",)  # keeps its class and its choices
        raise
    for doubt in reading.warnings:
        warnings.warn(f"{name}: {doubt}", FileWarning, stacklevel=3)
    return reading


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
