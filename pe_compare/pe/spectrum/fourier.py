"""Fourier transforms between a field on the heights 0 to N and the 2N plane waves of it and its image."""

import math

import numpy as np
from scipy.fft import next_fast_len
from scipy.fftpack import fft, ifft

from seapath.arrays import Complexes, Precision

#: SciPy runs four transforms at once in the processor's vector lanes. That pays from this many heights on.
LANES, MIN_INTERLEAVED_POINTS = 4, 1000
MIN_POINTS = 16


def quick_size(points: float) -> int:
    """The next number of height steps whose transforms are quick."""
    if points > MIN_INTERLEAVED_POINTS:  # even, so that it can be interleaved
        return 2 * next_fast_len(math.ceil(points / 2), real=True)
    return next_fast_len(max(MIN_POINTS, math.ceil(points)), real=True)


class HalfFourier:
    def __init__(self, points: int, dtype: Precision) -> None:
        self._points, self._padded = points, np.zeros(2 * points, dtype=dtype)

    def to_heights(self, waves: Complexes) -> Complexes:
        """Σ waves × exp(i p z)."""
        return 2 * self._points * ifft(waves)[: self._points + 1]

    def to_waves(self, field: Complexes) -> Complexes:
        """Σ field × exp(−i p z)."""
        self._padded[: self._points + 1] = field
        return fft(self._padded)


class InterleavedFourier:
    """The same, with every fourth wave in a transform of its own: one step of Cooley and Tukey."""

    def __init__(self, points: int, dtype: Precision) -> None:
        self._points, self._dtype = points, dtype
        self._quarters = ((-1j) ** np.outer(range(3), range(LANES))).astype(dtype)
        self._inverse_quarters = self._quarters[:2].conj()
        phases = -math.pi / points * np.outer(np.arange(points // 2), np.arange(LANES))
        self._twiddles = np.exp(1j * phases).astype(dtype)
        self._inverse_twiddles = self._twiddles.conj() * len(self._twiddles)

    def to_heights(self, waves: Complexes) -> Complexes:
        parts = ifft(waves.reshape(-1, LANES), axis=0)
        parts *= self._inverse_twiddles
        field = np.empty(self._points + 1, dtype=parts.dtype)
        np.matmul(self._inverse_quarters, parts.T, out=field[:-1].reshape(2, -1))
        field[-1] = self._quarters[2] @ parts[0]
        return field

    def to_waves(self, field: Complexes) -> Complexes:
        parts = field[:-1].astype(self._dtype, copy=False).reshape(2, -1).T @ self._quarters[:2]
        parts[0] += field[-1] * self._quarters[2]
        parts *= self._twiddles
        return fft(parts, axis=0, overwrite_x=True).ravel()


def half_fourier(points: int, dtype: Precision) -> HalfFourier | InterleavedFourier:
    interleaved = points > MIN_INTERLEAVED_POINTS and 2 * points % LANES == 0
    return (InterleavedFourier if interleaved else HalfFourier)(points, dtype)
