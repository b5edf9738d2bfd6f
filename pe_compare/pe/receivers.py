"""The field at the receivers, read from the spectrum at their exact heights and ranges."""

import numpy as np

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

    def __init__(self, ranges_m: Floats, heights_m: Floats, *, with_phase: bool) -> None:
        self.ranges_m, self.heights_m, self._with_phase = ranges_m, heights_m, with_phase
        self.field = np.zeros((heights_m.size, ranges_m.size), dtype=complex)

    def read(self, block: StepSpectra) -> None:
        outputs, step, offset_m = block.locate(self.ranges_m)
        # Each run has its own copy of a spectrum, so their number must fit a table too.
        most = longest_run(block.along.size) ** 2
        for first in range(0, outputs.size, most):
            progress.report(block.first_step / block.segment.steps)
            part = slice(first, first + most)
            self._add(block, outputs[part], step[part], offset_m[part])

    def _add(self, block: StepSpectra, outputs: np.ndarray, step: np.ndarray, offset_m: Floats) -> None:
        signed_m = block.direction * self.ranges_m[outputs]
        ground_m = block.segment.ground.height_at(signed_m)
        spreading = block.spreading(signed_m)
        runs = _Runs(block, step, offset_m, signed_m, ground_m)
        batch = max(1, LARGEST_TABLE // runs.size_per_receiver)
        for first in range(0, self.heights_m.size, batch):
            rows = slice(first, first + batch)
            above_m = self.heights_m[rows, None] - ground_m
            field = runs.field(above_m) * np.where(above_m > 0, spreading, 0)
            if self._with_phase:
                field *= block.carrier(signed_m, offset_m, above_m)
            self.field[rows, outputs] += field


class _Runs:
    """The outputs of a block, in runs that share a spectrum: those of one step, or as many as fit in a table.

    From one output to the next each plane wave turns by the same phase, so all runs are one matrix product.
    """

    def __init__(
        self, block: StepSpectra, step: np.ndarray, offset_m: Floats, signed_m: Floats, ground_m: Floats
    ) -> None:
        along, slope = block.along, block.segment.ground.slope
        self._vertical, self._surface_vertical = block.transform.vertical[:-1], block.transform.vertical[-1]
        self._place = (np.arange(step.size) - np.searchsorted(step, step)) % longest_run(along.size)
        starts = self._place == 0
        self._run = np.cumsum(starts) - 1

        offsets_m, which = np.unique(offset_m[starts].round(OFFSET_DECIMALS), return_inverse=True)
        spectra = block.spectra[step[starts]]
        spectra *= np.exp(1j * np.outer(offsets_m, along))[which]
        self._plane = spectra[:, :-1]
        if slope:
            self._plane *= np.exp(-1j * np.outer(ground_m[starts] - ground_m[0], self._vertical))
        spacing_m = (signed_m[-1] - signed_m[0]) / max(1, step.size - 1)
        turn = np.exp(1j * spacing_m * (along[:-1] - slope * self._vertical))
        self._onward = _powers(turn, self._place.max() + 1)
        self.size_per_receiver = len(self._onward) * max(self._plane.shape)
        # The surface wave is read apart, since it grows without bound beneath the ground.
        self._surface_wave = 0
        if self._surface_vertical:
            self._surface_wave = spectra[self._run, -1] * np.exp(1j * along[-1] * spacing_m * self._place)

    def field(self, above_m: Floats) -> Complexes:
        """By receiver and output, given their heights above the ground."""
        phases = self._onward * np.exp(1j * above_m[:, :1, None] * self._vertical)
        field = (phases @ self._plane.T)[:, self._place, self._run]
        if self._surface_vertical:
            field += self._surface_wave * np.exp(1j * self._surface_vertical * np.maximum(above_m, 0))
        return field


def _powers(base: Complexes, count: int) -> Complexes:
    """Rows of base⁰, base¹ and so on, which cost far less than exponentials."""
    table = np.empty((count, base.size), dtype=complex)
    table[0], table[1:] = 1, base
    return np.cumprod(table, axis=0, out=table)
