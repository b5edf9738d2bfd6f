"""Read users' files by their paths."""

import warnings
from collections.abc import Callable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd
import xarray as xr

from seapath import InputError
from seapath.errors import errors_about
from seapath.geo.sites import Sites
from seapath.readers.formats import content_of
from seapath.readers.grids.sites import between_sites
from seapath.readers.reading import FileWarning, Reading

T = TypeVar("T")
Reader = Callable[[Any, Mapping[str, str]], Reading[T]]
TABLES = (pd.DataFrame, pd.Series, xr.Dataset, xr.DataArray)


def _as_text(answer: object) -> str:
    """A position may be a pair of NumPy's numbers, whose `repr` is not a number."""
    return ", ".join(map(str, answer)) if isinstance(answer, tuple | list | np.ndarray) else str(answer)


def read_path(
    read: Reader[T], path: str | PathLike[str], choices: Mapping[str, object] | None = None
) -> Reading[T]:
    return read_content(read, Path(path).name, content_of(path), choices)


def read_content(
    read: Reader[T], name: str, content: bytes | Path, choices: Mapping[str, object] | None = None
) -> Reading[T]:
    """Errors name the file, and doubts about it are raised as `FileWarning`s."""
    with errors_about(name):
        reading = read(content, {key: _as_text(value) for key, value in (choices or {}).items()})
    for doubt in reading.warnings:
        warnings.warn(f"{name}: {doubt}", FileWarning, stacklevel=4)
    return reading


def value_of(given: Any, reader: Reader[Any], read: Any = None) -> Any:
    """From a path, a `Reading` or the value itself. `read` takes the place of `read_path`."""
    reading = (read or read_path)(reader, given) if isinstance(given, str | PathLike) else given
    return reading.value if isinstance(reading, Reading) else reading


def table_text(given: Any) -> bytes | None:
    """A DataFrame, a Series or a DataArray as CSV, so that it is read like a file. None for anything else."""
    if isinstance(given, xr.Dataset) and "path_loss" in given:
        given = given["path_loss"]
    if isinstance(given, xr.DataArray):
        array = given.squeeze(drop=True)
        if array.ndim != 1 or array.dims[0] not in array.coords:
            raise InputError(
                f"A curve has one dimension, with the ranges as its coordinate; got {dict(given.sizes)}. "
                "Choose one curve with .sel()."
            )
        # Ductlab's own results name the coordinate `range`, in metres.
        ranges = array[array.dims[0]]
        unit = ranges.attrs.get("units", "m" if ranges.name == "range" else "")
        given = pd.Series(
            array.values, pd.Index(ranges.values, name=f"{ranges.name} {unit}"), name=array.name
        )
    if not isinstance(given, pd.Series | pd.DataFrame):
        return None
    table = pd.DataFrame(given).reset_index(drop=not any(given.index.names))
    finite = np.isfinite(table.apply(pd.to_numeric, errors="coerce").to_numpy(float, na_value=np.nan))
    if not (complete := finite.sum(axis=1) >= min(2, table.shape[1])).any():
        raise InputError("The curve has no finite value.")
    return table.iloc[complete.argmax() :].to_csv(index=False).encode()


def read_table(reader: Reader[xr.Dataset], given: Any) -> Reading[xr.Dataset]:
    """One of `TABLES`, by way of CSV, so that its names, units and times are read like a file's."""
    name = type(given).__name__
    if isinstance(given, xr.DataArray):
        given = given.to_dataset(name=given.name or "values")
    if isinstance(given, xr.Dataset):
        units = {key: each.attrs.get("units") for key, each in given.variables.items()}
        flat = given.to_dataframe().reset_index(drop=not given.indexes)
        given = flat.rename(columns={key: f"{key} ({unit})" for key, unit in units.items() if unit})
    table = pd.DataFrame(given)
    if isinstance(table.index, pd.DatetimeIndex) and table.index.name is None:
        table = table.rename_axis("time")
    text = table.reset_index(drop=not any(table.index.names)).to_csv(index=False)
    return read_content(reader, f"The {name}", text.encode())


def weather_records(
    given: Any, sites: Sites, read: Any = None, reader: Reader[xr.Dataset] | None = None
) -> list[xr.Dataset]:
    """From one file or several, of weather at sea or of profiles. A model is read at the path's middle."""
    # Only some studies wait for these readers.
    from seapath.readers.aloft import is_aloft, read_record
    from seapath.readers.weather import WEATHER_KEYS

    records, reader = [], between_sites(reader or read_record, sites)
    for file in given if isinstance(given, list | tuple) else [given]:
        value = value_of(file, reader, read)
        if not isinstance(value, TABLES):
            raise InputError(
                "The weather must be a path, a DataFrame, a Dataset, or what read_weather or read_aloft "
                f"gave; got a {type(value).__name__}."
            )
        if not (isinstance(value, xr.Dataset) and (is_aloft(value) or set(WEATHER_KEYS) <= set(value))):
            value = read_table(reader, value).value
        records.append(
            value.assign_attrs(source=Path(file).name) if isinstance(file, str | PathLike) else value
        )
    return records
