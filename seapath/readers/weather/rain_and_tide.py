"""Rain and the tide in weather records. A doubt about either leaves it out, and never stops the reading."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from seapath.arrays import Floats
from seapath.errors import InputError
from seapath.readers.reading import Log, listed
from seapath.readers.tables.columns import NONE, has_readings, in_own_unit, stated_unit
from seapath.readers.tables.quantities.labels import Quantity, words
from seapath.readers.tables.quantities.weather import RAIN_AMOUNT, RAIN_RATE, SEA_LEVEL
from seapath.readers.tables.sheet import Sheet
from seapath.results import described

_UNKNOWN = "unknown"
_PER_RECORD, _PER_HOUR, _RUNNING = "amount per record", "amount per hour", "running total"
_RATE = re.compile(r"\b(?:rate|intensity|flux)\b|(?<=rain)rate")
_ACCUMULATED = re.compile(r"\b(?:acc\b|accum|cum|running|since|today|event|storm|week|month|year|ytd|season)")
_PERIOD = re.compile(r"(?<![\d.])(\d+) ?(min|h|d)(?:utes?|s|rs?|ours?|ays?)?\b")
_PERIOD_HOURS = {"min": 1 / 60, "h": 1.0, "d": 24.0}
#: Weather Underground's `rainin` is the last hour's.
_NAMED_PERIODS_H = {r"\bhour|^rainin$": 1.0, r"\bda(?:y|ily)": 24.0}
#: Rain that is counted afresh in each record falls about as often as it rises. A running total seldom falls.
_LEAST_SHARE_FALLING = 0.25
#: The logger's interval is the median of this many steps, so that a gap is not taken for it.
_STEPS = 9


def leave_out(quantity: Quantity, reason: str, log: Log) -> None:
    log.warn(f"{quantity.key.replace('_', '-')}-unread", f"The {quantity.label} is not read. {reason}")


def optional_columns(sheet: Sheet) -> tuple[dict[Quantity, Floats], float | None]:
    """A table's rain and sea level, and the hours that its heading says an amount of rain covers."""
    columns, period_h = dict[Quantity, Floats](), None
    if (index := _column(sheet, SEA_LEVEL)) is not None:
        columns |= _values(sheet, index, SEA_LEVEL)
    if (index := _column(sheet, RAIN_RATE)) is not None:
        columns |= _values(sheet, index, RAIN_RATE, RAIN_AMOUNT)
        period_h = _stated_period_h(words(sheet.labels[index]))
    return columns, period_h


def _stated_period_h(heading: str) -> float | None:
    """Infinite for a heading that may mean a running total."""
    if period := _PERIOD.search(heading):
        return int(period[1]) * _PERIOD_HOURS[period[2]] or None
    named = (hours for pattern, hours in _NAMED_PERIODS_H.items() if re.search(pattern, heading))
    return next(named, np.inf if _ACCUMULATED.search(heading) else None)


def _column(sheet: Sheet, quantity: Quantity) -> int | None:
    """Of several, a rate of rain comes before an amount, and a measured tide before a predicted one."""
    log, labels = sheet.log, [words(label) for label in sheet.labels]
    free = [index for index in sheet.numeric if index not in {*sheet.taken, *sheet.time_columns}]
    found = [index for index in free if quantity.heads(_RATE.sub("", labels[index]))]
    if not found and quantity.key not in log.answers:
        return None
    for test in (
        lambda index: has_readings(sheet, index, quantity),
        lambda index: not re.search("predict|forecast|astronom", labels[index]),
        lambda index: quantity.unit_in(labels[index]),
        lambda index: "precip" in labels[index],  # It includes the showers, which some list apart from rain.
    ):
        found = list(filter(test, found)) or found
    only = sheet.names[found[0]] if len(found) == 1 else NONE
    options = [*(sheet.names[index] for index in free), NONE]
    name = log.offer(quantity.key, f"Column of {quantity.label}", options, only)
    if len(found) > 1 and quantity.key not in log.answers:
        names = listed([sheet.names[index] for index in found])
        leave_out(quantity, f"Several columns could hold it. Choose {quantity.key} from: {names}.", log)
    return sheet.names.index(name) if name in options[:-1] else None


