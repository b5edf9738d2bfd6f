"""From the levels of any profile to a table of M, with the doubts that the user should hear."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from seapath.arrays import Floats
from seapath.atmosphere.table import MAX_POINTS, THINNEST_LAYER_M, Table
from seapath.readers.profiles.launches import one_leg
from seapath.readers.reading import Log
from seapath.readers.tables import shapes
from seapath.readers.tables.columns import require, usable_rows
from seapath.readers.tables.quantities.general import HEIGHT, M

#: Few coastal stations stand higher.
_HIGHEST_COAST_M = 100.0
#: The sharpest real layers aloft change by about half an M-unit a metre. A jump this large at twice
#: that rate is more likely two instruments that disagree.
_SUSPECT_JUMP_M_UNITS = 10.0
_SUSPECT_GRADIENT = 1.0
#: Beneath this an evaporation duct really is that steep.
_SEA_SKIN_M = 1.0
#: No duct is this deep, so M that ends lower than it began over such a span is probably N.
_DEEPEST_DUCT_M = 2000.0
#: Nor does M fall all the way through more than this.
_THICKEST_LAYER_M = 500.0
#: M taken for N rises by 0.275 M-units/m. Subrefraction as strong does not go on for this many M-units.
_STEEPEST_RISE, _LEAST_RISE_M_UNITS = 0.24, 60.0
_OTHER_LAUNCH_M_UNITS = 1.0
#: A sonde's height is rounded, and repeats now and then. More repeats than this share are something else.
_ROUNDING_REPEATS = 0.2


@dataclass(frozen=True)
class Levels:
    """The rows of a profile, in any order, with the lines that they came from."""

    lines: np.ndarray
    height_m: Floats
    m_units: Floats
    from_weather: bool = False

    def __getitem__(self, rows: np.ndarray | slice) -> Self:
        return replace(self, lines=self.lines[rows], height_m=self.height_m[rows], m_units=self.m_units[rows])


def as_table(levels: Levels, log: Log) -> Table:
    """The usable levels, from the lowest up."""
    levels = levels[usable_rows(log, levels.lines, {HEIGHT: levels.height_m, M: levels.m_units})]
    levels = levels[one_leg(levels.height_m, levels.lines, log)]
    levels = _without_repeats(levels[np.argsort(levels.height_m, kind="stable")], log)
    require(levels.lines.size, 2, "A profile", log)
    levels = _within_limit(_with_steps_checked(levels, log), log)
    table = Table(height_m=tuple(levels.height_m.tolist()), m_units=tuple(levels.m_units.tolist()))

    lowest, highest = table.height_m[0], table.height_m[-1]
    log.understood.append(f"{levels.lines.size:,} levels, from {lowest:g} to {highest:g} m above the sea.")
    if lowest > _HIGHEST_COAST_M:
        told = f"The profile starts {lowest:.0f} m above the sea."
        log.warn("high-station", f"{told} An inland or high station may not represent the air over the sea.")
    _check_shape(levels, log)
    log.warnings.extend(table.notes())
    return table


def _check_shape(levels: Levels, log: Log) -> None:
    span_m, rise = np.ptp(levels.height_m), levels.m_units[-1] - levels.m_units[0]
    never_rises = np.all(np.diff(levels.m_units) < 0)
    if rise < 0 and span_m > (_THICKEST_LAYER_M if never_rises else _DEEPEST_DUCT_M):
        log.warn("n-taken-as-m", "M is lower at the top than at the bottom. Check that the column is not N.")
    if rise > max(_LEAST_RISE_M_UNITS, _STEEPEST_RISE * span_m):
        told = f"M rises by {rise / span_m:.3g} M-units/m on average, and by 0.118 in standard air."
        log.warn("m-taken-as-n", f"{told} Check the unit of height, and that a column named N is not M.")
    if shapes.alternates(levels.height_m, levels.m_units, _OTHER_LAUNCH_M_UNITS):
        log.warn("mixed-launches", "M alternates, which makes false ducts. Check that this is one launch.")


def _without_repeats(levels: Levels, log: Log) -> Levels:
    repeats = np.append(False, np.diff(levels.height_m) < THINNEST_LAYER_M)[: levels.lines.size]
    conflicts = np.flatnonzero(repeats[1:] & (np.diff(levels.m_units) != 0))
    if conflicts.size:
        first = conflicts[0]
        rows = f"Lines {levels.lines[first]} and {levels.lines[first + 1]} repeat the height"
        doubt = f"{rows} {levels.height_m[first]:g} m with different values. They may be of two profiles."
        usual = "first" if levels.from_weather and repeats.mean() < _ROUNDING_REPEATS else None
        keep = log.choose("repeats", "Row to keep at a repeated height", ("first", "last"), usual, doubt)
        if keep == "last":
            repeats = np.roll(repeats, -1)
    log.skip("another row has the same height", levels.lines[repeats])
    return levels[~repeats]


def _suspect_steps(levels: Levels) -> np.ndarray:
    """The levels from which M jumps to the next."""
    least = np.maximum(_SUSPECT_JUMP_M_UNITS, _SUSPECT_GRADIENT * np.diff(levels.height_m))
    return np.flatnonzero((np.abs(np.diff(levels.m_units)) > least) & (levels.height_m[:-1] > _SEA_SKIN_M))


def _with_steps_checked(levels: Levels, log: Log) -> Levels:
    advice = ""
    if 0 in _suspect_steps(levels) and levels.lines.size > 2:
        if log.choose("first_level", "Doubtful first level", ("keep", "drop"), "keep") == "drop":
            log.skip("the doubtful first level", levels.lines[:1])
            levels = levels[1:]
        else:
            advice = " Choose first_level=drop to leave out the first level."
    if (steps := _suspect_steps(levels)).size:
        step = levels[steps[0] : steps[0] + 2]
        more = f", the lowest of {steps.size:,} such steps" if steps.size > 1 else ""
        (low, high), (change,) = step.height_m, np.diff(step.m_units)
        told = f"M changes by {change:+.0f} M-units from {low:g} to {high:g} m"
        log.warn("sharp-step", f"{told}{more}. Such a sharp step may be a measurement error.{advice}")
    return levels


def _within_limit(levels: Levels, log: Log) -> Levels:
    """The lowest levels matter most, so only the upper ones are thinned."""
    count, whole = levels.lines.size, MAX_POINTS // 2
    if count <= MAX_POINTS:
        return levels
    told = f"The file has {count:,} levels, and the limit is {MAX_POINTS:,}."
    log.warn("levels-thinned", f"{told} Some above {levels.height_m[whole]:g} m are left out.", "info")
    return levels[np.append(np.arange(whole), np.linspace(whole, count - 1, MAX_POINTS - whole).astype(int))]
