"""The split-step march as a textbook gives it, on the paper's grid: the yardstick for speed."""

import numpy as np
from scipy.fft import dst

from seapath import Scenario
from seapath.arrays import Floats
from seapath.results import amplitude_db

RANGE_STEP_M = 10.0
HEIGHT_STEP_M = 0.1
#: Twice the paper's 100 m, for the absorber, rounded up to the length that suits a sine transform.
HEIGHTS = 2047
#: The Hann window is spread over this range. Applied whole at each step, it reflects and costs 1.7 dB.
WINDOW_RANGE_M = 1000.0


def march(scenario: Scenario) -> tuple[Floats, Floats]:
    """Range and propagation factor, for a level Gaussian beam polarised horizontally over a conductor."""
    link, profile = scenario.link, scenario.atmosphere.profile()
    index = np.arange(1, HEIGHTS + 1)
    height, top = HEIGHT_STEP_M * index, HEIGHT_STEP_M * (HEIGHTS + 1)
    k, vertical = link.wavenumber * (1 + 1e-6 * profile.surface_m_units), np.pi * index / top

    window = np.sin(np.pi * np.maximum(height / top, 0.5)) ** (2 * RANGE_STEP_M / WINDOW_RANGE_M)
    refractivity = 1e-6 * (profile.m_units(height) - profile.surface_m_units)
    refract = window * np.exp(1j * link.wavenumber * refractivity * RANGE_STEP_M)
    diffract = np.exp(1j * (np.sqrt(k**2 - vertical**2 + 0j) - k) * RANGE_STEP_M)
    spectrum = scenario.antenna.amplitude(vertical / k) * np.sin(vertical * link.tx_height_m)
    field = dst(spectrum + 0j, type=1) / top

    ranges = RANGE_STEP_M * np.arange(1, round(1000 * scenario.range.stop_km / RANGE_STEP_M) + 1)
    receiver, received = round(link.rx_height_m / HEIGHT_STEP_M) - 1, np.empty(ranges.size, dtype=complex)
    for step in range(ranges.size):
        field = refract * dst(diffract * dst(field, type=1, norm="ortho"), type=1, norm="ortho")
        received[step] = field[receiver]
    return ranges, amplitude_db(received * np.sqrt(2 * np.pi * ranges / k))
