"""What both tracers hand to the sum: the curves along which rays meet the receiver's height."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from seapath.arrays import Complexes, Floats
from seapath.errors import TooLargeError
from seapath.notes import Note
from seapath.sea.surface import Surface

#: Eigenrays at all ranges together: under a minute of work.
MAX_ARRIVALS = 50_000_000


def check_arrivals(arrivals: float, ranges: int, allowance: float = 1) -> None:
    if arrivals > allowance * MAX_ARRIVALS:
        raise TooLargeError(
            f"About {arrivals / ranges:,.0f} rays arrive at each of {ranges:,} ranges, and the limit is "
            f"{MAX_ARRIVALS:,} in all. Raise range.step_m or reduce range.stop_km."
        )


@dataclass(frozen=True)
class Rays:
    """Eigenrays, each at its own range. Angles are in radians."""

    position: Floats  # in its cell, from 0 to 1
    launch: Floats
    arrival: Floats  # positive while the ray climbs, like `launch`
    grazing: Floats  # at the last bounce
    caustics: np.ndarray
    excess_m: Floats
    spreading_db: Floats
    reflection: Callable[[Surface], Complexes]  # of all its bounces together

    def take(self, index: np.ndarray) -> "Rays":
        values = {name: each[index] for name, each in vars(self).items() if name != "reflection"}
        return Rays(**values, reflection=lambda surface: self.reflection(surface)[index])


@dataclass(frozen=True)
class RayCurves:
    """Where rays meet a line of receivers, against launch angle, in cells along which that is monotonic.

    Values are on (end of the cell, cell), or on cell. A cell holds one eigenray at each point that it spans.
    """

    along_m: Floats  # range along a level line, or height along a vertical one
    launch: Floats
    arrival: Floats  # measured from the line
    slowness: Floats  # how fast the optical excess grows along the line
    intercept_m: Floats  # optical excess less slowness × along_m
    joined: np.ndarray  # the cell starts where the one before it ends

    @cached_property
    def curve(self) -> np.ndarray:
        return np.cumsum(~self.joined) - 1

    @cached_property
    def folds(self) -> np.ndarray:
        """Whether the curve turns back at the start of each cell."""
        outward = self.along_m[1] > self.along_m[0]
        return self.joined & (outward != np.roll(outward, 1))


@dataclass(frozen=True)
class Locus(RayCurves):
    """The curves at the receiver's height, over range."""

    bounces: np.ndarray
    blocked_m: Floats | float  # its rays go no further
    rays: Callable[[np.ndarray, Floats], Rays]  # in these cells, at these ranges
    settings: dict[str, Any]
    notes: list[Note]

    @cached_property
    def branch(self) -> np.ndarray:
        """Cells of one branch make one ray that is continuous in range."""
        return np.cumsum(~self.joined | self.folds) - 1

    def spans(self, ranges_m: Floats) -> tuple[np.ndarray, np.ndarray]:
        """For each cell, the start and stop of the slice of `ranges_m` that its rays reach."""
        near, far = np.minimum(*self.along_m), np.minimum(np.maximum(*self.along_m), self.blocked_m)
        start, stop = (np.searchsorted(ranges_m, end, side="right") for end in (near, far))
        return start, np.maximum(start, stop)
