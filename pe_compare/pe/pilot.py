"""A rough march that measures the field, so that the grid need hold only the echoes that would show on it.

Without it the grid is chosen for a low guess at the field, beside which a sounding's faintest kink counts.
"""

from dataclasses import replace

import numpy as np

from pe_compare.pe import work
from pe_compare.pe.grid.angles import sample_ranges_m
from pe_compare.pe.grid.plan import choose_grid
from pe_compare.pe.grid.segments import Grid
from pe_compare.pe.march.propagator import Diverged, Propagator
from pe_compare.pe.march.receivers import Receivers
from pe_compare.pe.request import FieldRequest
from seapath import progress
from seapath.arrays import Floats
from seapath.numerics import PeSettings

#: A pilot is not worth its set-up under the first time, in seconds, nor above this share of the full march.
LEAST_SAVING_S, MAX_SHARE = 0.05, 0.4
#: Before a pilot slower than this, one more grid is chosen to see if it can help, so that a refusal is quick.
SLOW_PILOT_S = 0.5
#: The pilot holds the echoes that would show on a field this strong. What it leaves out would add power, so
#: its field errs on the weak side, which is the safe one.
PILOT_LEVEL = 5.0
#: It reads so many ranges, from this share of the first, at no more than so many of the heights.
PILOT_RANGES, FIRST_RANGE_SHARE, PILOT_HEIGHTS = 256, 0.95, 6
#: The field's level is what it exceeds at most of at least so many ranges: the rest are nulls.
NULL_QUANTILE, MIN_RANGES = 0.25, 8
#: The level that stands in for a pilot too slow to wait for: −30 dB.
DEFAULT_LEVEL = 0.03


def planned(request: FieldRequest, patience_s: float) -> tuple[FieldRequest, Grid, float]:
    """The request with the field's levels if they are worth knowing, its grid, and the pilot's seconds.

    A pilot that would take longer than `patience_s` is not run, and the levels are then a guess.
    """
    grid = choose_grid(request)
    seconds = work.pass_seconds(request, grid)
    if (
        seconds < LEAST_SAVING_S
        or request.two_way
        or all(each.bases_m.size == 1 for each in request.profiles)
    ):
        return request, grid, 0.0
    pilot = _pilot_request(request)
    pilot_grid = choose_grid(pilot)
    pilot_s = work.pass_seconds(pilot, pilot_grid)
    if pilot_s > MAX_SHARE * seconds or not work.is_affordable(pilot, pilot_grid):
        return request, grid, 0.0
    if pilot_s > SLOW_PILOT_S and not _may_repay(request, seconds - pilot_s):
        return request, grid, 0.0
    if pilot_s < patience_s:
        request = replace(request, field_levels=_levels(pilot, pilot_grid, sample_ranges_m(request)))
    else:
        request = _at_level(request, DEFAULT_LEVEL)
    return request, choose_grid(request), pilot_s


def _at_level(request: FieldRequest, level: float) -> FieldRequest:
    return replace(request, field_levels=np.full(sample_ranges_m(request).size, level))


def _may_repay(request: FieldRequest, most_s: float) -> bool:
    """Whether the strongest field that a pilot could find would allow a march this quick, and affordable."""
    strongest = _at_level(request, PILOT_LEVEL)
    grid = choose_grid(strongest)
    return work.pass_seconds(strongest, grid) < most_s and work.is_affordable(strongest, grid)


def _pilot_request(request: FieldRequest) -> FieldRequest:
    ranges_m = np.linspace(FIRST_RANGE_SHARE * request.ranges_m[0], request.ranges_m[-1], PILOT_RANGES)
    heights_m = np.unique(np.quantile(request.heights_m, np.linspace(0, 1, PILOT_HEIGHTS), method="nearest"))
    scenario = request.scenario.model_copy(update={"pe": PeSettings()})
    pilot = FieldRequest(scenario, ranges_m, heights_m, most_points=request.most_points, is_pilot=True)
    return _at_level(pilot, PILOT_LEVEL)


def _levels(pilot: FieldRequest, grid: Grid, samples_m: Floats) -> Floats:
    """From each sample range to the next, at the height where the field is weakest."""
    receivers = Receivers(pilot, grid.heights, with_phase=False)
    propagator = Propagator(pilot.scenario, grid, receivers)
    try:
        with progress.stage(0, 100):
            propagator.propagate(grid.segments, propagator.transmitter())
    except Diverged:
        return np.zeros(samples_m.size)
    # A receiver inside the terrain has no field, and asks for no accuracy.
    field = np.where(receivers.field == 0, PILOT_LEVEL, np.abs(receivers.field))
    firsts = np.minimum(np.searchsorted(pilot.ranges_m, samples_m), PILOT_RANGES - MIN_RANGES)
    lasts = np.maximum(np.append(firsts[1:], PILOT_RANGES), firsts + MIN_RANGES)
    parts = (np.sort(field[:, first:last]) for first, last in zip(firsts, lasts, strict=True))
    return np.array([part[:, int(NULL_QUANTILE * part.shape[1])].min() for part in parts])
