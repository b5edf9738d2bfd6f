"""The path profile as P.452 takes it: points with a height and a radio-climatic zone."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from seapath.arrays import Floats
from seapath.terrain import Terrain

#: Points are added up to this spacing, since the method sees the Earth's bulge only at its points.
WIDEST_STEP_KM = 0.1
#: More points near the transmitter, so that the shortest path has some between its ends.
_FIRST_POINTS_KM = np.geomspace(0.001, 0.07, 8)
#: Coastal land (zone A1) is no higher than this, and no farther from the sea.
COASTAL_HEIGHT_M, COASTAL_WIDTH_KM = 100.0, 50.0
#: Ground cover this close to an antenna does not count.
_CLEARING_KM = 0.05


@dataclass(frozen=True, eq=False)
class Ground:
    """It starts at range 0. Each point's zone holds up to halfway to its neighbours."""

    range_km: Floats
    height_m: Floats
    sea: np.ndarray
    inland: np.ndarray
    #: Trees and buildings, for a path that ends at the last point.
    cover_m: Floats | None = None

    @cached_property
    def covered_height_m(self) -> Floats:
        if self.cover_m is None:
            return self.height_m
        cleared = (self.range_km < _CLEARING_KM) | (self.range_km > self.range_km[-1] - _CLEARING_KM)
        return self.height_m + np.where(cleared, 0, self.cover_m)

    @cached_property
    def _borders_km(self) -> Floats:
        return np.concatenate([[0], (self.range_km[1:] + self.range_km[:-1]) / 2, self.range_km[-1:]])

    def _cell(self, distance_km: Floats) -> np.ndarray:
        return self._borders_km[1:-1].searchsorted(distance_km)

    def _length_km(self, zone: np.ndarray, distance_km: Floats) -> Floats:
        """How much of each path lies in the zone."""
        return np.interp(
            distance_km, self._borders_km, np.append(0, np.cumsum(np.diff(self._borders_km) * zone))
        )

    def sea_share(self, distance_km: Floats) -> Floats:
        return self._length_km(self.sea, distance_km) / distance_km

    def _run_km(self, zone: np.ndarray, distance_km: Floats) -> Floats:
        """How long each path has been in the zone without a break, at its end."""
        cell = self._cell(distance_km)
        entered_km = np.maximum.accumulate(np.where(zone, 0, self._borders_km[1:]))
        return np.where(zone[cell], distance_km - entered_km[cell], 0)

    def longest_km(self, zone: np.ndarray, distance_km: Floats) -> Floats:
        """The longest unbroken stretch of the zone on each path."""
        before_km = np.append(0, np.maximum.accumulate(self._run_km(zone, self._borders_km[1:])))
        return np.maximum(before_km[self._cell(distance_km)], self._run_km(zone, distance_km))

    def coasts_km(self, distance_km: Floats) -> tuple[Floats, Floats]:
        """Over land to the sea, from the transmitter and from each receiver; infinite if there is no sea."""
        first_km = self._borders_km[self.sea.argmax()] if self.sea.any() else np.inf
        has_sea = first_km < distance_km
        return np.where(has_sea, first_km, np.inf), np.where(
            has_sea, self._run_km(~self.sea, distance_km), np.inf
        )


@lru_cache(maxsize=4)
def ground_of(terrain: Terrain, farthest_km: float) -> Ground:
    """Every point of the terrain, and more where they are sparse. Height 0 is sea."""
    range_km, height_m = _outline(terrain, farthest_km)
    even_km = np.append(_FIRST_POINTS_KM, np.arange(WIDEST_STEP_KM, range_km[-1], WIDEST_STEP_KM)).round(9)
    after = range_km.searchsorted(even_km).clip(max=range_km.size - 1)
    sparse = (range_km[after] > even_km) & (range_km[after] - range_km[after - 1] > 1.001 * WIDEST_STEP_KM)
    sparse |= (after == 1) & (range_km[1] > even_km) & (even_km == _FIRST_POINTS_KM[0])
    added_km, at = even_km[sparse], after[sparse]
    height_m = np.insert(height_m, at, np.interp(added_km, range_km, height_m))
    range_km = np.insert(range_km, at, added_km)

    sea = height_m <= 0
    behind_km = np.maximum.accumulate(np.where(sea, range_km, -np.inf))
    ahead_km = np.minimum.accumulate(np.where(sea, range_km, np.inf)[::-1])[::-1]
    from_sea_km = np.minimum(range_km - behind_km, ahead_km - range_km)
    return Ground(range_km, height_m, sea, (height_m > COASTAL_HEIGHT_M) | (from_sea_km > COASTAL_WIDTH_KM))


def _outline(terrain: Terrain, farthest_km: float) -> tuple[Floats, Floats]:
    """Corners of the surface from range 0, with the sea that lies outside the terrain's points."""
    range_m, height_m = terrain.points_m
    if terrain.kind == "edges":
        range_m, height_m = range_m.repeat(3), np.outer(height_m, [0, 1, 0]).ravel()
    range_km, ahead = range_m / 1000, range_m > 0
    start = [(0.0, float(terrain.ground_height_m(0.0)))]
    if range_km.size and ahead[0]:
        start.append((range_km[0], 0.0))
    last_km = range_km.max(initial=0.0)
    end = [(last_km, 0.0)] * bool(last_km) + [(farthest_km, 0.0)] if farthest_km > last_km else []
    corners = np.vstack([start, np.column_stack([range_km, height_m])[ahead], np.reshape(end, (-1, 2))])
    return corners[:, 0], corners[:, 1]
