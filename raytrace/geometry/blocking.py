"""Where the terrain stops rays."""

import math
from functools import lru_cache

import numpy as np

from raytrace.geometry.paths import Paths
from raytrace.geometry.ragged import blocks, runs
from seapath.arrays import Floats
from seapath.notes import info
from seapath.terrain import Terrain

TERRAIN_NOTE = info("rays-end-on-terrain", "Rays end on the terrain: land does not reflect or diffract them.")
#: A ray sags by under a centimetre between two samples of the ground.
_GROUND_STEP_M = 200.0
_SAMPLES_PER_BLOCK = 100_000


def blocked_m(paths: Paths, terrain: Terrain) -> Floats:
    """The range at which each ray first meets the terrain; infinite if it never does."""
    blocked = np.full(paths.last.size, np.inf)
    if not terrain.present:
        return blocked
    range_m, ground_m = _samples(terrain)
    rays, starts, stops = _close_passes(paths, range_m, ground_m)
    for block in blocks(stops - starts, _SAMPLES_PER_BLOCK):
        owner, sample = runs(starts[block], stops[block])
        ray = rays[block][owner]
        clearance = paths.height_at(ray, range_m[sample]) - ground_m[sample]
        under = np.flatnonzero(clearance < 0)
        under = under[np.diff(ray[under], prepend=-1) > 0]
        ray, sample, clearance = ray[under], sample[under], clearance[under]
        met_m = range_m[sample]
        if terrain.kind == "profile":
            before = paths.height_at(ray, range_m[sample - 1]) - ground_m[sample - 1]
            met_m -= clearance / (clearance - np.maximum(before, 0)) * (met_m - range_m[sample - 1])
        blocked[ray] = np.minimum(blocked[ray], met_m)
    # Over very low land a ray can dip under and rise again between two samples.
    bounce = np.flatnonzero(paths.height_m == 0)
    inland = bounce[terrain.ground_height_m(paths.range_m[bounce]) > 0]
    np.minimum.at(blocked, paths.ray[inland], paths.range_m[inland])
    return blocked


def _close_passes(
    paths: Paths, range_m: Floats, ground_m: Floats
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Rays, and the runs of samples in which each dips under the run's summit.

    With √n runs of √n samples, a ray costs about √n looks at the ground rather than n.
    """
    starts = np.arange(0, range_m.size, math.isqrt(range_m.size))
    stops = np.append(starts[1:], range_m.size)
    low_m, high_m = paths.envelope(np.append(range_m[starts], range_m[-1]))
    summit_m = np.maximum.reduceat(ground_m, starts)
    surely_blocked = high_m < summit_m
    under_way = np.cumsum(surely_blocked, axis=1) == surely_blocked
    ray, run = np.nonzero((low_m < summit_m) & under_way)
    return ray, starts[run], stops[run]


@lru_cache(maxsize=4)
def _samples(terrain: Terrain) -> tuple[Floats, Floats]:
    """The edges; or the profile's points, starting from the sea, with more between them."""
    range_m, height_m = terrain.points_m
    if terrain.kind == "edges":
        return range_m, height_m
    between = np.linspace(range_m[0], range_m[-1], math.ceil(np.ptp(range_m) / _GROUND_STEP_M) + 1)
    between = np.setdiff1d(between, range_m)
    range_m = np.concatenate([range_m[:1], range_m, between])
    order = np.argsort(range_m, kind="stable")
    return range_m[order], np.concatenate([[0.0], height_m, terrain.ground_height_m(between)])[order]
