"""The field at the receivers, read from the spectrum at their exact heights and ranges."""

import numpy as np

from pe_compare.pe.air import GridHeights
from pe_compare.pe.march.reception import as_received
from pe_compare.pe.march.step_spectra import StepSpectra
from pe_compare.pe.request import FieldRequest
from pe_compare.pe.spectrum.phasor import phasor
from seapath import progress
from seapath.arrays import Complexes, Floats

#: Outputs whose places in their steps agree to this many decimals of a metre share their phases.
OFFSET_DECIMALS = 6
#: The most complex numbers in one table of phases.
LARGEST_TABLE = 2**20
#: The error of `phasor` adds up along a run, and stays under 2e-6 in one of this many outputs.
LAND_RUN = 16


def longest_run(waves: int) -> int:
    """How many outputs one table of phases serves, for a spectrum of so many plane waves."""
    return max(1, LARGEST_TABLE // waves)


class Receivers:
    """Sums the passes of the wave at evenly spaced ranges. A single pass needs no phase."""

    def __init__(self, request: FieldRequest, heights: GridHeights, *, with_phase: bool) -> None:
        self.ranges_m, self.heights_m = request.ranges_m, heights.of(request.heights_m)
        self._on_masts, self._with_phase = request.scenario.link.heights_above == "ground", with_phase
        self._antenna = request.scenario.rx_antenna
        self.field = np.zeros((self.heights_m.size, self.ranges_m.size), dtype=complex)

    def read(self, block: StepSpectra) -> None:
        outputs, step, offset_m = block.locate(self.ranges_m)
        block = as_received(self._antenna, block, step)
        # Each run has its own copy of a spectrum, so their number must fit a table too.
        runs = longest_run(block.transform.vertical.size)
        most = runs * (LAND_RUN if block.land else runs)
        for first in range(0, outputs.size, most):
            progress.report(first / outputs.size)
            part = slice(first, first + most)
            self._add(block, outputs[part], step[part], offset_m[part])

    def _add(self, block: StepSpectra, outputs: np.ndarray, step: np.ndarray, offset_m: Floats) -> None:
        signed_m, transform = block.direction * self.ranges_m[outputs], block.transform
        foot, base = (
            block.under(block.followed, step),
            block.under(block.land if self._on_masts else None, step),
        )
        foot_m = foot.height_at(signed_m) - base.height_at(signed_m)
        spacing_m = (signed_m[-1] - signed_m[0]) / max(1, step.size - 1)
        runs: _SeaRuns | _LandRuns
        if block.land:
            runs = _LandRuns(block, step, offset_m, spacing_m, foot_m, np.asarray(foot.slope - base.slope))
        else:
            runs = _SeaRuns(block, step, offset_m, spacing_m)
        batch = max(1, LARGEST_TABLE // runs.size_per_receiver)
        for first in range(0, self.heights_m.size, batch):
            rows = slice(first, first + batch)
            above_m = self.heights_m[rows, None] - foot_m
            field = runs.field(transform.lift(self.heights_m[rows]))
            if vertical := transform.vertical[-1]:  # read apart, since it grows without bound underground
                phase = block.surface_along[block.rows(step)] * offset_m + vertical * np.maximum(above_m, 0)
                field = field + block.spectra[step, -1] * np.exp(1j * phase)
            field = field * np.where(above_m > 0, block.spreading(signed_m), 0)
            if self._with_phase:
                field *= block.carrier(step, offset_m, above_m)
            self.field[rows, outputs] += field


def _runs(step: np.ndarray, longest: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Outputs in runs that share a spectrum: whether each starts one, its run, and its place in that."""
    place = (np.arange(step.size) - np.searchsorted(step, step)) % longest
    return place == 0, np.cumsum(place == 0) - 1, place


class _SeaRuns:
    """From one output to the next each plane wave turns by the same phase, so all are one matrix product."""

    def __init__(self, block: StepSpectra, step: np.ndarray, offset_m: Floats, spacing_m: float) -> None:
        transform, along = block.transform, block.rising_along[0]
        starts, self._run, self._place = _runs(step, longest_run(transform.vertical.size))
        distinct_m, which = np.unique(offset_m[starts].round(OFFSET_DECIMALS), return_inverse=True)
        self._plane = transform.unfolded(phasor(distinct_m[:, None] * along, transform.dtype), 0)[which]
        self._plane *= block.spectra[_sliced(step[starts])]
        self._onward = transform.unfolded(_powers(spacing_m * along, self._place.max() + 1), 0)
        fewer, more = sorted((len(self._onward), len(self._plane)))
        self.size_per_receiver = fewer * max(more, transform.vertical.size)

    def field(self, lift: Complexes) -> Complexes:
        """By receiver and output, given the phase of each plane wave at each receiver."""
        if len(self._onward) < len(self._plane):
            return ((lift[:, None] * self._onward) @ self._plane.T)[:, self._place, self._run]
        return ((lift[:, None] * self._plane) @ self._onward.T)[:, self._run, self._place]


class _LandRuns:
    """Each step has its own phases. The foot of the grid is at `foot_m`, and climbs at `slope`."""

    def __init__(
        self,
        block: StepSpectra,
        step: np.ndarray,
        offset_m: Floats,
        spacing_m: float,
        foot_m: Floats,
        slope: Floats,
    ) -> None:
        transform = block.transform
        starts, self._run, self._place = _runs(step, LAND_RUN)
        along = block.rising_along[_sliced(step[starts])]
        self._plane = transform.unfolded(phasor(offset_m[starts, None] * along, transform.dtype), 0)
        self._plane *= block.spectra[_sliced(step[starts])]
        if foot_m[starts].any():
            self._plane *= transform.lift(-foot_m[starts])
        if self._place.any():
            self._turn = transform.unfolded(phasor(spacing_m * along, transform.dtype), 0)
            if slope.any():
                self._turn *= transform.lift(-slope[starts] * spacing_m)
        self.size_per_receiver = transform.vertical.size

    def field(self, lift: Complexes) -> Complexes:
        plane, places = self._plane, [self._plane @ lift.T]
        for place in range(self._place.max()):
            plane = np.multiply(plane, self._turn, out=plane if place else None)
            places.append(plane @ lift.T)
        return np.array(places)[self._place, self._run].T


def _sliced(indices: np.ndarray) -> np.ndarray | slice:
    """As a slice if they rise evenly, since that needs no copy."""
    stride = indices[1] - indices[0] if indices.size > 1 else 1
    even = stride > 0 and (np.diff(indices) == stride).all()
    return slice(indices[0], indices[-1] + 1, stride) if even else indices


def _powers(phase: Floats, count: int) -> Complexes:
    """Rows of exp(i n phase) from n = 0, by doubling, which costs far less than exponentials."""
    table = np.ones((count, phase.size), dtype=complex)
    factor, done = np.exp(1j * phase) if count > 1 else 1, 1
    while done < count:
        np.multiply(table[: min(done, count - done)], factor, out=table[done : 2 * done])
        factor, done = factor * factor, 2 * done
    return table
