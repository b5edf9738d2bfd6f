"""The ground as the march meets it: straight facets, with cliffs and knife edges between them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from pe_compare.pe.air import GridHeights
from seapath.arrays import Floats
from seapath.terrain import Terrain

#: The grid follows slopes up to 20°.
STEEPEST_SLOPE = 0.364
#: A facet with more run than this per metre of rise sends its echo too steeply upward to come back.
MAX_ECHOING_LEAN = 0.5


@dataclass(frozen=True)
class VerticalFace:
    """A cliff or a knife edge. `lean` is its run per metre of rise, and it is met at its top."""

    top_m: float
    lean: float = 0.0


@dataclass(frozen=True)
class GroundLine:
    """Straight ground through a point."""

    range_m: float = 0.0
    height_m: float = 0.0
    slope: float = 0.0

    @property
    def sine(self) -> float:
        return self.slope / (1 + self.slope**2) ** 0.5

    def height_at(self, range_m: Floats) -> Floats:
        return self.height_m + self.slope * (range_m - self.range_m)


SEA_LEVEL = GroundLine()


@dataclass(frozen=True, eq=False)
class Facets:
    """Facet i runs from `nodes_m[i]` to the next, and from the height `near_m[i]` to `far_m[i]`."""

    nodes_m: Floats
    near_m: Floats
    far_m: Floats

    @classmethod
    def through(cls, range_m: Floats, height_m: Floats) -> Self:
        """From points, of which those at one range make a cliff."""
        run = np.flatnonzero(np.diff(range_m))
        return cls(np.append(range_m[run], range_m[-1]), height_m[run], height_m[run + 1])

    @cached_property
    def lengths_m(self) -> Floats:
        return np.diff(self.nodes_m)

    @cached_property
    def slopes(self) -> Floats:
        return (self.far_m - self.near_m) / self.lengths_m

    @property
    def land(self) -> np.ndarray:
        return (self.near_m > 0) | (self.far_m > 0)

    def line(self, index: Any) -> GroundLine:
        """Of one facet, or of several as arrays."""
        return GroundLine(self.nodes_m[:-1][index], self.near_m[index], self.slopes[index])

    def points(self) -> tuple[Floats, Floats]:
        """The inverse of `through`."""
        range_m = np.repeat(self.nodes_m, 2)[1:-1]
        height_m = np.column_stack([self.near_m, self.far_m]).ravel()
        new = np.append(True, (np.diff(range_m) != 0) | (np.diff(height_m) != 0))
        return range_m[new], height_m[new]

    def on(self, nodes_m: Floats) -> "Facets":
        """The same ground between other nodes, which include all of its own that lie among them."""
        old = np.searchsorted(self.nodes_m, nodes_m[:-1], side="right") - 1
        near_m = self.near_m[old] + self.slopes[old] * (nodes_m[:-1] - self.nodes_m[old])
        far_m = self.near_m[old] + self.slopes[old] * (nodes_m[1:] - self.nodes_m[old])
        return Facets(nodes_m, near_m, np.where(nodes_m[1:] == self.nodes_m[old + 1], self.far_m[old], far_m))

    def between(self, start_m: float, stop_m: float) -> "Facets":
        first, last = np.searchsorted(self.nodes_m, start_m, "right"), np.searchsorted(self.nodes_m, stop_m)
        return self.on(np.concatenate([[start_m], self.nodes_m[first:last], [stop_m]]))

    def divided(self, longest_m: float) -> "Facets":
        parts = np.ceil(self.lengths_m / longest_m).astype(int)
        ends = np.append(0, np.cumsum(parts))
        return self.on(np.interp(np.arange(ends[-1] + 1), ends, self.nodes_m))

    def limited(self, steepest: float) -> "Facets":
        """A steeper facet becomes level at its lower end, with a cliff under its higher end.

        At any other slope it would be a mirror that the ground does not have.
        """
        steep, lower_m = np.abs(self.slopes) > steepest, np.minimum(self.near_m, self.far_m)
        return Facets(
            self.nodes_m, np.where(steep, lower_m, self.near_m), np.where(steep, lower_m, self.far_m)
        )

    def stretched(self, heights: GridHeights) -> "Facets":
        return Facets(self.nodes_m, heights.of(self.near_m), heights.of(self.far_m))

    def reversed(self) -> "Facets":
        return Facets(-self.nodes_m[::-1], self.far_m[::-1], self.near_m[::-1])


def facets_and_faces(
    terrain: Terrain, last_m: float, *, echoing: bool
) -> tuple[Facets, dict[float, VerticalFace]]:
    """The ground up to a range, and by their range the knife edges, with the cliffs too if they echo."""
    range_m, height_m = terrain.points_m
    if terrain.kind == "edges":
        range_m, height_m = np.repeat(range_m, 3), np.outer(height_m, [0, 1, 0]).ravel()
    range_m = np.concatenate([[0, range_m[0]], range_m, [range_m[-1], range_m[-1] + last_m]])
    height_m = np.pad(height_m, 2)
    facets = Facets.through(range_m, height_m)

    tops_m = np.maximum.reduceat(height_m, np.searchsorted(range_m, facets.nodes_m))[1:-1]
    before_m, after_m = facets.far_m[:-1], facets.near_m[1:]
    upright = tops_m > (np.minimum if echoing else np.maximum)(before_m, after_m)
    leans = np.where(upright, 0, np.inf)
    if echoing:
        steepest = np.maximum(facets.slopes[:-1], -facets.slopes[1:])
        leans = np.minimum(leans, 1 / np.maximum(steepest, 1))
    nodes_m = facets.nodes_m[1:-1]
    found = np.flatnonzero((leans < MAX_ECHOING_LEAN) & (nodes_m < last_m))
    faces = {float(nodes_m[i]): VerticalFace(float(tops_m[i]), float(leans[i])) for i in found}
    return facets.between(0.0, last_m), faces
