"""A split-step march on a fine fixed grid, which shares no code with the PE: a reference for soundings."""

import numpy as np
from scipy import fft

from seapath import Scenario
from seapath.arrays import Floats
from seapath.results import amplitude_db

STEP_M, SAMPLES_PER_HEIGHT = 20.0, 8
#: The absorber's share of the domain, and the range over which its window and the spectrum's taper act.
ABSORBER_SHARE, WINDOW_RANGE_M = 0.3, 500.0


def march(scenario: Scenario) -> tuple[Floats, Floats]:
    """Range and propagation factor, for a level beam polarised horizontally over a smooth conductor.

    It holds waves up to 0.7 of the angle at which its screens act as a grating: 3.7° at 3.5 GHz.
    """
    link, profile, stop_m = scenario.link, scenario.atmosphere.profile(), 1000 * scenario.range.stop_km
    k = link.wavenumber * (1 + 1e-6 * profile.surface_m_units)
    steepest = 0.7 * np.sqrt(4 * np.pi / (k * STEP_M))
    top_m = steepest * stop_m / 2.2 / (1 - ABSORBER_SHARE)
    count = fft.next_fast_len(int(2 * steepest * k * top_m / np.pi), real=True)
    index = np.arange(1, count)
    height_m, vertical = index * top_m / count, np.pi * index / top_m

    samples = profile.m_units(np.linspace(0, top_m, SAMPLES_PER_HEIGHT * count + 1)) - profile.surface_m_units
    m_units = fft.dct(fft.dct(samples, type=1, norm="forward")[: count + 1], type=1)[1:-1]

    def window(share: Floats) -> Floats:
        return np.cos(np.pi / 2 * np.clip(share, 0, 1) ** 2) ** (2 * STEP_M / WINDOW_RANGE_M)

    refract = np.exp(1e-6j * link.wavenumber * m_units * STEP_M)
    refract *= window(1 + (height_m / top_m - 1) / ABSORBER_SHARE)
    taper = np.exp(-((vertical / (1.3 * k * steepest)) ** 40))
    diffract = taper * np.exp(1j * (np.sqrt(k**2 - vertical**2) - k) * STEP_M)
    spectrum = scenario.antenna.amplitude(vertical / k) * np.sin(vertical * link.tx_height_m) * taper**1000
    spectrum, refract, diffract = (each.astype(np.complex64) for each in (spectrum, refract, diffract))
    at_receiver = (2 / top_m * np.sin(vertical * link.rx_height_m)).astype(np.complex64)

    def transformed(values: np.ndarray) -> np.ndarray:
        return fft.dst(values.view(np.float32).reshape(-1, 2), type=1, norm="ortho", axis=0).view(
            np.complex64
        )[:, 0]

    ranges_m = STEP_M * np.arange(1, round(stop_m / STEP_M) + 1)
    received = np.empty(ranges_m.size, dtype=complex)
    for step in range(ranges_m.size):
        spectrum = transformed(refract * transformed(diffract * spectrum))
        received[step] = at_receiver @ spectrum
    return ranges_m, amplitude_db(received * np.sqrt(2 * np.pi * ranges_m / k))
