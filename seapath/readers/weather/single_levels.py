"""Weather at a position at sea, from ERA5's single levels."""

import re
from collections.abc import Iterator

import numpy as np
import xarray as xr

from seapath.arrays import Floats
from seapath.atmosphere.refractivity import ZERO_CELSIUS_K
from seapath.errors import InputError
from seapath.geo.geodesy import Position
from seapath.readers.formats import Format, InputFile
from seapath.readers.grids import places
from seapath.readers.grids.grid import NCEP, ON_LEVELS, RAIN, ModelGrid
from seapath.readers.grids.opening import grid_in, may_be_grid, require_fields
from seapath.readers.grids.places import Corners
from seapath.readers.reading import Log, NeedsChoice
from seapath.readers.tables.quantities import weather as quantities
from seapath.readers.tables.quantities.labels import Quantity
from seapath.readers.weather.rain_and_tide import leave_out
from seapath.readers.weather.records import records

_NEEDS: dict[tuple[str, ...], tuple[str, str]] = {
    ("t2m",): ("air temperature", "`2m_temperature` (t2m)"),
    ("d2m",): ("humidity", "`2m_dewpoint_temperature` (d2m)"),
    ("sst",): ("sea temperature", "`sea_surface_temperature` (sst)"),
    ("u10",): ("eastward wind", "`10m_u_component_of_wind` (u10)"),
    ("v10",): ("northward wind", "`10m_v_component_of_wind` (v10)"),
}
_NEEDED = [name for (name,) in _NEEDS]
_SENSORS = {"wind_height_m": 10.0, "air_height_m": 2.0}
#: The sea is sought this many grid points around a position on land.
_SEARCH_STEPS = 8
#: Under ice, ERA5 gives the sea its freezing point, −1.7 °C.
_FREEZING_C = -1.6
_DAY = np.timedelta64(1, "D")


def _is_sea(found: xr.Dataset) -> np.ndarray:
    """ERA5 has no sea temperature on land, but other files fill it in."""
    sea = found["sst"].notnull() & ~(found.get("lsm", xr.DataArray(0.0)) >= 0.5)
    return (sea.any("time") if "time" in sea.dims else sea).values


def _on_land(grid: ModelGrid, position: Position, cell: np.ndarray, log: Log) -> NeedsChoice:
    rows, columns = (
        np.arange(max(index - _SEARCH_STEPS, 0), min(index + _SEARCH_STEPS + 1, axis.size))
        for index, axis in zip(cell, (grid.lat_deg, grid.lon_deg), strict=True)
    )
    cells = np.array([(row, column) for row in rows for column in columns])
    found = grid.sample({"sst", "lsm"} & {*grid.fields}, grid.times("sst")[0], cells, log)
    at_sea = [places.position_of_cell(grid, each) for each in cells[_is_sea(found)]]
    advice = "The grid has no sea near it."
    if nearest := min(at_sea, key=lambda other: position.toward(other)[1], default=None):
        distance_km = position.toward(nearest)[1] / 1000
        advice = f"The nearest grid point at sea is {nearest}, {distance_km:.0f} km away."
    problem = f"{position} is land in the weather model, and has no sea temperature."
    return NeedsChoice(f"{problem} {advice} Give a position at sea for at.", log.choices)


def _grids(source: InputFile) -> Iterator[ModelGrid]:
    """The Climate Data Store puts accumulated and mean fields in other files of the same zip."""
    yield grid_in(source)
    for name in next((choice.options for choice in source.log.choices if choice.key == "member"), ()):
        if re.search(r"stepType-(?:accum|avg)\.nc$", name):
            yield grid_in(InputFile(source.packed, {"member": name}))


