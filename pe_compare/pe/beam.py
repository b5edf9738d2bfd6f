"""What the choice of grid needs of an antenna, measured from its pattern so that any pattern serves."""

import math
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
    """`amplitudes` are the most that is launched at each of `_SINES` or more steeply, up or down."""

    amplitudes: Floats
    steepest_sine: float
    half_width: float

    def amplitude(self, sine: Floats) -> Floats:
        return self.amplitudes[(np.minimum(sine, 1) * (_SINES.size - 1)).astype(int)]

    def aperture_extent_m(self, wavenumber: float) -> float:
        """How far from its centre the aperture reaches, taken as a Gaussian of the same beamwidth."""
        return GAUSSIAN_EXTENT * math.sqrt(math.log(2)) / (wavenumber * self.half_width)


@lru_cache(maxsize=16)
def beam_envelope(antenna: Antenna) -> BeamEnvelope:
    both_ways = np.abs(antenna.amplitude(np.array([_SINES, -_SINES])))
    amplitudes = np.maximum.accumulate(both_ways.max(axis=0)[::-1])[::-1]
    within_half_power = np.count_nonzero(both_ways >= amplitudes[0] / math.sqrt(2))
    launched = np.count_nonzero(amplitudes > FAINTEST_LAUNCH)
    return BeamEnvelope(amplitudes, launched * _SINES[1], within_half_power * _SINES[1] / 2)
