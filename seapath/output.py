"""Write files so that a failure never damages what was there."""

import csv
import io
import math
import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import xarray as xr

from seapath.errors import InputError
from seapath.schema.messages import quoted

#: A spreadsheet runs a cell that starts with one of these.
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def write_atomically(path: Path, content: bytes | xr.Dataset) -> None:
    """Write under a temporary name beside `path`, then rename. A Dataset goes straight to netCDF."""
    temporary = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        try:
            if isinstance(content, xr.Dataset):
                content.to_netcdf(temporary, engine="h5netcdf")
            else:
                temporary.write_bytes(content)
            temporary.replace(path)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {os.strerror(error.errno) if error.errno else error}."
        ) from None


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return "'" + value if value.startswith(_FORMULA_STARTS) else value
    return "" if math.isnan(value) else f"{float(value):.10g}"


def csv_bytes(columns: Mapping[str, Iterable[Any]]) -> bytes:
    """Plain CSV: one header row, and an empty cell for NaN."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_cell, columns))
    writer.writerows(map(_cell, row) for row in zip(*columns.values(), strict=True))
    return text.getvalue().encode()


def netcdf_bytes(dataset: xr.Dataset) -> bytes:
    return bytes(dataset.to_netcdf(engine="h5netcdf"))


def check_output(path: Path | None, *suffixes: str, inputs: Sequence[Path | None] = ()) -> None:
    """Refuse before the work is done, not after."""
    if path is None:
        return
    if path.suffix.lower() not in suffixes:
        raise InputError(f"The output must end in {' or '.join(suffixes)}; got {quoted(path.name)}.")
    if path.is_dir() or not (path.parent.is_dir() and os.access(path.parent, os.W_OK)):
        raise InputError(f"Cannot write {path}: it must be a file in a folder that exists and is writable.")
    if any(source and source.resolve() == path.resolve() for source in inputs):
        raise InputError(f"The output {path} is also an input. Choose another name.")
