"""A netCDF file as a table, so that its names, units, flags and times are read as any table's are."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import xarray as xr

from seapath.errors import InputError
from seapath.readers.netcdf import NetcdfFile, NetcdfVariable
from seapath.readers.reading import Log
from seapath.readers.tables import dates
from seapath.readers.tables.layout.cells import SAMPLE_LINES, check_extent
from seapath.readers.tables.quantities.labels import Quantity, words
from seapath.readers.tables.sheet import KNOWN, Sheet
from seapath.schema.messages import quoted

#: Names of dimensions, as patterns over `words`.
TIME_DIMENSION = "(?:valid )?time ?\\d?|date"
VERTICAL_DIMENSION = ".*(?:lev|height|alt|depth|deph|pres|isobaric).*|z"


def _heading(name: str, variable: NetcdfVariable) -> str:
    """The CF standard name, or else whichever of the long name and the name is understood; then the unit."""
    standard, long_name, unit = map(variable.text, ("standard_name", "long_name", "units"))
    if variable.text("cf_role"):
        return "station" if variable.text("cf_role").startswith("timeseries") else "profile"
    if standard and standard != "unknown":
        name = standard
    elif any(quantity.heads(long_name) for quantity in KNOWN):
        name = long_name
    if " since " in unit and not re.search("time", name, re.IGNORECASE):
        name += " time"
    return f"{name} ({unit})" if unit not in ("", "1") else name


def _headings(file: NetcdfFile) -> dict[str, str]:
    """A variable of flags is named after the one that it judges."""
    headings = {name: _heading(name, variable) for name, variable in file.variables.items()}
    flagging = {n for n, v in file.variables.items() if {"flag_meanings", "flag_values"} & {*v.attributes}}
    for name, variable in file.variables.items():
        flags = [f"{name}_QC", f"{name}_qc", f"qc_{name}", f"{name}_qc_agg", f"{name}_quality_control"]
        flags += flagging.intersection(variable.text("ancillary_variables").split())
        for flag in set(flags) & headings.keys():
            headings[flag] = f"{headings[name].partition(' (')[0]} flag"
    return headings


def _cells(variable: NetcdfVariable) -> tuple[tuple[str, ...], np.ndarray]:
    """The dimensions, and the values as text. Flags become their meanings."""
    stored = np.asarray(variable.stored)
    if stored.dtype == "S1" and stored.ndim and stored.size:  # the last dimension counts letters
        joined = np.ascontiguousarray(stored).view(f"S{stored.shape[-1]}")[..., 0]
        return variable.dims[:-1], np.char.decode(joined, errors="replace")
    if stored.dtype.kind == "S":
        return variable.dims, np.char.decode(stored, errors="replace")
    if stored.dtype.kind not in "iuf":
        return variable.dims, np.full(stored.shape, "")
    every, valid = variable.decoded(), variable.decoded(limited=True)
    # Limits that reject most of the distinct values are in another unit than the data.
    total, kept = (np.unique(each[~np.isnan(each)]).size for each in (every, valid))
    values = valid if 2 * kept >= total else every
    single = stored.dtype.str[1:] == "f4"  # whose 20.1 would be written as 20.100000381
    with np.errstate(all="ignore"):
        cells = np.char.replace(values.astype("f4" if single else "f8").astype(str), "nan", "").astype(object)
    meanings = variable.text("flag_meanings").split()
    for code, meaning in zip(variable.numbers("flag_values"), meanings, strict=False):
        cells[values == code] = meaning
    return variable.dims, cells


def samples_of_variables(file: NetcdfFile) -> Sheet:
    """Some values from all through each variable, in columns that do not make rows."""
    columns = []
    for variable in file.variables.values():
        flat = np.ravel(np.asarray(variable.stored))
        sample = replace(variable, dims=("", ""), stored=flat[:: max(1, flat.size // SAMPLE_LINES), None])
        columns.append(_cells(sample)[1].ravel().tolist() or [""])
    return Sheet(list(_headings(file).values()), columns, np.empty(0, int), ",", Log())


def sheet_of_variables(file: NetcdfFile, log: Log, wanted: Sequence[Quantity], along: Sequence[str]) -> Sheet:
    """The variables that lie along the dimensions of those with the `wanted` quantities.

    The rows run along the dimensions that match `along`, or along the longest. Any other is asked about.
    """
    headings = _headings(file)
    found = [v for n, v in file.variables.items() if v.dims and any(q.heads(headings[n]) for q in wanted)]
    if not found:
        raise InputError(f"The netCDF file has no array of {' or '.join(q.label for q in wanted)}.")
    largest = max(found, key=lambda variable: math.prod(variable.shape))
    sizes = dict(zip(largest.dims, largest.shape, strict=True))
    if not all(sizes.values()):
        raise InputError("The netCDF file has no records.")
    first = [dim for dim in sizes if re.fullmatch(along[0], words(dim))] or [
        max(sizes, key=lambda d: sizes[d])
    ]
    rows = [dim for dim in sizes if dim in first or any(re.fullmatch(p, words(dim)) for p in along[1:])]
    places = {dim: _choose_place(file, dim, size, log) for dim, size in sizes.items() if dim not in rows}
    log.settle()
    log.row_name = "record"

    shape = {dim: sizes[dim] for dim in rows}
    check_extent(count := math.prod(shape.values()), count * len(headings))
    columns = {}
    for name, variable in file.variables.items():
        dims, cells = _cells(_at(variable, places, sizes, rows))
        if len(set(dims)) == len(dims) and cells.shape == tuple(map(shape.get, dims)):
            columns[name] = xr.Variable(dims, cells).set_dims(shape).transpose(*rows).values.ravel().tolist()
    names = [headings[name] for name in columns]
    if len(rows) == 1 and (stations := _ragged_stations(file, rows[0], count)):
        names, columns = ["station", *names], {"": stations} | columns
    for calendar in {file.variables[name].text("calendar").lower() for name in columns if name}:
        if calendar not in dates.REAL_CALENDARS:
            log.warn("model-calendar", f"The calendar is {quoted(calendar)}, so dates may be wrong by weeks.")
    return Sheet(names, list(columns.values()), np.arange(1, count + 1), ",", log)


def _ragged_stations(file: NetcdfFile, dim: str, size: int) -> list[str]:
    """The station or profile of each row in CF's ragged arrays, contiguous or indexed. Empty in others."""
    for variable in file.variables.values():
        stored = np.asarray(variable.stored)
        if stored.ndim != 1 or stored.dtype.kind not in "iu":
            continue
        if variable.text("instance_dimension") and variable.dims == (dim,):
            owners, owner_dim = stored, variable.text("instance_dimension")
        elif variable.text("sample_dimension") == dim:
            owners, owner_dim = np.searchsorted(stored.cumsum(), np.arange(size), "right"), variable.dims[0]
        else:
            continue
        roles = (_cells(each) for each in file.variables.values() if each.text("cf_role"))
        names = dict(enumerate(next((cells.tolist() for dims, cells in roles if dims == (owner_dim,)), [])))
        return [f"{owner + 1} {names.get(owner, '')}".strip() for owner in owners.tolist()]
    return []


