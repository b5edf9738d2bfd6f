"""The field at the receivers, read from the spectrum at their exact heights and ranges."""

import numpy as np

from pe_compare.pe.air import GridHeights
from pe_compare.pe.ground import SEA_LEVEL
from pe_compare.pe.phasor import phasor
from pe_compare.pe.request import FieldRequest
from pe_compare.pe.step_spectra import StepSpectra
from seapath import progress
from seapath.arrays import Complexes, Floats

#: Outputs whose places in their steps agree to this many decimals of a metre share their phases.
OFFSET_DECIMALS = 6
#: The most complex numbers in one table of phases.
LARGEST_TABLE = 2**20


def longest_run(waves: int) -> int:
    """How many outputs one table of phases serves, for a spectrum of so many plane waves."""
    return max(1, LARGEST_TABLE // waves)


class Receivers:
    """Sums the passes of the wave at evenly spaced ranges. A single pass needs no phase."""

    def __init__(self, request: FieldRequest, heights: GridHeights, *, with_phase: bool) -> None:
        self.ranges_m, self.heights_m = request.ranges_m, heights.of(request.heights_m)
        self._on_masts, self._with_phase = request.scenario.link.heights_above == "ground", with_phase
        self.field = np.zeros((self.heights_m.size, self.ranges_m.size), dtype=complex)

    def read(self, block: StepSpectra) -> None:
        outputs, step, offset_m = block.locate(self.ranges_m)
        # Each run has its own copy of a spectrum, so their number must fit a table too.
        most = longest_run(block.along.size) ** 2
        for first in range(0, outputs.size, most):
            progress.report(first / outputs.size)
            part = slice(first, first + most)
            self._add(block, outputs[part], step[part], offset_m[part])

    def _add(self, block: StepSpectra, outputs: np.ndarray, step: np.ndarray, offset_m: Floats) -> None:
        signed_m = block.direction * self.ranges_m[outputs]
        base = block.terrain if self._on_masts else SEA_LEVEL
        foot_m = block.ground.height_at(signed_m) - base.height_at(signed_m)
        spreading = block.spreading(signed_m)
        runs = _Runs(block, step, offset_m, signed_m, block.ground.slope - base.slope)
        batch = max(1, LARGEST_TABLE // runs.size_per_receiver)
        for first in range(0, self.heights_m.size, batch):
            rows = slice(first, first + batch)
            above_m = self.heights_m[rows, None] - foot_m
            field = runs.field(above_m) * np.where(above_m > 0, spreading, 0)
            if self._with_phase:
                field *= block.carrier(signed_m, offset_m, above_m)
            self.field[rows, outputs] += field


class _Runs:
    """The outputs of a block, in runs that share a spectrum: those of one step, or as many as fit in a table.

    From one output to the next each plane wave turns by the same phase, so all runs are one matrix product.
    The foot of the grid climbs toward the receivers at `slope`.
    """

    def __init__(
        self, block: StepSpectra, step: np.ndarray, offset_m: Floats, signed_m: Floats, slope: float
    ) -> None:
        along = block.along
        self._vertical, self._surface_vertical = (
            block.transform.vertical[:-1].real,
            block.transform.vertical[-1],
        )
        self._place = (np.arange(step.size) - np.searchsorted(step, step)) % longest_run(along.size)
        starts = self._place == 0
        self._run = np.cumsum(starts) - 1

        offsets_m, which = np.unique(offset_m[starts].round(OFFSET_DECIMALS), return_inverse=True)
        spectra = block.spectra[step[starts]]
        self._plane = spectra[:, :-1] * phasor(offsets_m[:, None] * along[:-1].real)[which]
        if slope and len(spectra) > 1:
            self._plane *= phasor(-slope * np.outer(signed_m[starts] - signed_m[0], self._vertical))
        spacing_m = (signed_m[-1] - signed_m[0]) / max(1, step.size - 1)
        self._onward = _powers(spacing_m * (along[:-1].real - slope * self._vertical), self._place.max() + 1)
        self.size_per_receiver = len(self._onward) * max(self._plane.shape)
        # The surface wave is read apart, since it grows without bound beneath the ground.
        self._surface_wave = 0
        if self._surface_vertical:
            self._surface_wave = spectra[self._run, -1] * np.exp(1j * along[-1] * offset_m)

    def field(self, above_m: Floats) -> Complexes:
        """By receiver and output, given their heights above the ground."""
        phases = self._onward * phasor(above_m[:, :1, None] * self._vertical)
        field = (phases @ self._plane.T)[:, self._place, self._run]
        if self._surface_vertical:
            field += self._surface_wave * np.exp(1j * self._surface_vertical * np.maximum(above_m, 0))
        return field


def _powers(phase: Floats, count: int) -> Complexes:
    """Rows of exp(i n phase) from n = 0, by doubling, which costs far less than exponentials."""
    table = np.empty((count, phase.size), dtype=complex)
    table[0], done = 1, 1
    while done < count:
        factor = table[done // 2] ** 2 if done > 1 else np.exp(1j * phase)
        np.multiply(table[: min(done, count - done)], factor, out=table[done : 2 * done])
        done *= 2
    return table
