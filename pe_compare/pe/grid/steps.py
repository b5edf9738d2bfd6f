"""How long a step in range may be."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from pe_compare.pe.air import M_UNIT, diffraction_angle
from pe_compare.pe.grid.angles import air_margin
from pe_compare.pe.grid.beam import beam_envelope
from pe_compare.pe.grid.bounds import WaveBounds
from pe_compare.pe.grid.segments import E_FOLDS_PER_STEP, LAND_E_FOLDS_PER_STEP, AngularBand, Domain
from pe_compare.pe.request import FieldRequest
from seapath.arrays import Floats
from seapath.atmosphere.profile import STANDARD_GRADIENT, Profile
from seapath.atmosphere.stations import Stations

#: The share of a wave that the surface's own gradient may scatter so: as a rule, and if Neumann-like.
SURFACE_SCATTER, NEUMANN_SCATTER = 2e-3, 5e-4
#: A reduced grid's screens end this far inside the grating's wavenumber. The steps leave room for that.
DETAIL_SHARE, DETAIL_ROOM = 0.9, 1.2
#: Between screens a ray is a chord of its arc. The phase that this may cost at an antenna, in radians.
CHORD_PHASE = 3e-3
#: A chord also has the wrong direction. That may change the receiving pattern by this share of its peak.
CHORD_POINTING = 2e-3
#: The gradient at an antenna is taken over this many heights of diffraction to either side.
GRADIENT_AIRY_HEIGHTS = 0.1
#: A step of few outputs may be a whole number of these parts of their spacing.
SPACING_PARTS, FEW_OUTPUTS = 4, 6
#: Steps between two stations, and the shortest that this rule may ask for.
STEPS_BETWEEN_STATIONS, SHORTEST_STATION_STEP_M = 8, 10.0


@dataclass(frozen=True)
class StepRule:
    request: FieldRequest
    scattered_sine: float
    reduced_sine: float
    antenna_gradient: float
    longest_step_m: float  # for any band

    @classmethod
    def of(cls, request: FieldRequest, bounds: WaveBounds) -> Self:
        link, profiles, atmosphere = request.scenario.link, request.profiles, request.scenario.atmosphere
        k = link.wavenumber
        slope = M_UNIT * max(STANDARD_GRADIENT, *(_surface_slope(p, k) for p in profiles))
        # The angles at which a kink and the surface's slope each reflect too little to matter.
        by_slope = math.cbrt(slope / (2 * k * SURFACE_SCATTER))
        scattered_sine = max(bounds.scattered_sine, by_slope)
        reduced_sine = max(DETAIL_ROOM * request.max_sine, by_slope, air_margin(request, bounds, 0.0))
        gradient = _gradient(request, np.append(request.heights_m, request.scenario.tx_altitude_m))
        gap_m = math.inf
        if isinstance(atmosphere, Stations) and atmosphere.varies_with_range:
            gap_m = np.diff(atmosphere.ranges_m).min()
        station_step_m = max(gap_m / STEPS_BETWEEN_STATIONS, SHORTEST_STATION_STEP_M)
        step_m = min(station_step_m, _pointing_step_m(request))
        return cls(request, float(scattered_sine), reduced_sine, gradient, float(step_m))

    def longest_m(self, band: AngularBand, domain: Domain, launch_sine: float, ground_m: float = 0) -> float:
        """Over ground that is mostly higher than `ground_m`."""
        request, k = self.request, self.request.scenario.link.wavenumber
        chord_m = math.sqrt(8 * CHORD_PHASE / (k * min(band.sine, launch_sine) * self.antenna_gradient))
        e_folds_per_step = LAND_E_FOLDS_PER_STEP if band.over_land else E_FOLDS_PER_STEP
        # Screens Δx apart are a grating, which scatters a wave of angle √(4π / k Δx) into the horizontal.
        # That angle must be past the taper, or well past the steepest that the air scatters.
        grating = min(band.edge, request.oversampling * min(self._scattered(ground_m), self.reduced_sine))
        return min(
            e_folds_per_step * domain.e_fold_m / band.steepest_slope / request.refinement,
            request.tolerance_factor * 4 * math.pi / (k * grating**2),
            request.tolerance_factor * min(chord_m, self.longest_step_m) / request.refinement,
        )

    def finest_detail_sine(self, band: AngularBand, ground_m: float = 0) -> float:
        """Where a reduced grid's steps are too long for the detail in M, that detail is left out."""
        grating = self.request.oversampling * self.reduced_sine
        too_long = grating < band.edge and self.reduced_sine < self._scattered(ground_m)
        return DETAIL_SHARE * grating if too_long else math.inf

    def _scattered(self, ground_m: float) -> float:
        """With what the logarithm in M reflects, which above the sea is only what its slope there does."""
        request, k = self.request, self.request.scenario.link.wavenumber
        share = NEUMANN_SCATTER if request.neumann_like else SURFACE_SCATTER
        logarithm = request.log_angle * math.sqrt(math.pi / 2 / share)
        if ground_m:
            logarithm = min(logarithm, math.cbrt(request.log_angle**2 / (2 * k * share * ground_m)))
        return max(self.scattered_sine, logarithm) * request.refinement


def _gradient(request: FieldRequest, heights_m: Floats) -> float:
    """Of n, the steepest at these heights. A wave feels it over some height, not over a few centimetres."""
    k = request.scenario.link.wavenumber
    half_m = np.minimum(heights_m / 4, GRADIENT_AIRY_HEIGHTS / (k * diffraction_angle(k)))
    ends_m = np.array([heights_m - half_m, heights_m + half_m])
    gradients = (np.abs(np.diff(p.m_units(ends_m), axis=0) / (2 * half_m)).max() for p in request.profiles)
    return M_UNIT * float(max(STANDARD_GRADIENT, *gradients))


def _pointing_step_m(request: FieldRequest) -> float:
    """At either end of a step, a wave's angle is off by what half of the step would bend it."""
    antenna, k = request.scenario.rx_antenna, request.scenario.link.wavenumber
    if antenna.pattern == "isotropic" or not (edge := beam_envelope(antenna).sharpest_edge):
        return math.inf
    # An aperture is about edge / k tall, and so feels the air that far up however low it stands.
    return 2 * CHORD_POINTING / (edge * _gradient(request, np.maximum(request.heights_m, edge / k)))


def _surface_slope(profile: Profile, wavenumber: float) -> float:
    """Of M's straight part, over the height that a wave feels."""
    height_m = GRADIENT_AIRY_HEIGHTS / (wavenumber * diffraction_angle(wavenumber))
    thickness_m = np.diff(np.minimum(profile.bases_m, height_m), append=height_m)
    return abs(float(profile.slope @ thickness_m)) / height_m


def in_step_with_output(step_m: float, request: FieldRequest) -> float:
    """The next shorter step in which the outputs fall at the same places each time, and so share phases."""
    if request.ranges_m.size == 1:
        return step_m
    spacing_m = float(request.ranges_m[-1] - request.ranges_m[0]) / (request.ranges_m.size - 1)
    if step_m >= spacing_m:
        spacing_m /= SPACING_PARTS if step_m < FEW_OUTPUTS * spacing_m else 1
        return spacing_m * math.floor(step_m / spacing_m)
    return spacing_m / math.ceil(spacing_m / step_m)
