"""exp(iφ), quickly."""

import math

import numpy as np

from seapath.arrays import Complexes, Floats, Precision

#: On fewer values the extra calls cost more than they save.
MIN_VALUES = 400


def phasor(phase: np.ndarray, dtype: Precision = complex) -> Complexes:
    """To about 1e-7. Whole turns come off in double precision; single then has vectorised sines."""
    if phase.size < MIN_VALUES:
        return np.exp(1j * phase).astype(dtype, copy=False)
    if phase.dtype != np.float32:
        turns = phase * (1 / math.tau)
        turns -= np.rint(turns)
        turns *= math.tau
        phase = turns.astype(np.float32)
    result = np.empty(phase.shape, dtype=dtype)
    np.cos(phase, out=result.real)
    np.sin(phase, out=result.imag)
    return result


def phasor_ramp(phase: Floats, count: int, dtype: Precision = complex) -> Complexes:
    """exp(i n phase) for n from 0, on a new last axis: the products of a coarse table and a fine one."""
    side = math.isqrt(count) + 1
    steps = np.arange(side) * phase[..., None]
    fine, coarse = phasor(steps, dtype), phasor(side * steps, dtype)
    return (coarse[..., None] * fine[..., None, :]).reshape(*phase.shape, -1)[..., :count]
