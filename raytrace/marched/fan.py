"""A fan of marched rays, refined until the tubes between them resolve every eigenray."""

import math

import numpy as np

from raytrace.geometry.antennas import altitudes_m, separated_rx_m
from raytrace.geometry.blocking import blocked_m
from raytrace.geometry.ragged import runs
from raytrace.marched.march import MAX_CROSSINGS, march
from raytrace.marched.medium import TiledAtmosphere, escape
from raytrace.marched.stepper import CROSSING
from raytrace.marched.stretches import find_stretches
from seapath import Scenario, progress
from seapath.arrays import Floats
from seapath.errors import TooLargeError

#: The first fan is this share apart in slope, and evenly spaced inside the flattest.
_FIRST_SPACING, _FLATTEST_SLOPE = 0.03, 1e-3
#: The fan is this much wider than the steepest eigenray, and the march this much longer than the last
#: range, so that the first and last stretches have both their ends.
_OVERSPREAD, _OVERRUN = 1.5, 1.1
_MAX_ROUNDS = 8
#: Steps of all rays together: about 15 s and 0.5 GB.
_MAX_RAY_STEPS = 4_000_000
_MAX_RAYS = 20_000
#: Equal heights are separated by this, so that every ray starts on one side of the receiver's height.
_SEPARATION_M = 1e-4
#: Rays end this far above the height of escape, so that they are seen to cross a receiver on it.
_HEADROOM_M = 1.0


class Fan:
    """Rays in order of launch angle, with their crossings of the receiver's height and their bounces."""

    def __init__(self, scenario: Scenario) -> None:
        atmosphere, (self._tx_m, rx_m) = scenario.atmosphere, altitudes_m(scenario)
        start_m, stop_m = scenario.range.start_km * 1000, scenario.range.stop_km * 1000
        self._terrain = scenario.terrain
        self._rx_m = separated_rx_m(atmosphere.profile(), self._tx_m, rx_m, _SEPARATION_M)
        self._ceiling_m, bending = escape(atmosphere, max(self._tx_m, self._rx_m))
        self._medium = TiledAtmosphere(atmosphere, _OVERRUN * stop_m, self._ceiling_m)
        self.angles, self.blocked_m, self.grazing = np.empty((3, 0))
        self.crossings = np.empty(0, CROSSING)
        #: Where each ray's bounces start in `grazing`.
        self.first_bounce = np.empty(0, dtype=int)
        self._steps, self.exhausted = 0, False

        angles = first_angles((self._tx_m + self._rx_m) / start_m + bending)
        for done in range(_MAX_ROUNDS):
            try:
                with progress.stage(done, _MAX_ROUNDS):
                    self._launch(angles)
            except TooLargeError:
                if not done:
                    raise
                self.exhausted = True  # The coarser fan is still an answer.
                break
            self.stretches = find_stretches(self.angles, self.blocked_m, self.crossings, start_m, stop_m)
            angles, self.exhausted = self._between(self.stretches.parts)
            if not angles.size:
                break

    def _launch(self, angles: Floats) -> None:
        paths, crossings = march(self._medium, self._tx_m, angles, self._rx_m, self._ceiling_m + _HEADROOM_M)
        self._steps += paths.ray.size
        bounce = paths.height_m == 0
        first_bounce = self.grazing.size + np.searchsorted(paths.ray[bounce], np.arange(angles.size))
        self.grazing = np.append(self.grazing, np.arctan(paths.slope[bounce]))
        crossings["ray"] += self.angles.size
        self.crossings = np.append(self.crossings, crossings)

        order = np.argsort(np.append(self.angles, angles))
        self.angles = np.append(self.angles, angles)[order]
        self.blocked_m = np.append(self.blocked_m, blocked_m(paths, self._terrain))[order]
        self.first_bounce = np.append(self.first_bounce, first_bounce)[order]
        self.crossings["ray"] = np.argsort(order)[self.crossings["ray"]]

    def _between(self, parts: np.ndarray) -> tuple[Floats, bool]:
        """Launch angles that cut the tubes, widest first, and whether the limits on work left any uncut."""
        width = np.diff(self.angles)
        spent = max(width.size / _MAX_RAYS, self._steps / _MAX_RAY_STEPS, self.crossings.size / MAX_CROSSINGS)
        allowed = width.size * (1 / spent - 1)
        widest = np.argsort(-width)
        uncut = widest[np.cumsum(parts[widest] - 1) > max(allowed, 0)]
        parts = parts.copy()
        parts[uncut] = 1
        tube, part = runs(np.ones_like(parts), parts)
        return self.angles[tube] + width[tube] * part / parts[tube], bool(uncut.size)


def first_angles(steepest_slope: float) -> Floats:
    """A fan that holds every eigenray up to this slope, upward or downward."""
    count = math.ceil(math.asinh(1 + _OVERSPREAD * steepest_slope / _FLATTEST_SLOPE) / _FIRST_SPACING)
    return np.arctan(_FLATTEST_SLOPE * np.sinh(_FIRST_SPACING * (np.arange(-count, count) + 0.5)))
