"""The paper's exponentially graded layers, and how to cross 461,500 of them quickly."""

import math

import numpy as np

from seapath import Scenario
from seapath.arrays import Floats

#: A block is crossed in one step only by a ray that is this many of the block's spans of m² from turning.
#: Heights then stay within a few micrometres of those found layer by layer.
CLEARANCE_IN_SPANS = 8


def layer_count(scenario: Scenario) -> int:
    return math.ceil(math.log1p(scenario.shooting.ceiling_m) / scenario.shooting.layer_growth)


def layers_per_block(count: int) -> int:
    """The size at which a ray spends as long on whole blocks as on the layers near its turning point."""
    return max(1, math.isqrt(count // CLEARANCE_IN_SPANS))


class Layers:
    """Boundaries at exp(s i) − 1 metres and at the transmitter, with m² linear between them.

    m = 1 + 1e-6 M is held as its `lift`, m² − m(tx)², so that no ray takes a difference of numbers near 1.
    Neighbouring layers form blocks. Far from turning, a ray cannot tell a block from one layer with the same
    rise and the same mean of m², so it takes the block in a single step.
    """

    def __init__(self, scenario: Scenario) -> None:
        settings, profile = scenario.shooting, scenario.atmosphere.profile()
        self.tx_height_m = scenario.link.tx_height_m
        count = layer_count(scenario)
        graded = np.expm1(settings.layer_growth * np.arange(count))
        self.height_m = np.union1d(graded, [self.tx_height_m, settings.ceiling_m])
        tx = np.searchsorted(self.height_m, self.tx_height_m)

        m_units = profile.m_units(self.height_m)
        self.tx_index = 1 + 1e-6 * float(m_units[tx])
        above_tx = 1e-6 * (m_units - m_units[tx])
        self.lift = above_tx * (2 * self.tx_index + above_tx)

        last = self.height_m.size - 1
        edges = np.union1d(np.arange(0, last, layers_per_block(count)), [tx, last])
        starts, ends = edges[:-1], edges[1:]
        self._sizes = ends - starts
        lowest = np.minimum(np.minimum.reduceat(self.lift, starts), self.lift[ends])
        self._highest = np.maximum(np.maximum.reduceat(self.lift, starts), self.lift[ends])
        self._clear_below = lowest - CLEARANCE_IN_SPANS * (self._highest - lowest)
        area = np.add.reduceat(np.diff(self.height_m) * (self.lift[:-1] + self.lift[1:]) / 2, starts)
        self._bulge = area / np.diff(self.height_m[edges]) - (self.lift[starts] + self.lift[ends]) / 2

    def steps(self, turning_lift: float) -> tuple[Floats, Floats, Floats]:
        """The steps of a ray that is level where the lift is `turning_lift`.

        Returns the height and the lift at their ends, and how far each step's mean lift is above its chord.
        """
        by_layer = (self._clear_below <= turning_lift) & (turning_lift <= self._highest)
        counts = np.where(by_layer, self._sizes, 1)
        strides = np.repeat(np.where(by_layer, 1, self._sizes), counts)
        ends = np.concatenate([[0], np.cumsum(strides)])
        return self.height_m[ends], self.lift[ends], np.repeat(np.where(by_layer, 0, self._bulge), counts)
