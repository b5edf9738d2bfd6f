"""Smooth a table of M at a stated vertical scale."""

import numpy as np

from seapath.arrays import Floats

#: In standard deviations. The Gaussian is cut where it has fallen to 0.03 %, and taken in quarter steps.
_BIN_EDGES = np.linspace(-4, 4, 33)
#: In standard deviations. A smoothed profile has no detail that levels closer than this would show.
_CLOSEST_LEVELS = 0.5


def smoothed(height_m: Floats, m_units: Floats, scale_m: float) -> tuple[Floats, Floats]:
    """Levels and M there, by local linear regression with Gaussian weights of this standard deviation.

    A local line, unlike a local mean, leaves a constant gradient as it is right up to the table's ends.
    It is fitted to the table's straight lines, so crowded levels count for no more than sparse ones.
    """
    _, kept = np.unique((height_m - height_m[0]) // (_CLOSEST_LEVELS * scale_m), return_index=True)
    levels_m = height_m[np.union1d(kept, height_m.size - 1)]
    edges_m = np.clip(levels_m[:, None] + scale_m * _BIN_EDGES, height_m[0], height_m[-1])
    thickness_m, area = np.diff(edges_m), np.diff(_integral(height_m, m_units - m_units[0], edges_m))
    offset = ((edges_m[:, :-1] + edges_m[:, 1:]) / 2 - levels_m[:, None]) / scale_m
    weight = np.exp(-(offset**2) / 2)
    s0, s1, s2 = ((weight * thickness_m * offset**power).sum(axis=1) for power in range(3))
    t0, t1 = ((weight * area * offset**power).sum(axis=1) for power in range(2))
    # A table thinner than one bin has a mean, but no gradient to fit.
    sloped = np.count_nonzero(thickness_m, axis=1) > 1
    fitted = np.divide(s2 * t0 - s1 * t1, s0 * s2 - s1**2, out=t0 / s0, where=sloped)
    return levels_m, m_units[0] + fitted


def _integral(height_m: Floats, values: Floats, up_to_m: Floats) -> Floats:
    """Of the straight lines through a table, from its first level."""
    at_levels = np.append(0, np.cumsum(np.diff(height_m) * (values[:-1] + values[1:]) / 2))
    level = np.searchsorted(height_m, up_to_m, side="right") - 1
    mean = (values[level] + np.interp(up_to_m, height_m, values)) / 2
    return at_levels[level] + (up_to_m - height_m[level]) * mean
