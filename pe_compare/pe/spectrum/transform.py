"""The surface: the plane waves that meet its condition, and the transforms between them and the field."""

import math
from collections.abc import Callable

import numpy as np
from scipy.fftpack import fft, ifft

from pe_compare.pe.spectrum.fourier import MIN_INTERLEAVED_POINTS, half_fourier
from pe_compare.pe.spectrum.phasor import phasor_ramp
from pe_compare.pe.spectrum.roughness import GrazingIncidence
from seapath.arrays import Complexes, Floats, Precision
from seapath.sea.surface import Surface

#: Over water with no loss at all, this many nepers across the domain keep the Brewster pole off the grid.
LEAST_SURFACE_WAVE_NEPERS = 1e-4


class MixedTransform:
    """The field as Σ spectrum × exp(i p z), for z from the ground to the top of the domain.

    A spectrum holds plane waves in the order of an FFT, each tied to its mirror image by the reflection
    coefficient, and lastly the surface wave exp(−αz). This is the mixed Fourier transform with the exact
    derivative for a difference; over a conductor it is the sine or the cosine transform.
    """

    def __init__(
        self,
        surface: Surface,
        grazing: GrazingIncidence,
        top_m: float,
        points: int,
        dtype: Precision = complex,
    ) -> None:
        self.surface, self._grazing, self.top_m, self.points = surface, grazing, top_m, points
        self.wavenumber, self.dtype = grazing.wavenumber, dtype
        self._fourier = half_fourier(points, dtype)
        self.step_m = top_m / points
        self.heights_m: Floats = self.step_m * np.arange(points + 1.0)
        self._quadrature = np.full(points + 1, 0.5 / points, dtype=dtype)
        self._quadrature[[0, -1]] /= 2

        plane = 2 * math.pi * np.fft.fftfreq(2 * points, self.step_m)
        alpha = surface.impedance
        self._surface_wave: Complexes | None = None
        self._surface_weight, surface_wavenumber = 0j, 0j
        if alpha and surface.vertical and abs(alpha.imag) < math.pi / self.step_m:
            alpha = complex(max(alpha.real, LEAST_SURFACE_WAVE_NEPERS / top_m), alpha.imag)
            surface_wavenumber = 1j * alpha
            self._surface_wave = np.exp(-alpha * self.heights_m).astype(dtype)
            norm = -np.expm1(-2 * alpha * top_m) / (4 * alpha * top_m)
            self._surface_weight = grazing.roughness_continued(surface, surface_wavenumber) / norm
        self._reflection = (_smooth_reflection(plane, alpha) * grazing.roughness(surface, plane)).astype(
            dtype
        )
        self._reflection[points] = 0  # The Nyquist wave has no mirror image.
        self.vertical: Complexes = np.append(plane, surface_wavenumber)
        self.upward: Complexes = np.append(np.abs(plane), -surface_wavenumber)
        #: The vertical wavenumbers from 0 to the Nyquist wave's.
        self.rising: Floats = np.abs(plane[: points + 1])

    def unfolded(
        self, rising: np.ndarray, surface_wave: complex | Complexes, dtype: Precision | None = None
    ) -> Complexes:
        """For whole spectra, on the last axis, a value that a wave shares with its image."""
        whole = np.empty((*rising.shape[:-1], self.vertical.size), dtype=dtype or self.dtype)
        whole[..., : self.points], whole[..., self.points : -1] = rising[..., :-1], rising[..., :0:-1]
        whole[..., -1] = surface_wave
        return whole

    def field_of(self, spectrum: Complexes) -> Complexes:
        """The field at `heights_m`."""
        field = self._fourier.to_heights(spectrum[:-1])
        if self._surface_wave is not None:
            field += spectrum[-1] * self._surface_wave
        return field

    def norm_of(self, spectrum: Complexes) -> float:
        """The root of the power that the field carries."""
        return float(np.linalg.norm(self.field_of(spectrum))) * math.sqrt(self.step_m)

    def spectrum_of(self, field: Complexes) -> Complexes:
        """The spectrum of a field at `heights_m`, together with its image."""
        return self._summed(field * self._quadrature)

    def _summed(self, field: Complexes) -> Complexes:
        spectrum = np.empty(self.vertical.size, dtype=self.dtype)
        spectrum[-1] = (
            0 if self._surface_wave is None else self._surface_weight * (field @ self._surface_wave)
        )
        plane = self._fourier.to_waves(field)
        spectrum[0] = self._reflection[0] * plane[0]
        np.multiply(self._reflection[1:], plane[:0:-1], out=spectrum[1:-1])
        spectrum[:-1] += plane
        return spectrum

    def through(self, change: Complexes) -> Callable[[Complexes], Complexes]:
        """What a screen that multiplies the field by 1 + `change` does to a spectrum, in place.

        Only the change is transformed back, so the surface's condition holds exactly on any grid.
        """
        mirror = self.surface.permittivity is None and not self.surface.rms_height_m
        if mirror and self.points <= MIN_INTERLEAVED_POINTS:
            # Under a mirror the image is exact, and passes through the screen's own image.
            screen = 1 + np.concatenate([change, change[-2:0:-1]])

            def refract(spectrum: Complexes) -> Complexes:
                field = ifft(spectrum[:-1])
                field *= screen
                spectrum[:-1] = fft(field, overwrite_x=True)
                return spectrum

            return refract

        weighted = (self._quadrature * change).astype(self.dtype)

        def refract_with_image(spectrum: Complexes) -> Complexes:
            field = self.field_of(spectrum)
            field *= weighted
            spectrum += self._summed(field)
            return spectrum

        return refract_with_image

    def with_image(self, direct: Complexes, mirrored: Complexes) -> Complexes:
        """The spectrum of a source whose Fourier transform is `direct` at each p and `mirrored` at −p."""
        spectrum = np.concatenate([self._reflection, [self._surface_weight]]) * mirrored
        spectrum[:-1] += direct[:-1]
        return spectrum / (2 * self.top_m)

    def refined(self, factor: int) -> "MixedTransform":
        """The same waves on a grid this many times finer."""
        if factor == 1:
            return self
        return MixedTransform(self.surface, self._grazing, self.top_m, factor * self.points)

    def resampled(self, spectrum: Complexes) -> Complexes:
        """A spectrum from a finer or a coarser grid over the same surface."""
        shared = min(self.points, spectrum.size // 2)
        kept = np.zeros(self.vertical.size, dtype=self.dtype)
        kept[:shared], kept[-shared:] = spectrum[:shared], spectrum[-shared:]
        if self._surface_wave is None:
            kept[-1] = 0
        return kept

    def lift(self, rise_m: Floats) -> Complexes:
        """On a new last axis, exp(i p rise) for each plane wave, and 0 for the surface wave."""
        turn = phasor_ramp(self.rising[1] * rise_m, self.points + 1, self.dtype)
        lift = np.empty((*rise_m.shape, self.vertical.size), dtype=self.dtype)
        lift[..., : self.points], lift[..., -1] = turn[..., :-1], 0
        np.conjugate(turn[..., :0:-1], out=lift[..., self.points : -1])
        return lift

    def lifted(self, spectrum: Complexes, rise_m: float) -> Complexes:
        """The field at `heights_m + rise_m`, continued smoothly a little way under the ground."""
        field = self.field_of(spectrum * self.lift(np.array(rise_m)))
        if self._surface_wave is not None:
            field += spectrum[-1] * np.exp(1j * self.vertical[-1] * np.maximum(self.heights_m + rise_m, 0))
        field[max(0, math.ceil((self.top_m - rise_m) / self.step_m)) :] = 0
        return field


def _smooth_reflection(vertical: Floats, alpha: complex | None) -> Complexes:
    """What u′ + αu = 0 makes of exp(−ipz)."""
    if not alpha:
        return np.full(vertical.size, -1 if alpha is None else 1, dtype=complex)
    return np.divide(1j * vertical - alpha, 1j * vertical + alpha)
