"""The cubic on [0, 1] with given values and slopes at its ends."""

from typing import NamedTuple, Self

import numpy as np

from seapath.arrays import Floats

_MAX_STEPS = 50
#: Newton's method squares its error, so a step this small leaves about 1e-8.
_SETTLED = 1e-4


class Cubic(NamedTuple):
    constant: Floats
    linear: Floats
    square: Floats
    cube: Floats

    @classmethod
    def through(cls, values: Floats, slopes: Floats) -> Self:
        """The first axis of each argument is the end."""
        rise = values[1] - values[0]
        cube = slopes[0] + slopes[1] - 2 * rise
        return cls(values[0], slopes[0], rise - slopes[0] - cube, cube)

    def take(self, index: np.ndarray) -> "Cubic":
        return Cubic(*(each[index] for each in self))

    def rise(self, u: Floats) -> Floats:
        return u * (self.linear + u * (self.square + u * self.cube))

    def at(self, u: Floats) -> Floats:
        return self.constant + self.rise(u)

    def slope(self, u: Floats) -> Floats:
        return self.linear + u * (2 * self.square + 3 * u * self.cube)

    def extremum(self) -> Floats:
        """Where the slope vanishes, given that it has opposite signs at the ends."""
        root = np.sqrt(np.maximum(self.square**2 - 3 * self.linear * self.cube, 0))
        return self.linear / (-self.square + np.sign(self.linear) * root)

    def solve(self, value: Floats, margin: float) -> Floats:
        """Where a monotonic cubic has a value, kept `margin` inside the ends."""
        wanted = value - self.constant
        u = np.clip(wanted / (self.linear + self.square + self.cube), margin, 1 - margin)
        for _ in range(_MAX_STEPS):
            before, u = u, np.clip(u - (self.rise(u) - wanted) / self.slope(u), margin, 1 - margin)
            if (np.abs(u - before) <= _SETTLED * np.minimum(u, 1 - u)).all():
                break
        return u
