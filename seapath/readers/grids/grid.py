"""What a weather model's file offers, whatever its format."""

from collections.abc import Collection
from typing import Protocol

import numpy as np
import xarray as xr

from seapath.arrays import Floats
from seapath.readers.reading import Log

#: Fields have ERA5's short names and SI units. `z` is geopotential, and `zs` that of the ground.
ON_LEVELS = ("z", "t", "q", "r")
AT_GROUND = ("sp", "zs", "lsm")
#: Precipitation: the depth that has accumulated, in m, and the rate, in kg/m²/s.
RAIN = ("tp", "prate")
ECMWF, NCEP = "ECMWF", "NCEP"


class ModelGrid(Protocol):
    """Fields on a grid of latitude and longitude, whose axes are in the order of storage."""

    #: `ECMWF`, `NCEP`, or empty for any other maker.
    centre: str
    #: Those that Ductlab can use, and the file's own names for all that it holds.
    fields: set[str]
    contents: list[str]

    @property
    def lat_deg(self) -> Floats: ...

    @property
    def lon_deg(self) -> Floats: ...

    def times(self, field: str) -> np.ndarray:
        """In UTC and increasing; empty if the file states none."""

    def sample(
        self, fields: Collection[str], time: np.datetime64 | None, cells: np.ndarray, log: Log
    ) -> xr.Dataset:
        """The fields on `cell`, and those of `ON_LEVELS` on `pressure` in hPa too; NaN where missing.

        `cells` holds pairs of row and column. Without a `time`, they lie on `time` too.
        """
