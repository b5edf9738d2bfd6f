"""Which waves can reach the receiver: how high they go, and how steeply."""

from dataclasses import dataclass

import numpy as np

from pe_compare.pe.air import M_UNIT, diffraction_angle
from pe_compare.pe.grid.beam import aperture_extent_m, beam_envelope
from pe_compare.pe.grid.partial_reflection import PartialReflection
from pe_compare.pe.request import FieldRequest
from seapath import Scenario
from seapath.arrays import Floats
from seapath.atmosphere.profile import Profile
from seapath.link import radio_horizon_m

#: The weakest field that is to be accurate, −80 dB, and the share of a low guess at it that may be left out.
WEAKEST_FIELD = 1e-4
NEGLIGIBLE_SHARE = 2e-3
#: The share of a field that has been measured by a pilot march, 0.05 dB, that the echoes left out may reach.
MEASURED_SHARE = 6e-3
#: What the screens scatter as a grating adds up in step, and must stay under this share of those echoes.
GRATING_SHARE = 0.2
#: Round a smooth Earth the field falls by this many nepers in k θ² of range, θ being the diffraction angle:
#: the first zero of the Airy function times sin 60° / 2.
SHADOW_NEPERS = 1.01
#: The shadow's decay is counted from this share of the radio horizon, to allow for sub-refraction.
SHADOW_ONSET = 0.7
#: Waves reach about this many heights of diffraction into the absorber.
ABSORBER_AIRY_HEIGHTS = 10.0
#: Refraction makes a wave meet a layer up to this many times more steeply than its least angle there.
STEEPENING = 1.15
#: Terrain is taken to reflect this much of the beam's amplitude toward a layer that lies outside the beam.
REDIRECTED_SHARE = 0.1
#: Heights at which M is tried for turning a wave back, beside the profile's own. They are 10 % apart.
_TRIAL_HEIGHTS_M = np.geomspace(1, 50_000, 115)


@dataclass(frozen=True)
class Steepness:
    slopes: Floats  # by range, as they would be with no refraction
    bending: float  # the most that refraction adds to the square of an angle


@dataclass(frozen=True)
class WaveBounds:
    """Of the waves that matter at each of some ranges."""

    ranges_m: Floats
    top_m: float
    aperture_top_m: float  # of the transmitter
    rx_extent_m: float  # how far a receiver's aperture reaches above its height
    air_top_m: float  # above this M only rises, and sends back no echo that matters
    refracted: Steepness  # of the direct, ground-reflected and trapped waves
    echoed: Steepness  # of those, and of the partial reflections from kinks in M
    sharpest_kink: float  # the largest jump in the gradient of n whose echo matters; 0 if none does
    scattered_sine: float  # the steepest wave that the kinks in the domain reflect enough to matter
    weakest: Floats  # a low guess at the field
    negligible: Floats  # the amplitude of a wave that does not matter
    omitted: Floats  # the amplitude of the echoes that are too steep for a reduced grid


