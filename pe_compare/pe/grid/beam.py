"""What the choice of grid needs of an antenna, measured from its pattern so that any pattern serves."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from seapath.arrays import Floats
from seapath.link import Antenna

#: An antenna launches nothing that matters where its pattern is 140 dB down.
FAINTEST_LAUNCH = 1e-7
#: A Gaussian aperture is as far down at this many standard deviations.
GAUSSIAN_EXTENT = 5.7
#: Nine samples across the narrowest beam.
_SINES = np.linspace(0, 1, 5001)


@dataclass(frozen=True, eq=False)
class BeamEnvelope:
    """`amplitudes` are the most that is launched at each of `_SINES` or more steeply, up or down.

    `sharpest_edge` is the most that the amplitude changes with the sine.
    """

    amplitudes: Floats
    steepest_sine: float
    sharpest_edge: float

    def amplitude(self, sine: Floats) -> Floats:
        return self.amplitudes[(np.minimum(sine, 1) * (_SINES.size - 1)).astype(int)]


@lru_cache(maxsize=16)
def beam_envelope(antenna: Antenna) -> BeamEnvelope:
    both_ways = antenna.amplitude(np.array([_SINES, -_SINES]))
    amplitudes = np.maximum.accumulate(np.abs(both_ways).max(axis=0)[::-1])[::-1]
    launched = np.count_nonzero(amplitudes > FAINTEST_LAUNCH)
    return BeamEnvelope(amplitudes, launched * _SINES[1], np.abs(np.diff(both_ways)).max() / _SINES[1])


def aperture_extent_m(antenna: Antenna, wavenumber: float) -> float:
    """How far from its centre the aperture reaches. The finer the pattern's detail, the further."""
    return GAUSSIAN_EXTENT / (wavenumber * antenna.detail_sine)
