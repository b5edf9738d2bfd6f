"""The spells in which a link is down, and the ducts that go with them."""

import math

import numpy as np

from seapath.arrays import Floats

#: Ducts are blamed if their share of the hours down passes their share of the hours up by this much.
_TELLING = 0.5
#: A wider span of ducts is not worth naming for less than this more of that difference.
_NEARLY = 0.02


def spells(times: np.ndarray, down: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The start and the hours of each run of hours down. An hour that is not known ends a run."""
    times = times[down]
    first = np.flatnonzero(np.diff(times, prepend=times[:1]) != np.timedelta64(1, "h"))
    return times[first], np.diff(first, append=times.size)


def ducts_to_blame(duct_m: Floats, down: np.ndarray) -> tuple[float, float] | None:
    """The span of whole metres that best tells the hours down from the hours up, if one does.

    It starts at 0 where it takes in the lowest ducts, and ends at inf where it takes in the highest.
    """
    if down.all() or not down.any():
        return None
    metres = duct_m.astype(int)
    down_below, up_below = (
        np.cumsum([0, *np.bincount(metres[hours], minlength=metres.max() + 1)]) / hours.sum()
        for hours in (down, ~down)
    )
    excess = down_below - up_below
    telling = np.triu(excess - excess[:, None])  # on (lower end, upper end)
    if telling.max() < _TELLING:
        return None
    low, high = min(
        np.argwhere(telling >= telling.max() - _NEARLY).tolist(), key=lambda span: span[1] - span[0]
    )
    return 0 if low <= metres.min() else low, math.inf if high > metres.max() else high
