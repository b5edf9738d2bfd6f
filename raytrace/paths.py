"""Rays as curves in range and height, and where the terrain stops them."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from raytrace.cubic import Cubic
from raytrace.ragged import blocks
from seapath.arrays import Floats
from seapath.terrain import Terrain

#: Past every range, so that ray × this + range sorts the knots of all the rays at once.
_RAY_SPACING_M = 1e7
#: A ray sags by under a centimetre between two looks at the ground.
_GROUND_STEP_M = 200.0
_LOOKS_PER_BLOCK = 100_000


@dataclass(frozen=True)
class Paths:
    """Knots in order of ray and range, joined by cubics. A knot at height 0 is a bounce."""

    ray: np.ndarray
    range_m: Floats
    height_m: Floats
    slope: Floats  # on leaving the knot

    @cached_property
    def last(self) -> np.ndarray:
        """Each ray's last knot."""
        return np.flatnonzero(np.diff(self.ray, append=-1))

    @cached_property
    def _key(self) -> Floats:
        return self.ray * _RAY_SPACING_M + np.minimum(self.range_m, _RAY_SPACING_M / 2)

    def height_at(self, ray: np.ndarray, range_m: Floats) -> Floats:
        """NaN past a ray's last knot."""
        last = self.last[ray]
        after = np.minimum(np.searchsorted(self._key, ray * _RAY_SPACING_M + range_m, side="right"), last)
        knots = np.array([after - 1, after])
        (start, end), height_m, slope = self.range_m[knots], self.height_m[knots], self.slope[knots]
        slope[1] = np.where(height_m[1] == 0, -slope[1], slope[1])
        u = np.divide(range_m - start, end - start, out=np.zeros(start.shape), where=end > start)
        between = Cubic.through(height_m, slope * (end - start)).at(u)
        return np.where(range_m <= self.range_m[last], np.maximum(between, 0), np.nan)

    def blocked_m(self, terrain: Terrain) -> Floats:
        """The range at which each ray first meets the terrain; infinite if it never does."""
        blocked = np.full(self.last.size, np.inf)
        if not terrain.present:
            return blocked
        range_m, ground_m = terrain.points_m if terrain.kind == "edges" else _outline(terrain)
        for block in blocks(np.full(blocked.size, range_m.size), _LOOKS_PER_BLOCK):
            rays = np.arange(block.start, block.stop)
            clearance = self.height_at(rays[:, None], range_m) - ground_m
            ray = np.flatnonzero((clearance < 0).any(axis=1))
            under = (clearance[ray] < 0).argmax(axis=1)
            blocked[rays[ray]] = range_m[under]
            if terrain.kind == "profile":
                share = clearance[ray, under] / (clearance[ray, under] - clearance[ray, under - 1])
                blocked[rays[ray]] -= share * (range_m[under] - range_m[under - 1])
        # Over very low land a ray can dip under and rise again between two looks.
        inland = (self.height_m == 0) & (terrain.ground_height_m(self.range_m) > 0)
        np.minimum.at(blocked, self.ray[inland], self.range_m[inland])
        return blocked


def _outline(terrain: Terrain) -> tuple[Floats, Floats]:
    """The profile's points, starting from the sea, with more between them."""
    range_m, height_m = terrain.points_m
    between = np.linspace(range_m[0], range_m[-1], math.ceil(np.ptp(range_m) / _GROUND_STEP_M) + 1)
    between = np.setdiff1d(between, range_m)
    range_m = np.concatenate([range_m[:1], range_m, between])
    order = np.argsort(range_m, kind="stable")
    return range_m[order], np.concatenate([[0.0], height_m, terrain.ground_height_m(between)])[order]
