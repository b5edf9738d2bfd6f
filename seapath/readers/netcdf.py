"""Variables and attributes from anyone's netCDF file, classic or HDF5, and from other HDF5 such as MAT."""

import re
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from seapath.arrays import Floats
from seapath.errors import InputError
from seapath.readers.binary.process import in_child_process
from seapath.readers.text import SIZE_LIMIT_BYTES, check_size

HDF5_SIGNATURE = b"\x89HDF"
NETCDF_SIGNATURES = (HDF5_SIGNATURE, b"CDF\x01", b"CDF\x02")
#: The largest sound upload takes about a second.
TIME_LIMIT_S = 20.0
#: A window through every time of a file on disk can unpack all of it, at several times this pace.
_BYTES_PER_S = 10e6
_TASK = "seapath.readers.binary.netcdf_process:contents"
#: What netCDF leaves in a float that was never written is just under 1e37.
_UNWRITTEN = 9.9e36
_PACKING = ("scale_factor", "add_offset")
_AXES = {"lat": "(?i)lat|latitude|degrees?_?n(orth)?", "lon": "(?i)lon|longitude|degrees?_?e(ast)?"}


@dataclass(frozen=True)
class NetcdfVariable:
    """`shape` is that of the whole variable. `stored` is None unless the values were asked for."""

    dims: tuple[str, ...]
    shape: tuple[int, ...]
    attributes: Mapping[str, Any]
    stored: np.ndarray | None
    dtype: np.dtype

    def text(self, attribute: str) -> str:
        value = self.attributes.get(attribute)
        return value.strip() if isinstance(value, str) else ""

    def numbers(self, attribute: str) -> np.ndarray:
        value = self.attributes.get(attribute)
        return value if isinstance(value, np.ndarray) else np.empty(0)

    def decoded(self, limited: bool = False) -> Floats:
        """The values by the CF conventions: unpacked, and NaN if missing or, if `limited`, not valid."""
        values = self._unpacked(np.asarray(self.stored), "_FillValue", "missing_value")
        low = [*self._limits("valid_min"), *self._limits("valid_range")[:1], -np.inf][0]
        high = [*self._limits("valid_max"), *self._limits("valid_range")[1:], np.inf][0]
        return np.where((values < low) | (values > high), np.nan, values) if limited else values

    def _limits(self, attribute: str) -> Floats:
        """CF states them packed. Many files state them unpacked, and then as floats beside integer data."""
        limits = self.numbers(attribute)
        is_packed = limits.size and (limits.dtype.kind != "f" or self.dtype.kind == "f")
        return np.sort(self._unpacked(limits)) if is_packed else limits

    def _unpacked(self, stored: np.ndarray, *fills: str) -> Floats:
        import xarray as xr  # here, so that importing seapath does not load it

        # In double precision, since xarray unpacks to the precision of the scale.
        coding: dict[str, Any] = {key: float(v) for key in _PACKING for v in self.numbers(key)[:1]}
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):  # of odd but usable codes
            coding |= {key: self.numbers(key).astype(stored.dtype) for key in fills if self.numbers(key).size}
            coding |= {"_Unsigned": self.text("_Unsigned").lower()} if self.text("_Unsigned") else {}
            values = xr.decode_cf(xr.Dataset({"v": ("n", stored.ravel(), coding)}))["v"].values
            return np.where(np.abs(stored) > _UNWRITTEN, np.nan, values.astype(float).reshape(stored.shape))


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
    return next(
        (axis for axis, pattern in _AXES.items() for word in words if re.fullmatch(pattern, word)), ""
    )


def read_netcdf(
    content: bytes | Path,
    names: Iterable[str] | None = None,
    window: Mapping[str, slice] | None = None,
    kind: str = "netCDF",
) -> NetcdfFile:
    """Every variable's description, with the values of those in `names`, or of all.

    `window` cuts dimensions, and only what is read counts toward the limit on size, so a file that is
    given by its path may be of any size.
    """
    limit_s = TIME_LIMIT_S + (content.stat().st_size / _BYTES_PER_S if isinstance(content, Path) else 0)
    wanted = {"names": names and list(names), "window": dict(window or {}), "limit": SIZE_LIMIT_BYTES}
    size, variables, attributes = in_child_process(_TASK, content, kind, limit_s, **wanted)
    check_size(size, "Once unpacked, the file")
    return NetcdfFile({name: NetcdfVariable(*parts) for name, parts in variables.items()}, attributes)


def stored_scenario(file: NetcdfFile) -> str:
    """The scenario, as TOML, that each of Ductlab's results carries."""
    if not isinstance(scenario := file.attributes.get("scenario"), str):
        raise InputError("The netCDF file is not one of Ductlab's results.")
    return scenario
