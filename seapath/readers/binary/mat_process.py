"""The function that opens a MAT file, in a child process, since a damaged one can crash SciPy."""

import math
from pathlib import Path

import numpy as np
import scipy.io


def matrices(path: Path, names: list[str], limit: int) -> tuple[int, dict[str, np.ndarray]]:
    """The size of the named arrays in bytes, and the arrays if that is within the limit."""
    size = 8 * sum(math.prod(shape) for name, shape, _ in scipy.io.whosmat(str(path)) if name in names)
    found = scipy.io.loadmat(str(path), variable_names=names) if size <= limit else {}
    return size, {name: np.array(found[name], float) for name in names if name in found}
