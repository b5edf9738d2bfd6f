"""Each antenna as a vertical array of points. By reciprocity, they have the same strengths to receive."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import erfcx, roots_legendre

from pe_compare.modes.medium import StratifiedMedium
from seapath.antenna import FITTED_PATTERNS, Antenna
from seapath.arrays import Complexes, Floats

#: The aperture and its beam are cut off at this many standard deviations, where they are 220 dB down.
EXTENT = 7.1
#: Gauss's rule needs a point for every four radians of phase, and this many more to settle.
SPARE_POINTS = 10
#: Across a kink it settles only as a power of the count, so it gets this many times more.
CUT_OVERSAMPLING = 3
#: An aperture half under the sea and tilted to Brewster's angle would launch a boundless surface wave.
LARGEST_SURFACE_WAVE_NEPERS = 5.0
#: Surface waves of beamlets cancel one another, which rounding allows only up to this size.
LARGEST_CANCELLING_NEPERS = 20.0
#: A surface wave that falls by this many nepers across a fitted aperture's width gets a false strength.
FALSE_SURFACE_WAVE_DECAY = 2.0
#: A surface wave that decays within this range reaches no receiver.
LASTING_M = 50.0


def gauss_rule(bottom_m: float, top_m: float, count: int) -> tuple[Floats, Floats]:
    """Heights, and the span that each stands for."""
    nodes, spans = roots_legendre(count)
    half = (top_m - bottom_m) / 2
    return bottom_m + half * (nodes + 1), half * spans


@dataclass(frozen=True)
class Aperture:
    """A Gaussian aperture for each of the antenna's beamlets, all of one width. A width of 0 is isotropic."""

    medium: StratifiedMedium
    antenna: Antenna
    height_m: float

    @property
    def width_m(self) -> float:
        return 1 / (self.medium.wavenumber * self.antenna.detail_sine)

    @property
    def top_m(self) -> float:
        return self.height_m + EXTENT * self.width_m

    @property
    def steepest_angle(self) -> float:
        """Of the waves that it launches, upward or downward."""
        beamlets = self.antenna.beamlets
        if not beamlets or self._is_cut:
            return math.pi / 2
        return math.asin(min(1.0, np.abs(beamlets.centres).max() + EXTENT * beamlets.width))

    def strongest_beyond(self, angle: Floats) -> Floats:
        """The pattern's greatest amplitude at each angle or steeper, upward or downward."""
        sine = np.sin(np.minimum(angle, np.pi / 2))
        if not (beamlets := self.antenna.beamlets):
            return np.ones(sine.shape)
        sines = np.union1d(sine, np.abs(beamlets.centres).clip(max=1))
        either_way = np.abs(self.antenna.amplitude([sines, -sines])).max(axis=0)
        return np.maximum.accumulate(either_way[::-1])[::-1][np.searchsorted(sines, sine)]

    @property
    def _is_cut(self) -> bool:
        """The sea or a kink of M that cuts the aperture scatters a little of it to every angle."""
        bases_m = self.medium.profile.bases_m
        return bool(np.any((self.bottom_m <= bases_m) & (bases_m <= self.top_m)))

    @property
    def bottom_m(self) -> float:
        return max(0.0, self.height_m - EXTENT * self.width_m)

    def _steepest_wavenumber(self, least_offset: float) -> float:
        """The greatest vertical wavenumber in the aperture, of the waves down to this offset."""
        level = self.medium.offset_of(self.medium.m_units_up_to(self.top_m).max())
        return math.sqrt(abs(self.medium.excess(level) - self.medium.excess(np.array(least_offset))))

    def _beams(self, least_offset: float) -> tuple[Floats, Floats]:
        """The vertical wavenumbers and the weights of the beamlets that light those waves."""
        if not (beamlets := self.antenna.beamlets):
            return np.zeros(1), np.ones(1)
        tilts = self.medium.wavenumber * beamlets.centres
        reach = self._steepest_wavenumber(least_offset) + EXTENT / self.width_m
        lit = np.abs(tilts) <= max(reach, np.abs(tilts).min())
        return tilts[lit], beamlets.weights[lit]

    def count(self, least_offset: float) -> int:
        """How many points radiate as the aperture does, into every wave down to this offset."""
        if not self.width_m:
            return 1
        tilt = max(np.abs(self._beams(least_offset)[0]).max(), abs(self._mended_alpha))
        fastest = self._steepest_wavenumber(least_offset) + tilt + EXTENT / self.width_m
        smooth = math.ceil(fastest * (self.top_m - self.bottom_m) / 4) + SPARE_POINTS
        return CUT_OVERSAMPLING * smooth if self._is_cut else smooth

    def points(self, count: int, least_offset: float) -> tuple[Floats, Complexes]:
        """Heights and strengths."""
        if not self.width_m:
            return np.array([self.height_m]), np.ones(1, dtype=complex)
        z, spans_m = gauss_rule(self.bottom_m, self.top_m, count)
        return z, spans_m * self.density(z, least_offset)

    def density(self, z: Floats, least_offset: float) -> Complexes:
        """Strength per metre. Any part of the aperture that is under the sea returns as its image."""
        tilts, weights = self._beams(least_offset)
        line = self._line_direction(tilts, weights)
        strengths = sum(
            weight * (self._aperture(z, tilt) + self._aperture(-z, tilt) * self._image_factor(z, tilt, line))
            for tilt, weight in zip(tilts, weights, strict=True)
        )
        if alpha := self._mended_alpha:  # A source shaped like the surface wave launches nothing else.
            wanted = self.antenna.amplitude(-1j * alpha / self.medium.wavenumber) * np.exp(
                -alpha * self.height_m
            )
            launched = weights @ np.exp(self._surface_wave_nepers(alpha, tilts)) if line > 0 else 0
            strengths += (wanted - launched) * 2 * alpha * np.exp(-alpha * z)
        return np.asarray(strengths)

    def _aperture(self, height_m: Floats, tilt: float) -> np.ndarray:
        above = height_m - self.height_m
        shape = np.exp(-((above / self.width_m) ** 2) / 2 + 1j * tilt * above)
        return shape / (self.width_m * math.sqrt(2 * math.pi))

    def _image_factor(self, height_m: Floats, tilt: float, line: int) -> Complexes | float:
        """Over u′ + αu = 0 a point's image trails a line 2α exp(αy), here summed over the Gaussian."""
        alpha = self.medium.surface.impedance
        if alpha is None:
            return -1.0
        rate = (height_m + self.height_m) / self.width_m**2 + 1j * tilt - alpha
        scaled = rate * self.width_m / math.sqrt(2)
        return 1 + alpha * self.width_m * math.sqrt(2 * math.pi) * line * erfcx(line * scaled)

    def _line_direction(self, tilts: Floats, weights: Floats) -> int:
        """Running the image's line the other way gives the same pattern, without the surface wave."""
        alpha = self.medium.surface.impedance
        if alpha is None or alpha.real * self.width_m**2 <= self.bottom_m + self.height_m:
            return 1
        if self.antenna.pattern in FITTED_PATTERNS:
            return -1 if alpha.real * self.width_m > FALSE_SURFACE_WAVE_DECAY else 1
        nepers = self._surface_wave_nepers(alpha, tilts)
        if nepers.real.max() > LARGEST_CANCELLING_NEPERS:
            return -1
        return -1 if abs(weights @ np.exp(nepers)) > math.exp(LARGEST_SURFACE_WAVE_NEPERS) else 1

    def _surface_wave_nepers(self, alpha: complex, tilts: Floats) -> Complexes:
        return np.asarray(((alpha - 1j * tilts) * self.width_m) ** 2 / 2 - alpha * self.height_m, complex)

    @property
    def _mended_alpha(self) -> complex:
        """α, if a fitted aperture reaches under the sea and so misjudges a lasting surface wave; else 0."""
        alpha = self.medium.surface.impedance
        if alpha is None or self.bottom_m or self.antenna.pattern not in FITTED_PATTERNS:
            return 0
        lasts = abs(alpha.real * alpha.imag) * LASTING_M < self.medium.wavenumber
        return alpha if lasts and alpha.real * self.width_m > 1 else 0
