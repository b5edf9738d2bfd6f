"""Which waves can reach the receiver: how high they go, and how steeply."""

import math
from dataclasses import dataclass

import numpy as np

from pe_compare.pe.air import M_UNIT, diffraction_angle, kinks
from pe_compare.pe.request import FieldRequest
from seapath import Scenario
from seapath.arrays import Floats
from seapath.atmosphere.profile import Profile

#: The weakest field that is to be accurate, −80 dB, and the share of a field that may be left out.
WEAKEST_FIELD = 1e-4
NEGLIGIBLE_SHARE = 2e-3
#: A Gaussian is 140 dB down at this many standard deviations.
GAUSSIAN_EXTENT = 5.7
#: Round a smooth Earth the field falls by this many nepers in k θ² of range, θ being the diffraction angle.
SHADOW_NEPERS = 1.01
#: The shadow's decay is counted from this share of the radio horizon, to allow for sub-refraction.
SHADOW_ONSET = 0.7
#: Heights at which M is tried for turning a wave back, beside the profile's own. They are 10 % apart.
_TRIAL_HEIGHTS_M = np.geomspace(1, 50_000, 115)


@dataclass(frozen=True)
class WaveBounds:
    """Of the waves that matter at each of some ranges."""

    ranges_m: Floats
    top_m: float
    launch_slopes: Floats  # as they would be with no refraction
    bending: float  # the most that refraction adds to the square of an angle
    sharpest_kink: float  # the largest jump in the gradient of n whose echo matters; 0 if none is
    weakest: Floats  # a low guess at the field
    negligible: Floats  # the amplitude of a wave that does not matter


def wave_bounds(request: FieldRequest, ranges_m: Floats) -> WaveBounds:
    """For the receivers, were they at these ranges."""
    scenario, profiles, rx_heights_m = request.scenario, request.profiles, request.heights_m
    link = scenario.link
    share = NEGLIGIBLE_SHARE * (request.tolerance_factor / request.refinement) ** 3
    highest_m = request.highest_m
    land_m = scenario.terrain.points_m[1][: np.searchsorted(scenario.terrain.points_m[0], request.last_m)]
    land_m = max(land_m.max(initial=0.0), float(scenario.terrain.ground_height_m(request.last_m)))
    antennas_m = np.maximum([scenario.tx_altitude_m, highest_m.max()], land_m)
    weakest = _weakest_field(scenario, ranges_m, rx_heights_m)
    negligible = share * weakest
    top_m = max(antennas_m.max(), scenario.tx_altitude_m + GAUSSIAN_EXTENT * _aperture_m(scenario))
    steepest = np.maximum.accumulate(request.reflected_slopes(highest_m)[::-1])[::-1]
    slopes = steepest[np.minimum(np.searchsorted(request.ranges_m, ranges_m), steepest.size - 1)]
    sharpest = 0.0
    for profile in profiles:
        returning_m, echo_slopes, jump = _returns(request, profile, ranges_m, antennas_m.sum(), negligible)
        top_m, slopes = max(top_m, returning_m), np.maximum(slopes, echo_slopes)
        sharpest = max(sharpest, jump)
    # Beneath a tenth of the diffraction scale, a wave no longer follows the logarithm in M.
    lowest_m = 0.1 / (link.wavenumber * diffraction_angle(link.wavenumber))
    spread = max(np.ptp(_m_units_between(profile, min(lowest_m, top_m), top_m)) for profile in profiles)
    return WaveBounds(ranges_m, top_m, slopes, 2 * M_UNIT * spread, sharpest, weakest, negligible)


def _m_units_between(profile: Profile, low_m: float, high_m: float) -> Floats:
    """Values of M that include its least and its greatest between two heights."""
    return profile.m_units(np.clip(np.append(profile.monotonic_bases_m, high_m), low_m, high_m))


