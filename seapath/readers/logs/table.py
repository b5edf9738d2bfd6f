"""A link's signal against time, in a table with headings or in a netCDF file."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

import numpy as np
import xarray as xr

from seapath.arrays import Floats
from seapath.readers.curves import checks
from seapath.readers.formats import Format, InputFile
from seapath.readers.logs import settings
from seapath.readers.reading import listed
from seapath.readers.tables.columns import NONE, in_own_unit, require, usable_rows
from seapath.readers.tables.from_netcdf import TIME_DIMENSION, sheet_of_variables
from seapath.readers.tables.positions import coordinates_of
from seapath.readers.tables.quantities import weather
from seapath.readers.tables.quantities.general import RECEIVED_POWER
from seapath.readers.tables.quantities.labels import Quantity
from seapath.readers.tables.sheet import Sheet
from seapath.readers.tables.signals import SIGNALS, at_fixed_ranges, value_columns
from seapath.readers.tables.times import has_times, times_of, utc_text
from seapath.readers.weather.records import WEATHER_KEYS
from seapath.readers.weather.table import weather_in
from seapath.results import described

_ALL, _KIND = "all", "Ductlab log"
_WEATHER_TIME = "weather_time"
#: What a duct needs. Any one of a group will do.
_WEATHER = (
    (weather.AIR_TEMPERATURE,),
    (weather.SEA_TEMPERATURE,),
    weather.HUMIDITIES,
    (weather.WIND_SPEED, *weather.WIND_COMPONENTS),
)
_OTHER_DIMENSIONS = ".*(?:height|freq|range|receiver|antenna|channel).*"


def is_log(value: object) -> bool:
    """Whether it is what `read_log` gave."""
    return isinstance(value, xr.Dataset) and value.attrs.get("kind") == _KIND


def weather_of(log: xr.Dataset) -> xr.Dataset | None:
    """The weather that a log's own file held, as `read_weather` would give it."""
    if _WEATHER_TIME not in log.dims:
        return None
    return log[list(WEATHER_KEYS)].rename({_WEATHER_TIME: "time"})


def with_weather(log: xr.Dataset, records: xr.Dataset) -> xr.Dataset:
    return log.merge(records[list(WEATHER_KEYS)].rename(time=_WEATHER_TIME), combine_attrs="drop_conflicts")


def _signal_columns(sheet: Sheet) -> tuple[Quantity, list[int]]:
    """Several columns are read together only if each heading says which receiver it is."""
    log, by_key = sheet.log, {quantity.key: quantity for quantity in SIGNALS}
    found = checks.without_other_losses(sheet, value_columns(sheet, SIGNALS, settings.subject))
    doubt = "No heading names a path loss or a received power."
    key = log.offer("quantity", "The values are", by_key, next((each.key for each in found), None), doubt)
    columns = found.get(by_key[key], []) if key else []
    names = [sheet.names[index] for index in columns]
    together = len(columns) > 1 and settings.told_apart([sheet.headings[index] for index in columns])
    doubt = "The column of values is not known."
    if len(columns) > 1:
        doubt = (
            f"Several columns hold the signal: {listed(names)}. To use them all, put each one's height or "
            "frequency in its heading, as in loss_12m_db."
        )
    options = [_ALL] * together + [sheet.names[index] for index in sheet.numeric]
    usual = _ALL if together else names[0] if len(names) == 1 else None
    chosen = log.choose("values", "Column of values", options, usual, doubt)
    return by_key[key], [sheet.names.index(chosen)] if chosen in sheet.names else columns


def _checked(values: Floats, quantity: Quantity, name: str, sheet: Sheet) -> Floats:
    if quantity is RECEIVED_POWER:
        checks.check_power_sign(quantity.valid(values), sheet.log)
        return values
    return checks.positive_loss(values, name, sheet.log)


