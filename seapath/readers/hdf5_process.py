"""The script that `hdf5.read_hdf5` runs: a file on standard input, its pickled contents on standard output.

Its arguments are the limit in bytes and the arrays' names. It imports no Ductlab module, to start quickly.
"""

import io
import math
import pickle
import sys

import h5py
import numpy as np


def _contents(file: h5py.File, limit: int, names: list[str]) -> tuple[int, dict, dict]:
    """The unpacked size, the arrays if that is within the limit, and the text attributes."""
    # Links, external storage and virtual datasets name other files, which an upload must not open.
    linked = {name: file[name] for name in names if isinstance(file.get(name, getlink=True), h5py.HardLink)}
    inside = {name: data for name, data in linked.items() if not (data.external or data.is_virtual)}
    size = sum(max(data.size, math.prod(data.chunks or ())) * data.dtype.itemsize for data in inside.values())
    arrays = {name: np.asarray(data[()]) for name, data in inside.items() if size <= limit}
    return size, arrays, {name: value for name, value in file.attrs.items() if isinstance(value, str)}


if __name__ == "__main__":
    with h5py.File(io.BytesIO(sys.stdin.buffer.read()), "r") as opened:
        pickle.dump(_contents(opened, int(sys.argv[1]), sys.argv[2:]), sys.stdout.buffer)