def beam_sine(scenario: Scenario) -> float:
    """The steepest wave that the antenna launches."""
    aperture_m = _aperture_m(scenario)
    spread = GAUSSIAN_EXTENT / (scenario.link.wavenumber * aperture_m) if aperture_m else math.inf
    return abs(math.sin(math.radians(scenario.antenna.elevation_deg))) + spread


def _aperture_m(scenario: Scenario) -> float:
    """Standard deviation of the Gaussian aperture whose far field is the antenna's pattern."""
    if scenario.antenna.pattern == "isotropic":
        return 0.0
    half_beam = math.sin(math.radians(scenario.antenna.beamwidth_deg / 2))
    return math.sqrt(math.log(2)) / (scenario.link.wavenumber * half_beam)


def _weakest_field(scenario: Scenario, ranges_m: Floats, rx_heights_m: Floats) -> Floats:
    """A low guess at the field: under the lowest lobe, off the beam, and in a smooth Earth's shadow."""
    if scenario.terrain.present:
        return np.full(ranges_m.size, WEAKEST_FIELD)
    link, lowest_m = scenario.link, float(rx_heights_m.min())
    lobe = np.minimum(1, link.wavenumber * link.tx_height_m * lowest_m / ranges_m)
    climbs_m = np.array([[lowest_m], [rx_heights_m.max()], [link.tx_height_m]]) - link.tx_height_m
    beam = scenario.antenna.amplitude(climbs_m / np.hypot(ranges_m, climbs_m)).min(axis=0)
    horizon_m = link.model_copy(update={"rx_height_m": lowest_m}).horizon_m
    decay = SHADOW_NEPERS * link.wavenumber * diffraction_angle(link.wavenumber) ** 2
    shadow = np.exp(-decay * np.maximum(ranges_m - SHADOW_ONSET * horizon_m, 0))
    return np.maximum(lobe * beam * shadow, WEAKEST_FIELD)


def _returns(
    request: FieldRequest, profile: Profile, ranges_m: Floats, both_antennas_m: float, negligible: Floats
) -> tuple[float, Floats, float]:
    """The greatest height from which a wave comes back, the steepest echo at each range, the sharpest kink.

    A wave comes back where M turns it, or in part from a kink, which reflects jump / (4 k θ³) of it.
    """
    scenario, k = request.scenario, request.scenario.link.wavenumber
    heights_m = np.union1d(profile.monotonic_bases_m, _TRIAL_HEIGHTS_M)
    m_units = profile.m_units(heights_m)
    # The least θ² at each height of a wave that gets there and back, and that passes both antennas.
    climb = np.maximum(2 * heights_m - both_antennas_m, 0) / ranges_m[:, None]
    squared = climb**2 - 2 * M_UNIT * (np.maximum.accumulate(m_units) - m_units)
    if not scenario.varies_with_range:
        level = min(profile.m_units(scenario.tx_altitude_m), profile.m_units(request.heights_m).max())
        squared = np.maximum(squared, 2 * M_UNIT * (m_units - level))
    blur = diffraction_angle(k) ** 2
    turns = (squared[-1, :-1] < blur) & (np.diff(m_units) < 0)
    top_m = heights_m[1:][turns].max(initial=0.0)
    if profile.bases_m.size == 1:
        return top_m, np.zeros(ranges_m.size), 0.0

    jumps = kinks(profile, heights_m)
    significant = _from_above(jumps / (4 * k * np.maximum(squared, blur) ** 1.5)) > negligible[:, None]
    by_sea = (2 * heights_m + both_antennas_m) / ranges_m[:, None]
    too_faint = np.cbrt(_from_above(jumps) / (4 * k * negligible[:, None]))
    slopes = np.where(significant, np.minimum(by_sea, too_faint), 0).max(axis=1)
    ever = significant.any(axis=0)
    return max(top_m, heights_m[ever].max(initial=0.0)), slopes, jumps[ever].max(initial=0.0)


def _from_above(amplitudes: Floats) -> Floats:
    """The sum in power of what lies at and above each height."""
    return np.sqrt(np.cumsum(amplitudes[..., ::-1] ** 2, axis=-1)[..., ::-1])
