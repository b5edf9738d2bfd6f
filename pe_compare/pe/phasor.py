"""exp(iφ), quickly."""

import math

import numpy as np

from seapath.arrays import Complexes, Floats

#: On fewer values the extra calls cost more than they save.
FEWEST_VALUES = 600


def phasor(phase: Floats) -> Complexes:
    """To about 1e-7. Whole turns come off in double precision; single then has vectorised sines."""
    if phase.size < FEWEST_VALUES:
        return np.exp(1j * phase)
    turns = phase * (1 / math.tau)
    turns -= np.rint(turns)
    angle = np.multiply(turns, math.tau, dtype=np.float32)
    result = np.empty(phase.shape, dtype=complex)
    result.real, result.imag = np.cos(angle), np.sin(angle)
    return result
