"""Shapes that a real series does not have: a lone spike, and two series taken by turns."""

import numpy as np

from seapath.arrays import Floats

#: Noise is as far from its next neighbours as from the ones after, and a smooth series is nearer to the next.
_TURNS_RATIO = 4.0
_MIN_BY_TURNS = 8


def spikes(values: Floats, least: float) -> np.ndarray:
    """The indices of the values that are over `least` above both their neighbours, or beneath both."""
    known = np.flatnonzero(~np.isnan(values))
    steps = np.diff(values[known])
    rise, fall = steps[:-1], -steps[1:]
    return known[1:-1][(np.minimum(rise, fall) > least) | (np.maximum(rise, fall) < -least)]


def alternates(along: Floats, values: Floats, least: float) -> bool:
    """Whether every other value lies on one smooth curve, and the rest on another, over `least` from it."""
    known = ~np.isnan(values)
    along, values = along[known], values[known]
    if values.size < _MIN_BY_TURNS:
        return False

    def off_the_chord(reach: int) -> float:
        before, own, after = slice(-2 * reach), slice(reach, -reach), slice(2 * reach, None)
        span = along[after] - along[before]
        share = (along[own] - along[before]) / np.where(span > 0, span, np.inf)
        chord = values[before] + share * (values[after] - values[before])
        return float(np.median(np.abs(values[own] - chord)))

    return off_the_chord(1) > max(least, _TURNS_RATIO * off_the_chord(2))
