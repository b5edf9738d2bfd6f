"""The transmitter, as a spectrum of plane waves."""

import cmath
import math

import numpy as np

from pe_compare.pe.spectrum.transform import MixedTransform
from seapath import Scenario
from seapath.arrays import Complexes

#: An aperture half under the sea and tilted to Brewster's angle would launch a boundless surface wave.
LARGEST_SURFACE_WAVE_NEPERS = 5.0


def launch(scenario: Scenario, transform: MixedTransform, height_m: float, ground_sine: float) -> Complexes:
    """The antenna at a height above sloping ground, scaled so that |u| √range is the propagation factor."""
    k = transform.wavenumber

    def spectrum(vertical: Complexes) -> Complexes:
        sine = vertical / k + ground_sine
        travelling = np.abs(sine.real) < 1
        sine = np.where(travelling, sine, 0)
        with np.errstate(over="ignore", invalid="ignore"):
            wave = scenario.antenna.amplitude(sine) * np.exp(-1j * vertical * height_m)
            travelling &= np.abs(wave) < math.exp(LARGEST_SURFACE_WAVE_NEPERS)
        return np.divide(np.where(travelling, wave, 0), np.sqrt(1 - sine**2))

    direct, mirrored = spectrum(np.array([transform.vertical, -transform.vertical]))
    tilt = cmath.exp(-1j * k * ground_sine * height_m)  # the phase that the tilted grid adds at the antenna
    return math.sqrt(2 * math.pi / k) * tilt * transform.with_image(direct, mirrored)
