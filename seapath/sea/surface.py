"""Reflection from a plane surface. Fields vary as exp(i(kx − ωt)), so loss is a positive imaginary part."""

import cmath
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import i0e

from seapath.link import Link

VACUUM_PERMITTIVITY_F_M = 8.8541878188e-12


def lossy_permittivity(relative: float, conductivity_s_per_m: float, frequency_ghz: float) -> complex:
    """ε + iσ/(ωε0)."""
    angular_frequency = 2e9 * math.pi * frequency_ghz
    return complex(relative, conductivity_s_per_m / (angular_frequency * VACUUM_PERMITTIVITY_F_M))


@dataclass(frozen=True)
class Surface:
    """The sea or the land as one link's wave meets it. A permittivity of None is a perfect conductor."""

    link: Link
    permittivity: complex | None
    rms_height_m: float = 0.0

    @property
    def vertical(self) -> bool:
        return self.link.polarization == "vertical"

    @property
    def impedance(self) -> complex | None:
        """α of the smooth surface's condition ∂u/∂z + αu = 0 at grazing incidence; None where u = 0."""
        if self.permittivity is None:
            return 0j if self.vertical else None
        alpha = 1j * self.link.wavenumber * cmath.sqrt(self.permittivity - 1)
        return alpha / self.permittivity if self.vertical else alpha

    def fresnel(self, sine: ArrayLike) -> np.ndarray:
        """Reflection coefficient of the smooth surface, at the sine of a grazing angle."""
        sine = np.asarray(sine)
        if self.permittivity is None:
            return np.full(sine.shape, 1.0 if self.vertical else -1.0, dtype=complex)
        inside = np.sqrt(self.permittivity - 1 + sine**2)
        outside = self.permittivity * sine if self.vertical else sine
        return (outside - inside) / (outside + inside)

    def roughness(self, sine: ArrayLike) -> np.ndarray:
        """Miller–Brown's factor on the coherent reflection: exp(−ξ) I0(ξ), ξ = 2 (k σ sin ψ)²."""
        return i0e(2 * (self.link.wavenumber * self.rms_height_m * np.asarray(sine)) ** 2)

    def reflection(self, sine: ArrayLike) -> np.ndarray:
        """Coherent reflection coefficient, roughness included."""
        return self.fresnel(sine) * self.roughness(sine)
