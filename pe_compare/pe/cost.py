"""How long the PE will take, and the limit on that."""

import numpy as np

from pe_compare.pe.demand import Demand
from pe_compare.pe.grid import Grid
from pe_compare.pe.plan import choose_grid
from pe_compare.pe.receivers import longest_run
from seapath import Scenario
from seapath.errors import TooLargeError
from seapath.limits import LONGEST_SOLVE_S

#: About 1.2 GB of working arrays.
MOST_POINTS = 1_500_000
#: Measured on one core, each as a fixed time and a time per height step.
STEP_SECONDS = (2e-5, 7e-8)
NEW_SCREEN_SECONDS = (2e-4, 1.5e-7)
LEG_SECONDS = (5e-4, 1e-6)
#: Reading the field, per output and height step: the phases, and each receiver's share of a product.
PHASE_SECONDS, RECEIVER_SECONDS = 1e-9, 1e-9
#: Per height step, for each run of outputs that share a table of phases. On a large grid the runs are short.
RUN_SECONDS = 1.2e-7
#: A two-way solution needs the first, and with several faces to echo between it usually takes the second.
FEWEST_PASSAGES, USUAL_PASSAGES = 3, 15


def estimate_seconds(scenario: Scenario) -> float:
    """Roughly how long `solve` takes for the curve."""
    demand = Demand(scenario, scenario.range.ranges_m, np.array([scenario.link.rx_height_m]))
    grid = choose_grid(demand)
    seconds = _least_seconds(demand, grid)
    if demand.two_way and len(grid.faces) > 1:
        return max(seconds, min(seconds * USUAL_PASSAGES / FEWEST_PASSAGES, LONGEST_SOLVE_S))
    return seconds


def passage_seconds(demand: Demand, grid: Grid) -> float:
    varies = demand.scenario.atmosphere.varies_with_range
    ends = np.searchsorted(demand.ranges_m, [0, *(leg.stop_m for leg in grid.legs)], side="right")
    seconds = 0.0
    for leg, outputs in zip(grid.legs, np.diff(ends).tolist(), strict=True):
        screens = leg.steps if varies or leg.ground.slope else 0
        for count, (fixed, each) in (
            (leg.steps, STEP_SECONDS),
            (screens, NEW_SCREEN_SECONDS),
            (1, LEG_SECONDS),
        ):
            seconds += count * (fixed + each * leg.points)
        phases_s = PHASE_SECONDS + RUN_SECONDS / longest_run(2 * leg.points)
        seconds += outputs * leg.points * (phases_s + RECEIVER_SECONDS * demand.heights_m.size)
    return seconds


def check_size(demand: Demand, grid: Grid) -> None:
    seconds, points = _least_seconds(demand, grid), max(leg.points for leg in grid.legs)
    if seconds <= LONGEST_SOLVE_S and points <= MOST_POINTS:
        return
    need, limit = f"about {seconds:,.0f} s", f"{LONGEST_SOLVE_S:g} s"
    if points > MOST_POINTS:
        need, limit = f"{points:,} heights", f"{MOST_POINTS:,}"
    remedy = "Raise range.start_km, narrow the beam, or lower the frequency, the heights or range.stop_km."
    if demand.scenario.pe.range_step_m or demand.scenario.pe.height_step_m:
        remedy = "Raise pe.range_step_m and pe.height_step_m, or leave them empty."
    raise TooLargeError(f"The PE would need {need}, and the limit is {limit}. {remedy}")


def _least_seconds(demand: Demand, grid: Grid) -> float:
    return passage_seconds(demand, grid) * (FEWEST_PASSAGES if demand.two_way and grid.faces else 1)
