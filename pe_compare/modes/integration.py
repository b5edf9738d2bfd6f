"""The field at the receiver, as the integral of the Green's function in height over wavenumber.

This is the wavenumber integration of Jensen and others, Computational Ocean Acoustics, chapter 4.
"""

import math
from itertools import pairwise, starmap

import numpy as np

from pe_compare.modes import mesh
from pe_compare.modes.plan import WavenumberIntegral
from pe_compare.modes.slabs import HeightGain, HeightGainSolver
from seapath import progress
from seapath.arrays import Complexes, Floats


def field(integral: WavenumberIntegral) -> Complexes:
    """(1/2π) ∫ G exp(i offset x) d offset on (receiver, range), relative to free space."""
    medium, ranges = integral.reflections.medium, integral.ranges_m
    rx_m, rx_weights = integral.antennas.rx_points(integral.window.first, integral.resolution.oversampling)
    source_m, strengths = integral.antennas.tx.points(integral.source_count, integral.window.first)
    heights = mesh.heights(medium, np.append(source_m, rx_m), integral.resolution.step)
    receivers, sources = (np.searchsorted(heights.real, each) for each in (rx_m, source_m))
    solver = HeightGainSolver(medium, heights, receivers[0], receivers[-1])

    total = np.zeros((rx_weights.shape[0], ranges.size), dtype=complex)
    for part in solver.batches(integral.count):
        progress.report(part.start / integral.count)
        offset = integral.offsets(part)
        spectra = _green(solver, offset, receivers, sources, strengths) * integral.window.weight(offset.real)
        total += _sums_of_waves(offset, rx_weights @ spectra, ranges)
    return total / integral.period_m / medium.free_space_field(ranges)


def _green(
    solver: HeightGainSolver,
    offset: Complexes,
    receivers: np.ndarray,
    sources: np.ndarray,
    strengths: Complexes,
) -> Complexes:
    """Σ strength u(lower) v(upper) / (u′v − uv′) on (receiver, offset). Both lists of nodes increase."""
    u, v = solver.regular(offset), solver.outgoing(offset)
    in_v, below = receivers - receivers[0], np.searchsorted(sources, receivers)  # v starts at the first
    from_below = _gathered(u, receivers, sources, strengths, below)
    from_above = _gathered(
        v, in_v[::-1], sources[::-1] - receivers[0], strengths[::-1], sources.size - below[::-1]
    )
    wronskian = u.slope[receivers] * v.value[in_v] - u.value[receivers] * v.slope[in_v]
    return (from_below * v.value[in_v] + from_above[::-1] * u.value[receivers]) / wronskian


def _gathered(
    gain: HeightGain, receivers: np.ndarray, sources: np.ndarray, strengths: Complexes, passed: np.ndarray
) -> Complexes:
    """Σ strength × solution over the sources passed on the way to each receiver, without its growth there."""
    sums = np.zeros((receivers.size, gain.value.shape[1]), dtype=complex)
    for i, (node, new) in enumerate(zip(receivers, starmap(slice, pairwise([0, *passed])), strict=True)):
        grown = np.exp(gain.growth[sources[new]] - gain.growth[node])
        sums[i] = strengths[new] @ (gain.value[sources[new]] * grown)
        if i:
            sums[i] += sums[i - 1] * np.exp(gain.growth[receivers[i - 1]] - gain.growth[node])
    return sums


def _sums_of_waves(offset: Complexes, spectra: Complexes, ranges: Floats) -> Complexes:
    """Σ amplitude exp(i offset x). An even x is a coarse plus a fine part, so this is a matrix product."""
    stride = math.isqrt(ranges.size)
    coarse = np.exp(1j * np.outer(ranges[::stride], offset))
    fine = np.exp(1j * np.outer(offset, ranges[:stride] - ranges[0]))
    return np.array([((coarse * amplitude) @ fine).ravel()[: ranges.size] for amplitude in spectra])
