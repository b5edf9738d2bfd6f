"""The function that opens a netCDF or HDF5 file. `netcdf.read_netcdf` runs it in a child process."""

import math
import re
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
        is_array = isinstance(data, h5py.Dataset) and data.shape is not None
        if is_array and not (data.external or data.is_virtual):
            own = [name] if data.is_scale else []
            scales = [axis[0].name.rpartition("/")[2] if len(axis) else "" for axis in data.dims]
            dims = [scale or [*own, f"dimension_{data.shape[i]}"][0] for i, scale in enumerate(scales)]
            attributes = _attributes(data.attrs)
            if not str(attributes.get("NAME")).startswith(_BARE_DIMENSION):
                yield name, tuple(dims), attributes, data


def _declared(classic: object) -> dict[str, Any]:
    """SciPy offers a classic file's attributes as Python's. Its own fields are left out."""
    return {name: value for name, value in vars(classic).items() if not re.match("data$|_[a-z]", name)}


def _in_classic(file: Any) -> Iterator[_Variable]:
    for name, variable in file.variables.items():
        yield name, variable.dimensions, _attributes(_declared(variable)), variable.data


def contents(path: Path, limit: int, names: list[str] | None, window: Mapping[str, slice]) -> tuple:
    """The unpacked size, each variable with its values if they are wanted and fit, and the attributes."""
    with path.open("rb") as stream:
        if stream.read(3) == b"CDF":
            from scipy.io import netcdf_file

            stream.seek(0)
            with netcdf_file(stream, mmap=True, maskandscale=False) as classic:
                return *_values(_in_classic(classic), limit, names, window), _attributes(_declared(classic))
        import h5py

        with h5py.File(stream, "r") as file:
            return *_values(_in_hdf5(file), limit, names, window), _attributes(file.attrs)


def _values(
    variables: Iterator[_Variable], limit: int, names: list[str] | None, window: Mapping[str, slice]
) -> tuple[int, dict[str, tuple]]:
    size, found = 0, {}
    for name, dims, own, data in variables:
        values = None
        if names is None or name in names:
            part = tuple(window.get(dim, slice(None)) for dim in dims)
            count = math.prod(len(range(length)[cut]) for length, cut in zip(data.shape, part, strict=True))
            # One chunk is unpacked at a time, and the Climate Data Store's come to tens of megabytes.
            chunk = math.prod(getattr(data, "chunks", None) or ()) // (_CHUNK_ALLOWANCE if window else 1)
            size += max(count, chunk) * data.dtype.itemsize
            if size <= limit:
                values = np.array(data[part])
                if values.dtype.kind == "O":
                    values = values.astype("S")
        found[name] = (dims, data.shape, own, values, data.dtype)
    return size, found
