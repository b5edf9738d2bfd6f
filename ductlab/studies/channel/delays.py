"""Paths and their delays: found in a frequency response, and summed up as a spread and a bandwidth."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.linalg import hankel
from scipy.optimize import brentq

from seapath.arrays import Complexes, Floats

#: The coherence bandwidth is the offset at which the frequency correlation first falls to this.
CORRELATION = 0.5
#: A part of a response this weak beside the strongest is taken for the solver's error, about 0.02 dB.
_NOISE = 2e-3
#: Paths stand for a response if they leave no more than this share of its amplitude unexplained,
_UNEXPLAINED = 0.05
#: and if its even and its odd frequencies, taken alone, give the same spread within this share.
_STEADY = 0.1
#: Under this product of spread and bandwidth, the solver's error moves the spread by a tenth.
_LEAST_PARTED = 0.1
#: Bounds the work of the decomposition, and so the number of paths.
_MAX_COLUMNS = 200
#: The correlation is searched up to this many times 1 / spread, in steps that cannot miss its fall.
_SEARCHED, _SEARCH_STEP = 20, 0.01


@dataclass(frozen=True)
class DelayedPaths:
    delay_ns: Floats
    power: Floats

    @property
    def mean_ns(self) -> float:
        return float(np.average(self.delay_ns, weights=self.power)) if self.power.any() else math.nan

    @property
    def spread_ns(self) -> float:
        """The RMS delay spread."""
        if not self.power.any():
            return math.nan
        return math.sqrt(np.average((self.delay_ns - self.mean_ns) ** 2, weights=self.power))

    @property
    def coherence_mhz(self) -> float:
        """NaN where one path is so strong that the correlation never falls to `CORRELATION`."""
        share = self.power / (self.power.sum() or 1)
        if not share.any() or 2 * share.max() - 1 > CORRELATION or not self.spread_ns:
            return math.nan

        def excess(offset_ghz: float) -> float:
            return abs(np.exp(2j * np.pi * offset_ghz * self.delay_ns) @ share) - CORRELATION

        step_ghz = _SEARCH_STEP / self.spread_ns
        for offset_ghz in step_ghz * np.arange(1, _SEARCHED / _SEARCH_STEP):
            if excess(offset_ghz) < 0:
                return 1000 * brentq(excess, offset_ghz - step_ghz, offset_ghz)
        return math.nan


NO_PATHS = DelayedPaths(np.empty(0), np.empty(0))


def paths_in(frequencies_ghz: Floats, response: Complexes) -> DelayedPaths:
    """The separate paths that make up a response at evenly spaced frequencies, or none if it shows none."""
    if not np.isfinite(response).all():
        return NO_PATHS
    paths, *halves = (
        _pencil(frequencies_ghz[part], response[part]) for part in (np.s_[:], np.s_[::2], np.s_[1::2])
    )
    steady = all(abs(half.spread_ns - paths.spread_ns) <= _STEADY * paths.spread_ns for half in halves)
    parted = paths.spread_ns * np.ptp(frequencies_ghz) >= _LEAST_PARTED
    return paths if steady and parted else NO_PATHS


def _pencil(frequencies_ghz: Floats, response: Complexes) -> DelayedPaths:
    """The matrix pencil method of Hua and Sarkar (1990), which parts delays far closer than 1 / bandwidth."""
    columns = min(response.size // 2, _MAX_COLUMNS)
    shifted = hankel(response[: -columns + 1], response[-columns:])
    _, strengths, rows = np.linalg.svd(shifted, full_matrices=False)
    basis = rows[: min(np.count_nonzero(strengths > _NOISE * strengths[0]), columns - 1)].T
    turns = np.linalg.eigvals(np.linalg.lstsq(basis[:-1], basis[1:])[0])
    offsets_ghz = frequencies_ghz - frequencies_ghz[0]
    delay_ns = np.sort(np.angle(turns)) / (2 * np.pi * offsets_ghz[1])
    waves = np.exp(2j * np.pi * np.outer(offsets_ghz, delay_ns))
    amplitudes = np.linalg.lstsq(waves, response)[0]
    if np.linalg.norm(waves @ amplitudes - response) > _UNEXPLAINED * np.linalg.norm(response):
        return NO_PATHS
    return DelayedPaths(delay_ns, np.abs(amplitudes) ** 2)


def band_limited_profile(frequencies_ghz: Floats, response: Complexes, delay_ns: Floats) -> Complexes:
    """The impulse response in this band, through a Hann window. A lone path keeps its size."""
    window = np.hanning(frequencies_ghz.size)
    return (response * window / window.sum()) @ np.exp(-2j * np.pi * np.outer(frequencies_ghz, delay_ns))
