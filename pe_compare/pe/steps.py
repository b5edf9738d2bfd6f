"""How long a step in range may be."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from pe_compare.pe.air import M_UNIT, kinks
from pe_compare.pe.bounds import WaveBounds
from pe_compare.pe.grid import AngularBand, Domain
from pe_compare.pe.request import FieldRequest
from seapath.atmosphere.profile import STANDARD_GRADIENT
from seapath.atmosphere.stations import Stations

#: A steep wave must not jump the absorber: it climbs no more than this many folds in a step.
E_FOLDS_PER_STEP = 3.0
#: Screens Δx apart are a grating, which scatters a wave of angle √(4π / k Δx) into the horizontal. That
#: angle must be this many times the steepest that matters, or than the steepest that the air scatters.
GRATING_MARGIN = 2.0
#: The share of a wave that the surface's own gradient may scatter so: as a rule, and if Neumann-like.
SURFACE_SCATTER, NEUMANN_SCATTER = 2e-3, 5e-4
#: Between screens a ray is a chord of its arc. The phase that this may cost at an antenna, in radians.
CHORD_PHASE = 3e-3
#: Steps between two stations, and the shortest that this rule may ask for.
STEPS_BETWEEN_STATIONS, SHORTEST_STATION_STEP_M = 8, 10.0


@dataclass(frozen=True)
class StepRule:
    request: FieldRequest
    e_fold_m: float
    scattered_sine: float
    antenna_gradient: float
    station_step_m: float

    @classmethod
    def of(cls, request: FieldRequest, bounds: WaveBounds, domain: Domain) -> Self:
        link, profiles, atmosphere = request.scenario.link, request.profiles, request.scenario.atmosphere
        k = link.wavenumber
        jump = max(np.linalg.norm(kinks(p, p.bases_m[p.bases_m < domain.top_m])) for p in profiles)
        slope = M_UNIT * max(STANDARD_GRADIENT, *(abs(p.slope[0]) for p in profiles))
        # The angles at which a kink, the surface's slope and its logarithm each reflect too little to matter.
        scattered_sine = max(
            np.cbrt(jump / (4 * k * bounds.negligible.min())),
            np.cbrt(slope / (2 * k * SURFACE_SCATTER)),
            request.log_angle
            * math.sqrt(math.pi / 2 / (NEUMANN_SCATTER if request.neumann_like else SURFACE_SCATTER)),
        )
        antennas_m = np.append(request.heights_m, request.scenario.tx_altitude_m)
        gradient = max(STANDARD_GRADIENT, *(np.abs(p.gradient(antennas_m)).max() for p in profiles))
        gap_m = math.inf
        if isinstance(atmosphere, Stations) and atmosphere.varies_with_range:
            gap_m = np.diff(atmosphere.ranges_m).min()
        station_step_m = max(gap_m / STEPS_BETWEEN_STATIONS, SHORTEST_STATION_STEP_M)
        return cls(
            request, domain.e_fold_m, float(scattered_sine), M_UNIT * float(gradient), float(station_step_m)
        )

    def longest_m(self, band: AngularBand) -> float:
        request, k = self.request, self.request.scenario.link.wavenumber
        grating = GRATING_MARGIN * min(band.sine, self.scattered_sine * request.refinement)
        chord_m = math.sqrt(8 * CHORD_PHASE / (k * band.sine * self.antenna_gradient))
        return min(
            E_FOLDS_PER_STEP * self.e_fold_m / band.steepest_slope / request.refinement,
            request.tolerance_factor * 4 * math.pi / (k * grating**2),
            request.tolerance_factor * min(chord_m, self.station_step_m) / request.refinement,
        )


def in_step_with_output(step_m: float, request: FieldRequest) -> float:
    """The next shorter step in which the outputs fall at the same places each time, and so share phases."""
    if request.ranges_m.size == 1:
        return step_m
    spacing_m = float(request.ranges_m[-1] - request.ranges_m[0]) / (request.ranges_m.size - 1)
    if step_m >= spacing_m:
        return spacing_m * math.floor(step_m / spacing_m)
    return spacing_m / math.ceil(spacing_m / step_m)
