"""A run of steps, as the march hands them to whatever reads the field."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from pe_compare.pe.spectrum.transform import MixedTransform
from pe_compare.pe.terrain.ground import SEA_LEVEL, GroundLine
from seapath.arrays import Complexes, Floats


@dataclass(frozen=True)
class StepSpectra:
    """The spectra that set out from each of `nodes_m` but the last, over straight ground.

    Within a step each wave turns by exp(i along x), as its image does. `rates` are the screen's, by height.
    The wave has travelled `detour_m` more than its signed range. `ground` is the foot of the grid, and lies
    beneath the `terrain` where that is too steep to follow.
    """

    transform: MixedTransform
    nodes_m: Floats
    spectra: Complexes
    rising_along: Floats
    surface_along: complex
    rates: Floats
    detour_m: float
    ground: GroundLine = SEA_LEVEL
    terrain: GroundLine = SEA_LEVEL

    @cached_property
    def along(self) -> Complexes:
        """For a whole spectrum."""
        return self.transform.unfolded(self.rising_along, self.surface_along, complex)

    @property
    def direction(self) -> int:
        return 1 if self.nodes_m[-1] > 0 else -1

    def locate(self, ranges_m: Floats) -> tuple[np.ndarray, np.ndarray, Floats]:
        """Which of some rising ranges lie here, in the order met; each one's step; how far into it."""
        if self.direction > 0:
            ends = np.searchsorted(ranges_m, self.nodes_m, side="right")
        else:
            ends = np.searchsorted(ranges_m, -self.nodes_m) - 1
        outputs = np.arange(ends[0], ends[-1], self.direction)
        step = np.repeat(np.arange(len(self.spectra)), np.abs(ends[1:] - ends[:-1]))
        return outputs, step, self.direction * ranges_m[outputs] - self.nodes_m[step]

    def spreading(self, signed_m: Floats) -> Floats:
        """What makes the propagation factor of the marched field, which does not spread sideways."""
        return np.abs(signed_m) / np.sqrt(self.detour_m + signed_m)

    def carrier(self, signed_m: Floats, offset_m: Floats, above_m: Floats) -> Complexes:
        """The phase that a spectrum leaves out, with the refraction that its screen gave early or late."""
        early_m = offset_m - (self.nodes_m[1] - self.nodes_m[0]) / 2
        owed = np.interp(above_m, self.transform.heights_m, self.rates) * early_m
        return np.exp(1j * (self.transform.wavenumber * (signed_m + self.ground.sine * above_m) + owed))


class Probe(Protocol):
    ranges_m: Floats

    def read(self, block: StepSpectra) -> None: ...
