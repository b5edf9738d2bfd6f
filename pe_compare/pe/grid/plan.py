"""The choice of grid: from the waves that matter, to a domain, bands and steps, with the user's overrides."""

import math
from dataclasses import replace

import numpy as np

from pe_compare.pe.air import M_UNIT, GridHeights
from pe_compare.pe.grid import angles
from pe_compare.pe.grid.bounds import wave_bounds
from pe_compare.pe.grid.domain import choose_domain
from pe_compare.pe.grid.segments import AngularBand, Domain, Grid, Segment
from pe_compare.pe.grid.steps import StepRule, in_step_with_output
from pe_compare.pe.grid.terrain_path import TerrainPath
from pe_compare.pe.request import FieldRequest
from pe_compare.pe.spectrum.fourier import MIN_INTERLEAVED_POINTS, quick_size
from pe_compare.pe.spectrum.roughness import GrazingIncidence
from seapath import InputError
from seapath.arrays import Precision
from seapath.notes import Note, warning

#: Nearer the vertical than this, a wave would cross the whole domain in one step.
STEEPEST_EDGE = 0.995
#: Under a very high ceiling, a picture gives up its steepest waves.
PICTURE_POINTS = 2**15
#: The chosen steps have margins, so a user's are called coarse only when this many times longer.
COARSE_HEIGHT_STEP, COARSE_RANGE_STEP = 1.3, 2.0


def choose_grid(request: FieldRequest) -> Grid:
    scenario, asked = request.scenario, request.scenario.pe
    k = scenario.link.wavenumber
    _check_ceiling(request)
    bounds = wave_bounds(request, angles.sample_ranges_m(request))
    domain = choose_domain(request, bounds)
    if asked.height_step_m:
        domain = replace(domain, top_m=asked.height_step_m * quick_size(domain.top_m / asked.height_step_m))
    rule = StepRule.of(request, bounds)
    reference = float(request.profiles[0].m_units(scenario.tx_altitude_m))
    heights = GridHeights(request.profiles[0], reference)
    path = TerrainPath(request, heights, bounds) if scenario.terrain.present else None
    limits = angles.angle_limits(request, bounds, domain.e_fold_m, path.angles if path else None)

    segments: list[Segment] = []
    needed_step_m = math.inf
    for limit, stop_m in zip(limits, [*(each.start_m for each in limits[1:]), request.last_m], strict=True):
        points, band = _band(request, domain, limit, stop_m - limit.start_m or stop_m)
        longest_m = rule.longest_m(band, domain, limit.launch_sine)
        needed_step_m = min(needed_step_m, longest_m)
        step_m = asked.range_step_m or in_step_with_output(longest_m, request)
        start_m = segments[-1].stop_m if segments else 0.0
        if start_m >= stop_m:
            continue
        steps = math.ceil((stop_m - start_m) / step_m)
        end_m = stop_m if path else max(start_m + steps * step_m, stop_m)
        over_sea = Segment(start_m, end_m, steps, points, domain, band, scenario.surface)
        over_sea = replace(
            over_sea, dtype=_precision(request, points), finest_detail_sine=rule.finest_detail_sine(band)
        )
        segments += path.segments(over_sea, limit, rule) if path else [over_sea]

    needed_height_step_m = math.pi / (k * max(limit.edge for limit in limits))
    notes = _override_notes(request, needed_step_m, needed_height_step_m, bounds.top_m)
    grazing = GrazingIncidence.under(request.profiles, k * (1 + M_UNIT * reference))
    faces, thinned_m = (path.faces, path.largest_error_m) if path else ({}, 0.0)
    return Grid(
        domain, segments, faces, heights, grazing, notes, (bounds.ranges_m, bounds.omitted), thinned_m
    )


def _precision(request: FieldRequest, points: int) -> Precision:
    """Single is quicker on a large grid, but its rounding would show in the deep shadow of a smooth sea."""
    may_round = request.reduced or (request.scenario.terrain.present and request.refinement <= 1)
    return np.complex64 if may_round and points > MIN_INTERLEAVED_POINTS else complex


def _band(
    request: FieldRequest, domain: Domain, limit: angles.AngleLimit, taper_range_m: float
) -> tuple[int, AngularBand]:
    """The number of height steps for waves up to a limit, and the band that they then hold."""
    half_waves = request.scenario.link.wavenumber * domain.top_m / math.pi
    if asked_m := request.scenario.pe.height_step_m:
        points = round(domain.top_m / asked_m)
    else:
        points = quick_size(min(limit.edge * half_waves, PICTURE_POINTS if request.everywhere else math.inf))
    held = min(1, points / half_waves / limit.edge)
    return points, AngularBand(held * limit.sine, min(held * limit.taper_end, STEEPEST_EDGE), taper_range_m)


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
) -> list[Note]:
    asked = request.scenario.pe
    notes = [
        warning(
            f"coarse-{name}-step",
            f"The PE {name} step of {given:g} m is too coarse for this link, so the curve may be wrong. "
            f"Leave it empty, or set about {float(f'{needed:.2g}'):g} m.",
        )
        for name, given, needed, excess in (
            ("range", asked.range_step_m, range_step_m, COARSE_RANGE_STEP),
            ("height", asked.height_step_m, height_step_m, COARSE_HEIGHT_STEP),
        )
        if given and given > excess * needed
    ]
    if asked.max_height_m and asked.max_height_m < clear_m:
        text = f"The PE domain height of {asked.max_height_m:g} m is too low, so the curve may be wrong."
        notes.append(warning("low-domain", f"{text} Leave it empty, or set {math.ceil(clear_m)} m."))
    return notes
