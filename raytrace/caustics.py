"""Limit a ray's amplitude near a caustic by the width of its Fresnel zone.

The field is an integral along the locus, of which a ray is the stationary-phase estimate: its amplitude is
the width of the zone in which the phase stays near its own, if that phase is a parabola. At a caustic the
parabola is flat and the estimate infinite, while the true zone stays finite. Rays that lie in one zone
share it, so the tiny folds at a table's kinks add up to the one ray that a wave would see. The Fresnel
zone of a ray is treated in Kravtsov and Orlov, Geometrical Optics of Inhomogeneous Media (1990).
"""

import math

import numpy as np

from raytrace.geometry.locus import RayCurves, Rays
from seapath.arrays import Floats

#: With these two, a pair of rays at a fold is within 1 dB of the Airy function that describes it.
ZONE_PHASE = math.pi / 4
HEADROOM_DB = 1.0
#: On a curve that does not fold, only a gain above this tells of a caustic close by.
_FOCUSED_DB = 6.0
#: Keeps the logarithm of an empty zone, and the width of a level ray's, finite.
_TINY = 1e-150


class FresnelZones:
    """The Fresnel zones along a locus."""

    def __init__(self, locus: RayCurves) -> None:
        self._node = np.arange(locus.curve.size) + locus.curve  # at the start of each cell
        self._curve = self._at_nodes(np.array([locus.curve, locus.curve]))
        self._first, self._last = (
            np.searchsorted(self._curve, self._curve, side) for side in ("left", "right")
        )
        self._last -= 1
        self._along_m, self._slowness, self._intercept_m = map(
            self._at_nodes, (locus.along_m, locus.slowness, locus.intercept_m)
        )
        # Width is ∫ √(dθ dp / q) along the curve, which for layered air is ∫ dp / √(q_tx q_rx).
        swept = np.abs(np.diff(locus.launch, axis=0) * np.diff(locus.slowness, axis=0))[0]
        width = np.sqrt(swept / (np.abs(np.sin(locus.arrival)).mean(axis=0) + _TINY))
        passed = np.cumsum(width)
        self._distance = self._at_nodes(np.array([passed - width, passed]))

    def _at_nodes(self, values: np.ndarray) -> np.ndarray:
        nodes = np.empty(self._node[-1] + 2, dtype=values.dtype)
        nodes[self._node + 1], nodes[self._node] = values[1], values[0]
        return nodes

    def limit_per_m(self, cell: np.ndarray, position: Floats, along_m: Floats, wavenumber: float) -> Floats:
        """The greatest power that each ray's share of its zone allows, over range. Cells must be in order."""
        node = self._node[cell]
        needed = np.zeros(self._curve.size, dtype=bool)
        needed[node] = needed[node + 1] = True
        reach, cut_short = self._reach(np.flatnonzero(needed), wavenumber)
        at = np.cumsum(needed)[node] - 1
        reach, cut_short = (1 - position) * reach[:, at] + position * reach[:, at + 1], cut_short[:, at]
        distance = (1 - position) * self._distance[node] + position * self._distance[node + 1]

        order = np.argsort(along_m, kind="stable")
        neighbours = (np.diff(along_m[order]) == 0) & (np.diff(self._curve[node[order]]) == 0)
        before, after = order[:-1][neighbours], order[1:][neighbours]
        halfway = (distance[after] - distance[before]) / 2
        reach[1, before] = np.minimum(reach[1, before], halfway)
        reach[0, after] = np.minimum(reach[0, after], halfway)
        # The edge of a shadow is no caustic, so a side that it cuts short counts for as much as the other.
        cut_short[1, before] = cut_short[0, after] = False
        width = np.maximum(np.where(cut_short, reach.max(axis=0), reach).sum(axis=0), _TINY)
        return wavenumber / (8 * ZONE_PHASE) * width**2

    def _reach(self, node: np.ndarray, wavenumber: float) -> tuple[Floats, np.ndarray]:
        """How far each node's zone reaches back and forth, and whether the end of its curve cuts it short."""
        along_m = self._along_m[node]
        own = self._intercept_m[node] + self._slowness[node] * along_m

        def phase(other: np.ndarray) -> Floats:
            return wavenumber * np.abs(self._intercept_m[other] + self._slowness[other] * along_m - own)

        first, last, way = self._first[node], self._last[node], np.array([[-1], [1]])
        inside = np.array([node, node])
        stride, doubling = np.ones_like(inside), np.ones(inside.shape, dtype=bool)
        while stride.any():
            trial = np.clip(inside + way * stride, first, last)
            within = (phase(trial) < ZONE_PHASE) & (trial != inside)
            inside = np.where(within, trial, inside)
            doubling &= within
            stride = np.where(doubling, stride * 2, stride // 2)

        outside = np.clip(inside + way, first, last)
        near, far = np.sqrt(phase(inside)), np.sqrt(phase(outside))
        share = np.clip((math.sqrt(ZONE_PHASE) - near) / np.maximum(far - near, _TINY), 0, 1)
        edge = (1 - share) * self._distance[inside] + share * self._distance[outside]
        return np.abs(edge - self._distance[node]), outside == inside


class CausticLimiter:
    """Limits the rays on curves that fold, and any other ray that is focused."""

    def __init__(self, locus: RayCurves) -> None:
        self._locus = locus
        self._unbounded_db = np.where(np.isin(locus.curve, locus.curve[locus.folds]), -np.inf, _FOCUSED_DB)
        self._zones: FresnelZones | None = None

    def spreading_db(
        self, cell: np.ndarray, along_m: Floats, range_m: Floats, rays: Rays, wavenumber: float
    ) -> Floats:
        least_db = self._unbounded_db[cell]
        at_risk = np.flatnonzero(rays.spreading_db > least_db)
        if not at_risk.size:
            return rays.spreading_db
        self._zones = self._zones or FresnelZones(self._locus)
        per_m = self._zones.limit_per_m(cell[at_risk], rays.position[at_risk], along_m[at_risk], wavenumber)
        limit_db = 10 * np.log10(range_m[at_risk] * per_m) + HEADROOM_DB
        bounded_db = rays.spreading_db.copy()
        bounded_db[at_risk] = np.minimum(bounded_db[at_risk], np.maximum(limit_db, least_db[at_risk]))
        return bounded_db
