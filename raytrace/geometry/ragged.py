"""Loops of uneven length, as flat arrays."""

from itertools import pairwise

import numpy as np


def runs(starts: np.ndarray, stops: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Every (i, j) with starts[i] ≤ j < stops[i], in order."""
    counts = np.maximum(stops - starts, 0)
    owner = np.repeat(np.arange(counts.size), counts)
    return owner, np.arange(owner.size) + np.repeat(starts + counts - np.cumsum(counts), counts)


def places(keys: np.ndarray) -> np.ndarray:
    """For sorted keys, how many equal keys come before each."""
    return np.arange(keys.size) - np.searchsorted(keys, keys)


def blocks(sizes: np.ndarray, budget: int) -> list[slice]:
    """Consecutive slices of the items, whose sizes add up to about `budget` in each."""
    cuts = np.flatnonzero(np.diff((np.cumsum(sizes) - sizes) // budget)) + 1
    return [slice(*ends) for ends in pairwise([0, *cuts.tolist(), sizes.size])]