def _own_weather(sheet: Sheet) -> xr.Dataset | None:
    """From the columns that the signal has left, in the rows that have any of it."""
    used = {*sheet.taken, *chain.from_iterable(value_columns(sheet, SIGNALS).values())}
    left = [index for index in range(len(sheet.columns)) if index not in used]
    headings, columns = [sheet.headings[i] for i in left], [sheet.columns[i] for i in left]
    sheet = replace(sheet, headings=headings, columns=columns, time_columns=set())
    log, lacking = sheet.log, [group[0].label for group in _WEATHER if not sheet.has(*group)]
    if 0 < len(lacking) < len(_WEATHER):
        log.understood.append(f"Its weather is not used, since a duct also needs {listed(lacking)}.")
    if lacking or log.choose("weather", "Weather in the file", ("read", NONE), "read") == NONE:
        return None
    quantities = [quantity for group in _WEATHER for quantity in group]
    own = [index for index in sheet.numeric if any(q.heads(sheet.labels[index]) for q in quantities)]
    filled = np.any([~np.isnan(sheet.rough_numbers(index)) for index in own], axis=0)
    return weather_in(sheet.only(np.flatnonzero(filled)))


def _read_sheet(sheet: Sheet) -> xr.Dataset:
    log, times = sheet.log, times_of(sheet)
    quantity, columns = _signal_columns(sheet)
    signals = [in_own_unit(sheet, index, quantity) for index in columns]
    stated = settings.in_columns(sheet)
    log.settle()
    log.skip("no valid date and time", sheet.lines[np.isnat(times)])
    known = ~np.isnat(times) & usable_rows(log, sheet.lines, stated) & settings.one_link(sheet, stated)
    parts = []
    for index, values in zip(columns, signals, strict=True):
        values = _checked(values, quantity, sheet.names[index], sheet)
        rows = np.flatnonzero(known & usable_rows(log, sheet.lines, {quantity: values}))
        own = {each: np.full(rows.size, value) for each, value in settings.in_heading(sheet, index, stated)}
        parts.append(
            {None: times[rows], quantity: values[rows]} | {q: v[rows] for q, v in stated.items()} | own
        )
    samples, records = _samples(parts, quantity, sheet), _own_weather(sheet)
    return samples if records is None else with_weather(samples, records)


def _samples(parts: Sequence[dict], quantity: Quantity, sheet: Sheet) -> xr.Dataset:
    columns = {key: np.concatenate([part[key] for part in parts]) for key in parts[0]}
    times = columns.pop(None).astype("datetime64[s]")
    require(times.size, 1, "A log", sheet.log)
    order = np.argsort(times, kind="stable")
    first, last = utc_text(times[order[[0, -1]]])
    sheet.log.understood.append(f"It has {times.size:,} samples of the signal, from {first} to {last} UTC.")
    variables = {
        settings.NAMES.get(each, each.key): described("sample", values[order], each.units[0].name, each.label)
        for each, values in columns.items()
    }
    return xr.Dataset(variables, {"time": ("sample", times[order])}, {"kind": _KIND})


def _holds_log(source: InputFile) -> bool:
    """A track, whose range changes from row to row, is taken for a curve unless it has weather."""
    sheet = source.overview
    signals = checks.without_other_losses(sheet, value_columns(sheet, SIGNALS, settings.subject))
    if not (signals and has_times(sheet)):
        return False
    return all(sheet.has(*group) for group in _WEATHER) or (
        at_fixed_ranges(sheet) and not coordinates_of(sheet)
    )


def _read_netcdf(source: InputFile) -> xr.Dataset:
    along = TIME_DIMENSION, _OTHER_DIMENSIONS
    return _read_sheet(sheet_of_variables(source.netcdf, source.log, SIGNALS, along))


LOG_NETCDF = Format(
    "netCDF log of a link",
    _read_netcdf,
    lambda source: source.is_netcdf and _holds_log(source),
    by_headings=True,
)
LOG_TABLE = Format("Log of a link", lambda source: _read_sheet(source.sheet()), _holds_log, by_headings=True)
