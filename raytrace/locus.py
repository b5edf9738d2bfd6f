"""What both tracers hand to the sum: the curves along which rays meet the receiver's height."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from seapath.arrays import Complexes, Floats
from seapath.errors import TooLargeError
from seapath.surface import Surface

#: Eigenrays at all ranges together: under a minute of work.
MOST_ARRIVALS = 50_000_000


def check_arrivals(arrivals: float, ranges: int, allowance: float = 1) -> None:
    if arrivals > allowance * MOST_ARRIVALS:
        raise TooLargeError(
            f"About {arrivals / ranges:,.0f} rays arrive at each of {ranges:,} ranges, and the limit is "
            f"{MOST_ARRIVALS:,} in all. Raise range.step_m or reduce range.stop_km."
        )


@dataclass(frozen=True)
class Rays:
    """Eigenrays, each at its own range. Angles are in radians."""

    position: Floats  # in its cell, from 0 to 1
    launch: Floats
    arrival: Floats
    grazing: Floats  # at the last bounce
    caustics: np.ndarray
    excess_m: Floats
    spreading_db: Floats
    reflection: Callable[[Surface], Complexes]  # of all its bounces together


@dataclass(frozen=True)
class Locus:
    """Curves of range against launch angle, cut into cells in each of which range is monotonic.

    Values are on (end of the cell, cell), or on cell. A cell holds one eigenray at each range that it spans.
    """

    range_m: Floats
    launch: Floats
    arrival: Floats
    slowness: Floats  # m cos θ at the receiver, less m at the transmitter
    intercept_m: Floats  # optical excess less slowness × range
    bounces: np.ndarray
    joined: np.ndarray  # the cell starts where the one before it ends
    blocked_m: Floats | float  # its rays go no further
    rays: Callable[[np.ndarray, Floats], Rays]  # in these cells, at these ranges
    settings: dict[str, Any]
    notes: list[str]

    @cached_property
    def curve(self) -> np.ndarray:
        return np.cumsum(~self.joined) - 1

    @cached_property
    def folds(self) -> np.ndarray:
        """Whether range turns back at the start of each cell."""
        outward = self.range_m[1] > self.range_m[0]
        return self.joined & (outward != np.roll(outward, 1))

    @cached_property
    def branch(self) -> np.ndarray:
        """Cells of one branch make one ray that is continuous in range."""
        return np.cumsum(~self.joined | self.folds) - 1

    def spans(self, ranges_m: Floats) -> tuple[np.ndarray, np.ndarray]:
        """For each cell, the start and stop of the slice of `ranges_m` that its rays reach."""
        near, far = np.minimum(*self.range_m), np.minimum(np.maximum(*self.range_m), self.blocked_m)
        start, stop = (np.searchsorted(ranges_m, end, side="right") for end in (near, far))
        return start, np.maximum(start, stop)
