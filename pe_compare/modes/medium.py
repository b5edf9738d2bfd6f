"""The height equation u″ = V(z) u that a wave exp(iκx) obeys, and its condition at the sea.

κ is always held as an `offset` from the wavenumber at the transmitter, since the physics lies in its
sixth digit.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ive

from seapath.arrays import Complexes, Floats
from seapath.atmosphere.profile import STANDARD_GRADIENT, Profile
from seapath.sea.surface import Surface

M_UNIT = 1e-6
#: A layer that is left without a top must rise at least this fast, in M-units/m, to keep the tail short.
LEAST_TOP_GRADIENT = 0.02
#: Diffraction blurs the square of a grazing angle by this many squares of the Earth's diffraction angle.
#: It must exceed the first mode's 2.02, or a rough sea would put a false floor under the shadow.
GRAZING_BLUR = 3.0
_EIGHTH_TURN = np.exp(0.25j * np.pi)


@dataclass(frozen=True)
class StratifiedMedium:
    profile: Profile
    surface: Surface

    @property
    def has_kinks(self) -> bool:
        return self.profile.bases_m.size > 1

    def open_above(self, height_m: float) -> Self:
        """This medium without its kinks above a height, as far as that leaves M rising above it."""
        p = self.profile
        can_be_top = np.minimum(p.slope, p.gradient(p.bases_m)) >= LEAST_TOP_GRADIENT
        can_be_top[-1] = True
        needed = int(p.layer_at(height_m))
        layers = needed + int(np.argmax(can_be_top[needed:])) + 1
        kept = Profile(p.surface_m_units, p.bases_m[:layers], p.slope[:layers], p.log_weight[:layers])
        return replace(self, profile=kept)

    @cached_property
    def _tx_m_units(self) -> float:
        return float(self.profile.m_units(self.surface.link.tx_height_m))

    @cached_property
    def wavenumber(self) -> float:
        """In the air at the transmitter."""
        return self.surface.link.wavenumber * (1 + M_UNIT * self._tx_m_units)

    @property
    def potential_per_m_unit(self) -> float:
        """About how far V falls when M rises by 1."""
        return 2 * M_UNIT * self.wavenumber**2

    @property
    def airy_height_m(self) -> float:
        """The height scale of diffraction round the Earth, in a standard atmosphere."""
        return (self.potential_per_m_unit * STANDARD_GRADIENT) ** (-1 / 3)

    @property
    def airy_offset(self) -> float:
        """The scale of the offsets of the modes that diffract round the Earth."""
        return 1 / (2 * self.wavenumber * self.airy_height_m**2)

    def offset_of(self, m_units: ArrayLike, angle: ArrayLike = 0.0) -> np.ndarray:
        """Of the wave that climbs at this angle where M has this value."""
        level = self.surface.link.wavenumber * M_UNIT * (np.asarray(m_units) - self._tx_m_units)
        return level - 2 * (self.wavenumber + level) * np.sin(np.asarray(angle) / 2) ** 2

    def excess(self, offset: np.ndarray) -> np.ndarray:
        """κ² − k², with k at the transmitter."""
        return offset * (2 * self.wavenumber + offset)

    def potential(self, height_m: ArrayLike) -> np.ndarray:
        """V at an offset of 0. At any other, V is larger by `excess`."""
        return -self.excess(self.offset_of(self.profile.m_units(height_m)))

    def m_units_up_to(self, height_m: float) -> Floats:
        """Values of M that include its least and its greatest from the sea to a height."""
        turns = self.profile.monotonic_bases_m
        return self.profile.m_units(np.append(turns[turns < height_m], height_m))

    @cached_property
    def highest_duct_m(self) -> float:
        """The height above which M only rises."""
        turns = self.profile.monotonic_bases_m
        return float(turns[1:][np.diff(self.profile.m_units(turns)) <= 0].max(initial=0.0))

    def free_space_field(self, range_m: ArrayLike) -> np.ndarray:
        """Magnitude of the far field of a unit line source, whose Green's function has u′ jump by 1."""
        return 1 / np.sqrt(8 * np.pi * self.wavenumber * np.asarray(range_m))

    def at_sea(self, offset: Complexes) -> Complexes:
        """u and u′ of a wave and its reflection, which meet the sea at the angle given by Snell's law."""
        k = self.wavenumber + float(self.offset_of(self.profile.surface_m_units))
        sine_squared = -(self.potential(0.0) + self.excess(offset)) / k**2
        # Its branch cut runs straight up, away from the path of integration. A smooth sea does not use it.
        sine = _EIGHTH_TURN * np.sqrt(GRAZING_BLUR / (k * self.airy_height_m) ** 2 - 1j * sine_squared)

        # Fresnel's coefficient is (a sine − b) / (a sine + b). Its denominator is cleared, to leave no pole.
        permittivity, vertical = self.surface.permittivity, self.surface.vertical
        a: complex
        if permittivity is None:
            a, b = (1, np.zeros_like(sine)) if vertical else (0, np.ones_like(sine))
        else:
            a, b = permittivity if vertical else 1, np.sqrt(permittivity - 1 + sine_squared)
        xi = 2 * (self.surface.link.wavenumber * self.surface.rms_height_m) ** 2 * sine_squared
        kept, lost = _roughness(xi)
        return np.array([kept * a + lost * b * sine / sine_squared, -1j * k * (kept * b + lost * a * sine)])


def _roughness(xi: Complexes) -> tuple[Complexes, Complexes]:
    """1 + ρ and 1 − ρ for Miller–Brown's ρ = exp(−ξ) I0(ξ) at complex ξ, both scaled down where ρ is huge."""
    one = np.exp(2 * np.minimum(xi.real, 0))
    rho = ive(0, xi) * np.exp(-1j * xi.imag)
    return one + rho, one - rho
