"""Solve u″ = V u from height to height, for many wavenumbers at once.

This is the constant-perturbation method of Ixaru, Numerical Methods for Differential Equations and
Applications (1984). A slab's mean V is solved exactly and the rest of V is a perturbation, so the error does
not grow with the number of wavelengths in a slab.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.polynomial import legendre, polynomial

from pe_compare.modes.medium import StratifiedMedium
from seapath.arrays import Complexes

#: Slabs times wavenumbers worked on at once: few enough to stay in the processor's cache.
BLOCK_CELLS = 4096
#: Slabs times wavenumbers that a caller should ask for at once: about 0.1 s and 50 MB.
BATCH_CELLS = 500_000
#: Below this |Z| the recurrence for η loses digits, and seven terms of its series lose none.
SMALL_Z = 0.5
_ETA2_SERIES, _ETA3_SERIES = (
    [1 / (2**j * math.factorial(j) * math.prod(range(1, 2 * (j + m) + 2, 2))) for j in range(7)]
    for m in (2, 3)
)
_POINTS, _WEIGHTS = legendre.leggauss(5)
_TO_LEGENDRE = legendre.legvander(_POINTS, 3) * _WEIGHTS[:, None] * (np.arange(4) + 0.5)


class HeightGain(NamedTuple):
    """u = value exp(growth) and u′ = slope exp(growth), each on (height, wavenumber)."""

    value: Complexes
    slope: Complexes
    growth: Complexes


@dataclass(frozen=True)
class Slabs:
    """The slabs between successive heights, upward or downward."""

    thickness: Complexes
    mean_potential: Complexes
    #: Each slab's transfer matrix for (u, u′), flattened, as weights of the functions from `_etas`.
    weights: Complexes

    @classmethod
    def between(cls, medium: StratifiedMedium, heights: Complexes) -> Self:
        h = np.diff(heights)
        moments = medium.potential(heights[:-1, None] + h[:, None] * (_POINTS + 1) / 2) @ _TO_LEGENDRE
        v1, v2, v3 = moments.T[1:] * h**2
        zero, one, second = np.zeros_like(h), np.ones_like(h), v1**2 / 24
        weights = [
            [one, zero, zero, -(v1 + v3) / 2, 5 * v3 / 2 - second, zero],
            [zero, zero, h, zero, -h * v2 / 2, -h * second],
            [zero, 1 / h, v2 / (2 * h), -(3 * v2 / 2 + second) / h, -7 * second / h, zero],
            [one, zero, zero, (v1 + v3) / 2, -5 * v3 / 2 - second, zero],
        ]
        return cls(h, moments[:, 0], np.moveaxis(np.array(weights), -1, 0).copy())

    def carry(self, start: Complexes, excess: Complexes) -> HeightGain:
        """The solution whose (u, u′) at the first height is `start`."""
        count = self.thickness.size
        state = np.empty((count + 1, 2, excess.size), dtype=complex)
        growth = np.zeros((count + 1, excess.size), dtype=complex)
        state[0] = start
        block = max(1, BLOCK_CELLS // max(1, excess.size))
        for first in range(0, count, block):
            part = slice(first, first + block)
            z = (self.mean_potential[part, None] + excess) * self.thickness[part, None] ** 2
            etas, growth[1:][part] = _etas(z)
            for i, matrix in enumerate(self.weights[part] @ etas, first):
                np.add(matrix[0::2] * state[i, 0], matrix[1::2] * state[i, 1], out=state[i + 1])
        return HeightGain(state[:, 0], state[:, 1], np.cumsum(growth, axis=0))


def _etas(z: Complexes) -> tuple[Complexes, Complexes]:
    """cosh √Z, Z η0, η0 = sinh √Z / √Z, η1, η2 and η3, all divided by exp(growth); and that growth."""
    small = np.abs(z) < SMALL_Z
    growth, inverse = np.sqrt(z), 1 / np.where(small, 1, z)
    scale = np.exp(-growth)
    cosh = (1 + scale**2) / 2
    eta0 = (1 - cosh) * growth * inverse
    eta1 = (cosh - eta0) * inverse
    eta2 = (eta0 - 3 * eta1) * inverse
    eta3 = (eta1 - 5 * eta2) * inverse

    z_small, scale_small = z[small], scale[small]
    eta3[small] = series3 = scale_small * polynomial.polyval(z_small, _ETA3_SERIES)
    eta2[small] = series2 = scale_small * polynomial.polyval(z_small, _ETA2_SERIES)
    eta1[small] = series1 = z_small * series3 + 5 * series2
    eta0[small] = series0 = z_small * series2 + 3 * series1
    cosh[small] = z_small * series1 + series0
    return np.stack([cosh, z * eta0, eta0, eta1, eta2, eta3], axis=1), growth


class HeightGainSolver:
    """The two solutions that make the Green's function: one fits the sea, and one is outgoing at the top.

    The first is carried up to `heights[highest]` and the second down to `heights[lowest]`.
    """

    def __init__(self, medium: StratifiedMedium, heights: Complexes, lowest: int, highest: int) -> None:
        self._medium = medium
        self._upward = Slabs.between(medium, heights[: highest + 1])
        self._downward = Slabs.between(medium, heights[lowest:][::-1])
        self._size = heights.size

    def batches(self, count: int) -> list[slice]:
        """Parts of `count` wavenumbers, each small enough to be solved at once."""
        size = min(max(1, BATCH_CELLS // self._size), BLOCK_CELLS // 4)
        return [slice(first, first + size) for first in range(0, count, size)]

    def regular(self, offset: Complexes) -> HeightGain:
        return self._upward.carry(self._medium.at_sea(offset), self._medium.excess(offset))

    def outgoing(self, offset: Complexes) -> HeightGain:
        """In order of height. Any start will do: what is not the outgoing wave dies away down the tail."""
        start = np.array([np.ones_like(offset), np.zeros_like(offset)])
        return HeightGain(*(part[::-1] for part in self._downward.carry(start, self._medium.excess(offset))))
