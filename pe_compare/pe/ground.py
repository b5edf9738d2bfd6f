"""The ground as the march meets it: straight facets that the grid follows, with steps between them."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from seapath import Scenario
from seapath.arrays import Floats
from seapath.surface import Surface

#: The grid follows slopes up to 20°. A steeper one becomes a cliff under its higher end.
STEEPEST_SLOPE = 0.364


@dataclass(frozen=True)
class VerticalFace:
    """A cliff or a knife edge. `lean` is its run per metre of rise, and it is met at its top."""

    top_m: float
    lean: float = 0.0


@dataclass(frozen=True)
class Facet:
    """Straight ground from one range to another."""

    start_m: float
    stop_m: float
    height_m: float
    slope: float
    surface: Surface

    @property
    def sine(self) -> float:
        return self.slope / math.hypot(1, self.slope)

    def height_at(self, range_m: ArrayLike) -> Floats:
        return np.maximum(0.0, self.height_m + self.slope * (np.asarray(range_m) - self.start_m))


def facets_and_faces(scenario: Scenario, last_m: float) -> tuple[list[Facet], dict[float, VerticalFace]]:
    """The facets that begin short of a range, and the faces between them by their range."""
    terrain, sea = scenario.terrain, scenario.surface
    if not terrain.present:
        return [Facet(0.0, math.inf, 0.0, 0.0, sea)], {}
    points = list(zip(*(values.tolist() for values in terrain.points_m), strict=True))
    if terrain.kind == "edges":
        points = [corner for x, height in points for corner in ((x, 0.0), (x, height), (x, 0.0))]
    points = [(0.0, 0.0), (points[0][0], 0.0), *points, (points[-1][0], 0.0), (math.inf, 0.0)]

    land = terrain.surface(scenario.link)
    facets: list[Facet] = []
    faces: dict[float, VerticalFace] = {}
    for (near, near_height), (far, far_height) in pairwise(points):
        rise, run, top = far_height - near_height, far - near, max(near_height, far_height)
        steep = abs(rise) > STEEPEST_SLOPE * run
        at = far if rise > 0 else near
        if steep and 0 < at < last_m and (at not in faces or top > faces[at].top_m):
            faces[at] = VerticalFace(top, run / abs(rise))
        if run and near < last_m:
            height, slope = (min(near_height, far_height), 0.0) if steep else (near_height, rise / run)
            facet = Facet(near, far, height, slope, land if top else sea)
            if facets and near not in faces and _continues(facets[-1], facet):
                facet = replace(facets.pop(), stop_m=facet.stop_m)
            facets.append(facet)
    return facets, faces


def _continues(near: Facet, far: Facet) -> bool:
    return near.surface is far.surface and math.isclose(near.slope, far.slope)