def wave_bounds(request: FieldRequest, ranges_m: Floats) -> WaveBounds:
    """For the receivers, were they at these ranges."""
    scenario, profiles, k = request.scenario, request.profiles, request.scenario.link.wavenumber
    looseness = (request.tolerance_factor / request.refinement) ** 3
    weakest = _weakest_field(scenario, ranges_m, request.heights_m)
    faintest_echo = negligible = NEGLIGIBLE_SHARE * looseness * weakest
    if request.field_levels is not None:
        faintest_echo = np.maximum(negligible, MEASURED_SHARE * looseness * request.field_levels)

    antennas_m = np.maximum([scenario.tx_altitude_m, request.highest_m.max()], request.highest_ground_m)
    aperture_top_m = scenario.tx_altitude_m + aperture_extent_m(scenario.antenna, k)
    every_path = [_ReturningPaths(request, each, ranges_m, float(antennas_m.sum())) for each in profiles]
    rx_extent_m = aperture_extent_m(scenario.rx_antenna, k)
    apertures_m = max(antennas_m.max(), aperture_top_m, request.highest_m.max() + rx_extent_m)
    turning_m = max(apertures_m, *(paths.turning_height_m() for paths in every_path))
    top_m, air_top_m = turning_m, max(paths.highest_fall_m(turning_m) for paths in every_path)
    steepest = np.maximum.accumulate(request.reflected_slopes(request.highest_m)[::-1])[::-1]
    slopes = direct = steepest[np.minimum(np.searchsorted(request.ranges_m, ranges_m), steepest.size - 1)]
    sharpest, scattered, omitted = 0.0, 0.0, np.zeros(ranges_m.size)
    grating_floor = np.maximum(negligible, GRATING_SHARE * faintest_echo).min(keepdims=True)
    for profile, paths in zip(profiles, every_path, strict=True):
        if profile.bases_m.size > 1:
            layers = PartialReflection.of(profile, k)
            echoing_m, echo_slopes, jump, left_out = paths.echoes(layers, faintest_echo, request.max_sine)
            top_m, air_top_m, sharpest = max(top_m, echoing_m), max(air_top_m, echoing_m), max(sharpest, jump)
            slopes, omitted = np.maximum(slopes, echo_slopes), np.maximum(omitted, left_out)
            inside = layers.bottoms_m[None] < top_m + ABSORBER_AIRY_HEIGHTS / (k * diffraction_angle(k))
            scattered = max(scattered, float(layers.steepest(inside, grating_floor)[0]))

    def bending(high_m: float) -> float:
        # Beneath a tenth of the diffraction scale, a wave no longer follows the logarithm in M.
        low_m = min(0.1 / (k * diffraction_angle(k)), high_m)
        return 2 * M_UNIT * max(np.ptp(_m_units_between(each, low_m, high_m)) for each in profiles)

    tops_m = top_m, aperture_top_m, rx_extent_m, air_top_m
    waves = Steepness(direct, bending(turning_m)), Steepness(slopes, bending(top_m))
    return WaveBounds(ranges_m, *tops_m, *waves, sharpest, scattered, weakest, negligible, omitted)


def _m_units_between(profile: Profile, low_m: float, high_m: float) -> Floats:
    """Values of M that include its least and its greatest between two heights."""
    return profile.m_units(np.clip(np.append(profile.monotonic_bases_m, high_m), low_m, high_m))


def _weakest_field(scenario: Scenario, ranges_m: Floats, rx_heights_m: Floats) -> Floats:
    """A low guess at the field: under the lowest lobe, off the beams, and in a smooth Earth's shadow."""
    if scenario.terrain.present:
        return np.full(ranges_m.size, WEAKEST_FIELD)
    link, lowest_m = scenario.link, float(rx_heights_m.min())
    lobe = np.minimum(1, link.wavenumber * link.tx_height_m * lowest_m / ranges_m)
    climbs_m = np.array([[lowest_m], [rx_heights_m.max()], [link.tx_height_m]]) - link.tx_height_m
    elevation = np.arctan2(climbs_m, ranges_m)
    beam = np.abs(scenario.antenna_amplitude(elevation, -elevation)).min(axis=0)
    horizon_m = radio_horizon_m(link.tx_height_m, lowest_m)
    decay = SHADOW_NEPERS * link.wavenumber * diffraction_angle(link.wavenumber) ** 2
    shadow = np.exp(-decay * np.maximum(ranges_m - SHADOW_ONSET * horizon_m, 0))
    return np.maximum(lobe * beam * shadow, WEAKEST_FIELD)


