"""Where the full grid would be slow: reduced grids, and their error as a second grid measures it."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.ndimage import uniform_filter1d

from pe_compare.pe.gaps import FLOOR_DB
from pe_compare.pe.request import FieldRequest
from pe_compare.pe.terrain.slopes import STEEPEST_DIFFRACTED_SLOPE, deciding_slopes
from pe_compare.pe.work import Plan
from seapath import progress
from seapath.arrays import Complexes, Floats
from seapath.limits import time_share
from seapath.notes import Note
from seapath.results import amplitude_db

CODE = "reduced-accuracy"
#: The time for the first reduced grid, and for all grids if the first is not accurate enough. The full grid
#: is solved in place of the first if it takes no more than so many times as long.
FIRST_S, ALL_S, FULL_GRID_ALLOWANCE = 1.0, 7.5, 2.0
#: The grid that checks another holds echoes, and waves from terrain, at angles this many times smaller. The
#: second error falls only as 1 / angle. Such a grid takes at most about this share of the other's time.
CHECK_RATIOS, CHECK_SHARE = (1.4, 2.0), 0.5
#: A stated error is this many times the measured one, which leaves out what both grids get wrong alike.
SAFETY_FACTOR = 2.0
#: Ground too steep for both grids is a knife edge to both, and reflects nothing. The field then errs by about
#: this share times the cube of that slope over the grid's (found on radials in the Azores), up to the second.
SLOPE_ERROR, MAX_SLOPE_ERROR = 4.0, 30.0
#: The difference of two grids passes through zero by chance, so its RMS is taken over this length.
WINDOW_M, MIN_WINDOW_RANGES = 4000.0, 8
#: Troposcatter hides errors in weaker fields. By ITU-R P.452 it is about this far under free space after
#: 200 km of sea, and behind hills, whose horizons are 3° higher.
SEA_SCATTER_DB, LAND_SCATTER_DB = -60.0, -90.0
#: A stated error matters from the first size on. In a field above the third level it should be under the
#: second, which as a rule means a true error under 0.05 dB.
MATTERS_DB, STRONG_FIELD_ERROR_DB, STRONG_FIELD_DB = 1.0, 0.2, -25.0
#: The share of the points that a stated error covers. The rest are mostly nulls.
STATED_SHARE = 0.9


def may_reduce(request: FieldRequest) -> bool:
    asked = request.scenario.pe
    return not (asked.full_accuracy or asked.range_step_m or asked.height_step_m or request.refinement > 1)


def first_plan(full: Plan) -> Plan:
    """A reduced plan, unless the full one is quick, is asked for, or takes little longer."""
    seconds = FIRST_S * time_share.get()
    if not may_reduce(full.request) or full.seconds <= FULL_GRID_ALLOWANCE * seconds:
        return full
    reduced = full.within(seconds)
    return full if full.seconds <= FULL_GRID_ALLOWANCE * reduced.seconds else reduced


def checked(
    full: Plan, plan: Plan, march: Callable[[Plan], Complexes]
) -> tuple[Plan, Complexes, Floats | None]:
    """From a reduced plan: the plan that gave the answer, its field, and its error in dB if it is reduced."""
    with progress.stage(0, 2):
        field, error_db = _with_error(plan, march)
    accurate = stated_db(error_db[amplitude_db(field) > STRONG_FIELD_DB]) <= STRONG_FIELD_ERROR_DB
    accurate &= stated_db(beside_scatter_db(plan.request, field, error_db)) <= SAFETY_FACTOR * MATTERS_DB
    left_s = ALL_S - (1 + CHECK_SHARE) * plan.seconds
    if accurate or left_s < plan.seconds or time_share.get() < 1:
        return plan, field, error_db
    with progress.stage(1, 2):
        if full.seconds <= left_s:
            return full, march(full), None
        finer = full.within(left_s / (1 + CHECK_SHARE))
        if finer.request.max_sine < CHECK_RATIOS[0] * plan.request.max_sine:
            return plan, field, error_db
        return finer, *_with_error(finer, march)


def _with_error(plan: Plan, march: Callable[[Plan], Complexes]) -> tuple[Complexes, Floats]:
    max_sine, max_slope = np.divide([plan.request.max_sine, plan.request.max_slope], CHECK_RATIOS).tolist()
    with progress.stage(0, 4):
        coarse = march(Plan.of(replace(plan.request, max_sine=max_sine, max_slope=max_slope)))
    with progress.stage(1, 2):
        field = march(plan)
    return field, _error_db(plan, field, coarse)


def _error_db(plan: Plan, field: Complexes, coarse: Complexes) -> Floats:
    """The difference from a coarser grid, with the echoes and the slopes that both grids leave out."""
    ranges_m, level = plan.request.ranges_m, np.maximum(np.abs(field), 10 ** (FLOOR_DB / 20))
    if ranges_m.size < MIN_WINDOW_RANGES:
        apart = np.abs(field - coarse)
    else:
        width = max(round(WINDOW_M / (ranges_m[1] - ranges_m[0])), MIN_WINDOW_RANGES)
        squares = (np.abs(field) - np.abs(coarse)) ** 2
        apart = np.sqrt(np.maximum(squares, uniform_filter1d(squares, min(width, ranges_m.size))))
    error = np.hypot(SAFETY_FACTOR * apart, np.interp(ranges_m, *plan.grid.omitted_echoes))
    if plan.request.scenario.terrain.present and plan.request.max_slope < STEEPEST_DIFFRACTED_SLOPE:
        share = SLOPE_ERROR * (deciding_slopes(plan.request) / plan.request.max_slope) ** 3
        error = np.hypot(error, np.minimum(share, MAX_SLOPE_ERROR) * level)
    error_db = 20 * np.log10(1 + error / level)
    return np.where(field == 0, np.nan, error_db)  # inside the terrain


def stated_db(error_db: Floats) -> float:
    known = error_db[np.isfinite(error_db)]
    return float(np.quantile(known, STATED_SHARE)) if known.size else 0.0


def error_of_sum_db(error_db: Floats, share: Floats) -> Floats:
    """Of a sum of powers, from the error of the part that has this share in it."""
    return 10 * np.log10(1 + share * (10 ** (error_db / 10) - 1))


def beside_scatter_db(request: FieldRequest, field: Complexes, error_db: Floats) -> Floats:
    """The error that is left once a usual level of troposcatter is added."""
    scatter_db = LAND_SCATTER_DB if request.scenario.terrain.present else SEA_SCATTER_DB
    power = np.maximum(np.abs(field) ** 2, 10 ** (FLOOR_DB / 10))
    return error_of_sum_db(error_db, power / (power + 10 ** (scatter_db / 10)))


def settings(error_db: Floats) -> dict[str, float]:
    return {"estimated_error_db": float(f"{stated_db(error_db):.2g}")}


def note(error_db: Floats, matters_db: Floats) -> Note:
    """States `error_db`, whose last axis is range. It is a warning if `matters_db` is large."""
    last_db = stated_db(error_db[..., -1:])
    text = f"under {_rounded_up(stated_db(error_db))} dB at {100 * STATED_SHARE:.0f} % of the points"
    if error_db.size == 1:
        text = f"{_rounded_up(last_db)} dB"
    elif error_db.shape[-1] > 1 and last_db:
        text += f", and {_rounded_up(last_db)} dB at the last range"
    return Note(
        CODE,
        "warning" if max(stated_db(matters_db), stated_db(matters_db[..., -1:])) > MATTERS_DB else "info",
        f"The PE used a reduced grid to save time. The estimated error is {text}. "
        "For the full grid, turn on Full PE accuracy (pe.full_accuracy).",
    )


def _rounded_up(error_db: float) -> str:
    return f"{math.ceil(max(error_db, 0.01) * 10) / 10:g}"
