"""The array types that the packages pass around, and the runs in an array of flags."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
#: `complex`, or `numpy.complex64`.
Precision = type[Any]


def true_runs(flags: np.ndarray) -> np.ndarray:
    """A row for each run of True: its first index, and the one after its last."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)
