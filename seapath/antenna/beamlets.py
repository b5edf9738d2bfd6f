"""Any pattern as a sum of narrow Gaussian beams, so that it is the far field of a finite aperture.

A pattern with corners is that of an endless aperture, whose top would see over the horizon. So the beams are
made as wide, and the aperture as small, as the pattern allows.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from seapath.arrays import Floats

#: The sum keeps within this share of the pattern, 0.09 dB, plus the same share of a field 40 dB down.
TOLERANCE, WEAK_FIELD = 0.01, 0.01
#: It is held to that within 60° of the horizon. Nearer the zenith, sines crowd too closely.
CHECKED_SINE = math.sin(math.radians(60))
#: The widths tried, in sines. The last is a fifth of that of the narrowest Gaussian antenna.
WIDTHS = np.geomspace(0.02, 2e-4, 15)
#: Beams this many widths apart add up without ripple, and each is negligible this many beams away.
_SPACING, _NEIGHBOURS = 0.7, 11
#: Detail of up to 1 radian in a width passes whole, and none of 4, past which the beams would alias.
_CUT_OFF, _CUT_ORDER = 2.5, 8
#: One period of the Fourier series. Its seam lies far from every real direction.
_PERIOD = 4.0
_SINES = np.linspace(-_PERIOD / 2, _PERIOD / 2, 2**16, endpoint=False)


@dataclass(frozen=True, eq=False)
class Beamlets:
    """The pattern Σ weight exp(−((sine − centre) / width)² / 2). The centres are evenly spaced."""

    centres: Floats
    weights: Floats
    width: float
    is_faithful: bool = True

    @classmethod
    def fitted(cls, pattern: Callable[[Floats], Floats], widths: ArrayLike = WIDTHS) -> Self:
        """With the first of the widths that follows the pattern, which is a function of the sine."""
        wanted, checked = pattern(_SINES), np.abs(_SINES) < CHECKED_SINE
        allowed = TOLERANCE * (np.abs(wanted) + WEAK_FIELD)
        aperture = np.fft.rfft(wanted)
        rate = 2 * math.pi / _PERIOD * np.arange(aperture.size)
        for width in np.atleast_1d(widths).tolist():
            kept = aperture * np.exp(-((rate * width / _CUT_OFF) ** _CUT_ORDER))
            if is_faithful := bool((np.abs(np.fft.irfft(kept) - wanted) < allowed)[checked].all()):
                break
        half = math.ceil(_PERIOD / (2 * _SPACING * width))
        # Dividing by one beam's transform undoes the blur that the beams will add.
        weights = np.fft.irfft(kept[:half] * np.exp((rate[:half] * width) ** 2 / 2), 2 * half)
        weights *= _PERIOD / (_SINES.size * width * math.sqrt(2 * math.pi))
        centres = np.linspace(-_PERIOD / 2, _PERIOD / 2, 2 * half, endpoint=False)
        return cls(centres, weights, width, is_faithful)

    def amplitude(self, sine: np.ndarray) -> np.ndarray:
        """At real sines, or at the complex one of a surface wave."""
        if self.centres.size == 1:
            return self._beam(0, sine)
        if np.iscomplexobj(sine):
            # Farther off the real axis, the fit would magnify a table's rounding into a false surface wave.
            sine = sine.real + 1j * sine.imag.clip(-self.width, self.width)
        place = (np.nan_to_num(sine.real) - self.centres[0]) / (self.centres[1] - self.centres[0])
        nearest = np.rint(place).clip(_NEIGHBOURS, self.centres.size - _NEIGHBOURS - 1).astype(int)
        return np.asarray(sum(self._beam(nearest + i, sine) for i in range(-_NEIGHBOURS, _NEIGHBOURS + 1)))

    def _beam(self, index: int | np.ndarray, sine: np.ndarray) -> np.ndarray:
        return self.weights[index] * np.exp(-(((sine - self.centres[index]) / self.width) ** 2) / 2)
