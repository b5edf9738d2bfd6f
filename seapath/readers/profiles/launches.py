"""Files that hold several launches, or an ascent with its descent. Merged, they would make false ducts."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from seapath.arrays import Floats
from seapath.atmosphere.table import Table
from seapath.readers.formats import Format, InputFile
from seapath.readers.reading import Log
from seapath.readers.tables import series
from seapath.readers.tables.columns import candidates
from seapath.readers.tables.dates import from_parts
from seapath.readers.tables.layout.cells import MONTHS
from seapath.readers.tables.layout.numbers import numbers_in
from seapath.readers.tables.quantities.general import HEIGHT, PRESSURE, RANGE
from seapath.readers.tables.sheet import Sheet
from seapath.readers.tables.times import ANY_TIME

_ALL = "all"
_WAY = re.compile(r"up|down|(?:a|de)sc(?:ent|ending)?", re.IGNORECASE)
#: A flight has turned once it has gone back by this share of its span. Less is noise, or a downdraught.
_TURN = 0.05
#: Rows in no order turn every row or two. The legs of a flight have at least this many, on average.
_ROWS_PER_LEG = 4
_ROWS_PER_STRAY = 20
#: The height of a drone that hovers wanders by about this much.
_HOVER_M = 1.0


@dataclass(frozen=True)
class Launch:
    """One of a file's profiles, not yet read. `name` is how the user chooses it, and `time` may be NaT."""

    name: str
    time: np.datetime64
    read: Callable[[Log], Table]
    station: str = ""


@dataclass(frozen=True, kw_only=True)
class ProfileFormat(Format[Any]):
    """`read` gives the one profile that the user chooses, and `launches` lists them all."""

    launches: Callable[[InputFile], Sequence[Launch]]


def format_of_launches(
    name: str, launches: Callable[[InputFile], Sequence[Launch]], recognises: Callable[[InputFile], object]
) -> ProfileFormat:
    def read(source: InputFile) -> Table:
        found = launches(source)
        return found[choose_launch(source.log, [launch.name for launch in found])].read(source.log)

    return ProfileFormat(name, read, recognises, launches=launches)


def choose_launch(log: Log, names: Sequence[str]) -> int:
    """Its place in the list. Namesakes are numbered."""
    seen: Counter[str] = Counter()
    options = []
    for name in names:
        seen[name] += 1
        options.append(name if seen[name] == 1 else f"{name}.{seen[name]}")
    if len(options) == 1:
        return 0
    doubt = f"The file holds {len(options):,} soundings."
    return options.index(log.choose("sounding", "Sounding (UTC)", options, None, doubt))


def choose_station(log: Log, stations: Sequence[str]) -> list[int]:
    """The places in the list of one station's launches."""
    names = sorted(set(stations))
    station = names[0]
    if len(names) > 1 or (station and "station" in log.answers):
        doubt = f"The file holds soundings from {len(names):,} stations."
        station = log.choose("station", "Station", names, None, doubt)
    return [index for index, name in enumerate(stations) if name == station]


def blocks(starts: Iterable[int], lines: Sequence[str]) -> list[range]:
    """The lines of each sounding, from the first of each."""
    return [range(start, end) for start, end in pairwise([*starts, len(lines)])]


def launch_time(year: str, month: str, day: str, hour: str, minute: str = "0") -> np.datetime64:
    """The month may be a name. NaT if the parts make no time."""
    names = MONTHS.split("|")
    number = names.index(month.lower()) + 1 if month.lower() in names else month
    return from_parts(*numbers_in([year, str(number), day, hour, minute], ".")[:, None])[0]


def dividing_columns(sheet: Sheet) -> list[int]:
    """Those of name, time or place that divide the table into several launches."""
    vertical = _vertical(sheet)
    named = series.headed(sheet, f"{series.STATION}|{series.LAUNCH}|{series.ANY_NAME}")
    named += [i for i, column in enumerate(sheet.columns) if all(map(_WAY.fullmatch, column))]
    placed = series.headed(sheet, f"{ANY_TIME}|{series.POSITION}") + candidates(sheet, RANGE)
    varying = filter(sheet.varies, sorted({*named, *placed} - {*vertical})) if vertical else ()
    return [i for i in varying if _divides(sheet, i, sheet.rough_numbers(vertical[0]), i in named)]


def one_launch(sheet: Sheet) -> Sheet:
    """The rows of the launch that the user chooses, if there are several."""
    vertical = _vertical(sheet)
    if dividing := dividing_columns(sheet):
        sheet = sheet.only(series.choose_group(sheet, dividing, "sounding"))
    return _in_order_of_time(sheet, vertical[0]) if vertical else sheet


def _vertical(sheet: Sheet) -> list[int]:
    return candidates(sheet, HEIGHT) or candidates(sheet, PRESSURE)


