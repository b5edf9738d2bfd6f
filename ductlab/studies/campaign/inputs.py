"""A log and its weather from whatever holds them: paths, readings, DataFrames or Datasets."""

from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from ductlab.reading import Reader, read_content, read_path, value_of, weather_records
from seapath import InputError
from seapath.geo.sites import Sites
from seapath.readers.aloft import is_aloft
from seapath.readers.logs import is_log, read_log
from seapath.readers.reading import Reading
from seapath.readers.weather import WEATHER_KEYS, read_weather

_TABLES = (pd.DataFrame, pd.Series, xr.Dataset, xr.DataArray)


def _read_table(reader: Reader[xr.Dataset], given: Any) -> Reading[xr.Dataset]:
    """As CSV, so that its names, units and times are read like a file's."""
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


def log_of(given: Any, read: Any = None) -> xr.Dataset:
    """As `read_log` gives it, with its file's name as `source`."""
    log = value_of(given, read_log, read)
    if not isinstance(log, _TABLES):
        raise InputError(
            "The measurement must be a path, a DataFrame, a Dataset, or what read_log gave; got a "
            f"{type(log).__name__}. A curve has no times."
        )
    if not is_log(log):
        log = _read_table(read_log, log).value
    return log.assign_attrs(source=Path(given).name) if isinstance(given, str | PathLike) else log


def weather_of_files(given: Any, sites: Sites, read: Any = None) -> list[xr.Dataset]:
    """A signal beside the weather is no cause for a warning here."""

    def quiet(reader: Reader[xr.Dataset]) -> Reader[xr.Dataset]:
        def read_quietly(content: Any, choices: Any) -> Reading[xr.Dataset]:
            reading = reader(content, choices)
            return replace(reading, warnings=tuple(w for w in reading.warnings if w.code != "signal-unread"))

        return read_quietly

    def read_file(reader: Reader[xr.Dataset], path: Any) -> Any:
        return (read or read_path)(quiet(reader), path)

    def as_records(each: Any) -> Any:
        is_read = isinstance(each, xr.Dataset) and (
            is_aloft(each) or all(name in each for name in WEATHER_KEYS)
        )
        return _read_table(quiet(read_weather), each) if isinstance(each, _TABLES) and not is_read else each

    files = [] if given is None else given if isinstance(given, list | tuple) else [given]
    records = weather_records(list(map(as_records, files)), sites, read_file)
    if any(map(is_aloft, records)):
        raise InputError("A campaign needs weather at the sea's surface, as from a buoy, and not profiles.")
    return records
