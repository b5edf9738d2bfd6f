"""The surface: the plane waves that meet its condition, and the transforms between them and the field."""

import cmath
import math

import numpy as np

from seapath.arrays import Complexes, Floats
from seapath.surface import Surface

#: Over water with no loss at all, this many nepers across the domain keep the Brewster pole off the grid.
LEAST_SURFACE_WAVE_NEPERS = 1e-4


class Waves:
    """The field as Σ spectrum × exp(i p z), for z from the ground to the top of the domain.

    A spectrum holds plane waves in the order of an FFT, each tied to its mirror image by the reflection
    coefficient, and lastly the surface wave exp(−αz). This is the mixed Fourier transform with the exact
    derivative for a difference; over a conductor it is the sine or the cosine transform.
    """

    def __init__(
        self, surface: Surface, wavenumber: float, top_m: float, points: int, least_grazing: float
    ) -> None:
        self.surface, self.wavenumber, self.top_m, self.points = surface, wavenumber, top_m, points
        self.step_m = top_m / points
        self.heights_m = self.step_m * np.arange(points + 1)
        self._least_grazing = least_grazing
        self._mirror = -np.arange(2 * points) % (2 * points)
        self._quadrature = np.full(points + 1, 0.5 / points, dtype=complex)
        self._quadrature[[0, -1]] /= 2

        plane = 2 * math.pi * np.fft.fftfreq(2 * points, self.step_m)
        alpha = surface.impedance
        self._bound: Complexes | None = None
        self._bound_weight, bound_wavenumber = 0j, 0j
        if alpha and surface.vertical and abs(alpha.imag) < math.pi / self.step_m:
            alpha = complex(max(alpha.real, LEAST_SURFACE_WAVE_NEPERS / top_m), alpha.imag)
            bound_wavenumber = 1j * alpha
            self._bound = np.exp(-alpha * self.heights_m)
            norm = -np.expm1(-2 * alpha * top_m) / (4 * alpha * top_m)
            self._bound_weight = self._roughness_continued(bound_wavenumber) / norm
        self._reflection = _smooth_reflection(plane, alpha) * self._roughness(plane)
        self._reflection[points] = 0  # The Nyquist wave has no mirror image.
        self.vertical: Complexes = np.append(plane, bound_wavenumber)
        self.climbing: Complexes = np.append(np.abs(plane), -bound_wavenumber)

    def field_of(self, spectrum: Complexes) -> Complexes:
        """The field at `heights_m`."""
        field = np.fft.ifft(spectrum[:-1], norm="forward")[: self.points + 1]
        return field if self._bound is None else field + spectrum[-1] * self._bound

    def spectrum_of(self, field: Complexes) -> Complexes:
        """The spectrum of a field at `heights_m`, together with its image."""
        field = field * self._quadrature
        spectrum = np.zeros(self.vertical.size, dtype=complex)
        plane = np.fft.fft(field, 2 * self.points, out=spectrum[:-1])
        plane += self._reflection * plane[self._mirror]
        if self._bound is not None:
            spectrum[-1] = self._bound_weight * (field @ self._bound)
        return spectrum

    def with_image(self, upward: Complexes, downward: Complexes) -> Complexes:
        """The spectrum of a source whose Fourier transform is `upward` at each p and `downward` at −p."""
        image = np.append(self._reflection, self._bound_weight) * downward
        image[:-1] += upward[:-1]
        return image / (2 * self.top_m)

    def refined(self, factor: int) -> "Waves":
        """The same waves on a grid this many times finer."""
        if factor == 1:
            return self
        return Waves(self.surface, self.wavenumber, self.top_m, factor * self.points, self._least_grazing)

    def resampled(self, spectrum: Complexes) -> Complexes:
        """A spectrum from a finer or a coarser grid over the same surface."""
        shared = min(self.points, spectrum.size // 2)
        kept = np.zeros(self.vertical.size, dtype=complex)
        kept[:shared], kept[-shared:] = spectrum[:shared], spectrum[-shared:]
        if self._bound is None:
            kept[-1] = 0
        return kept

    def lifted(self, spectrum: Complexes, rise_m: float) -> Complexes:
        """The field at `heights_m + rise_m`, continued smoothly a little way under the ground."""
        heights_m = self.heights_m + rise_m
        plane = np.append(spectrum[:-1] * np.exp(1j * self.vertical[:-1] * rise_m), 0)
        bound = spectrum[-1] * np.exp(1j * self.vertical[-1] * np.maximum(heights_m, 0))
        return np.where(heights_m < self.top_m, self.field_of(plane) + bound, 0)

    def _roughness(self, vertical: Floats) -> Floats:
        """Miller–Brown's factor, carried from the surface to the grid as an impedance.

        A wave whose sine is p/k on the grid meets the sea at a steeper ψ, through the air beneath the lowest
        point. That scales the logarithm of the factor by p / (k sin ψ), which also inverts it at −p.
        """
        if not self.surface.rms_height_m:
            return np.ones(vertical.size)
        sine = vertical / self.wavenumber
        grazing = np.hypot(sine, self._least_grazing)
        return self.surface.roughness(grazing) ** (sine / grazing)

    def _roughness_continued(self, vertical: complex) -> complex:
        """The same a little off the real axis, to first order."""
        before, at, after = np.log(self._roughness(vertical.real + np.array([-1, 0, 1]) * vertical.imag / 2))
        return cmath.exp(at + 1j * (after - before))


def _smooth_reflection(vertical: Floats, alpha: complex | None) -> Complexes:
    """What u′ + αu = 0 makes of exp(−ipz)."""
    if not alpha:
        return np.full(vertical.size, -1 if alpha is None else 1, dtype=complex)
    return (1j * vertical - alpha) / (1j * vertical + alpha)
