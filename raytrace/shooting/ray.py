"""One ray through the layers.

Snell's law keeps p = m cos θ the same in every layer. With q = m |sin θ|, q² is linear in height across a
layer, so there the ray is a parabola and q is linear in range.
"""

import math
from typing import NamedTuple

import numpy as np

from raytrace.shooting.layers import Layers
from seapath.arrays import Floats

#: A level launch is tilted by this much, in radians, so that it crosses uniform air in a finite range.
LEAST_SINE = 1e-10


class RayAtRange(NamedTuple):
    """A ray as it passes some ranges. Its height is infinite once it has left through the ceiling."""

    height_m: Floats
    angle_rad: Floats
    bounces: Floats
    optical_excess_m: Floats


class Ray:
    """Holds one climb, from the ray's lowest point to its highest. The rest is that climb, mirrored."""

    def __init__(self, layers: Layers, launch_rad: float) -> None:
        self.launch_rad = launch_rad
        self._p = layers.tx_index * math.cos(launch_rad)
        self._p_less_index = -2 * layers.tx_index * math.sin(launch_rad / 2) ** 2
        launch_q2 = (layers.tx_index * max(abs(math.sin(launch_rad)), LEAST_SINE)) ** 2
        height, lift, bulge = layers.steps(-launch_q2)
        q2 = lift + launch_q2

        tx = int(np.searchsorted(height, layers.tx_height_m))
        barred = np.flatnonzero(q2 <= 0)
        beneath = int(np.searchsorted(barred, tx))
        self._meets_sea, self._escapes = beneath == 0, beneath == barred.size
        low = 0 if self._meets_sea else barred[beneath - 1]
        high = q2.size - 1 if self._escapes else barred[beneath]
        height, q2, bulge = height[low : high + 1], q2[low : high + 1], bulge[low:high]
        thickness = np.diff(height)
        for end, inner in ((0, 1), (-1, -2)):
            if q2[end] < 0:  # the ray turns inside this layer
                thickness[end] *= q2[inner] / (q2[inner] - q2[end])
                q2[end] = 0

        self.grazing_rad = math.atan2(math.sqrt(q2[0]), self._p)
        self._base_m = height[:-1]
        self._base_m[0] = height[1] - thickness[0]
        self._q_low, self._q_high = np.sqrt(q2[:-1] + bulge), np.sqrt(q2[1:] + bulge)
        advance = 2 * self._p * thickness / (self._q_low + self._q_high)
        self._range_m = _running_sum(advance)
        self._action_m = _running_sum(self._action(advance, self._q_low, self._q_high))
        self._start_m = math.copysign(self._range_m[tx - low], launch_rad)
        self._start_action_m = math.copysign(self._action_m[tx - low], launch_rad)

    def _action(self, advance_m: Floats, first_q: Floats, last_q: Floats) -> Floats:
        """∫ q dz inside a layer: what the optical path has in excess of p × range."""
        return advance_m * (first_q * (first_q + last_q) + last_q * last_q) / (3 * self._p)

    def passing(self, range_m: Floats) -> RayAtRange:
        # Distance is counted from the nearest low point, and is negative on the way down to it.
        climb_m = self._range_m[-1]
        along = self._start_m + range_m
        cycles = 0.0 if self._escapes else np.round(along / (2 * climb_m))
        along = along - 2 * climb_m * cycles
        distance, direction = np.minimum(np.abs(along), climb_m), np.copysign(1, along)

        step = np.maximum(np.searchsorted(self._range_m, distance), 1) - 1
        into = distance - self._range_m[step]
        q_low, length = self._q_low[step], self._range_m[step + 1] - self._range_m[step]
        q = q_low + (self._q_high[step] - q_low) * into / length
        height = self._base_m[step] + into * (q_low + q) / (2 * self._p)
        action = direction * (self._action_m[step] + self._action(into, q_low, q))
        action += 2 * cycles * self._action_m[-1] - self._start_action_m
        low_points = cycles + (along >= 0) - (self._start_m >= 0)
        return RayAtRange(
            np.where(self._escapes & (along > climb_m), np.inf, height),
            direction * np.arctan2(q, self._p),
            low_points * self._meets_sea,
            self._p_less_index * range_m + action,
        )


def _running_sum(steps: Floats) -> Floats:
    return np.concatenate([[0.0], np.cumsum(steps)])
