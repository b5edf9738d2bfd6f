"""Variables and attributes from anyone's netCDF file, classic or HDF5, and from other HDF5 such as MAT."""

import json
import pickle
import re
import subprocess
import sys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from seapath.arrays import Floats
from seapath.errors import InputError
from seapath.readers.text import SIZE_LIMIT_BYTES, check_size, reading_binary

HDF5_SIGNATURE = b"\x89HDF"
NETCDF_SIGNATURES = (HDF5_SIGNATURE, b"CDF\x01", b"CDF\x02")
#: The largest sound upload takes about a second.
TIME_LIMIT_S = 20.0
#: A window through every time of a file on disk can unpack all of it, at several times this pace.
_BYTES_PER_S = 10e6
_SCRIPT = Path(__file__).with_name("netcdf_process.py")
#: What netCDF leaves in a float that was never written is just under 1e37.
_UNWRITTEN = 9.9e36
_AXES = {
    "lat": re.compile(r"(?i)lat|latitude|degrees?_?n(orth)?"),
    "lon": re.compile(r"(?i)lon|longitude|degrees?_?e(ast)?"),
}


@dataclass(frozen=True)
class NetcdfVariable:
    """`shape` is that of the whole variable. `stored` is None unless the values were asked for."""

    dims: tuple[str, ...]
    shape: tuple[int, ...]
    attributes: Mapping[str, Any]
    stored: np.ndarray | None

    def text(self, attribute: str) -> str:
        value = self.attributes.get(attribute)
        return value.strip() if isinstance(value, str) else ""

    def numbers(self, attribute: str) -> np.ndarray:
        value = self.attributes.get(attribute)
        return value if isinstance(value, np.ndarray) else np.empty(0)

    def decoded(self) -> Floats:
        """The values by the CF conventions: scaled, with NaN for those that are missing."""
        assert self.stored is not None, "the values were not asked for"
        with np.errstate(all="ignore"):
            codes = np.append(self.numbers("_FillValue"), self.numbers("missing_value"))
            missing = np.isin(self.stored, codes.astype(self.stored.dtype)) | (
                np.abs(self.stored) > _UNWRITTEN
            )
            scale, offset = [*self.numbers("scale_factor"), 1][0], [*self.numbers("add_offset"), 0][0]
            return np.where(missing, np.nan, self.stored.astype(float) * scale + offset)


@dataclass(frozen=True)
class NetcdfFile:
    """The variables and attributes of the root group."""

    variables: Mapping[str, NetcdfVariable]
    attributes: Mapping[str, Any]

    @property
    def arrays(self) -> dict[str, np.ndarray]:
        """The values that were asked for, as they are stored."""
        return {name: each.stored for name, each in self.variables.items() if each.stored is not None}


def geographic_axis(file: NetcdfFile, name: str) -> str:
    """Whether the variable is a `lat` or a `lon`; empty if it is neither, or is not there."""
    if not (variable := file.variables.get(name)):
        return ""
    words = name, variable.text("units"), variable.text("long_name"), variable.text("standard_name")
    return next((axis for axis, pattern in _AXES.items() if any(map(pattern.fullmatch, words))), "")


def read_netcdf(
    content: bytes | Path,
    names: Iterable[str] | None = None,
    window: Mapping[str, slice] | None = None,
    kind: str = "netCDF",
) -> NetcdfFile:
    """Every variable's description, with the values of those in `names`, or of all.

    `window` cuts dimensions, and only what is read counts toward the limit on size, so a file that is
    given by its path may be of any size. A damaged file can send the HDF5 library into an endless loop, so it
    is read in a process of its own.
    """
    request = {
        "path": str(content) if isinstance(content, Path) else None,
        "limit": SIZE_LIMIT_BYTES,
        "names": None if names is None else list(names),
        "window": {dim: [cut.start, cut.stop, cut.step] for dim, cut in (window or {}).items()},
    }
    # -P keeps this folder off the path, where its modules would hide the standard library's.
    command = [sys.executable, "-P", str(_SCRIPT), json.dumps(request, default=int)]
    sent = b"" if isinstance(content, Path) else content
    with reading_binary(kind):
        limit_s = TIME_LIMIT_S + (content.stat().st_size / _BYTES_PER_S if isinstance(content, Path) else 0)
        done = subprocess.run(command, input=sent, capture_output=True, timeout=limit_s, check=True)
    size, variables, attributes = pickle.loads(done.stdout)
    check_size(size, "Once unpacked, the file")
    return NetcdfFile({name: NetcdfVariable(*parts) for name, parts in variables.items()}, attributes)


def stored_scenario(file: NetcdfFile) -> str:
    """The scenario, as TOML, that each of Ductlab's results carries."""
    if not isinstance(scenario := file.attributes.get("scenario"), str):
        raise InputError("The netCDF file is not one of Ductlab's results.")
    return scenario
