"""How high the domain must be, and how gentle its absorber."""

import math

import numpy as np

from pe_compare.pe.air import M_UNIT, diffraction_angle
from pe_compare.pe.grid.bounds import WaveBounds
from pe_compare.pe.grid.segments import Domain
from pe_compare.pe.request import FieldRequest
from seapath.sea.surface import Surface

#: The absorber grows by e this many times, which leaves under 0.01 dB of its tail on the antennas.
ABSORBER_FOLDS = 14.0
#: Over a surface that absorbs, the absorber must end short of the top: it has this many folds more to do so.
GUARD_FOLDS = 3.0
#: A rough sea absorbs far more, so the top amplifies more, and the absorber's back must reflect less.
ROUGH_GUARD_FOLDS = 6.0
#: What it reflects comes from about its middle.
REFLECTING_FOLD = 7.0
#: Under a tall domain a thick absorber costs few more points, and allows far longer steps.
LEAST_FOLD_SHARE = 1 / 40
#: The folds that are tried, 10 % apart, in units of the height scale of diffraction.
_TRIAL_FOLDS = np.geomspace(0.03, 100, 86)


def choose_domain(request: FieldRequest, bounds: WaveBounds) -> Domain:
    """With the thinnest absorber whose echo is negligible, even of the flattest wave that could return."""
    link = request.scenario.link
    k, clear_m = link.wavenumber, request.scenario.pe.max_height_m or bounds.top_m
    e_folds_m = _TRIAL_FOLDS / (k * diffraction_angle(k))
    climb_m = REFLECTING_FOLD * e_folds_m
    # A crest sends out level waves of its own.
    level_m = bounds.top_m if request.scenario.terrain.present else request.scenario.tx_altitude_m
    rise = np.min([p.m_units(clear_m + climb_m) - p.m_units(level_m) for p in request.profiles], axis=0)
    flattest = np.sqrt((2 * climb_m / request.last_m) ** 2 + 2 * M_UNIT * np.maximum(rise, 0))
    echoes = math.pi * k * flattest * e_folds_m < -math.log(bounds.negligible.min())
    least_m = e_folds_m[min(np.flatnonzero(echoes).max(initial=-1) + 1, e_folds_m.size - 1)]
    if not request.scenario.pe.max_height_m and not request.two_way:
        clear_m -= request.lowest_ground_m[-1]
    e_fold_m = float(max(least_m, LEAST_FOLD_SHARE * clear_m)) * request.refinement
    surfaces = [
        request.scenario.surface,
        *([request.scenario.terrain.surface(link)] * request.scenario.terrain.present),
    ]
    guard_m = max(_guard_m(surface, e_fold_m) for surface in surfaces)
    top_m = float(clear_m + ABSORBER_FOLDS * e_fold_m + guard_m)
    return Domain(float(clear_m), top_m, e_fold_m, guard_m, float(least_m))


def _guard_m(surface: Surface, e_fold_m: float) -> float:
    if surface.rms_height_m:
        # The image of a rough sea is smeared over the height of its waves.
        return max(ROUGH_GUARD_FOLDS * e_fold_m, surface.rms_height_m)
    return GUARD_FOLDS * e_fold_m if surface.vertical and surface.impedance else 0.0
