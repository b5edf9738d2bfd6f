"""Find the modes: the zeros of the Wronskian in the complex plane of offsets.

The Wronskian has no poles, so the turns of its phase round a cell of a grid count the zeros inside.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pe_compare.modes import mesh
from pe_compare.modes.medium import StratifiedMedium
from pe_compare.modes.slabs import HeightGainSolver
from seapath import progress
from seapath.arrays import Complexes, Floats

#: The search reaches this many Airy offsets from the real axis: past the sixth mode of a bare Earth, at 7.8.
DEPTH = 8.5
#: And this many to each side of the level waves, or toward steep waves where kinks can reflect them.
MARGIN, STEEP_MARGIN = 6.0, 24.0
ROWS_IN_STRIP = 6
#: The grid stops short of its depth rather than pass this many slabs times wavenumbers: a few seconds.
MAX_CELLS = 2e7
#: Halley's method triples its digits at each step; the rest are for a start at a cell's far corner.
MAX_STEPS = 8
#: Starts for a cell that holds more than one zero.
CROWDED_STARTS = 6
#: In cells: the spacing of finite differences, and the step at which a zero has been found.
DIFFERENCE, SETTLED = 1e-4, 1e-6
#: Zeros closer than this many cells are one.
REPEAT = 1e-3


class Wronskian:
    """u′v − uv′ at the sea. Its tail starts as low as it can, since leaky modes magnify errors made aloft."""

    def __init__(self, medium: StratifiedMedium, step: float, cell: float) -> None:
        self.medium, self.cell = medium, cell
        self.heights = mesh.heights(medium, [], step)
        self._solver = HeightGainSolver(medium, self.heights, 0, 0)

    def log(self, offset: Complexes) -> Complexes:
        flat, logs = offset.ravel(), np.empty(offset.size, dtype=complex)
        for part in self._solver.batches(flat.size):
            progress.report(0)  # Only a chance to cancel: the caller counts the strips.
            u, v = self._solver.regular(flat[part]), self._solver.outgoing(flat[part])
            # An exact zero has no logarithm, and the least float serves as well.
            value = u.slope[0] * v.value[0] - u.value[0] * v.slope[0] + np.finfo(float).tiny
            logs[part] = np.log(value) + v.growth[0]
        return logs.reshape(offset.shape)

    def log_derivative_at_zero(self, zero: Complexes) -> Complexes:
        """log W′."""
        spacing = DIFFERENCE * self.cell
        before, after = self.log(zero + spacing * np.array([[-1], [1]]))
        return after + np.log((1 - np.exp(before - after)) / (2 * spacing))

    def polished(self, guess: Complexes) -> Complexes:
        """The zero near each guess, by Halley's method; NaN where there is none."""
        zero, active = guess.copy(), np.arange(guess.size)
        spacing = DIFFERENCE * self.cell
        for _ in range(MAX_STEPS):
            logs = self.log(zero[active] + spacing * np.array([[-1], [0], [1]]))
            before, here, after = np.exp(logs - logs.real.max(axis=0))
            first, second = (after - before) / 2, after - 2 * here + before
            move = spacing * 2 * here * first / (2 * first**2 - here * second)
            zero[active] -= move / np.maximum(1, np.abs(move) / self.cell)
            active = active[np.abs(move) > SETTLED * self.cell]
        zero[active] = np.nan
        return zero


@dataclass(frozen=True)
class ZeroSearchGrid:
    """A grid over the offsets of the waves that are level somewhere between two values of M."""

    medium: StratifiedMedium
    step: float
    least_m_units: float
    greatest_m_units: float

    @cached_property
    def _slabs(self) -> float:
        return mesh.rough_count(self.medium, 0.0, self.step)

    @cached_property
    def cell(self) -> float:
        """The phase turns, for each unit of offset, by the range in which a level wave climbs the mesh."""
        return self.medium.airy_offset / math.sqrt(self._slabs * self.step)

    @cached_property
    def _columns(self) -> Floats:
        low, high = self.medium.offset_of([self.least_m_units, self.greatest_m_units])
        low -= (STEEP_MARGIN if self.medium.has_kinks else MARGIN) * self.medium.airy_offset
        return np.arange(low, high + MARGIN * self.medium.airy_offset, self.cell)

    @property
    def cells_in_strip(self) -> float:
        return self._slabs * self._columns.size * (ROWS_IN_STRIP + 1)

    @property
    def strips(self) -> int:
        to_depth = math.ceil(DEPTH * self.medium.airy_offset / (ROWS_IN_STRIP * self.cell))
        return min(to_depth, int(MAX_CELLS / self.cells_in_strip))

    def foot(self, strip: int) -> float:
        """Trapped modes lie on the real axis, so it runs through the middle of the first row."""
        return (strip * ROWS_IN_STRIP - 0.5) * self.cell

    def guesses(self, wronskian: Wronskian, strip: int) -> Complexes:
        """A point near each zero in one strip of the grid."""
        grid = self._columns + 1j * (self.foot(strip) + self.cell * np.arange(ROWS_IN_STRIP + 1)[:, None])
        phase = wronskian.log(grid).imag
        along, up = _wrapped(np.diff(phase, axis=1)), _wrapped(np.diff(phase, axis=0))
        turns = np.rint((np.diff(up, axis=1) - np.diff(along, axis=0)) / (2 * np.pi))
        corners = grid[:-1, :-1]
        crowded = corners[turns > 1, None] + self.cell * (np.linspace(0, 1, CROWDED_STARTS) + 0.5j)
        return np.append(corners[turns > 0] + self.cell * (0.5 + 0.5j), crowded)


def are_new(zeros: Complexes, known: Complexes, cell: float) -> np.ndarray:
    """Whether each zero is neither known nor a repeat of another."""
    nearest = np.abs(zeros[:, None] - known).min(axis=1, initial=np.inf)
    order = np.argsort(zeros.real)
    nearest[order[1:]] = np.minimum(nearest[order[1:]], np.abs(np.diff(zeros[order])))
    return nearest > REPEAT * cell


def _wrapped(angle: np.ndarray) -> np.ndarray:
    return (angle + np.pi) % (2 * np.pi) - np.pi
