"""The profile as the two antennas see it: segments in which M is smooth and monotonic."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from raytrace.geometry.antennas import separated_rx_m
from seapath.arrays import Floats
from seapath.atmosphere.profile import ROUGHNESS_LENGTH_M, Profile

#: An antenna this close to a point of the profile is on it.
_SAME_HEIGHT_M = 1e-9
#: Equal heights are separated by this, which turns the direct ray by under 1e-6° at the shortest range.
_SEPARATION_M = 1e-7
#: A gradient this small beside its logarithmic term is the rounding of a smooth extremum.
_LEVEL_GRADIENT = 1e-12
#: Below this, three terms of a series are more exact than exp(y) − 1 − y.
_SERIES_BELOW = 1e-4


def exp_remainder(y: Floats) -> Floats:
    """exp(y) − 1 − y."""
    return np.where(np.abs(y) < _SERIES_BELOW, y * y * (1 / 2 + y * (1 / 6 + y / 24)), np.expm1(y) - y)


@dataclass(frozen=True)
class AirColumn:
    """Segment i lies between nodes i and i + 1. Its floor is the end at which m = 1 + 1e-6 M is lower.

    At a distance y from the floor in ln(z + z0), m has risen by gradient y + bend exp_remainder(sense y).
    """

    height_m: Floats
    tx: int
    rx: int
    #: The least m between the antennas, which is the largest p of a ray that joins them.
    top_p: float
    #: m − top_p at each node, summed from small differences and so exact where it is small.
    level: Floats
    curved: np.ndarray
    sense: Floats  # +1 where the floor is the lower end
    floor_m: Floats  # z + z0
    span: Floats  # in ln(z + z0)
    gradient: Floats
    bend: Floats

    @classmethod
    def between(cls, profile: Profile, tx_m: float, rx_m: float) -> Self:
        bases = profile.monotonic_bases_m
        tx_m, rx_m = (_snapped(height, bases) for height in (tx_m, rx_m))
        rx_m = separated_rx_m(profile, tx_m, rx_m, _SEPARATION_M)
        height = np.union1d(bases, [tx_m, rx_m])
        tx, rx = np.searchsorted(height, [tx_m, rx_m]).tolist()

        middle = (height[:-1] + height[1:]) / 2
        layer = profile.layer_at(middle)
        slope, log_weight = 1e-6 * profile.slope[layer], 1e-6 * profile.log_weight[layer]
        sense = np.where(profile.gradient(middle) < 0, -1.0, 1.0)
        floor = np.where(sense > 0, height[:-1], height[1:]) + ROUGHNESS_LENGTH_M
        span = np.log1p(np.diff(height) / (height[:-1] + ROUGHNESS_LENGTH_M))
        bend = slope * floor
        gradient = sense * (bend + log_weight)
        gradient[gradient < _LEVEL_GRADIENT * np.abs(log_weight)] = 0.0
        rise = sense * (gradient * span + bend * exp_remainder(sense * span))

        between = slice(min(tx, rx), max(tx, rx) + 1)
        least = between.start + int(_levels(rise, between.start)[between].argmin())
        level = _levels(rise, least)
        level -= level[between].min()
        top_p = 1 + 1e-6 * float(profile.m_units(height[least]))
        return cls(height, tx, rx, top_p, level, log_weight != 0, sense, floor, span, gradient, bend)

    @property
    def low(self) -> int:
        return min(self.tx, self.rx)

    @property
    def high(self) -> int:
        return max(self.tx, self.rx)

    def barriers(self) -> tuple[Floats, Floats]:
        """The greatest depth top_p − p that is turned back by each node, outward from the antennas."""
        beneath, above = -self.level[self.low :: -1], -self.level[self.high :]
        return np.maximum.accumulate(beneath), np.maximum.accumulate(above)


def _snapped(height_m: float, bases_m: Floats) -> float:
    nearest = float(bases_m[np.abs(bases_m - height_m).argmin()])
    return nearest if abs(nearest - height_m) < _SAME_HEIGHT_M else height_m


def _levels(rise: Floats, origin: int) -> Floats:
    return np.concatenate([-np.cumsum(rise[:origin][::-1])[::-1], [0.0], np.cumsum(rise[origin:])])
