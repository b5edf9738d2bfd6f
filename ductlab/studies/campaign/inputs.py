"""A log and its weather from whatever holds them: paths, readings, DataFrames or Datasets."""

from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import xarray as xr

from ductlab.reading import TABLES, read_table, value_of, weather_records
from seapath import InputError
from seapath.geo.sites import Sites
from seapath.readers.aloft import is_aloft, read_record
from seapath.readers.logs import is_log, read_log
from seapath.readers.reading import Reading


def log_of(given: Any, read: Any = None) -> xr.Dataset:
    """As `read_log` gives it, with its file's name as `source`."""
    log = value_of(given, read_log, read)
    if not isinstance(log, TABLES):
        raise InputError(
            "The measurement must be a path, a DataFrame, a Dataset, or what read_log gave; got a "
            f"{type(log).__name__}. A curve has no times."
        )
    if not is_log(log):
        log = read_table(read_log, log).value
    return log.assign_attrs(source=Path(given).name) if isinstance(given, str | PathLike) else log


def weather_of_files(given: Any, sites: Sites, read: Any = None) -> list[xr.Dataset]:
    """A signal beside the weather is no cause for a warning here."""

    def read_quietly(content: Any, choices: Any) -> Reading[xr.Dataset]:
        reading = read_record(content, choices)
        return replace(reading, warnings=tuple(w for w in reading.warnings if w.code != "signal-unread"))

    records = [] if given is None else weather_records(given, sites, read, read_quietly)
    if any(map(is_aloft, records)):
        raise InputError("A campaign needs weather at the sea's surface, as from a buoy, and not profiles.")
    return records