def _in_order_of_time(sheet: Sheet, vertical: int) -> Sheet:
    """Undo a sort by height, which hides the turns of a flight."""
    steps = np.diff(sheet.rough_numbers(vertical))
    if np.any(steps > 0) and np.any(steps < 0):
        return sheet
    for index in series.headed(sheet, ANY_TIME):
        cells = sheet.columns[index]
        if len(set(cells)) == len(cells):
            times = sheet.rough_numbers(index) if index in sheet.numeric else np.array(cells, object)
            order = np.argsort(times, kind="stable")
            # A clock that passes midnight breaks the order once. A descent among an ascent does so often.
            return sheet.only(order) if np.count_nonzero(np.abs(np.diff(order)) > 1) > 1 else sheet
    return sheet


def _divides(sheet: Sheet, index: int, level: Floats, is_name: bool) -> bool:
    """Whether rows with different cells cover the same heights. The time of each level does not divide."""
    if 2 * len(set(sheet.columns[index])) > sheet.lines.size:
        return False
    level = HEIGHT.valid(level) if np.fmax.reduce(HEIGHT.valid(level)) > 0 else level
    rows = list(series.groups(sheet, [index]).values())
    spans = np.nan_to_num([np.fmax.reduce(level[part]) - np.fmin.reduce(level[part]) for part in rows])
    whole = np.fmax.reduce(level) - np.fmin.reduce(level)
    cells = np.array(sheet.columns[index], object)
    jumps = np.abs(np.diff(level))[cells[1:] != cells[:-1]]
    if not is_name and jumps.size == len(rows) - 1 and not np.any(jumps > whole / 4):
        return False  # the hour or the place changes in mid-flight
    overlap = spans.sum() - whole
    return bool(overlap > 0 if is_name else overlap > np.sort(spans)[-2] / 2 and np.median(spans) > whole / 4)


def one_leg(height_m: Floats, lines: np.ndarray, log: Log) -> np.ndarray:
    """The rows of one ascent or descent, where the heights in the order of the file show several."""
    every_row = np.arange(height_m.size)
    turns = _turns(height_m) if height_m.size else []
    # A single step is the jump from the end of one launch to the start of the next.
    legs = [(start, end) for start, end in pairwise(turns) if end - start > 1]
    ways = ["ascent" if height_m[end] > height_m[start] else "descent" for start, end in legs]
    strays = np.ones(height_m.size, bool)
    for start, end in legs:
        strays[start : end + 1] = False
    if len(legs) == 1 and 1 < strays.sum() < height_m.size / 3 and len(turns) > 2:
        log.warn("mixed-launches", "Some heights are out of order. Remove any rows of another launch.")
    # Rows in no order often make a peak or a dip, and seldom two stretches that go the same way.
    in_order = height_m.size >= (_ROWS_PER_LEG - (len(set(ways)) == 1)) * len(legs)
    covered = sum(abs(height_m[end] - height_m[start]) for start, end in legs)
    if len(legs) < 2 or not in_order or covered <= np.ptp(height_m) or _jumps_often(turns, legs, lines.size):
        return every_row
    names = [way + f" {ways[: n + 1].count(way)}" * (ways.count(way) > 1) for n, way in enumerate(ways)]
    doubt = f"The heights show {len(legs):,} ascents or descents, which cannot be merged."
    usual = "ascent" if names == ["ascent", "descent"] else None
    name = log.choose("leg", "Part of the flight", [*names, _ALL], usual, doubt)
    if name == _ALL:
        return every_row
    start, end = legs[names.index(name)]
    if "leg" not in log.answers:
        log.warn("ascent-taken", "The ascent is used. To use the descent instead, choose leg=descent.")
    rows = start + _advancing(height_m[start : end + 1] * (1 if name.startswith("ascent") else -1))
    log.skip(f"not part of the {name}", np.delete(lines, np.s_[start : end + 1]))
    log.skip(f"the {name} pauses or turns back", np.delete(lines, rows))
    return rows


def _jumps_often(turns: list[int], legs: list[tuple[int, int]], rows: int) -> bool:
    """More than once between launches, but for a stray height in a long log."""
    return len(turns) - 1 - len(legs) > len(legs) - 1 + rows // _ROWS_PER_STRAY


def _advancing(onward_m: Floats) -> np.ndarray:
    """The last row at each height, so that the time in which a drone waits or hovers is left out."""
    if np.all(np.diff(onward_m) > 0):
        return np.arange(onward_m.size)
    steps = np.minimum.accumulate(onward_m[::-1])[::-1] // _HOVER_M
    return np.flatnonzero(np.append(np.diff(steps) > 0, True))


def _turns(height_m: Floats) -> list[int]:
    """The rows of the lowest and the highest points, by turns."""
    heights, least = height_m.tolist(), _TURN * np.ptp(height_m)
    turns: list[int] = []
    low = high = way = 0
    for row, height in enumerate(heights):
        low, high = row if height < heights[low] else low, row if height > heights[high] else high
        if way <= 0 and height - heights[low] > least:
            turns.append(low)
            way, high = 1, row
        elif way >= 0 and heights[high] - height > least:
            turns.append(high)
            way, low = -1, row
    return [*turns, high if way > 0 else low]
