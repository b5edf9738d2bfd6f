"""What was read from a user's file, as a figure."""

from functools import singledispatch
from typing import Any

import xarray as xr

from ductlab.cases import overlays_from
from ductlab.figures import antenna, geometry, maps, palette, path_loss
from ductlab.figures.drawing import HEIGHT_LABEL, Drawing, Rows, Series, Style, joined, round_limits
from ductlab.figures.weather import signal_log, weather
from seapath import InputError
from seapath.antenna import Antenna
from seapath.atmosphere.stations import Stations
from seapath.atmosphere.table import Table
from seapath.readers.aloft import is_aloft
from seapath.readers.elevation import ElevationModel
from seapath.readers.logs import is_log
from seapath.terrain import Terrain

#: Ducts that matter to a link over the sea lie within this of the first level.
_PROFILE_SPAN_M = 3000.0
#: Of a record, more would be one blot.
_MAX_PROFILES = 150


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
    if is_aloft(value):
        return [[_all_profiles(value)]]
    if is_log(value):
        return [[signal_log(value)]]
    return [[drawing] for drawing in weather(value)]


def _all_profiles(records: xr.Dataset) -> Drawing:
    shown = records.isel(time=slice(None, None, records.sizes["time"] // _MAX_PROFILES + 1))
    low = zip(shown["m_units"].values, shown["height"].values, strict=True)
    lines = joined((m[z <= _PROFILE_SPAN_M], z[z <= _PROFILE_SPAN_M]) for m, z in low)
    series = [Series("", Style(palette.INK, width=1, alpha=0.4), *lines)]
    limits = round_limits(lines[:1]), (0, _PROFILE_SPAN_M)
    return Drawing("profiles", "", "M (M-units)", HEIGHT_LABEL, *limits, series, curves_of_x=False)


@preview.register
def _elevation(value: ElevationModel, name: str) -> Rows:
    return [[maps.elevation_map(value)]]


@preview.register
def _antenna(value: Antenna, name: str) -> Rows:
    return [[antenna.pattern(value)]]
