"""Paths of given rays in layered air: one sweep from lowest point to highest, mirrored and repeated."""

import math

import numpy as np

from raytrace.layered.column import AirColumn
from raytrace.layered.integrals import cross
from raytrace.paths import Paths
from seapath import progress
from seapath.arrays import Floats
from seapath.atmosphere.profile import ROUGHNESS_LENGTH_M, Profile

#: Knots are this factor apart in distance from the sea and from a smooth minimum, where paths are not cubic.
_KNOT_RATIO = 1.5
#: As a share of its height, the closest that a launch angle can be aimed at a minimum.
_CLOSEST = 1e-8
#: A ray that crosses its duct more often than this stays on a maximum of M, and is drawn level.
_MOST_SWEEPS = 5000
#: Tips a ray that is balanced on a minimum of M too little to show.
_LEAST_GAP = 1e-200


def launch(profile: Profile, tx_m: float, angles: Floats, stop_m: float, ceiling_m: float) -> Paths:
    """Rays end at `ceiling_m`, which lies above the transmitter, or past `stop_m`."""
    column = AirColumn.between(_with_knots(profile, ceiling_m), tx_m, ceiling_m)
    knots = []
    for ray, angle in enumerate(angles):
        progress.report(ray / angles.size)
        knots.append(_path(column, angle, stop_m))
    return Paths(np.repeat(np.arange(angles.size), [each.shape[1] for each in knots]), *np.hstack(knots))


def _with_knots(profile: Profile, ceiling_m: float) -> Profile:
    minima = np.setdiff1d(profile.monotonic_bases_m, profile.bases_m)
    near = _KNOT_RATIO ** -np.arange(1, -math.log(_CLOSEST, _KNOT_RATIO))
    rising = ROUGHNESS_LENGTH_M * _KNOT_RATIO ** np.arange(
        math.log(ceiling_m / ROUGHNESS_LENGTH_M, _KNOT_RATIO)
    )
    bases = np.union1d(profile.bases_m, np.append(rising, np.outer(minima, np.append(1 - near, 1 + near))))
    layer = profile.layer_at(bases)
    return Profile(profile.surface_m_units, bases, profile.slope[layer], profile.log_weight[layer])


def _path(column: AirColumn, angle: float, stop_m: float) -> Floats:
    """Range, height and slope at each knot."""
    upward, tx, escapes = _sweep(column, angle)
    length_m = upward[0, -1]
    if not escapes and length_m * _MOST_SWEEPS < stop_m:
        return np.array([[0, stop_m], [upward[1, tx]] * 2, [0, 0]])
    downward = np.array([length_m - upward[0], upward[1], -upward[2]])[:, :0:-1]
    start = downward.shape[1] + (-tx if angle < 0 else tx)
    upward[0] += length_m
    if escapes:
        knots = np.hstack([downward, upward])
    else:
        cycle = np.hstack([downward, upward[:, :-1]])
        count = math.ceil(stop_m / (2 * length_m)) + 2
        knots = np.tile(cycle, count)
        knots[0] += np.repeat(2 * length_m * np.arange(count), cycle.shape[1])
    knots = knots[:, start:]
    knots[0] -= knots[0, 0]
    return knots


def _sweep(column: AirColumn, angle: float) -> tuple[Floats, int, bool]:
    """Knots from the ray's lowest point to its highest, the transmitter's knot, and whether it escapes."""
    tx, top = column.tx, column.rx
    tx_index = column.top_p + column.level[tx]
    p = tx_index * math.cos(angle)
    gap = (
        column.level[: top + 1] - column.level[tx] + max(2 * tx_index * math.sin(angle / 2) ** 2, _LEAST_GAP)
    )
    barred = np.flatnonzero(gap < 0)
    low, high = barred[barred < tx].max(initial=0), barred[barred > tx].min(initial=top)
    gap, height_m = gap[low : high + 1], column.height_m[low : high + 1].copy()
    ends = gap[:-1], gap[1:]
    across = cross(
        column, np.arange(low, high), np.full(high - low, p), np.minimum(*ends), np.maximum(*ends)
    )[0]
    slope = np.sqrt(np.maximum(gap, 0) * (gap + 2 * p)) / p
    # Between a turning point and the next knot the path is a parabola.
    if gap[0] < 0:
        height_m[0] = max(height_m[1] - across[0] * slope[1] / 2, height_m[0], _LEAST_GAP)
    if gap[-1] < 0:
        height_m[-1] = min(height_m[-2] + across[-1] * slope[-2] / 2, height_m[-1])
    return np.array([np.append(0, np.cumsum(across)), height_m, slope]), tx - low, gap[-1] >= 0
