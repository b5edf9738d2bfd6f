"""The script that `netcdf.py` runs: a file by path or on standard input, and its pickled contents as output.

Its argument is the request, as JSON. It imports no Ductlab module, to start quickly.
"""

import io
import json
import math
import pickle
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

#: A name, its dimensions, its attributes, and something to index for its values.
_Variable = tuple[str, tuple[str, ...], Mapping[str, Any], Any]
#: netCDF-4 stores a dimension that has no variable as a dataset that starts its NAME thus.
_BARE_DIMENSION = "This is a netCDF dimension but not"
#: When a window is read, a chunk may be this many times the limit on size.
_CHUNK_ALLOWANCE = 16


def _attributes(stored: Mapping[str, Any]) -> dict[str, Any]:
    """Those that are text or numbers."""
    plain: dict[str, Any] = {}
    for name in stored:
        if name not in ("DIMENSION_LIST", "REFERENCE_LIST"):
            value = stored[name]
            if isinstance(value, bytes | str):
                plain[name] = value.decode(errors="replace") if isinstance(value, bytes) else value
            elif np.asarray(value).dtype.kind in "iuf":
                plain[name] = np.ravel(value)
    return plain


def _in_hdf5(file: Any) -> Iterator[_Variable]:
    import h5py

    for name in file:
        # Links, external storage and virtual datasets name other files, which an upload must not open.
        if not isinstance(file.get(name, getlink=True), h5py.HardLink):
            continue
        data = file[name]
        if (
            isinstance(data, h5py.Dataset)
            and data.shape is not None
            and not (data.external or data.is_virtual)
        ):
            own = [name] if data.is_scale else []
            scales = [axis[0].name.rpartition("/")[2] if len(axis) else "" for axis in data.dims]
            dims = [
                scale or (own or [f"dimension_{size}"])[0]
                for scale, size in zip(scales, data.shape, strict=True)
            ]
            attributes = _attributes(data.attrs)
            if not str(attributes.get("NAME")).startswith(_BARE_DIMENSION):
                yield name, tuple(dims), attributes, data


def _opened(path: str | None) -> tuple[list[_Variable], Mapping[str, Any]]:
    stream = Path(path).open("rb") if path else io.BytesIO(sys.stdin.buffer.read())  # noqa: SIM115
    is_classic = stream.read(3) == b"CDF"
    stream.seek(0)
    if is_classic:
        from scipy.io import netcdf_file

        classic = netcdf_file(stream, mmap=bool(path), maskandscale=False)
        found = classic.variables.items()
        return [(n, v.dimensions, _attributes(v._attributes), v.data) for n, v in found], classic._attributes
    import h5py

    file = h5py.File(stream, "r")
    return list(_in_hdf5(file)), file.attrs


def _contents(path: str | None, limit: int, names: list[str] | None, window: dict[str, list[int]]) -> tuple:
    """The unpacked size, each variable with its values if they are wanted and fit, and the attributes."""
    variables, attributes = _opened(path)
    size, found = 0, {}
    for name, dims, own, data in variables:
        values = None
        if names is None or name in names:
            part = tuple(slice(*window.get(dim, [None])) for dim in dims)
            count = math.prod(len(range(length)[cut]) for length, cut in zip(data.shape, part, strict=True))
            # One chunk is unpacked at a time, and the Climate Data Store's come to tens of megabytes.
            chunk = math.prod(getattr(data, "chunks", None) or ()) // (_CHUNK_ALLOWANCE if window else 1)
            size += max(count, chunk) * data.dtype.itemsize
            if size <= limit:
                values = np.array(data[part])
                if values.dtype.kind == "O":
                    values = values.astype("S")
        found[name] = (dims, data.shape, own, values)
    return size, found, _attributes(attributes)


if __name__ == "__main__":
    pickle.dump(_contents(**json.loads(sys.argv[1])), sys.stdout.buffer)
