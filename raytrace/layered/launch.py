"""Paths of given rays in layered air: one sweep from lowest point to highest, mirrored and repeated."""

import math

import numpy as np

from raytrace.geometry.paths import Paths, running_count
from raytrace.geometry.ragged import blocks, runs
from raytrace.layered.column import AirColumn
from raytrace.layered.integrals import cross
from seapath import progress
from seapath.arrays import Floats
from seapath.atmosphere.profile import ROUGHNESS_LENGTH_M, Profile
from seapath.errors import TooLargeError

#: Knots are evenly spaced in the fourth root of height, which evens out a cubic's error over a logarithm.
_ROOT_STEP = 0.13
#: And they are this factor apart in distance from a smooth minimum of M.
_KNOT_RATIO = 1.5
#: As a share of its height, how near a minimum the knots come: as near as a ray aimed to 1e-11 rad.
_CLOSEST = 1e-4
#: A ray that crosses its duct more often than this stays on a maximum of M, and is taken as level.
_MAX_SWEEPS = 5000
#: Of all the rays of one launch: about 1 GB.
MAX_KNOTS = 6_000_000
#: Tips a ray that is balanced on a minimum of M too little to show.
_LEAST_GAP = 1e-200
_CROSSINGS_PER_BLOCK = 10_000


class Launcher:
    """Launches rays from one height. They end at `ceiling_m`, which lies above it, or past `stop_m`."""

    def __init__(self, profile: Profile, tx_m: float, stop_m: float, ceiling_m: float) -> None:
        self._profile, self._stop_m = _with_knots(profile, ceiling_m), stop_m
        self._column = column = AirColumn.between(self._profile, tx_m, ceiling_m)
        self._tx_index = column.top_p + column.level[column.tx]
        #: m − m(tx) at each node up to the ceiling.
        self._level = column.level[: column.rx + 1] - column.level[column.tx]

    def __call__(self, angles: Floats) -> Paths:
        tx, level = self._column.tx, self._level
        tx_gap = np.maximum(2 * self._tx_index * np.sin(angles / 2) ** 2, _LEAST_GAP)
        down, up = (
            np.searchsorted(np.maximum.accumulate(-side), tx_gap, side="right")
            for side in (level[tx::-1], level[tx:])
        )
        low, high, escapes = (
            np.maximum(tx - down, 0),
            np.minimum(tx + up, level.size - 1),
            tx + up == level.size,
        )
        low[escapes & (angles >= 0)] = tx
        sweep = self._sweeps(tx_gap, low, high)
        rays, segments, way = np.arange(angles.size), high - low, np.where(angles < 0, -1, 1)
        bottom, length = sweep[:, rays, low], sweep[:, rays, high] - sweep[:, rays, low]

        # Knots are numbered from the lowest point of the first sweep; those before it are on the way down.
        level_ray = ~escapes & (length[0] * _MAX_SWEEPS < self._stop_m)
        sweeps = 2 * np.ceil(self._stop_m / np.where(level_ray, np.inf, 2 * length[0])).astype(int)
        first = way * (tx - low)
        last = np.where(escapes, segments, first + np.where(level_ray, 1, segments * sweeps))
        if (last - first).sum() > MAX_KNOTS:
            raise TooLargeError(
                "Rays bounce too often, or cross too many layers, to be followed this far. "
                "Reduce range.stop_km, or thin the profile."
            )
        ray, number = runs(first, last + 1)
        cycle = np.where(escapes[ray], 0, (number + segments[ray]) // (2 * segments[ray]))
        number -= 2 * segments[ray] * cycle
        node, heading = low[ray] + np.abs(number), np.where(number < 0, -1, 1)
        range_m, intercept_m = (
            heading * sweep[:, ray, node] + (way[ray] - heading) * bottom[:, ray] + 2 * cycle * length[:, ray]
        )

        gap, p = level[node] + tx_gap[ray], self._tx_index - tx_gap[ray]
        slope = heading * np.sqrt(np.maximum(gap, 0) * (gap + 2 * p)) / p
        height_m, turns = self._column.height_m[node], gap < 0
        height_m[turns] = self._turning_height_m(node[turns], heading[turns], tx_gap[ray[turns]])
        excess_m, excess_rate = intercept_m - tx_gap[ray] * range_m, p * slope**2 - tx_gap[ray]

        held = level_ray[ray]
        range_m[held] = np.tile([0, self._stop_m], np.count_nonzero(level_ray))
        height_m[held], slope[held], excess_m[held] = self._column.height_m[tx], 0, 0
        # Each turning point has a caustic, but the last may still be ahead.
        return Paths(ray, range_m, height_m, slope, excess_m, excess_rate, running_count(turns, ray) - 1)

    def _sweeps(self, tx_gap: Floats, low: np.ndarray, high: np.ndarray) -> Floats:
        """Range and intercept from the transmitter's node, on (range or intercept, ray, node)."""
        tx, level = self._column.tx, self._level
        sweep = np.zeros((2, low.size, level.size))
        for block in blocks(high - low, _CROSSINGS_PER_BLOCK):
            progress.report(block.start / low.size)
            ray, segment = runs(low[block], high[block])
            ray += block.start
            ends = level[segment] + tx_gap[ray], level[segment + 1] + tx_gap[ray]
            p = self._tx_index - tx_gap[ray]
            across = cross(self._column, segment, p, np.minimum(*ends), np.maximum(*ends))
            sweep[:, ray, segment + (segment >= tx)] = np.where(segment >= tx, across, -across)
        for outward in (sweep[..., tx:], sweep[..., tx::-1]):
            np.cumsum(outward, axis=-1, out=outward)
        return sweep

    def _turning_height_m(self, barred: np.ndarray, heading: np.ndarray, tx_gap: Floats) -> Floats:
        """Where m = p, between a node that the ray cannot reach and the next, by Newton's method."""
        profile, height_m, reached = self._profile, self._column.height_m, barred + heading
        start_m, width_m = height_m[reached], height_m[barred] - height_m[reached]
        layer, gap = profile.layer_at(start_m + width_m / 2), self._level[reached] + tx_gap
        share = gap / (self._level[reached] - self._level[barred])
        for _ in range(3):
            miss = gap + 1e-6 * profile.rise(layer, start_m, share * width_m)
            shifted_m = start_m + share * width_m + ROUGHNESS_LENGTH_M
            rate = 1e-6 * (profile.slope[layer] + profile.log_weight[layer] / shifted_m) * width_m
            share = np.clip(share - np.divide(miss, rate, out=np.zeros_like(miss), where=rate < 0), 0, 1)
        return np.maximum(start_m + share * width_m, _LEAST_GAP)


def _with_knots(profile: Profile, ceiling_m: float) -> Profile:
    minima = np.setdiff1d(profile.monotonic_bases_m, profile.bases_m)
    near = _KNOT_RATIO ** -np.arange(1, -math.log(_CLOSEST, _KNOT_RATIO))
    rising = np.arange(_ROOT_STEP, ceiling_m**0.25, _ROOT_STEP) ** 4
    bases = np.union1d(profile.bases_m, np.append(rising, np.outer(minima, np.append(1 - near, 1 + near))))
    layer = profile.layer_at(bases)
    return Profile(profile.surface_m_units, bases, profile.slope[layer], profile.log_weight[layer])