def _values(sheet: Sheet, index: int, *measures: Quantity) -> dict[Quantity, Floats]:
    """As the first of the `measures` whose unit the column has. The values never tell the unit."""
    log, first, key = sheet.log, measures[0], f"{measures[0].key}_unit"
    if not has_readings(sheet, index, measures[-1]) and np.nanmax(np.abs(sheet.rough_numbers(index))) > 0:
        return {}
    by_unit = {unit.name: measure for measure in measures for unit in measure.units}
    try:
        headed = measures[:1] if _RATE.search(words(sheet.labels[index])) else measures
        stated = [own.name for each in headed if (own := stated_unit(sheet, index, each))]
        found = next((unit for unit in (*stated, sheet.usual_units[index]) if unit in by_unit), _UNKNOWN)
        unit = log.offer(key, f"Unit of {first.label}", [*by_unit, _UNKNOWN], found)
        if unit not in by_unit:
            problem = f"The column {sheet.names[index]!r} has no known unit."
            raise InputError(f"{problem} Choose {key} from: {', '.join(by_unit)}.")
        # In a log of its own, where a question or a skipped value does not count against the record.
        aside = replace(sheet, log=Log(log.answers | {key: unit}))
        values = in_own_unit(aside, index, by_unit[unit])
        aside.log.settle()
    except InputError as fault:
        leave_out(first, str(fault), log)
        return {}
    cells = zip(sheet.lines.tolist(), sheet.columns[index], sheet.rough_numbers(index), strict=True)
    if odd := [line for line, cell, value in cells if np.isnan(value) and re.search(r"\d", cell)]:
        told = f"The {first.label} is not a plain number on {log.row_name} {listed(odd)}"
        log.warn("not-a-number", f"{told}, and is taken as missing there. Write it as in -0.5.")
    log.understood += aside.log.understood
    log.warnings += [note for note in aside.log.warnings if note not in log.warnings]
    return {by_unit[unit]: values}


def rain_and_tide(
    times: np.ndarray, columns: Mapping[Quantity, Floats], rain_period_h: float | None, log: Log
) -> dict[str, xr.Variable]:
    """The variables that have any value, from columns in order of time."""
    blank = np.full(times.size, np.nan)
    rate = columns.get(RAIN_RATE, blank)
    if not np.isnan(columns.get(RAIN_AMOUNT, blank)).all():
        rate = RAIN_RATE.valid(_rate_mm_h(times, columns[RAIN_AMOUNT], rain_period_h, log))
    variables = {
        "rain_rate": described("time", rate, "mm/h", "Rain rate"),
        "sea_level": described("time", columns.get(SEA_LEVEL, blank), "m", "Sea level"),
    }
    return {name: variable for name, variable in variables.items() if variable.notnull().any()}


def _rate_mm_h(times: np.ndarray, amount_mm: Floats, period_h: float | None, log: Log) -> Floats:
    steps_h = pd.Series(times).diff() / pd.Timedelta(hours=1)
    interval_h = steps_h.rolling(_STEPS, min_periods=1, center=True).quantile(0.5, "lower").to_numpy()
    usual_h = float(pd.Series(interval_h).median())
    rises_mm = pd.Series(amount_mm).diff().to_numpy()
    after_rain = rises_mm[1:][(amount_mm[:-1] > 0) & ~np.isnan(rises_mm[1:])]
    # A window that is longer than the step holds its value too, but fewer steps than a total does.
    overlaps = period_h is not None and usual_h < period_h <= 1
    seldom_falls = after_rain.size > 1 and np.mean(after_rain < 0) < _LEAST_SHARE_FALLING and not overlaps

    hours = {_PER_RECORD: interval_h, _PER_HOUR: 1.0}
    found = _PER_RECORD if period_h is None or period_h == usual_h else _UNKNOWN
    if period_h is not None and period_h <= 1:
        found = _PER_HOUR if period_h == 1 else f"amount per {60 * period_h:g} min"
        hours[found] = period_h
    if seldom_falls or (found == _PER_RECORD and np.isnan(usual_h)):
        found = _UNKNOWN
    meaning = log.offer("rain_as", "Rain as", [*hours, _RUNNING, _UNKNOWN], found)
    if meaning not in (*hours, _RUNNING):
        doubt = "It may be a running total, or the amount in each record."
        leave_out(RAIN_RATE, f"{doubt} Choose rain_as from: {', '.join([*hours, _RUNNING])}.", log)
        return np.nan * amount_mm
    log.understood.append(f"The rain rate comes from the {meaning}.")
    if meaning != _PER_HOUR and usual_h > 1:
        told = f"The rain rate is a mean over {usual_h:g} hours, which hides heavy showers."
        log.warn("rain-averaged", f"{told} Use hourly records if rain matters.")
    if meaning != _RUNNING:
        return amount_mm / hours[meaning]
    # A gauge that is reset starts from zero. A smaller fall is evaporation or noise.
    fallen_mm = np.where(amount_mm < -rises_mm, amount_mm, np.maximum(rises_mm, 0))
    return np.where(steps_h < 2 * interval_h, fallen_mm / steps_h, np.nan)
