"""FFTs of one complex vector, for the inner loop of the march over the sea.

SciPy's checks of its arguments take as long as a transform of 256 points, so these call the kernel behind
them. That kernel is private: with a SciPy that lacks it, they use the public functions, at a small cost.
"""

from collections.abc import Callable

import numpy as np
from scipy import fftpack

from seapath.arrays import Complexes

#: From a vector into an array of the same size and type, which may be that vector. Returns the latter.
Transform = Callable[[Complexes, Complexes], Complexes]


def public_transforms() -> tuple[Transform, Transform]:
    def forward(values: Complexes, out: Complexes) -> Complexes:
        out[:] = fftpack.fft(values)
        return out

    def inverse(values: Complexes, out: Complexes) -> Complexes:
        out[:] = fftpack.ifft(values)
        return out

    return forward, inverse


def _quickest_transforms() -> tuple[Transform, Transform]:
    try:
        from scipy.fft._pocketfft.pypocketfft import c2c

        # The arguments are the axes, whether forward, the scale (2 divides by the size), and the output.
        def forward(values: Complexes, out: Complexes) -> Complexes:
            return c2c(values, (0,), True, 0, out)

        def inverse(values: Complexes, out: Complexes) -> Complexes:
            return c2c(values, (0,), False, 2, out)

        trial = np.array([1, 2j, 3, 5])
        for ours, public in zip((forward, inverse), public_transforms(), strict=True):
            if not np.allclose(ours(trial, np.empty_like(trial)), public(trial, np.empty_like(trial))):
                return public_transforms()
    except (ImportError, TypeError):
        return public_transforms()
    return forward, inverse


fft, ifft = _quickest_transforms()
