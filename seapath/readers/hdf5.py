"""Arrays and attributes from HDF5, the container of netCDF-4 and of the newest MAT files."""

import io
import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from seapath.errors import InputError
from seapath.readers.text import check_size, reading_binary

HDF5_SIGNATURE = b"\x89HDF"


def read_hdf5(
    content: bytes, names: Iterable[str], kind: str
) -> tuple[dict[str, np.ndarray], dict[str, Any]]:
    """Those of the named arrays that the file holds, and its attributes."""
    import h5py

    with reading_binary(kind), h5py.File(io.BytesIO(content), "r") as file:
        # Links, external storage and virtual datasets name other files, which an upload must not open.
        linked = {
            name: file[name] for name in names if isinstance(file.get(name, getlink=True), h5py.HardLink)
        }
        inside = {name: data for name, data in linked.items() if not (data.external or data.is_virtual)}
        sizes = (
            max(data.size, math.prod(data.chunks or ())) * data.dtype.itemsize for data in inside.values()
        )
        check_size(sum(sizes), "Once unpacked, the file")
        return {name: np.asarray(data[()]) for name, data in inside.items()}, dict(file.attrs)


def stored_scenario(attributes: dict[str, Any]) -> str:
    """The scenario, as TOML, that each of Ductlab's results carries."""
    scenario = attributes.get("scenario")
    if not isinstance(scenario, str):
        raise InputError("The netCDF file is not one of Ductlab's results. Save its table as CSV.")
    return scenario
