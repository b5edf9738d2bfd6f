"""The changing atmosphere as a table of tiles, so that many rays can look it up at once.

A tile is one layer in one slab of range. In it m − 1 = offset + slope z + log_weight ln(z + z0),
and those three, with the heights of its floor and its roof, are linear in range.
"""

import math
from itertools import pairwise

import numpy as np

from seapath.arrays import Floats
from seapath.atmosphere.base import Atmosphere
from seapath.atmosphere.profile import ROUGHNESS_LENGTH_M, Profile
from seapath.atmosphere.stations import Stations

#: A slab is halved until M at its middle is this close to the atmosphere's own, or it is this short.
_TOLERANCE_M_UNITS = 0.002
_SHORTEST_SLAB_M = 500.0
#: A slab is sampled this share inside its ends, since layers can vanish at a station.
_INSET = 1e-4
#: A thinner layer is the rounding between two stations' copies of one height.
_SLIVER_M = 1e-9
#: The roof of the top layer, which no ray reaches within its range and the ceiling.
_SKY_M = 1e12
#: Past every layer's floor, so that slab × this + height sorts all the tiles at once.
_SLAB_SPACING_M = 1e5
#: So far below a layer with no logarithm that a few steps cross it, however near the sea it starts.
_STRAIGHT_DATUM_M = 10_000.0
#: A ray does not come back from where M stays this far above all its values around the antennas.
_ESCAPE_M_UNITS = 50.0


class TiledAtmosphere:
    def __init__(self, atmosphere: Atmosphere, end_m: float, ceiling_m: float) -> None:
        stations = atmosphere.ranges_m if isinstance(atmosphere, Stations) else ()
        edges = [0.0, *(range_m for range_m in stations if 0 < range_m < end_m), end_m]
        slabs = [slab for ends in pairwise(edges) for slab in _slabs(atmosphere, *ends, ceiling_m)]
        self.slab = np.repeat(np.arange(len(slabs)), [near.shape[1] for _, _, near, _ in slabs])
        start_m, self.end_m = (np.array([slab[end] for slab in slabs])[self.slab] for end in (0, 1))
        near, far = (np.hstack([slab[end] for slab in slabs]) for end in (2, 3))
        #: Floor, roof, offset, slope and log weight of each tile: change per metre, and value at range 0.
        self.rate = (far - near) / (self.end_m - start_m)
        self.origin = near - self.rate * start_m
        #: Rays are marched in ln(z + datum), which far from its datum is as good as z itself.
        self.datum_m = np.where((near[4] == 0) & (far[4] == 0), _STRAIGHT_DATUM_M, ROUGHNESS_LENGTH_M)
        self._key = self.slab * _SLAB_SPACING_M + np.minimum(near[0], _SLAB_SPACING_M / 2)

    def tile(self, slab: np.ndarray, height_m: Floats) -> np.ndarray:
        """The tile at the start of a slab."""
        key = slab * _SLAB_SPACING_M + np.clip(height_m, 0, _SLAB_SPACING_M / 2)
        return np.searchsorted(self._key, key, side="right") - 1


def escape(atmosphere: Atmosphere, antenna_m: float) -> tuple[float, float]:
    """The height past which no ray comes back to `antenna_m`, and the most that the air beneath bends one."""
    stations = atmosphere.ranges_m if isinstance(atmosphere, Stations) else (0.0,)
    highest_m, spread = antenna_m, 0.0
    for profile in map(atmosphere.profile, stations):
        heights = np.union1d(profile.monotonic_bases_m, [antenna_m])
        values = profile.m_units(heights)
        trapping = (np.diff(values) < 0) & (values[1:] < values[heights <= antenna_m].max() + _ESCAPE_M_UNITS)
        highest_m = heights[1:][trapping].max(initial=highest_m)
        spread = max(spread, np.ptp(values[heights <= highest_m]))
    return highest_m, math.sqrt(2e-6 * spread)


def _layers(profile: Profile) -> Floats:
    kept = np.diff(profile.bases_m, append=_SKY_M) > _SLIVER_M
    floor_m, slope, log_weight = profile.bases_m[kept], profile.slope[kept], profile.log_weight[kept]
    offset = profile.base_m_units[kept] - slope * floor_m - log_weight * np.log(floor_m + ROUGHNESS_LENGTH_M)
    roof_m = np.append(floor_m[1:], _SKY_M)
    return np.array([np.append(0, roof_m[:-1]), roof_m, 1e-6 * offset, 1e-6 * slope, 1e-6 * log_weight])


def _slabs(
    atmosphere: Atmosphere, start_m: float, end_m: float, ceiling_m: float
) -> list[tuple[float, float, Floats, Floats]]:
    """Each slab's ends, and its layers at both."""
    inset_m, middle_m = _INSET * (end_m - start_m), (start_m + end_m) / 2
    near, middle, far = (
        _layers(atmosphere.profile(range_m)) for range_m in (start_m + inset_m, middle_m, end_m - inset_m)
    )
    if near.shape == middle.shape == far.shape:
        # Offsets follow from the gradients, so it is the rise of M across each layer that must be linear.
        error = ((near + far) / 2 - middle)[:, middle[0] < ceiling_m]
        floor_m, roof_m = np.minimum(middle[:2, middle[0] < ceiling_m], ceiling_m) + ROUGHNESS_LENGTH_M
        rise_error = np.abs(error[3] * (roof_m - floor_m)) + np.abs(error[4] * np.log(roof_m / floor_m))
        if 1e6 * rise_error.max() < _TOLERANCE_M_UNITS:
            return [(start_m, end_m, near, far)]
    if end_m - start_m < _SHORTEST_SLAB_M:
        return [(start_m, end_m, middle, middle)]
    return _slabs(atmosphere, start_m, middle_m, ceiling_m) + _slabs(atmosphere, middle_m, end_m, ceiling_m)
