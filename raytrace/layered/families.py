"""Put the legs together into every family of rays that joins the antennas."""

import math
from functools import partial

import numpy as np

from raytrace.geometry.antennas import altitudes_m
from raytrace.geometry.cubic import Cubic
from raytrace.geometry.locus import Locus, check_arrivals
from raytrace.layered.cells import CellRays, Cells, eigenrays
from raytrace.layered.column import AirColumn
from raytrace.layered.legs import TOLERANCE, Legs, on_ridge, tabulate
from seapath import Scenario
from seapath.errors import TooLargeError
from seapath.notes import info

#: About 1 GB while they are built. Antennas 0.5 m up in a 60 m duct need half of it at 500 km.
MAX_CELLS = 2_500_000
_RIDGE_NOTE = info("rays-on-maximum", "Both antennas lie on a maximum of M. Rays along it are left out.")
#: Shares of the range: a smaller step between cells is no break, and a smaller cell is noise.
_BREAK, _NOISE = 1e-6, 1e-7
#: Families that run on past this never meet, however close their ranges.
_UNBOUNDED_M = 1e7


def trace(scenario: Scenario) -> Locus:
    stop_m = scenario.range.stop_km * 1000
    column = AirColumn.between(scenario.atmosphere.profile(), *altitudes_m(scenario))
    legs = tabulate(column)
    trapped = legs.panel["above"] >= 0
    cycle_m = 2 * legs.range_m.sum(axis=0).min(axis=0)
    cycling = trapped & ~on_ridge(legs.intercept_m).all(axis=0)
    most_cycles = int(stop_m / cycle_m[cycling].min(initial=math.inf))
    # A cell holds four rays for each whole number of cycles between those that its two ends make.
    cycles_per_m = np.abs(np.diff(0.5 / legs.range_m[..., cycling].sum(axis=0), axis=0)).sum()
    check_arrivals(4 * cycles_per_m * scenario.range.ranges_m.sum(), scenario.range.count)
    cells = _families(column, legs, np.flatnonzero(cycling), most_cycles).split_at_folds()

    start, end = cells.range_m
    breaks = (np.abs(start[1:] - end[:-1]) > _BREAK * end[:-1]) | (end[:-1] > _UNBOUNDED_M)
    curve = np.cumsum(np.append(True, breaks | (np.diff(cells.bounces) != 0)))
    kept = np.flatnonzero(np.abs(end - start) > _NOISE * end)
    cells, joined = cells.take(kept), np.diff(curve[kept], prepend=0) == 0
    range_m = cells.range_m.copy()
    range_m[0, 1:] = np.where(joined[1:], range_m[1, :-1], range_m[0, 1:])  # no range falls between two cells

    ends = CellRays(cells, np.arange(kept.size), np.array([[0.0], [1.0]]))
    launch, arrival = ends.angles(column)
    return Locus(
        along_m=range_m,
        launch=launch,
        arrival=arrival,
        slowness=-ends.gap(column.level[column.tx]),
        intercept_m=cells.intercept_m,
        bounces=cells.bounces,
        joined=joined,
        blocked_m=math.inf,
        rays=partial(eigenrays, column, cells, Cubic.through(cells.range_m, cells.slope_m)),
        settings={"tracer": "layered", "ray_parameters": legs.panel.size, "tolerance": TOLERANCE},
        notes=[_RIDGE_NOTE] if (cycle_m[trapped & ~cycling] < stop_m).any() else [],
    )


def _families(column: AirColumn, legs: Legs, cycling: np.ndarray, most_cycles: int) -> Cells:
    """Four families for each count of round trips across the duct, which only `cycling` cells make.

    The ray that is level at one antenna joins two families, which differ in the leg that vanishes there.
    To keep that curve together, the first of each such pair runs backward, from deep to shallow.
    """
    if 4 * most_cycles * cycling.size > MAX_CELLS:
        raise TooLargeError(
            f"Rays cross this duct up to {2 * most_cycles:,} times, which is too many to follow. "
            "Reduce range.stop_km, or thin the profile."
        )
    # Whether each family leaves downward, arrives downward and runs backward.
    kinds = np.array([[0, 1, 0, 1], [0, 0, 1, 1], [1, 0, 1, 0]])
    if column.level[column.low] > 0:
        kinds = kinds[[1, 0, 2]]

    def four(rising: np.ndarray, trapped: np.ndarray) -> np.ndarray:
        sources = [
            (trapped if arrives_downward else rising)[:: -1 if backward else 1]
            for _, arrives_downward, backward in kinds.T
        ]
        return np.vstack([np.concatenate(sources), np.repeat(kinds, list(map(len, sources)), axis=1)])

    panel = legs.panel
    first, later = four(np.arange(panel.size), np.flatnonzero(panel["above"] >= 0)), four(cycling, cycling)
    source, leaves_downward, arrives_downward, backward = np.hstack([first, np.tile(later, most_cycles)])
    cycles = np.repeat(np.arange(most_cycles + 1), [first.shape[1]] + [later.shape[1]] * most_cycles)
    lows, highs, ends = (
        leaves_downward + cycles,
        arrives_downward + cycles,
        np.array([backward, 1 - backward]) * panel.size + source,
    )
    range_m, slope_m, intercept_m = (
        2 * lows * beneath.take(ends) + (1 + 2 * cycles) * between.take(ends) + 2 * highs * above.take(ends)
        for beneath, between, above in (legs.range_m, legs.slope_m, legs.intercept_m)
    )
    bounces = lows * (panel["beneath"] < 0)[source]
    return Cells(
        anchor=panel["anchor"][source],
        side=panel["side"][source],
        shift=panel["shift"][source],
        leaves_downward=leaves_downward > 0,
        arrives_downward=arrives_downward > 0,
        bounces=bounces,
        turns=lows + highs - bounces,
        s=legs.s.take(ends),
        range_m=range_m,
        slope_m=slope_m * (1 - 2 * backward),
        intercept_m=intercept_m,
    )
