"""The split-step Fourier march."""

from collections.abc import Iterator

import numpy as np

from pe_compare.pe.grid.segments import Segment
from pe_compare.pe.march.absorber import steep_wave_loss
from pe_compare.pe.march.refraction import Screens
from pe_compare.pe.spectrum.transform import MixedTransform
from seapath.arrays import Complexes, Floats


def march(
    spectrum: Complexes, transform: MixedTransform, screens: Screens, along: Complexes, segment: Segment
) -> Iterator[Complexes]:
    """Yield the spectrum as it sets out on each step of a segment, and lastly as it arrives at the end.

    Refraction is a phase screen in height, and diffraction a phase for each plane wave.
    """
    diffraction = np.exp(1j * along * segment.step_m).astype(transform.dtype)
    taper = np.exp(-steep_wave_loss(transform, segment))
    spectrum = spectrum.astype(transform.dtype)
    for screen, repeats in screens:
        refract = transform.through(screen)  # to heights, times the screen, and back to plane waves
        for _ in range(repeats):
            spectrum = refract(spectrum)
            spectrum *= taper
            yield spectrum
            spectrum = diffraction * spectrum


def restepped(
    spectrum: Complexes,
    transform: MixedTransform,
    screens: Screens,
    along: Complexes,
    old_step_m: float,
    step_m: float,
) -> Complexes:
    """A spectrum made ready for steps of a new length.

    The march holds the field distorted by Δx²/12 times the commutator of diffraction and refraction. Were
    that left to adjust by itself, every kink in M would radiate.
    """

    def refracted(spectrum: Complexes) -> Complexes:
        return transform.spectrum_of(screens.rates * transform.field_of(spectrum))

    commutator = along * refracted(spectrum) - refracted(along * spectrum)
    return spectrum + (step_m**2 - old_step_m**2) / 12 * commutator


def range_wavenumbers(wavenumber: float, upward: np.ndarray, slope: Floats | float = 0.0) -> np.ndarray:
    """How fast each plane wave's phase turns along the ground, less the carrier's: √(k² − p²) − k.

    This is the wide-angle propagator of Feit and Fleck. On a slope, a wave and its reflection must keep
    step. Both take the value of the flatter one.
    """
    slope = np.abs(slope)
    p = wavenumber * slope / np.hypot(1, slope) - upward
    if np.isrealobj(p):
        along = wavenumber**2 - p * p
        np.sqrt(np.maximum(along, 0, out=along), out=along)
        along += slope * p - wavenumber
        return along
    along = p * (slope - p / (wavenumber + np.sqrt(wavenumber**2 - p * p)))
    return along.real + 1j * np.abs(along.imag)
