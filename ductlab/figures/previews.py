"""What was read from a user's file, as a figure."""

from functools import singledispatch
from typing import Any

import xarray as xr

from ductlab.cases import overlays_from
from ductlab.figures import antenna, geometry, maps, path_loss
from ductlab.figures.drawing import Rows
from ductlab.figures.weather import weather
from seapath import InputError
from seapath.antenna import Antenna
from seapath.atmosphere.stations import Stations
from seapath.atmosphere.table import Table
from seapath.readers.elevation import ElevationModel
from seapath.terrain import Terrain

#: Ducts that matter to a link over the sea lie within this of the first level.
_PROFILE_SPAN_M = 3000.0


@singledispatch
def preview(value: Any, name: str) -> Rows:
    """`value` is a reader's, and `name` its file's."""
    raise InputError(f"Ductlab has no figure of a {type(value).__name__}.")


def _ceiling_m(table: Table) -> float:
    return min(table.height_m[-1], table.height_m[0] + _PROFILE_SPAN_M)


@preview.register
def _profile(value: Table, name: str) -> Rows:
    return [[geometry.profile(value, _ceiling_m(value))]]


@preview.register
def _stations(value: Stations, name: str) -> Rows:
    tables = [each.atmosphere for each in value.stations if isinstance(each.atmosphere, Table)]
    return [[geometry.profile(value, min(map(_ceiling_m, tables), default=_PROFILE_SPAN_M))]]


@preview.register
def _terrain(value: Terrain, name: str) -> Rows:
    return [[geometry.terrain(value)]]


@preview.register
def _curves(value: tuple, name: str) -> Rows:
    return [[path_loss.file_curves(overlays_from(name, value))]]


@preview.register
def _weather(value: xr.Dataset, name: str) -> Rows:
    return [[drawing] for drawing in weather(value)]


@preview.register
def _elevation(value: ElevationModel, name: str) -> Rows:
    return [[maps.elevation_map(value)]]


@preview.register
def _antenna(value: Antenna, name: str) -> Rows:
    return [[antenna.pattern(value)]]
