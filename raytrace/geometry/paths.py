"""Rays as curves in range and height."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import NamedTuple

import numpy as np

from raytrace.geometry.cubic import Cubic
from seapath.arrays import Floats

#: Past every range, so that ray × this + range sorts the knots of all the rays at once.
_RAY_SPACING_M = 1e7


class PathPoints(NamedTuple):
    knot: np.ndarray  # the last that the ray has passed
    height_m: Floats
    slope: Floats
    excess_m: Floats
    excess_rate: Floats


@dataclass(frozen=True)
class Paths:
    """Knots in order of ray and range, joined by cubics. A knot at height 0 is a bounce.

    Past its last knot a ray runs straight on.
    """

    ray: np.ndarray
    range_m: Floats
    height_m: Floats
    slope: Floats  # on leaving the knot
    excess_m: Floats  # optical path less m(tx) × range
    excess_rate: Floats  # its change with range
    #: Up to the next knot, the ray has touched this many caustics or one more.
    least_caustics: Floats

    @cached_property
    def last(self) -> np.ndarray:
        """Each ray's last knot."""
        return np.flatnonzero(np.diff(self.ray, append=-1))

    @cached_property
    def bounces(self) -> np.ndarray:
        """Of its ray, up to and including each knot."""
        return running_count(self.height_m == 0, self.ray)

    def followed_by(self, other: "Paths") -> "Paths":
        """These rays, and then the other's."""
        values = (np.append(getattr(self, each.name), getattr(other, each.name)) for each in fields(self)[1:])
        return Paths(np.append(self.ray, other.ray + self.last.size), *values)

    def height_at(self, ray: np.ndarray, range_m: Floats) -> Floats:
        knot, u = self._locate(ray, range_m)
        return np.maximum(self._height_m.take(knot).at(u), 0)

    def at(self, ray: np.ndarray, range_m: Floats) -> PathPoints:
        knot, u = self._locate(ray, range_m)
        height_m, excess_m, length_m = (
            self._height_m.take(knot),
            self._excess_m.take(knot),
            self._length_m[knot],
        )
        return PathPoints(
            knot, height_m.at(u), height_m.slope(u) / length_m, excess_m.at(u), excess_m.slope(u) / length_m
        )

    def envelope(self, edges_m: Floats) -> tuple[Floats, Floats]:
        """The least and the greatest height of each ray between successive ranges, on (ray, interval)."""
        at_edges = self.height_at(np.arange(self.last.size)[:, None], edges_m)
        low, high = (bound(at_edges[:, :-1], at_edges[:, 1:]) for bound in (np.minimum, np.maximum))
        turning = np.flatnonzero(self._height_m.linear * self._height_m.slope(np.ones(1)) < 0)
        cubic = self._height_m.take(turning)
        u = cubic.extremum()
        ray, height_m = np.append(self.ray, self.ray[turning]), np.append(self.height_m, cubic.at(u))
        range_m = np.append(self.range_m, self.range_m[turning] + u * self._length_m[turning])
        inside = (range_m > edges_m[0]) & (range_m < edges_m[-1])
        where = ray[inside], np.searchsorted(edges_m, range_m[inside]) - 1
        np.minimum.at(low, where, height_m[inside])
        np.maximum.at(high, where, height_m[inside])
        return low, high

    def _locate(self, ray: np.ndarray, range_m: Floats) -> tuple[np.ndarray, Floats]:
        """The knot before each point, and the share of the way to the next."""
        knot = np.searchsorted(self._key, ray * _RAY_SPACING_M + range_m, side="right") - 1
        return knot, (range_m - self.range_m[knot]) / self._length_m[knot]

    @cached_property
    def _key(self) -> Floats:
        return self.ray * _RAY_SPACING_M + np.minimum(self.range_m, _RAY_SPACING_M / 2)

    @cached_property
    def _length_m(self) -> Floats:
        """To the next knot. Where there is none, or it is at the same range, any length will do."""
        length_m = np.diff(self.range_m, append=0)
        length_m[self.last] = 0
        return np.where(length_m > 0, length_m, 1.0)

    @cached_property
    def _height_m(self) -> Cubic:
        return self._cubics(self.height_m, self.slope, np.where(self.height_m == 0, -self.slope, self.slope))

    @cached_property
    def _excess_m(self) -> Cubic:
        return self._cubics(self.excess_m, self.excess_rate, self.excess_rate)

    def _cubics(self, values: Floats, rate_leaving: Floats, rate_arriving: Floats) -> Cubic:
        rates = np.array([rate_leaving, np.roll(rate_arriving, -1)])
        cubic = Cubic.through(np.array([values, np.roll(values, -1)]), rates * self._length_m)
        cubic.square[self.last] = cubic.cube[self.last] = 0
        return cubic


def running_count(flags: np.ndarray, ray: np.ndarray) -> np.ndarray:
    """How many knots of the same ray are flagged, up to and including each. A ray's first does not count."""
    total = np.cumsum(flags)
    return total - total[np.flatnonzero(np.diff(ray, prepend=-1))][ray]
