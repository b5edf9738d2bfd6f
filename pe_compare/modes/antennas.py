"""Both ends of a link: the transmitter's aperture, and the receiver's at each of its heights."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import sparse

from pe_compare.modes.medium import StratifiedMedium
from pe_compare.modes.source import EXTENT, Aperture, gauss_rule
from seapath import Scenario
from seapath.arrays import Floats


@dataclass(frozen=True)
class Antennas:
    medium: StratifiedMedium
    scenario: Scenario
    rx_heights_m: Floats  # increasing

    @classmethod
    def of(cls, scenario: Scenario, rx_heights_m: Floats | None = None) -> Self:
        heights_m = np.unique(scenario.link.rx_height_m if rx_heights_m is None else rx_heights_m)
        return cls(StratifiedMedium(scenario.atmosphere.profile(), scenario.surface), scenario, heights_m)

    @property
    def tx(self) -> Aperture:
        return Aperture(self.medium, self.scenario.antenna, self.scenario.link.tx_height_m)

    def rx(self, height_m: float) -> Aperture:
        return Aperture(self.medium, self.scenario.rx_antenna, float(height_m))

    @property
    def rx_top_m(self) -> float:
        return self.rx(self.rx_heights_m[-1]).top_m

    @property
    def top_m(self) -> float:
        return max(self.tx.top_m, self.rx_top_m)

    def rx_count(self, least_offset: float, oversampling: float) -> int:
        """How many heights `rx_points` gives."""
        if self.scenario.rx_antenna.pattern == "isotropic":
            return self.rx_heights_m.size
        return sum(_shared_count(group, least_offset, oversampling) for group in self._rx_groups())

    def rx_points(self, least_offset: float, oversampling: float) -> tuple[Floats, sparse.csc_array]:
        """Increasing heights, and on (receiver, height) the weights that sum the field there."""
        if self.scenario.rx_antenna.pattern == "isotropic":
            return self.rx_heights_m, sparse.csc_array(sparse.identity(self.rx_heights_m.size))
        heights_m, weights = [], []
        for group in self._rx_groups():
            count = _shared_count(group, least_offset, oversampling)
            z, spans_m = gauss_rule(group[0].bottom_m, group[-1].top_m, count)
            heights_m.append(z)
            weights.append(sparse.coo_array([spans_m * each.density(z, least_offset) for each in group]))
        order = np.argsort(all_m := np.concatenate(heights_m))
        return all_m[order], sparse.csc_array(sparse.block_diag(weights))[:, order]

    def _rx_groups(self) -> list[list[Aperture]]:
        """Receivers whose apertures overlap share their points, so that many cost little more than few."""
        heights_m = self.rx_heights_m
        group = (heights_m - heights_m[0]) // (2 * EXTENT * self.rx(heights_m[0]).width_m)
        starts = np.flatnonzero(np.diff(group)) + 1
        return [[self.rx(height_m) for height_m in part] for part in np.split(heights_m, starts)]


def _shared_count(group: list[Aperture], least_offset: float, oversampling: float) -> int:
    """As closely spaced as either end of the group needs. Those two span all of it."""
    per_m = max(each.count(least_offset) / (each.top_m - each.bottom_m) for each in (group[0], group[-1]))
    return math.ceil(oversampling * per_m * (group[-1].top_m - group[0].bottom_m))
