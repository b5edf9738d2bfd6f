"""The choice of grid: from the waves that matter, to a domain, bands and steps, with the user's overrides."""

import math
from dataclasses import replace

from scipy.fft import next_fast_len

from pe_compare.pe import angles
from pe_compare.pe.air import M_UNIT, GridHeights
from pe_compare.pe.demand import Demand
from pe_compare.pe.domain import choose_domain
from pe_compare.pe.grid import Band, Domain, Grid, Leg
from pe_compare.pe.ground import Stretch, lay_out
from pe_compare.pe.reach import reach
from pe_compare.pe.roughness import Grazing
from pe_compare.pe.steps import StepRule, in_step_with_output
from seapath import InputError

#: The grid holds twice the band, so that a screen can reflect any wave in it without aliasing.
OVERSAMPLING = 2.0
#: Nearer the vertical than this, a wave would cross the whole domain in one step.
STEEPEST_EDGE = 0.995
FEWEST_POINTS = 16
#: The chosen steps have margins, so a user's are called coarse only when this many times longer.
COARSE_HEIGHT_STEP, COARSE_RANGE_STEP = 1.3, 2.0


def choose_grid(demand: Demand) -> Grid:
    scenario, asked = demand.scenario, demand.scenario.pe
    k = scenario.link.wavenumber
    _check_ceiling(demand)
    stretches, faces = lay_out(scenario, demand.last_m)
    waves = reach(demand, angles.ladder(demand, stretches))
    domain = choose_domain(demand, waves)
    if asked.height_step_m:
        domain = replace(domain, top_m=asked.height_step_m * _fast(domain.top_m / asked.height_step_m))
    rule = StepRule.of(demand, waves, domain)
    stages = angles.stages(demand, waves, stretches)

    legs: list[Leg] = []
    needed_step_m = math.inf
    for stage, stop_m in zip(stages, [*(s.start_m for s in stages[1:]), demand.last_m], strict=True):
        points, band = _band(demand, domain, stage.sine, stop_m - stage.start_m or stop_m)
        step_m = rule.longest_m(band)
        needed_step_m = min(needed_step_m, step_m)
        step_m = asked.range_step_m or in_step_with_output(step_m, demand)
        legs += _legs(stretches, legs[-1].stop_m if legs else 0.0, stop_m, step_m, points, band)

    needed_height_step_m = math.pi / (OVERSAMPLING * k * max(stage.sine for stage in stages))
    notes = _override_notes(demand, needed_step_m, needed_height_step_m, waves.top_m)
    reference = float(demand.profiles[0].m_units(scenario.link.tx_height_m))
    heights = GridHeights(demand.profiles[0], reference)
    return Grid(
        domain, legs, faces, heights, Grazing.under(demand.profiles, k * (1 + M_UNIT * reference)), notes
    )


def _band(demand: Demand, domain: Domain, sine: float, life_m: float) -> tuple[int, Band]:
    """The number of height steps for waves up to a sine, and the band that they then hold."""
    half_waves = demand.scenario.link.wavenumber * domain.top_m / math.pi
    if asked_m := demand.scenario.pe.height_step_m:
        points = round(domain.top_m / asked_m)
    else:
        points = _fast(min(OVERSAMPLING * sine * half_waves, demand.most_points))
    sine = min(sine, points / half_waves / OVERSAMPLING)
    return points, Band(sine, min(OVERSAMPLING * sine, STEEPEST_EDGE), life_m)


def _fast(points: float) -> int:
    return next_fast_len(max(FEWEST_POINTS, math.ceil(points)), real=True)


def _legs(
    stretches: list[Stretch], start_m: float, stop_m: float, step_m: float, points: int, band: Band
) -> list[Leg]:
    """Whole steps from one range to another or just past it, shortened to end where each stretch does."""
    legs = []
    for ground in stretches:
        if start_m < min(stop_m, ground.stop_m):
            steps = math.ceil((min(stop_m, ground.stop_m) - start_m) / step_m)
            end_m = min(
                max(start_m + steps * step_m, stop_m if stop_m < ground.stop_m else math.inf), ground.stop_m
            )
            legs.append(Leg(start_m, end_m, steps, points, band, ground))
            start_m = end_m
    return legs


def _check_ceiling(demand: Demand) -> None:
    ceiling_m = demand.scenario.pe.max_height_m
    highest_m = max(demand.scenario.link.tx_height_m, demand.heights_m.max())
    if ceiling_m and ceiling_m < highest_m:
        raise InputError(
            f"pe.max_height_m is {ceiling_m:g} m, which is below an antenna at {highest_m:g} m. "
            "Raise it, or leave it empty."
        )


def _override_notes(demand: Demand, range_step_m: float, height_step_m: float, clear_m: float) -> list[str]:
    asked = demand.scenario.pe
    notes = [
        f"The PE {name} step of {given:g} m is too coarse for this link, so the curve may be wrong; "
        f"it needs about {float(f'{needed:.2g}'):g} m."
        for name, given, needed, excess in (
            ("range", asked.range_step_m, range_step_m, COARSE_RANGE_STEP),
            ("height", asked.height_step_m, height_step_m, COARSE_HEIGHT_STEP),
        )
        if given and given > excess * needed
    ]
    if asked.max_height_m and asked.max_height_m < clear_m:
        notes.append(
            f"The PE domain height of {asked.max_height_m:g} m is too low for this link, so the curve may be "
            f"wrong; waves come back from up to {math.ceil(clear_m)} m."
        )
    return notes
