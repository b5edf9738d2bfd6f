"""A profile in a table with headings: M, or N, or pressure, temperature and humidity."""

import re
from dataclasses import replace
from functools import partial

import numpy as np

from seapath.arrays import Floats
from seapath.atmosphere.refractivity import modified
from seapath.atmosphere.table import Table
from seapath.errors import InputError
from seapath.readers.formats import InputFile
from seapath.readers.profiles import air
from seapath.readers.profiles.launches import Launch, ProfileFormat, dividing_columns, one_launch
from seapath.readers.profiles.levels import Levels, as_table
from seapath.readers.reading import Log, NeedsChoice
from seapath.readers.tables.columns import NONE, Evidence, candidates, take, usable_rows
from seapath.readers.tables.dates import NO_TIME
from seapath.readers.tables.from_netcdf import VERTICAL_DIMENSION, sheet_of_variables
from seapath.readers.tables.humidity import humidity_columns, offer_humidity, vapour_hpa
from seapath.readers.tables.layout.numbers import is_number
from seapath.readers.tables.quantities import general
from seapath.readers.tables.quantities.general import HEIGHT, HUMIDITIES, PRESSURE, TEMPERATURE, M, N
from seapath.readers.tables.quantities.labels import Quantity, words
from seapath.readers.tables.quantities.weather import SEA_TEMPERATURE, WIND_SPEED
from seapath.readers.tables.series import LAUNCH, STATION, groups, headed
from seapath.readers.tables.sheet import Sheet
from seapath.readers.tables.times import ANY_TIME, times_of

_WEATHER, _DATE_ORDER = "weather", "date_order"
_ABOVE_GROUND = re.compile("agl|ground|take ?off|relative")
#: No sonde is silent for this long in one flight.
_PAUSE = np.timedelta64(30, "m")


def read_sheet_as_profile(sheet: Sheet) -> Table:
    sheet, log = one_launch(sheet), sheet.log
    doubt = "No heading names M, N, or temperature and humidity."
    given = log.offer("quantity", "The table gives", ("M", "N", _WEATHER), _given_quantity(sheet), doubt)
    if given == _WEATHER:
        return as_table(_weather_levels(sheet), log)
    height = _heights(sheet)
    values = take(sheet, M if given == "M" else N) if given else height
    log.settle()
    if given == "M":
        return as_table(Levels(sheet.lines, height, values), log)
    log.understood.append("M is N plus 0.157 M-units/m for the Earth's curvature.")
    usable = usable_rows(log, sheet.lines, {HEIGHT: height, N: values})
    return as_table(Levels(sheet.lines, height, modified(N.valid(values), HEIGHT.valid(height)))[usable], log)


def _heights(sheet: Sheet, evidence: Evidence | None = None) -> Floats:
    """With `evidence` from the pressures, the table may have none."""
    height = take(sheet, HEIGHT, optional=evidence is not None, evidence=evidence)
    headings = (words(sheet.labels[index]) for index, what in sheet.taken.items() if what == HEIGHT.label)
    if any(map(_ABOVE_GROUND.search, headings)):
        sheet.log.warn("heights-above-ground", "Heights above the ground are taken as heights above the sea.")
    return height


def _given_quantity(sheet: Sheet) -> str | None:
    """The file's own M or N comes before the weather, unless that letter seems to mean something else."""
    lettered = [(quantity, index) for quantity in (M, N) for index in candidates(sheet, quantity)]
    for quantity, index in lettered:
        if quantity.is_named_in(sheet.labels[index]) or _like_air(sheet.numbers(index)):
            return quantity.label
    has_temperature = candidates(sheet, TEMPERATURE)
    if lettered and not (has_temperature and _humidity(sheet)):
        return lettered[0][0].label
    return _WEATHER if has_temperature else None


def _like_air(values: Floats) -> bool:
    """As large as refractivity is, and not a count of the rows."""
    return bool(np.fmax.reduce(values) >= N.least_peak and not np.all(np.diff(values) == 1))


def _humidity(sheet: Sheet) -> Quantity | None:
    """The measure that most rows have, and of those the first that states its unit."""
    filled = {
        measure: (
            sum(map(is_number, sheet.log.paced(sheet.columns[index]))),
            bool(measure.unit_in(sheet.labels[index])),
        )
        for measure, index in humidity_columns(sheet, HUMIDITIES)
    }
    return max(filled, key=filled.__getitem__, default=None)