class _ReturningPaths:
    """Waves that climb from the transmitter and come back to a receiver, turned by M or from a kink."""

    def __init__(
        self, request: FieldRequest, profile: Profile, ranges_m: Floats, both_antennas_m: float
    ) -> None:
        self._scenario, self._ranges_m, self._both_antennas_m = request.scenario, ranges_m, both_antennas_m
        self._heights_m = np.union1d(profile.monotonic_bases_m, _TRIAL_HEIGHTS_M)
        self._m_units = profile.m_units(self._heights_m)
        self._deficit = np.maximum.accumulate(self._m_units) - self._m_units
        self._tx_m_units, self._antennas_m_units = (
            float(profile.m_units(self._scenario.tx_altitude_m)),
            np.inf,
        )
        if not self._scenario.varies_with_range:
            self._antennas_m_units = min(self._tx_m_units, profile.m_units(request.heights_m).max())

    def turning_height_m(self) -> float:
        blur = diffraction_angle(self._scenario.link.wavenumber)
        turns = (self._least_squares(self._ranges_m[-1:])[0, :-1] < blur**2) & (np.diff(self._m_units) < 0)
        return float(self._heights_m[1:][turns].max(initial=0.0))

    def highest_fall_m(self, top_m: float) -> float:
        """Up to which M falls anywhere beneath a height."""
        falls = (np.diff(self._m_units) < 0) & (self._heights_m[:-1] < top_m)
        return float(self._heights_m[1:][falls].max(initial=0.0))

    def echoes(
        self, layers: PartialReflection, faintest: Floats, max_sine: float
    ) -> tuple[float, Floats, float, Floats]:
        """Of the echoes that matter: the greatest height, the steepest at each range, the sharpest kink, and
        the amplitude at each range of those that are steeper than `max_sine`."""
        ends = np.searchsorted(self._heights_m, np.column_stack([layers.bottoms_m, layers.tops_m]))
        squares = (
            self._least_squares(self._ranges_m, ends.ravel()).reshape(self._ranges_m.size, -1, 2).min(axis=2)
        )
        amplitudes = layers.amplitudes(np.sqrt(np.maximum(squares, 0)))
        # By Snell's law a wave leaves the transmitter flatter than it is where M is greater.
        gain = self._m_units[ends].max(axis=1) - self._tx_m_units
        lit = beam_envelope(self._scenario.antenna).amplitude(
            np.sqrt(np.maximum(squares - 2 * M_UNIT * gain, 0))
        )
        most = (max_sine / STEEPENING) ** 2
        redirected = REDIRECTED_SHARE * self._scenario.terrain.present
        omitted = np.linalg.norm(amplitudes * np.maximum(lit, redirected) * (squares > most), axis=1)
        if not self._scenario.varies_with_range:
            amplitudes *= lit
        from_above = np.sqrt(np.cumsum(amplitudes[:, ::-1] ** 2, axis=1)[:, ::-1])
        significant = from_above > faintest[:, None]
        by_sea = (
            2 * np.where(significant, layers.tops_m, 0).max(axis=1) + self._both_antennas_m
        ) / self._ranges_m
        slopes = np.minimum(by_sea, layers.steepest(significant, faintest))
        ever = significant.any(axis=0)
        sharpest = np.sqrt(
            layers.squared_jumps[layers.angles < max(slopes.max(), layers.angles[1])][-1, ever]
        )
        reached_m = self._heights_m[self._least_squares(self._ranges_m[-1:])[0] < most].max(initial=0.0)
        highest_m = float(min(layers.tops_m[ever].max(initial=0.0), reached_m))
        return highest_m, slopes, float(sharpest.max(initial=0.0)), omitted

    def _least_squares(self, ranges_m: Floats, heights: np.ndarray | slice = slice(None)) -> Floats:
        """By range and height, the least θ² of a wave that gets there and back, and passes both antennas."""
        climb = np.maximum(2 * self._heights_m[heights] - self._both_antennas_m, 0) / ranges_m[:, None]
        by_snell = 2 * M_UNIT * (self._m_units[heights] - self._antennas_m_units)
        return np.maximum(climb**2 - 2 * M_UNIT * self._deficit[heights], by_snell)
