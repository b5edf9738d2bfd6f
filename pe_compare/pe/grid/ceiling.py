"""How high above the ground the waves that matter pass, which on a mountain is far under the domain's top."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from pe_compare.pe.grid.bounds import WaveBounds
from pe_compare.pe.grid.domain import LEAST_FOLD_SHARE
from pe_compare.pe.grid.segments import LAND_E_FOLDS_PER_STEP, Domain
from pe_compare.pe.request import FieldRequest
from pe_compare.pe.terrain.clearance import upper_hull
from pe_compare.pe.terrain.ground import Facets
from seapath.arrays import Floats

#: A lowered top is so many parts in 32 of the whole, so that two grids can share a height step and be quick.
TOP_PARTS = (3, 4, 5, 6, 8, 9, 10, 12, 15, 16, 18, 20, 24, 25, 27, 32)
#: The path is judged in this many cells, by the highest point of each.
CELLS = 256


@dataclass(frozen=True)
class Ceiling:
    """A string stretched over the transmitter, the terrain and every receiver.

    Where M rises, a ray sags beneath the straight line between its ends, so none that matters is above this.
    """

    range_m: Floats
    altitude_m: Floats

    @classmethod
    def of(cls, request: FieldRequest, bounds: WaveBounds) -> Self:
        ground_range_m, ground_m = request.scenario.terrain.points_m
        range_m, edges_m = (
            np.append(ground_range_m, request.ranges_m),
            np.linspace(0, request.last_m, CELLS + 1),
        )
        passed = range_m <= request.last_m
        cell = np.clip(np.searchsorted(edges_m, range_m[passed]) - 1, 0, CELLS - 1)
        ends_m = request.scenario.terrain.ground_height_m(edges_m)
        tops_m = np.maximum(np.maximum(ends_m[:-1], ends_m[1:]), bounds.air_top_m)
        np.maximum.at(tops_m, cell, np.append(ground_m, request.highest_m + bounds.rx_extent_m)[passed])
        altitude_m = np.maximum(np.append(tops_m, 0), np.append(bounds.aperture_top_m, tops_m))
        corners = upper_hull(edges_m.tolist(), altitude_m.tolist())
        return cls(edges_m[corners], altitude_m[corners])

    def lowered(self, whole: Domain, land: Facets, steepest_slope: float) -> Domain:
        """The least domain that holds those waves over some land, with an absorber to match."""
        nodes_m = np.union1d(land.nodes_m, np.clip(self.range_m, *land.nodes_m[[0, -1]]))
        altitude_m = np.interp(nodes_m, self.range_m, self.altitude_m)
        # The grid may stand on a whole facet at the level of its lower end.
        foot_m = np.minimum(land.near_m, land.far_m)[np.searchsorted(land.nodes_m, nodes_m[:-1], "right") - 1]
        clear_m = np.max(np.maximum(altitude_m[:-1], altitude_m[1:]) - foot_m)
        # A thinner absorber than this would shorten the steps.
        for_steps_m = float(np.median(land.lengths_m)) * steepest_slope / LAND_E_FOLDS_PER_STEP
        share = min(max(whole.least_fold_m, LEAST_FOLD_SHARE * clear_m, for_steps_m) / whole.e_fold_m, 1)
        absorber_m = share * (whole.top_m - whole.clear_m)
        tops_m = (whole.top_m * parts / TOP_PARTS[-1] for parts in TOP_PARTS[:-1])
        top_m = next((each for each in tops_m if each >= clear_m + absorber_m), None)
        if top_m is None:
            return whole
        return Domain(
            top_m - absorber_m, top_m, share * whole.e_fold_m, share * whole.guard_m, whole.least_fold_m
        )
