"""The transmitting antenna, as a vertical array of point sources."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import erfcx, roots_legendre

from pe_compare.modes.medium import StratifiedMedium
from seapath import Scenario
from seapath.arrays import Complexes, Floats
from seapath.link import Antenna

#: The aperture and its beam are cut off at this many standard deviations, where they are 220 dB down.
EXTENT = 7.1
#: Gauss's rule needs a point for every four radians of phase, and this many more to settle.
SPARE_POINTS = 10
#: Across a kink it settles only as a power of the count, so it gets this many times more.
CUT_OVERSAMPLING = 3
#: An aperture half under the sea and tilted to Brewster's angle would launch a boundless surface wave.
LARGEST_SURFACE_WAVE_NEPERS = 5.0


@dataclass(frozen=True)
class Aperture:
    """A Gaussian aperture, whose far field is the antenna's pattern. A width of 0 is isotropic."""

    medium: StratifiedMedium
    antenna: Antenna
    rx_heights_m: Floats  # of the receivers, increasing

    @classmethod
    def of(cls, scenario: Scenario, rx_heights_m: Floats | None = None) -> Self:
        heights_m = np.unique(scenario.link.rx_height_m if rx_heights_m is None else rx_heights_m)
        return cls(
            StratifiedMedium(scenario.atmosphere.profile(), scenario.surface), scenario.antenna, heights_m
        )

    @property
    def height_m(self) -> float:
        return self.medium.surface.link.tx_height_m

    @property
    def width_m(self) -> float:
        if self.antenna.pattern == "isotropic":
            return 0.0
        half_beam = math.sin(math.radians(self.antenna.beamwidth_deg / 2))
        return math.sqrt(math.log(2)) / (self.medium.wavenumber * half_beam)

    @property
    def top_m(self) -> float:
        return self.height_m + EXTENT * self.width_m

    @property
    def link_top_m(self) -> float:
        """The higher of the aperture's top and the receiver."""
        return max(self.top_m, float(self.rx_heights_m[-1]))

    @property
    def steepest_angle(self) -> float:
        """Of the waves that it launches, upward or downward."""
        if not self.width_m or self._is_cut:
            return math.pi / 2
        return math.asin(min(1.0, (abs(self._tilt) + EXTENT / self.width_m) / self.medium.wavenumber))

    def strongest_beyond(self, angle: Floats) -> Floats:
        """The pattern's greatest amplitude at each angle or steeper, upward or downward."""
        tilt = math.radians(self.antenna.elevation_deg)
        return self.antenna.amplitude(np.sin(np.copysign(np.clip(angle, abs(tilt), np.pi / 2), tilt)))

    @property
    def _is_cut(self) -> bool:
        """The sea or a kink of M that cuts the aperture scatters a little of it to every angle."""
        bases_m = self.medium.profile.bases_m
        return bool(np.any((self._bottom_m <= bases_m) & (bases_m <= self.top_m)))

    @property
    def _tilt(self) -> float:
        return self.medium.wavenumber * math.sin(math.radians(self.antenna.elevation_deg))

    @property
    def _bottom_m(self) -> float:
        return max(0.0, self.height_m - EXTENT * self.width_m)

    def count(self, least_offset: float) -> int:
        """How many points radiate as the aperture does, into every wave down to this offset."""
        if not self.width_m:
            return 1
        level = self.medium.offset_of(self.medium.m_units_up_to(self.top_m).max())
        steepest = math.sqrt(abs(self.medium.excess(level) - self.medium.excess(np.array(least_offset))))
        fastest = steepest + abs(self._tilt) + EXTENT / self.width_m
        smooth = math.ceil(fastest * (self.top_m - self._bottom_m) / 4) + SPARE_POINTS
        return CUT_OVERSAMPLING * smooth if self._is_cut else smooth

    def points(self, count: int) -> tuple[Floats, Complexes]:
        """Heights and strengths. Any part of the aperture that is under the sea returns as its image."""
        if not self.width_m:
            return np.array([self.height_m]), np.ones(1, dtype=complex)
        nodes, weights = roots_legendre(count)
        half = (self.top_m - self._bottom_m) / 2
        z = self._bottom_m + half * (nodes + 1)
        return z, half * weights * (self._aperture(z) + self._aperture(-z) * self._image_factor(z))

    def _aperture(self, height_m: Floats) -> np.ndarray:
        above = height_m - self.height_m
        shape = np.exp(-((above / self.width_m) ** 2) / 2 + 1j * self._tilt * above)
        return shape / (self.width_m * math.sqrt(2 * math.pi))

    def _image_factor(self, height_m: Floats) -> Complexes | float:
        """Over u′ + αu = 0 a point's image trails a line 2α exp(αy), here summed over the Gaussian."""
        alpha = self.medium.surface.impedance
        if alpha is None:
            return -1.0
        rate = (height_m + self.height_m) / self.width_m**2 + 1j * self._tilt - alpha
        scaled = rate * self.width_m / math.sqrt(2)
        lowest = scaled[0]
        surface_wave = (lowest**2).real - (self.height_m / self.width_m) ** 2 / 2
        # Running the line the other way gives the same pattern, without the surface wave.
        sign = -1 if lowest.real < 0 and surface_wave > LARGEST_SURFACE_WAVE_NEPERS else 1
        return 1 + alpha * self.width_m * math.sqrt(2 * math.pi) * sign * erfcx(sign * scaled)
