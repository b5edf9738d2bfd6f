"""A rough march that measures the field, so that the grid need hold only the echoes that would show on it.

Without it the grid is chosen for a low guess at the field, beside which a sounding's faintest kink counts.
"""

from dataclasses import replace

import numpy as np

from pe_compare.pe.grid.angles import sample_ranges_m
from pe_compare.pe.march.propagator import Diverged, Propagator
from pe_compare.pe.march.receivers import Receivers
from pe_compare.pe.request import FieldRequest
from pe_compare.pe.work import Plan
from seapath import progress
from seapath.arrays import Floats
from seapath.limits import time_share
from seapath.numerics import PeSettings

#: A pilot is not worth its set-up under the first time, in seconds, and may take no more than the second.
LEAST_SAVING_S, LONGEST_S = 0.03, 0.1
#: The pilot holds the echoes that would show on a field this strong. What it leaves out would add power, so
#: its field errs on the weak side, which is the safe one.
PILOT_LEVEL = 5.0
#: It reads so many ranges, from this share of the first, at no more than so many of the heights.
PILOT_RANGES, FIRST_RANGE_SHARE, PILOT_HEIGHTS = 256, 0.95, 6
#: The field's level is what it exceeds at most of at least so many ranges: the rest are nulls.
NULL_QUANTILE, MIN_RANGES = 0.25, 8


def full_plan(request: FieldRequest) -> Plan:
    """For full accuracy, at the field's levels if they are worth knowing."""
    plan = Plan.of(request)
    smooth = all(each.bases_m.size == 1 for each in request.profiles)
    if plan.seconds < LEAST_SAVING_S or request.two_way or smooth:
        return plan
    ranges_m = np.linspace(FIRST_RANGE_SHARE * request.ranges_m[0], request.ranges_m[-1], PILOT_RANGES)
    heights_m = np.unique(np.quantile(request.heights_m, np.linspace(0, 1, PILOT_HEIGHTS), method="nearest"))
    rough = FieldRequest(request.scenario.model_copy(update={"pe": PeSettings()}), ranges_m, heights_m)
    rough = replace(rough, field_levels=np.full(sample_ranges_m(rough).size, PILOT_LEVEL))
    seconds = max(LONGEST_S * time_share.get(), LEAST_SAVING_S)
    pilot = Plan.of(rough).within(seconds)
    if pilot.seconds > min(plan.seconds / 2, 2 * seconds):
        return plan
    return Plan.of(replace(request, field_levels=_levels(pilot, sample_ranges_m(request))))


def _levels(plan: Plan, samples_m: Floats) -> Floats:
    """From each sample range to the next, at the height where the field is weakest."""
    pilot, grid = plan.request, plan.grid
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
