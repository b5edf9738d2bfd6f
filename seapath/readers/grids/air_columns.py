"""M above each of some positions, from a weather model's pressure levels."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from seapath.arrays import Floats
from seapath.atmosphere import refractivity
from seapath.atmosphere.table import HIGHEST_M, Table
from seapath.errors import InputError
from seapath.geo.geodesy import Position
from seapath.readers.grids import model_air
from seapath.readers.grids.grid import AT_GROUND, ECMWF, ON_LEVELS, ModelGrid
from seapath.readers.grids.places import Corners
from seapath.readers.reading import Log
from seapath.readers.tables.quantities.general import PRESSURE, TEMPERATURE, VAPOUR_PRESSURE
from seapath.readers.tables.quantities.units import STANDARD_GRAVITY_M_S2

_MEASURES = {"specific humidity": "q", "relative humidity": "r"}
_WATER = "water"
#: A model's sea is not quite flat, so without a mask only ground above this counts as land.
_LOWEST_LAND_M = 50.0
#: Models allow some supersaturation. No column of real air stays under this many per cent.
_MAX_AS_FRACTION = 1.5


@dataclass(frozen=True)
class ModelColumn:
    """The profile at one position, and the pressures of the levels that it leaves out."""

    table: Table
    on_land: bool
    buried_hpa: list[float]
    unusable_hpa: list[float]


def _vapour_hpa(grid: ModelGrid, air: xr.Dataset, temperature_c: Floats, log: Log) -> Floats:
    """On (pressure, cell), by the measure that most levels have."""
    counts = {label: int(air[name].count()) for label, name in _MEASURES.items() if name in air}
    if not any(counts.values()):
        raise InputError("The file has no humidity at this time.")
    measure = log.choose("humidity", "Humidity as", counts, max(counts, key=counts.__getitem__))
    # Packing leaves dry air a little below zero.
    values, pressure_hpa = np.maximum(air[_MEASURES[measure]].values, 0), air["pressure"].values[:, None]
    if _MEASURES[measure] == "q":
        log.understood.append("Humidity is the specific humidity.")
        return refractivity.vapour_pressure_hpa(values, pressure_hpa)
    if np.nanmax(values) <= _MAX_AS_FRACTION:
        raise InputError('The relative humidity seems to be a fraction, and not in %. Give it the unit "1".')
    rule = log.choose("saturation", "Saturation as", (*model_air.MIXED_PHASE, _WATER), grid.centre or _WATER)
    over = "water" if rule == _WATER else f"ice in cold air, as {rule} defines it"
    log.understood.append(f"Humidity is the relative humidity, over {over}.")
    return values / 100 * model_air.model_saturation_hpa(temperature_c, pressure_hpa, rule)


def _with_ground(grid: ModelGrid, air: xr.Dataset, log: Log) -> xr.Dataset:
    """With `zs` and `lsm` in any case."""
    if "zs" not in air and "sp" not in air:
        guess = model_air.ground_by_humidity(air) if grid.centre == ECMWF and "q" in air else np.zeros(1)
        told = "It is estimated from the humidity. " * bool(guess.any())
        if "ground_m" not in log.answers:
            advice = "Over land, give it as ground_m, so that levels below the ground are removed."
            log.warn("ground-unknown", f"The file does not give the height of the ground. {told}{advice}")
        stated_m = log.enter("ground_m", "Height of the ground (m)", _ground_m, "unknown")
        log.settle()
        if isinstance(stated_m, float):
            guess = np.array([stated_m * STANDARD_GRAVITY_M_S2])
        air = air.assign(zs=("cell", np.broadcast_to(guess, air.sizes["cell"])))
    ground = air.get("zs", xr.zeros_like(air["z"][0].drop_vars("pressure")))
    return air.assign(zs=ground, lsm=air.get("lsm", ground > _LOWEST_LAND_M * STANDARD_GRAVITY_M_S2))


def _ground_m(text: str) -> float | str | None:
    try:
        return float(text) if 0 <= float(text) <= HIGHEST_M else None
    except ValueError:
        return text if text.lower() == "unknown" else None


def _column(air: xr.Dataset, corners: Corners, position: Position) -> ModelColumn:
    """Sea and land are not blended, since a level over the sea may be under the coast's ground."""
    land = air["lsm"].values >= 0.5
    alike = land == land[0]
    z, temperature_c, vapour, ground = (corners.blend(air[n].values, alike) for n in ("z", "t", "e", "zs"))
    pressure_hpa = PRESSURE.valid(air["pressure"].values)
    ground_hpa = corners.blend(air["sp"].values, alike) / 100 if "sp" in air else np.nan
    buried = (z < 0) | (z <= ground * (1 + 1e-9) if np.isnan(ground_hpa) else pressure_hpa > ground_hpa)
    height_m = model_air.geometric_height_m(z, position.lat_deg)
    n_units = refractivity.refractivity(pressure_hpa, temperature_c, VAPOUR_PRESSURE.valid(vapour))
    m_units = refractivity.modified(n_units, height_m)
    kept = ~buried & ~np.isnan(m_units) & (height_m <= HIGHEST_M)
    if kept.sum() < 2:
        problem = (
            f"A profile needs 2 or more usable levels above the ground, and {position} has {kept.sum()}."
        )
        raise InputError(f"{problem} Download all levels from 1000 to 500 hPa, and check the units.")
    if not model_air.is_hydrostatic(z[kept], pressure_hpa[kept], temperature_c[kept]):
        advice = "Check that the geopotential is in m²/s², or that its unit says metres."
        raise InputError(f"At {position} the heights do not fit the pressures and temperatures. {advice}")
    table = Table(height_m=tuple(height_m[kept].tolist()), m_units=tuple(m_units[kept].tolist()))
    levels_hpa = air["pressure"].values
    return ModelColumn(table, bool(land[0]), *(levels_hpa[i].tolist() for i in (buried, ~kept & ~buried)))


def air_around(
    grid: ModelGrid, positions: list[Position], time: np.datetime64 | None, log: Log
) -> xr.Dataset:
    """The fields at the grid points around each position. Without a `time`, at all of them."""
    cells = np.concatenate([Corners.around(grid, position).cells for position in positions])
    return grid.sample([name for name in (*ON_LEVELS, *AT_GROUND) if name in grid.fields], time, cells, log)


def columns_of(grid: ModelGrid, air: xr.Dataset, positions: list[Position], log: Log) -> list[ModelColumn]:
    """From one time of `air_around` the same positions."""
    corners = [Corners.around(grid, position) for position in positions]
    if "z" not in air:
        raise InputError("The file has no geopotential at this time.")
    air = _with_ground(grid, air.sortby("pressure", ascending=False).transpose(..., "cell"), log)
    temperature_c = TEMPERATURE.valid(air["t"].values - refractivity.ZERO_CELSIUS_K)
    dims = air["t"].dims
    air = air.assign(t=(dims, temperature_c), e=(dims, _vapour_hpa(grid, air, temperature_c, log)))
    ends = np.cumsum([len(each.cells) for each in corners])
    return [
        _column(air.isel(cell=slice(end - len(each.cells), end)), each, position)
        for each, position, end in zip(corners, positions, ends, strict=True)
    ]
