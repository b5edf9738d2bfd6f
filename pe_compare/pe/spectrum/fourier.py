"""Fourier transforms between a field on the heights 0 to N and the 2N plane waves of it and its image."""

import math
from functools import cached_property

import numpy as np
from scipy.fft import next_fast_len
from scipy.fftpack import fft, ifft

from pe_compare.pe.spectrum.phasor import phasor
from seapath.arrays import Complexes, Precision

#: SciPy runs four single-precision transforms at once in the processor's vector lanes, but not one alone.
LANES = 4
#: A grid this large no longer fits the cache, and is much quicker in single precision.
MIN_SINGLE_POINTS = 3000
MIN_POINTS = 16


def quick_size(points: float) -> int:
    """The next number of height steps whose transforms are quick."""
    if points > MIN_SINGLE_POINTS:  # even, so that it can be interleaved
        return 2 * next_fast_len(math.ceil(points / 2), real=True)
    return next_fast_len(max(MIN_POINTS, math.ceil(points)), real=True)


class HalfFourier:
    def __init__(self, points: int) -> None:
        self._points = points

    def to_heights(self, waves: Complexes) -> Complexes:
        """Σ waves × exp(i p z)."""
        return 2 * self._points * ifft(waves)[: self._points + 1]

    def to_waves(self, field: Complexes) -> Complexes:
        """Σ field × exp(−i p z)."""
        padded = np.zeros(2 * self._points, dtype=field.dtype)
        padded[: self._points + 1] = field
        return fft(padded, overwrite_x=True)


class InterleavedFourier(HalfFourier):
    """In single precision, with every fourth wave in a transform of its own: one step of Cooley and Tukey."""

    def to_heights(self, waves: Complexes) -> Complexes:
        parts = ifft(waves.reshape(-1, LANES), axis=0)
        parts *= self._inverse_twiddles
        field = np.empty(self._points + 1, dtype=parts.dtype)
        np.matmul(self._quarters[:2].conj(), parts.T, out=field[:-1].reshape(2, -1))
        field[-1] = self._quarters[2] @ parts[0]
        return field

    def to_waves(self, field: Complexes) -> Complexes:
        parts = field[:-1].astype(np.complex64, copy=False).reshape(2, -1).T @ self._quarters[:2]
        parts[0] += field[-1] * self._quarters[2]
        parts *= self._twiddles
        return fft(parts, axis=0, overwrite_x=True).ravel()

    @cached_property
    def _quarters(self) -> Complexes:
        return ((-1j) ** np.outer(range(3), range(LANES))).astype(np.complex64)

    @cached_property
    def _twiddles(self) -> Complexes:
        phases = np.arange(self._points // 2)[:, None] * np.linspace(
            0, -math.pi * LANES / self._points, LANES, False
        )
        return phasor(phases, dtype=np.complex64)

    @cached_property
    def _inverse_twiddles(self) -> Complexes:
        return self._twiddles.conj() * len(self._twiddles)


def half_fourier(points: int, dtype: Precision) -> HalfFourier:
    interleaved = dtype is np.complex64 and 2 * points % LANES == 0
    return InterleavedFourier(points) if interleaved else HalfFourier(points)
