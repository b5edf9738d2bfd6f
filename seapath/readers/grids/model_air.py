"""A model's fields on pressure levels, as heights and vapour pressure, and where its ground is."""

import numpy as np
import xarray as xr

from seapath.arrays import Floats
from seapath.atmosphere.refractivity import ZERO_CELSIUS_K, saturation_pressure_hpa
from seapath.readers.grids.grid import ECMWF, NCEP
from seapath.readers.tables.quantities.units import STANDARD_GRAVITY_M_S2

_EARTH_RADIUS_M = 6_371_000.0
#: Normal gravity on WGS84 is within 6e-6 of this at the equator times (1 + growth × sin² latitude).
_EQUATOR_GRAVITY_M_S2, _GRAVITY_GROWTH = 9.780325, 0.0053024
#: A model's relative humidity is over water above 0 °C, and over ice below the first number in °C. Between,
#: water's share goes as the second power (the IFS documentation, part IV) or the first (NCEP's `fpvs`).
MIXED_PHASE = {ECMWF: (-23.0, 2), NCEP: (-20.0, 1)}
#: ECMWF repeats the lowest model level's specific humidity beneath the ground, to within its packing.
_SAME_HUMIDITY_KG_KG = 1e-6
#: Two levels agree now and then in real air.
_MIN_BURIED_LEVELS = 3
#: Beneath the ground the temperature falls by 6.5 K/km or less, and in air that is well mixed by 9.8.
_BURIED_LAPSE_K_M = 0.0075
#: Of the ground on the highest plateaus; and the least humidity in which `_SAME_HUMIDITY_KG_KG` tells.
_HIGHEST_GROUND_M, _LEAST_HUMIDITY_KG_KG = 6000.0, 1e-3
_DRY_GAS_CONSTANT_J_KG_K = 287.05
#: Room for a layer that spans the tropopause. A wrong unit is a factor of 3 or more.
_THICKNESS_TOLERANCE = 0.3


def geometric_height_m(geopotential_m2_s2: Floats, lat_deg: float) -> Floats:
    """With the latitude's gravity, falling as the inverse square (WMO-No. 8, volume I, chapter 12)."""
    gravity = _EQUATOR_GRAVITY_M_S2 * (1 + _GRAVITY_GROWTH * np.sin(np.radians(lat_deg)) ** 2)
    return _EARTH_RADIUS_M * geopotential_m2_s2 / (gravity * _EARTH_RADIUS_M - geopotential_m2_s2)


def is_hydrostatic(geopotential_m2_s2: Floats, pressure_hpa: Floats, temperature_c: Floats) -> bool:
    """Whether each layer is about as thick as the hypsometric equation makes it."""
    mean_k = (temperature_c[1:] + temperature_c[:-1]) / 2 + ZERO_CELSIUS_K
    expected = -_DRY_GAS_CONSTANT_J_KG_K * mean_k * np.diff(np.log(pressure_hpa))
    return np.allclose(np.diff(geopotential_m2_s2), expected, rtol=_THICKNESS_TOLERANCE)


def model_saturation_hpa(temperature_c: Floats, pressure_hpa: Floats, centre: str) -> Floats:
    """What the centre's relative humidity is a share of. Both phases are by ITU-R P.453."""
    over_water = saturation_pressure_hpa(temperature_c, pressure_hpa)
    if centre not in MIXED_PHASE:
        return over_water
    t, (all_ice_c, power) = temperature_c, MIXED_PHASE[centre]
    enhancement = 1 + 1e-4 * (2.2 + pressure_hpa * (0.0383 + 6.4e-6 * t**2))
    over_ice = enhancement * 6.1115 * np.exp((23.036 - t / 333.7) * t / (t + 279.82))
    return over_ice + np.clip(1 - t / all_ice_c, 0, 1) ** power * (over_water - over_ice)


def ground_by_humidity(air: xr.Dataset) -> Floats:
    """At each cell of ECMWF's fields, the geopotential of the top level that is plainly underground, or 0.

    The levels run upward. Ground that buries fewer than three of them does not show.
    """
    z, t, q = (air[name].transpose("pressure", "cell").values for name in "ztq")
    buried = np.cumprod(np.abs(q - q[0]) < _SAME_HUMIDITY_KG_KG, axis=0).sum(axis=0)
    top = np.maximum(buried - 1, 0), np.arange(q.shape[1])
    depth_m = (z[top] - z[0]) / STANDARD_GRAVITY_M_S2
    plain = (buried >= _MIN_BURIED_LEVELS) & (buried < len(q)) & (q[0] > _LEAST_HUMIDITY_KG_KG)
    plain &= (t[0] - t[top] < _BURIED_LAPSE_K_M * depth_m) & (depth_m < _HIGHEST_GROUND_M)
    return np.where(plain, z[top], 0.0)