def _weather_levels(sheet: Sheet) -> Levels:
    log = sheet.log
    pressure, temperature = take(sheet, PRESSURE, optional=True), take(sheet, TEMPERATURE)
    height = _heights(sheet, lambda heights: air.units_by_pressure(heights, pressure, temperature))
    measure = offer_humidity(sheet, HUMIDITIES, _humidity(sheet))
    humidity = take(sheet, measure) if measure else temperature
    log.settle()
    assert measure
    if log.chosen(PRESSURE.key) == NONE:
        pressure = air.standard_pressure_hpa(height, log)
    vapour = vapour_hpa(measure, humidity, pressure, temperature)
    return air.levels_from_weather(log, sheet.lines, height, pressure, temperature, vapour)


def _is_profile(source: InputFile) -> bool:
    """The air, against a height or a pressure that varies. A lone letter such as N or T is no proof."""
    sheet = source.overview
    has_air = sheet.has(M, N) or (sheet.has(TEMPERATURE) and (sheet.has(*HUMIDITIES) or sheet.has(PRESSURE)))
    has_field = any(each.is_named_in(label) for each in general.CURVE_VALUES for label in sheet.labels)
    vertical = candidates(sheet, HEIGHT) or candidates(sheet, PRESSURE)
    at_sea = sheet.has(SEA_TEMPERATURE) and sheet.has(WIND_SPEED) and not sheet.has(HEIGHT)
    return has_air and any(map(sheet.varies, vertical)) and not (has_field or at_sea)


def _row_times(sheet: Sheet) -> np.ndarray:
    """NaT if the table gives no date, or several that disagree, since a profile can do without."""
    answers = {
        key: answer for key, answer in sheet.log.answers.items() if key != "time" or answer in sheet.names
    }
    found = []
    for column in [{}, *({"time": sheet.names[index]} for index in headed(sheet, ANY_TIME))]:
        try:
            times = times_of(replace(sheet, log=(log := Log(column | answers)), time_columns=set()))
        except InputError as fault:
            if any(each.key == _DATE_ORDER and not each.value for each in getattr(fault, "choices", ())):
                raise
            continue
        sheet.log.adopt(log.choices)
        if not column:
            return times
        found += [times] * (not np.isnat(times).all())
    agree = found and np.ptp([np.sort(times)[0] for times in found]) <= _PAUSE
    return found[0] if agree else np.full(sheet.lines.size, NO_TIME)


def _sheet_launches(sheet: Sheet) -> list[Launch]:
    """As its columns divide it, or else as long pauses between its rows do."""
    times, dividing = _row_times(sheet), dividing_columns(sheet)
    stations = headed(sheet, STATION)[:1]
    parts = np.split(np.arange(times.size), np.flatnonzero(np.abs(np.diff(times)) > _PAUSE) + 1)
    if dividing:
        parts = list(map(np.array, groups(sheet, dividing).values()))

    def read(rows: np.ndarray, log: Log) -> Table:
        return read_sheet_as_profile(replace(sheet, log=log).only(rows))

    return [
        Launch(
            f"{sheet.log.row_name} {sheet.lines[rows[0]]}",
            np.sort(times[rows])[0],
            partial(read, rows),
            "".join(sheet.columns[index][rows[0]] for index in stations),
        )
        for rows in parts
    ]


def _netcdf_sheet(source: InputFile, log: Log) -> Sheet:
    return sheet_of_variables(source.netcdf, log, (TEMPERATURE, M, N), (VERTICAL_DIMENSION,))


def _netcdf_launches(source: InputFile) -> list[Launch]:
    """One for each place along the dimension of time or launch, if there is one."""
    try:
        return _sheet_launches(_netcdf_sheet(source, Log(source.log.answers)))
    except NeedsChoice as question:
        asked = [choice for choice in question.choices if choice.value is None]
        if (
            len(asked) > 1
            or not re.fullmatch(f"{ANY_TIME}|{LAUNCH}", words(asked[0].key))
            or asked[0].key == _DATE_ORDER
        ):
            raise

    def sheet_at(option: str, log: Log) -> Sheet:
        log.answers[asked[0].key] = option
        return _netcdf_sheet(source, log)

    def read(option: str, log: Log) -> Table:
        return read_sheet_as_profile(sheet_at(option, log))

    return [
        Launch(
            option, np.sort(_row_times(sheet_at(option, Log(source.log.answers))))[0], partial(read, option)
        )
        for option in source.log.paced(asked[0].options, 1)
    ]


PROFILE_NETCDF = ProfileFormat(
    "netCDF profile",
    lambda source: read_sheet_as_profile(_netcdf_sheet(source, source.log)),
    lambda source: source.is_netcdf and _is_profile(source),
    by_headings=True,
    launches=_netcdf_launches,
)
PROFILE_TABLE = ProfileFormat(
    "table",
    lambda source: read_sheet_as_profile(source.sheet()),
    _is_profile,
    by_headings=True,
    launches=lambda source: _sheet_launches(source.sheet()),
)
