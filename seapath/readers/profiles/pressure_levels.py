"""A profile at a position, or stations along a path, from a weather model's pressure levels."""

import math
from functools import partial

import numpy as np

from seapath.atmosphere.stations import MAX_STATIONS, Station, Stations
from seapath.atmosphere.table import Table
from seapath.errors import InputError
from seapath.geo.geodesy import Position
from seapath.geo.sites import LONGEST_KM, SHORTEST_KM
from seapath.readers.formats import InputFile
from seapath.readers.grids import places
from seapath.readers.grids.air_columns import ModelColumn, air_around, columns_of
from seapath.readers.grids.grid import AT_GROUND, ON_LEVELS, RAIN, ModelGrid
from seapath.readers.grids.opening import grid_in, may_be_grid, require_fields
from seapath.readers.profiles.air import HOW_M_IS_COMPUTED
from seapath.readers.profiles.launches import Launch, ProfileFormat
from seapath.readers.reading import Log, listed
from seapath.readers.tables.dates import NO_TIME

_NO_PATH = "none"
_HUMIDITIES = "`specific_humidity` (q) or `relative_humidity` (r) for ERA5, or SPFH or RH for GFS"
_NEEDS = {
    ("t",): ("temperature on pressure levels", "`temperature` (t) for ERA5, or TMP for GFS"),
    ("z",): ("geopotential on pressure levels", "`geopotential` (z) for ERA5, or HGT for GFS"),
    ("q", "r"): ("humidity on pressure levels", _HUMIDITIES),
}
#: 1000 hPa is lower than this even in a strong high.
HIGHEST_FIRST_LEVEL_M = 450.0
#: The spacing of the levels is quoted up to here, where the ducts of a link lie.
_DUCTING_LAYER_M = 2000.0


def _path_end(grid: ModelGrid, start: Position | None, text: str) -> Position | str:
    if text.lower() == _NO_PATH:
        return _NO_PATH
    end = places.on_grid(grid, text)
    if start and not SHORTEST_KM <= (length_km := start.toward(end)[1] / 1000) <= LONGEST_KM:
        raise InputError(f"A path is {SHORTEST_KM:g} to {LONGEST_KM:g} km long; got {length_km:,.0f} km.")
    return end


def _stations(grid: ModelGrid, start: Position, end: Position) -> dict[float, Position]:
    """By range in km: one at each end, and at least one to each step of the grid."""
    bearing_deg, length_m = start.toward(end)
    north_deg, east_deg = end.lat_deg - start.lat_deg, math.remainder(end.lon_deg - start.lon_deg, 360)
    crossed = north_deg / places.step_deg(grid.lat_deg), east_deg / places.step_deg(grid.lon_deg)
    count = int(np.clip(math.ceil(round(math.hypot(*crossed), 3)) + 1, 2, MAX_STATIONS))
    return {round(m / 1000, 3): start.moved(bearing_deg, m) for m in np.linspace(0, length_m, count).tolist()}


def _explain(columns: list[ModelColumn], log: Log) -> None:
    somewhere = " at some or all stations" * (len(columns) > 1)
    for reason, levels_hpa in {
        "under the ground or the sea": {level for each in columns for level in each.buried_hpa},
        "above 50 km or without usable values": {level for each in columns for level in each.unusable_hpa},
    }.items():
        if names := [f"{level:g}" for level in sorted(levels_hpa, reverse=True)]:
            log.understood.append(f"Levels {reason} are left out{somewhere}: {listed(names)} hPa.")
    log.understood += ["Heights are geometric.", HOW_M_IS_COMPUTED]
    height_m = np.array(min((each.table.height_m for each in columns), key=lambda heights: heights[0]))
    spacing_m = np.median(np.diff(height_m)[height_m[:-1] < height_m[0] + _DUCTING_LAYER_M])
    log.warn(
        "coarse-levels",
        f"A model's pressure levels are too coarse for thin ducts: the lowest is at {height_m[0]:.0f} m, "
        f"and they are about {round(spacing_m, -1):.0f} m apart. Below the lowest, the air is standard "
        "unless you add an evaporation duct. Use a sounding if you have one.",
    )
    if on_land := sum(each.on_land for each in columns):
        subject = f"{on_land} of the {len(columns)} stations are" if len(columns) > 1 else "The position is"
        log.warn("model-land", f"{subject} on land in the model. The air over the sea may differ.")
    elif height_m[0] > HIGHEST_FIRST_LEVEL_M:
        log.warn("high-station", "The profile starts far above the sea. Download levels down to 1000 hPa.")


def _read(source: InputFile) -> Table | Stations:
    grid, log = grid_in(source), source.log
    require_fields(grid, _NEEDS)
    start = places.offer_position(grid, log)
    end = log.enter("to", "End of the path", lambda text: _path_end(grid, start, text), _NO_PATH)
    time = places.offer_time(grid.times("t"), log)
    log.settle()
    assert start
    stations = _stations(grid, start, end) if isinstance(end, Position) else {0.0: start}
    where = f"{len(stations)} stations from {start} to {end}" if len(stations) > 1 else f"At {start}"
    when = "" if time is None else f", for {np.datetime_as_string(time, 'm')} UTC"
    log.understood.append(f"{where}{when}, interpolated on a grid of {places.step_deg(grid.lat_deg):.3g}°.")
    positions = list(stations.values())
    columns = columns_of(grid, air_around(grid, positions, time, log), positions, log)
    _explain(columns, log)
    if len(columns) > 1:
        pairs = zip(stations, columns, strict=True)
        assert isinstance(end, Position)
        along = tuple(Station(range_km=km, atmosphere=each.table) for km, each in pairs)
        return Stations(stations=along, read_at_deg=(*start, *end))
    return _placed(columns[0], start, log)


def _placed(column: ModelColumn, position: Position, log: Log) -> Table:
    table = Table.model_validate(dict(column.table) | {"read_at_deg": tuple(position)})
    lowest, highest = table.height_m[0], table.height_m[-1]
    log.understood.append(f"{len(table.height_m)} levels, {lowest:.0f} to {highest:.0f} m above the sea.")
    return table


def _launches(source: InputFile) -> list[Launch]:
    """Each of the model's times, at one position."""
    grid, log = grid_in(source), source.log
    require_fields(grid, _NEEDS)
    position = places.offer_position(grid, log)
    log.settle()
    assert position
    air = air_around(grid, [position], None, log)
    log.understood.append(f"At {position}, interpolated on a grid of {places.step_deg(grid.lat_deg):.3g}°.")

    def read(time: np.datetime64, log: Log) -> Table:
        columns = columns_of(grid, air.sel(time=time) if "time" in air.dims else air, [position], log)
        _explain(columns, log)
        return _placed(columns[0], position, log)

    return [Launch(str(time), time, partial(read, time)) for time in list(grid.times("t")) or [NO_TIME]]


def _recognises(source: InputFile) -> bool:
    """Also any GRIB file that is not weather at sea, so that it is told what it lacks."""
    if not may_be_grid(source):
        return False
    fields = {*grid_in(source).fields}
    return bool(fields & {*ON_LEVELS} or not (source.is_netcdf or fields - {*AT_GROUND, *RAIN}))


PRESSURE_LEVELS = ProfileFormat(
    "weather model on pressure levels", _read, _recognises, by_window=True, launches=_launches
)
