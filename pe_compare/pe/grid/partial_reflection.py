"""The waves that kinks in M send back, in the first Born approximation.

Kinks at heights z, where the gradient of n jumps by J, reflect |Σ J exp(2ikθz)| / (4kθ³) of a wave at θ.
The sum keeps its phases within each slab, so detail that is finer than the wave cancels, as in nature.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np

from pe_compare.pe.air import diffraction_angle, kinks
from pe_compare.pe.spectrum.phasor import phasor
from seapath.arrays import Floats
from seapath.atmosphere.profile import Profile

#: Slabs overlap by half. Their middles, counted from this far under the sea, are this factor apart.
SLAB_ORIGIN_M, SLAB_RATIO = 20.0, 1.12
#: The angles that are tried are this factor apart, from the diffraction angle up.
ANGLE_RATIO = 1.25


@dataclass(frozen=True)
class PartialReflection:
    """By slab: its lowest and highest kink, and by angle too the square of its kinks' sum."""

    wavenumber: float
    angles: Floats
    bottoms_m: Floats
    tops_m: Floats
    squared_jumps: Floats

    @classmethod
    @lru_cache(maxsize=8)
    def of(cls, profile: Profile, wavenumber: float) -> Self:
        heights_m, jumps = profile.bases_m[1:], kinks(profile)
        flattest = diffraction_angle(wavenumber)
        angles = flattest * ANGLE_RATIO ** np.arange(math.ceil(-math.log(flattest, ANGLE_RATIO)))
        lower, share = np.divmod(np.log1p(heights_m / SLAB_ORIGIN_M) / math.log(SLAB_RATIO), 1)
        slabs = np.concatenate([lower, lower + 1])
        order = np.argsort(slabs, kind="stable")
        firsts = np.flatnonzero(np.diff(slabs[order], prepend=-1))
        # The two slabs that hold a kink share its power.
        weighted = np.concatenate([jumps * np.cos(np.pi / 2 * share), jumps * np.sin(np.pi / 2 * share)])[
            order
        ]
        heights_m = np.tile(heights_m, 2)[order]
        sums = np.add.reduceat(
            weighted * phasor(2 * wavenumber * angles[:, None] * heights_m), firsts, axis=1
        )
        # Kinks may cancel at one angle by chance, but not at three in a row.
        power = np.abs(sums[[0, *range(angles.size), -1]]) ** 2
        return cls(
            wavenumber,
            angles,
            np.minimum.reduceat(heights_m, firsts),
            np.maximum.reduceat(heights_m, firsts),
            (power[:-2] + power[1:-1] + power[2:]) / 3,
        )

    def amplitudes(self, angles: Floats) -> Floats:
        """What each slab, on the last axis, reflects at its own angle."""
        angles = np.maximum(angles, self.angles[0])
        rows = np.minimum(np.searchsorted(self.angles, angles), self.angles.size - 1)
        jumps = np.sqrt(self.squared_jumps[rows, np.arange(self.tops_m.size)])
        return jumps / (4 * self.wavenumber * angles**3)

    def steepest(self, slabs: np.ndarray, faintest: Floats) -> Floats:
        """For each row of a mask of slabs, the angle past which they reflect less than `faintest`."""
        jumps = np.sqrt(slabs @ self.squared_jumps.T)
        limits = np.cbrt(jumps / (4 * self.wavenumber * faintest[:, None]))
        return np.where(limits > self.angles, np.minimum(limits, ANGLE_RATIO * self.angles), 0).max(axis=1)
