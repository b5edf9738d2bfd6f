"""Land on the path: a height profile or knife edges."""

from functools import cached_property
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import model_validator

from seapath.arrays import Floats
from seapath.link import Link
from seapath.schema.fields import Number, Numbers, Section, option
from seapath.sea.surface import Surface, lossy_permittivity
from seapath.terrain.thinning import kept_points

MAX_POINTS = 100_000
HIGHEST_M = 9000.0
FARTHEST_KM = 1000.0
#: Relative permittivity and conductivity in S/m: the customary values, taken as constant in frequency.
GROUNDS = {"wet": (30.0, 1e-2), "medium": (15.0, 1e-3), "dry": (3.0, 1e-4)}
Ground = Literal["conductor", "wet", "medium", "dry"]


class _TerrainArrays:
    """What is slow to derive from a long profile. It compares by identity, so pydantic passes over it."""

    def __init__(self, range_km: tuple[float, ...], height_m: tuple[float, ...]) -> None:
        # Rounded like the output ranges, so that a receiver at the last point stands on it.
        self.range_m, self.height_m = (np.array(range_km) * 1000).round(6), np.array(height_m, dtype=float)
        self.range_m.flags.writeable = self.height_m.flags.writeable = False
        self.has_land = bool(self.height_m.any())
        self.hash = hash((range_km, height_m))


class Terrain(Section):
    """Heights are above mean sea level."""

    kind: Literal["none", "profile", "edges"] = option(
        "none", "Terrain", "A profile is linear between its points, with sea outside them. Edges are thin."
    )
    range_km: Numbers = option(
        (),
        "Range (km)",
        f"From the transmitter, increasing. Repeat one for a cliff. Up to {MAX_POINTS:,} points.",
    )
    height_m: Numbers = option((), "Height (m)", "Above mean sea level; 0 is sea.")
    ground: Ground = option("conductor", "Ground", "Sets the land's permittivity and conductivity.")
    ends_deg: tuple[Number, Number, Number, Number] | None = option(
        None, "Ends of the terrain", "Set from the sites, so that moving a site is noticed."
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
        if not fewest <= count <= MAX_POINTS:
            raise ValueError(f"range_km and height_m need {fewest} to {MAX_POINTS:,} points; got {count:,}")
        range_m, height_m = self.points_m
        if (np.diff(range_m) < 0).any():
            raise ValueError("range_km must not decrease")
        if self.range_km[0] < 0 or self.range_km[-1] > FARTHEST_KM:
            raise ValueError(f"range_km must lie from 0 to {FARTHEST_KM:g} km")
        if height_m.min() < 0 or height_m.max() > HIGHEST_M:
            raise ValueError(f"height_m must lie from 0 to {HIGHEST_M:g} m")
        return self

    @cached_property
    def _arrays(self) -> _TerrainArrays:
        return _TerrainArrays(self.range_km, self.height_m)

    def __hash__(self) -> int:
        return hash((self.kind, self.ground, self._arrays.hash))

    @property
    def present(self) -> bool:
        return self._arrays.has_land

    @property
    def points_m(self) -> tuple[Floats, Floats]:
        """Range and height of each point or edge. The arrays are shared, and read-only."""
        return self._arrays.range_m, self._arrays.height_m

    def as_changes(self) -> dict[str, object]:
        """Dotted changes that give a scenario these points, and leave what its ground is made of."""
        return {f"terrain.{key}": getattr(self, key) for key in ("kind", "range_km", "height_m")}

    def thinned(self, tolerance_m: float) -> Self:
        """A profile of fewer points, within this error in height, that keeps ridges, cliffs and coasts."""
        if self.kind != "profile":
            return self
        keep = kept_points(*self.points_m, tolerance_m)
        range_km, height_m = (np.array(each)[keep].tolist() for each in (self.range_km, self.height_m))
        return type(self)(**dict(self) | {"range_km": range_km, "height_m": height_m})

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
