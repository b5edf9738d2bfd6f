"""A wind-roughened sea: Miller–Brown's factor on each plane wave of the grid."""

import cmath
import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from pe_compare.pe.air import M_UNIT, diffraction_angle
from seapath.arrays import Complexes, Floats
from seapath.atmosphere.profile import Profile
from seapath.sea.surface import Surface

#: Diffraction blurs the square of a grazing angle by this many squares of the diffraction angle.
GRAZING_BLUR = 3.0
#: A wave follows M down to about this share of the height scale of diffraction.
SURFACE_LAYER_SHARE = 0.1
#: The inverted factor is exact up to the first gain and levels off at the second. It weights an image that
#: sinks away from the sea, so it matters only near grazing; at gains of hundreds its leaks grow each step.
EXACT_IMAGE_GAIN, MAX_IMAGE_GAIN = 20.0, 40.0


@dataclass(frozen=True)
class GrazingIncidence:
    """How a wave meets the sea: the air beneath `layer_m` adds `steepening` to the square of its sine."""

    wavenumber: float
    layer_m: float
    steepening: float

    @classmethod
    def under(cls, profiles: list[Profile], wavenumber: float) -> Self:
        layer_m = SURFACE_LAYER_SHARE / (wavenumber * diffraction_angle(wavenumber))
        fall = sum(float(p.surface_m_units - p.m_units(layer_m)) for p in profiles) / len(profiles)
        return cls(wavenumber, layer_m, 2 * M_UNIT * max(fall, 0))

    def roughness(self, surface: Surface, vertical: Floats) -> Complexes:
        """The factor on the reflection of exp(−ipz), which is inverted at −p.

        The factor at the true grazing angle is made an impedance, as which it passes unchanged through the
        thin air beneath the grid. For a wave well above the diffraction angle it comes back as it was.
        """
        if not surface.rms_height_m:
            return np.ones(vertical.size, dtype=complex)
        sine = vertical / self.wavenumber
        squared, loss = self._loss(surface, sine)
        if surface.impedance == 0:
            level = self.level_wave_loss(surface)
            lost = (loss - level) * sine / (sine**2 + np.abs(level) ** 2 + math.ulp(1.0))
        else:
            lost = loss * sine / squared
        return _levelled((1 - lost) / (1 + lost))

    def level_wave_loss(self, surface: Surface) -> complex:
        """α / ik for a level wave on a conductor with vertical polarisation, and 0 on any other surface.

        There the field peaks on the sea, so even a level wave loses power to it. No factor on a plane wave
        can do that, and the screens do it instead.
        """
        return complex(self._loss(surface, np.zeros(1))[1][0]) if surface.impedance == 0 else 0j

    def _loss(self, surface: Surface, sine: Floats) -> tuple[Floats, Complexes]:
        """sin²ψ at the true grazing angle, and sin ψ (1 − ρ) / (1 + ρ)."""
        squared = np.maximum(sine**2 + self.steepening, math.ulp(1.0))
        kept = surface.roughness(np.sqrt(squared))
        blurred = np.sqrt(squared + 1j * GRAZING_BLUR * diffraction_angle(self.wavenumber) ** 2)
        return squared, (1 - kept) / (1 + kept) * blurred

    def roughness_continued(self, surface: Surface, vertical: complex) -> complex:
        """The same a little off the real axis, to first order: for the surface wave."""
        before, at, after = self.roughness(surface, vertical.real + np.array([-1, 0, 1]) * vertical.imag / 2)
        return complex(at * cmath.exp(1j * cmath.log(after / before)))


def _levelled(factor: Complexes) -> Complexes:
    gain, room = np.maximum(np.abs(factor), EXACT_IMAGE_GAIN), MAX_IMAGE_GAIN - EXACT_IMAGE_GAIN
    return factor * (EXACT_IMAGE_GAIN + room * np.tanh((gain - EXACT_IMAGE_GAIN) / room)) / gain
