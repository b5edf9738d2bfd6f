"""The receiving antenna, as a weight on each plane wave.

By reciprocity it is the aperture that would transmit its pattern. A wave that climbs at some angle arrives
from that far below the horizon, and any part of the aperture under the ground meets the wave's image.
"""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from pe_compare.pe.march.source import LARGEST_SURFACE_WAVE_NEPERS
from pe_compare.pe.march.step_spectra import StepSpectra
from seapath.antenna import Antenna
from seapath.arrays import Complexes, Floats

#: Over land a pattern is read from a table, with this many points to its finest detail: within 1e-5.
POINTS_PER_DETAIL = 128


def as_received(antenna: Antenna, block: StepSpectra, step: np.ndarray) -> StepSpectra:
    """The block as an antenna receives it in these steps. Only an isotropic one receives from behind."""
    if antenna.pattern == "isotropic" or not step.size:
        return block
    spectra = np.zeros_like(block.spectra)
    if block.direction > 0:
        step = np.unique(step)
        spectra[step] = block.spectra[step] * _weights(antenna, block, step)
    return replace(block, spectra=spectra)


def _weights(antenna: Antenna, block: StepSpectra, step: np.ndarray) -> Complexes:
    """By step and wave."""
    transform = block.transform
    # The grid tilts with the ground, and the antenna does not.
    ground_sines, row = np.unique(block.under(block.followed, step).sine, return_inverse=True)
    sines, ground_sines = -transform.vertical / transform.wavenumber, ground_sines[:, None]
    weights = np.zeros((ground_sines.size, sines.size), dtype=transform.dtype)
    plane = (sines[:-1].real - ground_sines).clip(-1, 1)
    weights[:, :-1] = _looked_up(antenna, plane) if block.land else antenna.amplitude(plane)
    if sines[-1]:
        with np.errstate(over="ignore", invalid="ignore"):
            surface = antenna.amplitude(sines[-1] - ground_sines)
            weights[:, -1:] = np.where(np.abs(surface) < math.exp(LARGEST_SURFACE_WAVE_NEPERS), surface, 0)
    return weights[row.ravel()]


def _looked_up(antenna: Antenna, sines: Floats) -> Floats:
    """Each facet tilts the waves anew, and a sum of beamlets for each would take longer than the march."""
    values, rises = _table(antenna)
    place = (sines + 1) * ((values.size - 1) / 2)
    below = place.astype(int)
    return values[below] + (place - below) * rises[below]


@lru_cache(maxsize=4)
def _table(antenna: Antenna) -> tuple[Floats, Floats]:
    """The pattern at even sines from −1 to 1, and its rise to the next."""
    values = antenna.amplitude(np.linspace(-1, 1, math.ceil(2 * POINTS_PER_DETAIL / antenna.detail_sine)))
    return values, np.diff(values, append=values[-1])