def _at(
    variable: NetcdfVariable, places: Mapping[str, int], sizes: Mapping[str, int], rows: Sequence[str]
) -> NetcdfVariable:
    """At the chosen places, and without any other dimension of one element, such as a sensor's height."""
    own = dict(zip(variable.dims, variable.shape, strict=True))
    index = {dim: 0 for dim, size in own.items() if size == 1 and dim not in rows}
    index |= {dim: place for dim, place in places.items() if own.get(dim) == sizes[dim]}
    stored = np.asarray(variable.stored)[tuple(index.get(dim, slice(None)) for dim in variable.dims)]
    return replace(
        variable, dims=tuple(d for d in variable.dims if d not in index), stored=np.asarray(stored)
    )


def _choose_place(file: NetcdfFile, dim: str, size: int, log: Log) -> int:
    """By the dimension's coordinate or identifier, or else by number."""
    if size == 1:
        return 0
    check_extent(size, 0)
    options = [str(number) for number in range(1, size + 1)]
    for name, variable in file.variables.items():
        if name == dim or variable.text("cf_role"):
            dims, cells = _cells(variable)
            if dims == (dim,) and len(set(cells)) == cells.size == size:
                counted = variable.stored is not None and variable.stored.dtype.kind in "iuf"
                times = dates.since_origin(variable.text("units"), variable.decoded()) if counted else None
                options = list(map(str, cells if times is None else times[0]))
    doubt = f"The file has {size:,} values of {dim}."
    chosen = log.offer(dim.lower(), dim.capitalize(), options, None, doubt)
    return options.index(chosen) if chosen else 0
