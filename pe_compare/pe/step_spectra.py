"""A run of steps, as the march hands them to whatever reads the field."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from pe_compare.pe.grid import Segment
from pe_compare.pe.refraction import Screens
from pe_compare.pe.transform import MixedTransform
from seapath.arrays import Complexes, Floats


@dataclass(frozen=True)
class StepSpectra:
    """The spectra that set out on a segment's steps from `first_step` on.

    Within a step a spectrum turns by exp(i `along` x). `travelled_m` is the wave's whole path to the start
    of the segment, which for an echo is more than the range.
    """

    segment: Segment
    transform: MixedTransform
    screens: Screens
    along: Complexes
    travelled_m: float
    first_step: int
    spectra: Complexes

    @property
    def direction(self) -> int:
        return 1 if self.segment.stop_m > 0 else -1

    def locate(self, ranges_m: Floats) -> tuple[np.ndarray, np.ndarray, Floats]:
        """Which of some rising ranges lie here, in the order met; each one's step; how far into it."""
        segment = self.segment
        nodes_m = segment.start_m + segment.step_m * (self.first_step + np.arange(len(self.spectra) + 1))
        if self.first_step + len(self.spectra) == segment.steps:
            nodes_m[-1] = segment.stop_m
        order = np.arange(ranges_m.size)[:: self.direction]
        signed_m = self.direction * ranges_m[:: self.direction]
        ends = np.searchsorted(signed_m, nodes_m, side="right")
        step = np.repeat(np.arange(len(self.spectra)), np.diff(ends))
        here = slice(ends[0], ends[-1])
        return order[here], step, signed_m[here] - nodes_m[step]

    def spreading(self, signed_m: Floats) -> Floats:
        """What makes the propagation factor of the marched field, which does not spread sideways."""
        return np.abs(signed_m) / np.sqrt(self.travelled_m + signed_m - self.segment.start_m)

    def carrier(self, signed_m: Floats, offset_m: Floats, above_m: Floats) -> Complexes:
        """The phase that a spectrum leaves out, with the refraction that its screen gave early or late."""
        owed = np.interp(above_m, self.screens.heights_m, self.screens.rates) * (
            offset_m - self.segment.step_m / 2
        )
        return np.exp(
            1j * (self.transform.wavenumber * (signed_m + self.segment.ground.sine * above_m) + owed)
        )


class Probe(Protocol):
    def read(self, block: StepSpectra) -> None: ...
