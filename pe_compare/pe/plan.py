"""The choice of grid: from the waves that matter, to a domain, bands and steps, with the user's overrides."""

import math
from dataclasses import replace

from scipy.fft import next_fast_len

from pe_compare.pe import angles
from pe_compare.pe.air import M_UNIT, GridHeights
from pe_compare.pe.bounds import wave_bounds
from pe_compare.pe.domain import choose_domain
from pe_compare.pe.grid import AngularBand, Domain, Grid, Segment
from pe_compare.pe.ground import Facet, facets_and_faces
from pe_compare.pe.request import FieldRequest
from pe_compare.pe.roughness import GrazingIncidence
from pe_compare.pe.steps import StepRule, in_step_with_output
from seapath import InputError

#: The grid holds twice the band, so that a screen can reflect any wave in it without aliasing.
OVERSAMPLING = 2.0
#: Nearer the vertical than this, a wave would cross the whole domain in one step.
STEEPEST_EDGE = 0.995
FEWEST_POINTS = 16
#: The chosen steps have margins, so a user's are called coarse only when this many times longer.
COARSE_HEIGHT_STEP, COARSE_RANGE_STEP = 1.3, 2.0


def choose_grid(request: FieldRequest) -> Grid:
    scenario, asked = request.scenario, request.scenario.pe
    k = scenario.link.wavenumber
    _check_ceiling(request)
    facets, faces = facets_and_faces(scenario, request.last_m)
    bounds = wave_bounds(request, angles.sample_ranges_m(request, facets))
    domain = choose_domain(request, bounds)
    if asked.height_step_m:
        domain = replace(domain, top_m=asked.height_step_m * _fast(domain.top_m / asked.height_step_m))
    rule = StepRule.of(request, bounds, domain)
    angle_limits = angles.angle_limits(request, bounds, facets)

    segments: list[Segment] = []
    needed_step_m = math.inf
    for limit, stop_m in zip(
        angle_limits, [*(s.start_m for s in angle_limits[1:]), request.last_m], strict=True
    ):
        points, band = _band(request, domain, limit.sine, stop_m - limit.start_m or stop_m)
        step_m = rule.longest_m(band)
        needed_step_m = min(needed_step_m, step_m)
        step_m = asked.range_step_m or in_step_with_output(step_m, request)
        segments += _segments(facets, segments[-1].stop_m if segments else 0.0, stop_m, step_m, points, band)

    needed_height_step_m = math.pi / (OVERSAMPLING * k * max(limit.sine for limit in angle_limits))
    notes = _override_notes(request, needed_step_m, needed_height_step_m, bounds.top_m)
    reference = float(request.profiles[0].m_units(scenario.link.tx_height_m))
    heights = GridHeights(request.profiles[0], reference)
    return Grid(
        domain,
        segments,
        faces,
        heights,
        GrazingIncidence.under(request.profiles, k * (1 + M_UNIT * reference)),
        notes,
    )


def _band(
    request: FieldRequest, domain: Domain, sine: float, taper_range_m: float
) -> tuple[int, AngularBand]:
    """The number of height steps for waves up to a sine, and the band that they then hold."""
    half_waves = request.scenario.link.wavenumber * domain.top_m / math.pi
    if asked_m := request.scenario.pe.height_step_m:
        points = round(domain.top_m / asked_m)
    else:
        points = _fast(min(OVERSAMPLING * sine * half_waves, request.most_points))
    sine = min(sine, points / half_waves / OVERSAMPLING)
    return points, AngularBand(sine, min(OVERSAMPLING * sine, STEEPEST_EDGE), taper_range_m)


def _fast(points: float) -> int:
    return next_fast_len(max(FEWEST_POINTS, math.ceil(points)), real=True)


def _segments(
    facets: list[Facet], start_m: float, stop_m: float, step_m: float, points: int, band: AngularBand
) -> list[Segment]:
    """Whole steps from one range to another or just past it, shortened to end where each facet does."""
    segments = []
    for ground in facets:
        if start_m < min(stop_m, ground.stop_m):
            steps = math.ceil((min(stop_m, ground.stop_m) - start_m) / step_m)
            end_m = min(
                max(start_m + steps * step_m, stop_m if stop_m < ground.stop_m else math.inf), ground.stop_m
            )
            segments.append(Segment(start_m, end_m, steps, points, band, ground))
            start_m = end_m
    return segments


def _check_ceiling(request: FieldRequest) -> None:
    ceiling_m = request.scenario.pe.max_height_m
    highest_m = max(request.scenario.link.tx_height_m, request.heights_m.max())
    if ceiling_m and ceiling_m < highest_m:
        raise InputError(
            f"pe.max_height_m is {ceiling_m:g} m, which is below an antenna at {highest_m:g} m. "
            "Raise it, or leave it empty."
        )


def _override_notes(
    request: FieldRequest, range_step_m: float, height_step_m: float, clear_m: float
) -> list[str]:
    asked = request.scenario.pe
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
