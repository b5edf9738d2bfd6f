"""Land on the path: a height profile or knife edges."""

from itertools import pairwise
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import model_validator

from seapath.arrays import Floats
from seapath.fields import Numbers, Section, option
from seapath.link import Link
from seapath.surface import Surface, lossy_permittivity

MOST_POINTS = 5000
HIGHEST_M = 5000.0
FARTHEST_KM = 1000.0
#: Relative permittivity and conductivity in S/m: the customary values, taken as constant in frequency.
GROUNDS = {"wet": (30.0, 1e-2), "medium": (15.0, 1e-3), "dry": (3.0, 1e-4)}


class Terrain(Section):
    """Heights are above mean sea level, like the antennas'."""

    kind: Literal["none", "profile", "edges"] = option(
        "none", "Terrain", "A profile is linear between its points, with sea outside them. Edges are thin."
    )
    range_km: Numbers = option((), "Range (km)", "From the transmitter, increasing. Repeat one for a cliff.")
    height_m: Numbers = option((), "Height (m)", "Above mean sea level; 0 is sea.")
    ground: Literal["conductor", "wet", "medium", "dry"] = option(
        "conductor", "Ground", "What the land is made of."
    )

    @model_validator(mode="after")
    def _check_points(self) -> Self:
        count = len(self.range_km)
        if count != len(self.height_m):
            raise ValueError(f"range_km has {count} values and height_m has {len(self.height_m)}")
        if self.kind == "none":
            if count:
                raise ValueError('points need kind = "profile" or "edges"')
            return self
        fewest = 2 if self.kind == "profile" else 1
        if not fewest <= count <= MOST_POINTS:
            raise ValueError(f"range_km and height_m need {fewest} to {MOST_POINTS} points; got {count}")
        if any(far < near for near, far in pairwise(self.range_km)):
            raise ValueError("range_km must not decrease")
        if self.range_km[0] < 0 or self.range_km[-1] > FARTHEST_KM:
            raise ValueError(f"range_km must lie from 0 to {FARTHEST_KM:g} km")
        if min(self.height_m) < 0 or max(self.height_m) > HIGHEST_M:
            raise ValueError(f"height_m must lie from 0 to {HIGHEST_M:g} m")
        return self

    @property
    def present(self) -> bool:
        return any(height > 0 for height in self.height_m)

    @property
    def points_m(self) -> tuple[Floats, Floats]:
        """Range and height of each point or edge."""
        return np.array(self.range_km) * 1000, np.array(self.height_m)

    def ground_height_m(self, range_m: ArrayLike) -> Floats:
        """Height of the surface, 0 on the sea. Knife edges have no width and do not count."""
        range_m = np.asarray(range_m, dtype=float)
        if self.kind != "profile":
            return np.zeros(range_m.shape)
        return np.interp(range_m, *self.points_m, left=0.0, right=0.0)

    def surface(self, link: Link) -> Surface:
        """The land's surface."""
        if self.ground == "conductor":
            return Surface(link, None)
        return Surface(link, lossy_permittivity(*GROUNDS[self.ground], link.frequency_ghz))