def _rain(source: InputFile, position: Position, times: np.ndarray) -> dict[Quantity, Floats]:
    """Sampled apart, since its times may differ from those of the other fields."""
    log = source.log
    try:
        offered = ((grid, name) for grid in _grids(source) for name in reversed(RAIN) if name in grid.fields)
        grid, field = next(offered, (None, ""))
        if not grid:
            return {}
        corners = Corners.around(grid, position)
        if field == "tp" and grid.centre == NCEP:
            raise InputError("NCEP's amounts cover different periods. Download the rate, PRATE.")
        found = grid.sample([field], None, corners.cells, Log(log.answers))[field]
    except InputError as fault:
        leave_out(quantities.RAIN_RATE, str(fault), log)
        return {}
    found = found if "time" in found.dims else found.expand_dims(time=times[:1])
    values = found.reindex(time=times).transpose("time", "cell").values @ corners.weights
    quantity, scale = (quantities.RAIN_AMOUNT, 1000) if field == "tp" else (quantities.RAIN_RATE, 3600)
    # Packing leaves a dry hour a little off zero.
    return {quantity: np.maximum(scale * values, 0).round(3)}


def _read(source: InputFile) -> xr.Dataset:
    grid, log = grid_in(source), source.log
    require_fields(grid, _NEEDS)
    if not grid.times("sst").size:
        raise InputError("The file states no time.")
    position = places.offer_position(grid, log)
    log.settle()
    assert position
    corners = Corners.around(grid, position)
    pressure = [name for name in ("msl", "sp") if name in grid.fields][:1]
    found = grid.sample([*_NEEDED, *pressure, *{"lsm"} & {*grid.fields}], None, corners.cells, log)
    if not (sea := _is_sea(found))[0]:
        raise _on_land(grid, position, corners.cells[0], log)
    if "time" not in found.dims:
        found = found.expand_dims(time=grid.times("sst"))
    # Speeds are blended, since components that oppose would cancel.
    (found,) = xr.broadcast(found.assign(wind=np.hypot(found["u10"], found["v10"])))
    here = {name: corners.blend(each.transpose("time", "cell").values, sea) for name, each in found.items()}
    columns = {
        quantities.AIR_TEMPERATURE: here["t2m"] - ZERO_CELSIUS_K,
        quantities.SEA_TEMPERATURE: here["sst"] - ZERO_CELSIUS_K,
        quantities.DEW_POINT: here["d2m"] - ZERO_CELSIUS_K,
        quantities.WIND_SPEED: here["wind"],
    }
    if pressure:
        columns[quantities.PRESSURE] = here[pressure[0]] / 100
    sensors = "The wind is at {:g} m, and the air temperature at {:g} m.".format(*_SENSORS.values())
    log.understood.append(f"At {position}, from {sea.sum()} of the grid's points at sea. {sensors}")
    times, log.row_name = found["time"].values.astype("datetime64[s]"), "record"
    if frozen := np.count_nonzero(columns[quantities.SEA_TEMPERATURE] < _FREEZING_C):
        log.warn("sea-ice", f"The sea may be frozen in {frozen:,} records. The duct model is wrong over ice.")
    if is_daily := times.size > 1 and np.diff(times).min() >= _DAY:
        log.warn("daily-records", "Records a day or more apart miss short fades. Use hourly data.")
    columns |= _rain(source, position, times)
    # ERA5's amount is that of the last hour, whatever the step. Its means and its ensemble differ.
    is_hourly = "number" not in log.answers and not is_daily
    found = records(times, np.arange(1, times.size + 1), columns, log, None, 1 if is_hourly else np.inf)
    return found.assign_attrs(_SENSORS, read_at_deg=list(map(float, position)))


def _recognises(source: InputFile) -> bool:
    """A forecast's file has these fields beside its pressure levels, but no sea temperature."""
    if not may_be_grid(source):
        return False
    fields = {*grid_in(source).fields}
    if source.is_netcdf and not fields & {"t2m", "d2m"}:
        return False
    return bool(fields & {*_NEEDED, "msl"}) and ("sst" in fields or not fields & {*ON_LEVELS})


SINGLE_LEVELS = Format("weather model on single levels", _read, _recognises, by_window=True)
