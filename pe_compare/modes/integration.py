"""The field at the receiver, as the integral of the Green's function in height over wavenumber."""

import math

import numpy as np

from pe_compare.modes import mesh
from pe_compare.modes.plan import WavenumberIntegral
from pe_compare.modes.slabs import HeightGainSolver
from seapath import progress
from seapath.arrays import Complexes, Floats


def field(integral: WavenumberIntegral) -> Complexes:
    """(1/2π) ∫ G exp(i offset x) d offset at the integral's ranges, relative to free space."""
    medium, ranges = integral.reflections.medium, integral.ranges_m
    rx_height_m = medium.surface.link.rx_height_m
    source_m, strengths = integral.source.points(integral.source_count)
    heights = mesh.heights(medium, np.append(source_m, rx_height_m), integral.resolution.step)
    receiver = int(np.searchsorted(heights.real, rx_height_m))
    sources = np.searchsorted(heights.real, source_m)
    solver = HeightGainSolver(medium, heights, receiver, receiver)

    total = np.zeros(ranges.size, dtype=complex)
    for part in solver.batches(integral.count):
        progress.report(part.start / integral.count)
        offset = integral.offsets(part)
        spectrum = _green(solver, offset, sources - receiver, strengths) * integral.window.weight(offset.real)
        total += _sum_of_waves(offset, spectrum, ranges)
    return total / integral.period_m / medium.free_space_field(ranges)


def _green(
    solver: HeightGainSolver, offset: Complexes, nodes_above: np.ndarray, strengths: Complexes
) -> Complexes:
    """Σ strength u(lower) v(upper) / (u′v − uv′), over sources some nodes above or below the receiver."""
    u, v = solver.regular(offset), solver.outgoing(offset)
    below = nodes_above < 0
    lower, upper = nodes_above[below] - 1, nodes_above[~below]
    from_below = strengths[below] @ (u.value[lower] * np.exp(u.growth[lower] - u.growth[-1]))
    from_above = strengths[~below] @ (v.value[upper] * np.exp(v.growth[upper] - v.growth[0]))
    wronskian = u.slope[-1] * v.value[0] - u.value[-1] * v.slope[0]
    return (from_below * v.value[0] + from_above * u.value[-1]) / wronskian


def _sum_of_waves(offset: Complexes, amplitude: Complexes, ranges: Floats) -> Complexes:
    """Σ amplitude exp(i offset x). An even x is a coarse plus a fine part, so this is a matrix product."""
    stride = math.isqrt(ranges.size)
    coarse = np.exp(1j * np.outer(ranges[::stride], offset))
    fine = np.exp(1j * np.outer(offset, ranges[:stride] - ranges[0]))
    return ((coarse * amplitude) @ fine).ravel()[: ranges.size]
