"""Which points of a height profile to keep, for a stated error in height."""

import itertools

import numpy as np

from seapath.arrays import Floats

#: Real ground is done by then. Later rounds also halve each stretch, so that a sawtooth cannot take for ever.
_ROUNDS_BEFORE_HALVING = 24


def kept_points(range_m: Floats, height_m: Floats, tolerance_m: float) -> np.ndarray:
    """A mask, by Douglas and Peucker's splitting with the error taken in height.

    Ends, cliffs and both sides of each coast stay, and no point goes that is above both its kept neighbours.
    """
    keep = np.zeros(range_m.size, dtype=bool)
    breaks = np.flatnonzero((np.diff(range_m) == 0) | np.diff(height_m > 0))
    keep[[0, -1]] = keep[breaks] = keep[breaks + 1] = True
    open_points = np.flatnonzero(~keep)
    for round_number in itertools.count():
        if not open_points.size:
            break
        kept = np.flatnonzero(keep)
        after = kept.searchsorted(open_points)
        near, far, height = kept[after - 1], kept[after], height_m[open_points]
        along = (range_m[open_points] - range_m[near]) / (range_m[far] - range_m[near])
        error = np.abs(height - height_m[near] - along * (height_m[far] - height_m[near]))
        excess = height - np.maximum(height_m[near], height_m[far])
        splits = np.union1d(_worst(error - tolerance_m, after), _worst(excess, after))
        keep[open_points[splits]] = True
        if round_number >= _ROUNDS_BEFORE_HALVING:
            keep[(near[splits] + far[splits]) // 2] = True
        open_points = open_points[np.isin(after, after[splits]) & ~keep[open_points]]
    return keep


def _worst(fault: Floats, stretch: np.ndarray) -> np.ndarray:
    """The index of the largest fault in each stretch that has a positive one."""
    first = np.diff(stretch, prepend=-1) > 0
    largest = np.maximum.reduceat(fault, np.flatnonzero(first))[np.cumsum(first) - 1]
    found = np.flatnonzero((fault == largest) & (fault > 0))
    return found[np.diff(stretch[found], prepend=-1) > 0]
