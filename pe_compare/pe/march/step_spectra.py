"""A run of steps, as the march hands them to whatever reads the field."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from pe_compare.pe.spectrum.transform import MixedTransform
from pe_compare.pe.terrain.ground import SEA_LEVEL, Facets, GroundLine
from seapath.arrays import Complexes, Floats


@dataclass(frozen=True)
class StepSpectra:
    """The spectra that set out from each of `nodes_m` but the last.

    Within a step each wave turns by exp(i along x), as its image does. `rates` are the screen's, by height.
    Both have a row for each step over land, and one for all over the sea. The wave has travelled `detour_m`
    more than its signed range. The grid stands on the `followed` ground, which lies beneath the `land` where
    that is too steep to follow.
    """

    transform: MixedTransform
    nodes_m: Floats
    spectra: Complexes
    rising_along: Floats
    surface_along: Complexes
    rates: Floats
    detour_m: float
    followed: Facets | None = None
    land: Facets | None = None

    @property
    def direction(self) -> int:
        return 1 if self.nodes_m[-1] > 0 else -1

    def rows(self, step: np.ndarray) -> np.ndarray:
        return step * (self.land is not None)

    def under(self, ground: Facets | None, step: np.ndarray) -> GroundLine:
        """The line of some ground in each of these steps."""
        return ground.line(np.searchsorted(ground.nodes_m, self.nodes_m[step])) if ground else SEA_LEVEL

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

    def carrier(self, step: np.ndarray, offset_m: Floats, above_m: Floats) -> Complexes:
        """The phase that a spectrum leaves out, with the refraction that its screen gave early or late."""
        below, share = np.divmod(np.clip(above_m / self.transform.step_m, 0, self.transform.points - 1), 1)
        lower, upper = (self.rates[self.rows(step), below.astype(int) + each] for each in (0, 1))
        owed = (lower + share * (upper - lower)) * (offset_m - np.diff(self.nodes_m)[step] / 2)
        path_m = self.nodes_m[step] + offset_m + self.under(self.followed, step).sine * above_m
        return np.exp(1j * (self.transform.wavenumber * path_m + owed))


class Probe(Protocol):
    def read(self, block: StepSpectra) -> None: ...
