"""Arrays and attributes from HDF5, the container of netCDF-4 and of the newest MAT files."""

import pickle
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from seapath.errors import InputError
from seapath.readers.text import SIZE_LIMIT_BYTES, check_size, reading_binary

HDF5_SIGNATURE = b"\x89HDF"
#: The largest sound file takes about a second.
TIME_LIMIT_S = 20.0
_SCRIPT = Path(__file__).with_name("hdf5_process.py")


def read_hdf5(
    content: bytes, names: Iterable[str], kind: str
) -> tuple[dict[str, np.ndarray], dict[str, str]]:
    """Those of the named arrays that the file holds, and its text attributes.

    A damaged file can send the HDF5 library into an endless loop, so it runs in a process of its own.
    """
    # -P keeps this folder off the path, where its modules would hide the standard library's.
    command = [sys.executable, "-P", str(_SCRIPT), str(SIZE_LIMIT_BYTES), *names]
    with reading_binary(kind):
        done = subprocess.run(command, input=content, capture_output=True, timeout=TIME_LIMIT_S, check=True)
    size, arrays, attributes = pickle.loads(done.stdout)
    check_size(size, "Once unpacked, the file")
    return arrays, attributes


def stored_scenario(attributes: dict[str, str]) -> str:
    """The scenario, as TOML, that each of Ductlab's results carries."""
    if "scenario" not in attributes:
        raise InputError("The netCDF file is not one of Ductlab's results. Save its table as CSV.")
    return attributes["scenario"]
