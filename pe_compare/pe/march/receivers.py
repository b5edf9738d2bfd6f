"""The field at the receivers, read from the spectrum at their exact heights and ranges."""

import numpy as np

from pe_compare.pe.air import GridHeights
from pe_compare.pe.march.step_spectra import StepSpectra
from pe_compare.pe.request import FieldRequest
from pe_compare.pe.spectrum.phasor import phasor
from pe_compare.pe.terrain.ground import SEA_LEVEL
from seapath import progress
from seapath.arrays import Complexes, Floats

#: Outputs whose places in their steps agree to this many decimals of a metre share their phases.
OFFSET_DECIMALS = 6
#: The most complex numbers in one table of phases.
LARGEST_TABLE = 2**20
#: The error of `phasor` adds up along a run, and stays under 2e-6 in one of this many outputs.
SHORT_RUN = 16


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
        most = longest_run(block.transform.vertical.size) ** 2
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
        self._transform = transform = block.transform
        self._place = (np.arange(step.size) - np.searchsorted(step, step)) % longest_run(
            block.transform.vertical.size
        )
        starts = self._place == 0
        self._run = np.cumsum(starts) - 1

        self._plane = _advance(block, offset_m[starts])
        self._plane *= block.spectra[_sliced(step[starts])]
        if slope and len(self._plane) > 1:
            self._plane *= transform.lift(-slope * (signed_m[starts] - signed_m[0]))
        spacing_m = (signed_m[-1] - signed_m[0]) / max(1, step.size - 1)
        self._onward = _onward(block, spacing_m, slope, self._place.max() + 1)
        fewer, more = sorted((len(self._onward), len(self._plane)))
        self.size_per_receiver = fewer * max(more, block.transform.vertical.size)
        # The surface wave is read apart, since it grows without bound beneath the ground.
        self._surface_wave = 0
        if transform.vertical[-1]:
            self._surface_wave = block.spectra[step, -1] * np.exp(1j * block.surface_along * offset_m)

    def field(self, above_m: Floats) -> Complexes:
        """By receiver and output, given their heights above the ground."""
        lift = self._transform.lift(above_m[:, :1])
        if len(self._onward) < len(self._plane):
            field = ((lift * self._onward) @ self._plane.T)[:, self._place, self._run]
        else:
            field = ((lift * self._plane) @ self._onward.T)[:, self._run, self._place]
        if vertical := self._transform.vertical[-1]:
            return field + self._surface_wave * np.exp(1j * vertical * np.maximum(above_m, 0))
        return field


def _advance(block: StepSpectra, offsets_m: Floats) -> Complexes:
    """By offset into a step, the turn of each plane wave."""
    transform = block.transform
    along = block.rising_along
    if offsets_m.size == 1:
        return transform.unfolded(phasor(offsets_m[:, None] * along, dtype=transform.dtype), 0)
    distinct_m, which = np.unique(offsets_m.round(OFFSET_DECIMALS), return_inverse=True)
    return transform.unfolded(phasor(distinct_m[:, None] * along, dtype=transform.dtype), 0)[which]


def _onward(block: StepSpectra, spacing_m: float, slope: float, count: int) -> Complexes:
    """By place in a run, the turn of each plane wave since the run's first output."""
    if count == 1:
        return np.ones((1, block.transform.vertical.size), dtype=block.transform.dtype)
    if count > SHORT_RUN:
        return _powers(np.exp(1j * spacing_m * (block.along - slope * block.transform.vertical).real), count)
    turn = _advance(block, np.array([spacing_m]))[0]
    return _powers(turn * block.transform.lift(np.array(-slope * spacing_m)) if slope else turn, count)


def _sliced(indices: np.ndarray) -> np.ndarray | slice:
    """As a slice if they rise evenly, since that needs no copy."""
    stride = indices[1] - indices[0] if indices.size > 1 else 1
    even = stride > 0 and (np.diff(indices) == stride).all()
    return slice(indices[0], indices[-1] + 1, stride) if even else indices


def _powers(factor: Complexes, count: int) -> Complexes:
    """Rows of factor**n from n = 0, by doubling, which costs far less than exponentials."""
    table = np.empty((count, factor.size), dtype=factor.dtype)
    table[0], table[1], done = 1, factor, 2
    while done < count:
        np.multiply(table[: min(done, count - done)], table[done // 2] ** 2, out=table[done : 2 * done])
        done *= 2
    return table
