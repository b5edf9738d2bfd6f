"""Which rows make a record: those of one station, at one time."""

from collections.abc import Mapping

import numpy as np

from seapath.arrays import Floats
from seapath.readers.reading import Log
from seapath.readers.tables import series
from seapath.readers.tables.quantities.labels import Quantity
from seapath.readers.tables.quantities.weather import OPTIONAL
from seapath.readers.tables.sheet import Sheet

#: A few times repeat when a clock is set back. More than this share is another fault.
_FEW_REPEATS = 0.2
#: A sensor moves this much with the waves, and the next is farther down.
_SAME_LEVEL_M = 2.0
SURFACE_LAYER_M = 10.0
#: In degrees: a buoy swings less than this at its mooring, and no ship makes that in an hour.
_MOORING_DEG = 0.6


def one_station(sheet: Sheet, times: np.ndarray) -> tuple[Sheet, np.ndarray]:
    """The rows of one station and their times, where names or positions show that there are several."""
    count = sheet.lines.size
    named = [i for i in series.headed(sheet, series.STATION) if len(set(sheet.columns[i]) - {""}) > 1]
    named += [i for i in series.headed(sheet, series.ANY_NAME) if 1 < len(set(sheet.columns[i])) <= count / 2]
    placed = [i for i in series.headed(sheet, series.POSITION) if i in sheet.numeric]
    if not named and not (any(map(sheet.varies, placed)) and _leaps(sheet, placed, times)):
        return sheet, times
    if not named and len(series.groups(sheet, placed)) > count / 2:
        sheet.log.warn("mixed-stations", "The position jumps. Check that all rows are of one station.")
        return sheet, times
    rows = series.choose_group(sheet, named[:1] or placed, "station")
    return sheet.only(rows), times[rows]


def _leaps(sheet: Sheet, columns: list[int], times: np.ndarray) -> bool:
    """Whether the position changes in no time, or from one mooring to another."""
    order = np.argsort(times, kind="stable")[: np.count_nonzero(~np.isnat(times))]
    place = np.array([sheet.rough_numbers(index)[order] for index in columns])
    place = np.where(np.abs(place) <= 360, place, np.nan)
    moved = np.nan_to_num(np.abs((np.diff(place) + 180) % 360 - 180)).max(axis=0)
    hours = np.diff(times[order]) / np.timedelta64(1, "h")
    if not moved.size:
        return False
    moored = np.mean(moved == 0) > 0.5
    too_far = moved > _MOORING_DEG * (1 if moored else np.maximum(hours, 1))
    return bool(too_far.any() or np.mean((hours == 0) & (moved > 0)) > _FEW_REPEATS)


def one_per_time(
    times: np.ndarray, lines: np.ndarray, columns: Mapping[Quantity, Floats], log: Log, level_m: Floats | None
) -> tuple[np.ndarray, np.ndarray, dict[Quantity, Floats]]:
    """In order of time. Rows that share a time are joined if they complete one another, and never mixed."""
    order = np.argsort(times, kind="stable")
    first = np.append(True, np.diff(times[order]).astype(int) > 0)[: times.size]
    if first.all():
        return times[order], lines[order], {quantity: values[order] for quantity, values in columns.items()}
    starts, record = np.flatnonzero(first), np.cumsum(first) - 1
    table = np.array([values[order] for values in columns.values()])
    decides = np.array([quantity not in OPTIONAL for quantity in columns])
    if level_m is not None and np.any(np.diff(level_m[order])[~first[1:]]):
        for quantity, values in zip(columns, table, strict=True):
            if quantity not in OPTIONAL:
                _keep_nearest_surface(quantity, values, level_m[order], log)

    def in_conflict() -> np.ndarray:
        return np.fmin.reduceat(table, starts, 1) < np.fmax.reduceat(table, starts, 1)

    differ = in_conflict()[decides].any(axis=0)
    if differ.any():
        clashing = differ[record]
        example = np.datetime_as_string(times[order][clashing][0], "m").replace("T", " ")
        doubt = f"{clashing.sum():,} rows have the same time but different values, as at {example}."
        parts = series.parts(times.astype(int), lines)
        if clashing.mean() > _FEW_REPEATS and parts:
            doubt += " The time starts again, so the file may hold several stations."
            rows = parts[log.choose("part", "Lines to read", parts, None, doubt)]
            own = {quantity: values[rows] for quantity, values in columns.items()}
            own_level_m = None if level_m is None else level_m[rows]
            return one_per_time(times[rows], lines[rows], own, log, own_level_m)
        usual = None if clashing.mean() > _FEW_REPEATS else "first"
        reason = f"{doubt} If a column holds the time of day, give it the heading time."
        keep = log.choose("repeats", "Row to keep at a repeated time", ("first", "last"), usual, reason)
        log.warn("repeated-times", f"{doubt} For each such time, the {keep} most complete row is used.")
        preferred = np.arange(record.size) * (1 if keep == "first" else -1)
        rank = np.lexsort((preferred, np.isnan(table[decides]).sum(0), record))
        clashing[rank[starts]] = False
        log.skip("another row has the same time", lines[order][clashing])
        table[:, clashing] = np.nan
    else:
        log.understood.append("Rows that share a time are one record.")
    joined = np.where(in_conflict(), np.nan, np.fmax.reduceat(table, starts, axis=1))
    return times[order][starts], lines[order][starts], dict(zip(columns, joined, strict=True))


def _keep_nearest_surface(quantity: Quantity, values: Floats, level_m: Floats, log: Log) -> None:
    """Blank the values of every sensor but the one that is nearest the surface."""
    distance = np.where(np.isnan(values), np.nan, np.abs(level_m))
    levels = np.unique(distance[~np.isnan(distance)])
    if not levels.size:
        return
    # Many levels are one sensor that moves; few are several sensors.
    farther = distance > levels[0] + (_SAME_LEVEL_M if levels.size > np.sqrt(values.size) else 0)
    values[farther] = np.nan
    sentence = f"The {quantity.label} is from the sensor nearest the surface, {levels[0]:g} m away."
    if levels[0] > SURFACE_LAYER_M:
        log.warn("far-sensor", sentence)
    elif farther.any():
        log.understood.append(sentence)
