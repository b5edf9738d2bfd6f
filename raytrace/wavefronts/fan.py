"""A fan of rays, refined until height is a smooth function of launch angle wherever there is a receiver.

Heights are unfolded: a ray that has bounced an odd number of times is given the height of its image. The
wavefront then runs smoothly through the sea. A twin ray beside each gives the width of its tube.
"""

import math
from typing import NamedTuple

import numpy as np

from raytrace.geometry.blocking import blocked_m
from raytrace.geometry.ragged import runs
from raytrace.launching import launcher
from raytrace.marched.fan import first_angles
from raytrace.marched.medium import escape
from seapath import Scenario, progress
from seapath.arrays import Floats
from seapath.atmosphere.profile import STANDARD_GRADIENT
from seapath.errors import TooLargeError

#: A tube needs no more rays if it is this thin, or if it is smooth by the next three measures.
RESOLUTION_M = 0.05
_SPREADING_STEP_DB = 1.2
_BENDING_SHARE = 0.01
_PHASE_ERROR_RAD = 0.002
#: The jump in dm/dz, per metre, between standard air and its image under the sea.
_UNFOLDED_KINK = 2e-6 * STANDARD_GRADIENT
#: Rays that spread more than this, or must be aimed more finely than this in radians, are not sought.
FAINTEST_DB, _NARROWEST_TUBE = -60.0, 1e-11
#: A tube this many times taller than its rays' widths predict holds a jump between two families.
_JUMP = 3.0
#: A twin is launched this share of a tube away.
_TWIN_SHARE = 1e-4
_MAX_ROUNDS, _MAX_PARTS = 7, 16
#: Either is about a second of work.
_MAX_RAYS, _MAX_KNOTS = 5000, 1_500_000
#: The fan is judged at this many of the ranges.
_PROBES = 24
#: Rays are followed to this many times the height that matters, so that tubes there have both their sides.
_HEADROOM = 1.25


class Wavefront(NamedTuple):
    """Rays at given ranges, unfolded. Angles are in radians."""

    knot: np.ndarray
    launch: Floats
    height_m: Floats
    angle: Floats
    q: Floats  # m sin θ, at which the optical path grows with height
    excess_m: Floats
    width_m: Floats  # dz/dθ at constant range
    bounces: np.ndarray

    def take(self, index: np.ndarray) -> "Wavefront":
        return Wavefront(*(each[index] for each in self))


def is_continuous(tube: Wavefront) -> np.ndarray:
    """Whether the rays between two neighbours, which are the first axis, fill the heights between them."""
    predicted_m = np.abs(tube.width_m).max(axis=0) * (tube.launch[1] - tube.launch[0])
    tall_m = np.abs(tube.height_m[1] - tube.height_m[0])
    return (np.abs(tube.bounces[1] - tube.bounces[0]) <= 1) & (tall_m > 0) & (tall_m < _JUMP * predicted_m)


class WavefrontFan:
    """Ray i is the i-th in order of launch angle, and tube i lies between rays i and i + 1."""

    def __init__(self, scenario: Scenario, lowest_m: float, highest_m: float) -> None:
        ranges_m, tx_m = scenario.range.ranges_m, scenario.tx_altitude_m
        self._terrain, self._lowest_m, self._highest_m = scenario.terrain, lowest_m, highest_m
        self._tx_index = 1 + 1e-6 * float(scenario.atmosphere.profile().m_units(tx_m))
        self._wavenumber = scenario.link.wavenumber
        #: A Fresnel zone reaches no further than this above or below its ray.
        self.zone_m = 2 * math.sqrt(scenario.link.wavelength_m * ranges_m[-1])
        escape_m, bending = escape(scenario.atmosphere, max(tx_m, highest_m))
        self.launch = launcher(scenario, ranges_m[-1], _HEADROOM * escape_m + self.zone_m)
        probes = np.searchsorted(ranges_m, np.linspace(ranges_m[0], ranges_m[-1], _PROBES // 2))
        near_probes = np.searchsorted(ranges_m, np.geomspace(ranges_m[0], ranges_m[-1], _PROBES // 2)[:-1])
        self._probes_m = ranges_m[np.union1d(probes, near_probes).clip(max=ranges_m.size - 1)]

        self.angles = first_angles((tx_m + highest_m) / ranges_m[0] + bending)
        self._twin_step = _twin_step(self.angles, np.gradient(self.angles))
        self.paths = self.launch(_with_twins(self.angles, self._twin_step))
        #: Each ray's number in `paths`, where its twin is the next.
        self.path = 2 * np.arange(self.angles.size)
        self.blocked_m = blocked_m(self.paths, self._terrain)[::2]
        self.exhausted = False
        for done in range(_MAX_ROUNDS):
            with progress.stage(done, _MAX_ROUNDS):
                if not self._refine():
                    break

    def at(self, ray: np.ndarray, range_m: Floats) -> Wavefront:
        path, bounces = self.path[ray], self.paths.bounces
        points, twin = self.paths.at(path, range_m), self.paths.at(path + 1, range_m)
        side, twin_side = (1 - 2 * (bounces[each.knot] % 2) for each in (points, twin))
        p = (self._tx_index + points.excess_rate) / (1 + points.slope**2)  # the path grows at m² / p
        return Wavefront(
            knot=points.knot,
            launch=self.angles[ray],
            height_m=side * points.height_m,
            angle=side * np.arctan(points.slope),
            q=side * points.slope * p,
            excess_m=points.excess_m,
            width_m=(twin_side * twin.height_m - side * points.height_m) / self._twin_step[ray],
            bounces=bounces[points.knot],
        )

    def tube_envelope(self, edges_m: Floats) -> tuple[Floats, Floats]:
        """The least and the greatest height of each tube between successive ranges, on (tube, interval)."""
        low_m, high_m = (each[self.path] for each in self.paths.envelope(edges_m))
        bounces = self.paths.bounces[self.paths.at(self.path[:, None], edges_m[:-1]).knot]
        low_m = np.where(np.diff(bounces, axis=0) == 0, np.minimum(low_m[:-1], low_m[1:]), 0)
        return low_m, np.maximum(high_m[:-1], high_m[1:])

    def _refine(self) -> bool:
        """Cut the tubes that need it, the widest first, within the limits on work. Says if any was cut."""
        parts, width = self._parts(), np.diff(self.angles)
        spent = max(width.size / _MAX_RAYS, self.paths.ray.size / _MAX_KNOTS)
        widest = np.argsort(-width)
        uncut = widest[np.cumsum(parts[widest] - 1) > max(width.size * (1 / spent - 1), 0)]
        parts[uncut], self.exhausted = 1, bool(uncut.size)
        tube, part = runs(np.ones_like(parts), parts)
        if not tube.size:
            return False
        spacing = width[tube] / parts[tube]
        angles = self.angles[tube] + part * spacing
        step = _twin_step(angles, spacing)
        try:
            paths = self.launch(_with_twins(angles, step))
        except TooLargeError:
            self.exhausted = True  # The coarser fan is still an answer.
            return False
        self.path = np.insert(self.path, tube + 1, self.paths.last.size + 2 * np.arange(tube.size))
        self.angles = np.insert(self.angles, tube + 1, angles)
        self._twin_step = np.insert(self._twin_step, tube + 1, step)
        self.blocked_m = np.insert(self.blocked_m, tube + 1, blocked_m(paths, self._terrain)[::2])
        self.paths = self.paths.followed_by(paths)
        return True

    def _parts(self) -> np.ndarray:
        """Into how many parts each tube should be cut."""
        rays, probes_m = np.arange(self.angles.size), self._probes_m
        ends = np.array([rays[:-1], rays[1:]])
        tube = self.at(rays[:, None], probes_m).take(ends)
        span, rise_m = tube.launch[1] - tube.launch[0], tube.height_m[1] - tube.height_m[0]
        predicted_m, tiny = tube.width_m * span, np.finfo(float).eps
        size_m = np.abs(predicted_m) + tiny
        parts = np.maximum(
            np.abs(10 * np.log10(size_m[1] / size_m[0])) / _SPREADING_STEP_DB,
            np.sqrt(np.abs(rise_m - predicted_m.mean(axis=0)) / (_BENDING_SHARE * np.abs(rise_m) + tiny)),
        )
        parts = np.maximum(parts, self._parts_for_phase(tube, rise_m))
        parts[~is_continuous(tube) | (predicted_m[0] * predicted_m[1] < 0)] = _MAX_PARTS

        # A probe speaks for the ranges from the probe before it to the one after.
        low_m, high_m = self.tube_envelope(np.concatenate([probes_m[:1], probes_m, probes_m[-1:]]))
        passes = (low_m < self._highest_m + self.zone_m / 2) & (high_m > self._lowest_m - self.zone_m / 2)
        in_band = passes[:, :-1] | passes[:, 1:]
        lit = self.blocked_m[ends].max(axis=0)[:, None] >= np.append(probes_m[0], probes_m[:-1])
        parts = np.minimum(parts, np.maximum(np.abs(rise_m), size_m.max(axis=0)) / RESOLUTION_M)
        strong = np.abs(tube.width_m).min(axis=0) * 10 ** (FAINTEST_DB / 10) < probes_m
        wanted = in_band & lit & strong & (span > _NARROWEST_TUBE)
        return np.ceil(np.where(wanted, parts, 1).max(axis=1).clip(1, _MAX_PARTS)).astype(int)

    def _parts_for_phase(self, tube: Wavefront, rise_m: Floats) -> Floats:
        """For the error that shows at the probes, and for that of meeting the sea between two of them."""
        mean_q = tube.q.mean(axis=0)
        trapezoid_m = np.abs(tube.excess_m[1] - tube.excess_m[0] - mean_q * rise_m)
        step_in_m = _UNFOLDED_KINK * np.abs(rise_m)
        # dq/dz = (dm/dz) / q jumps there, and a cubic misses by up to that jump times the height² over 32.
        kink_m = step_in_m * np.abs(rise_m) / (32 * np.sqrt(mean_q**2 + step_in_m) + np.finfo(float).eps)
        allowed_m = _PHASE_ERROR_RAD / self._wavenumber
        return np.maximum(np.cbrt(trapezoid_m / allowed_m), np.sqrt(kink_m / allowed_m))


def _twin_step(angles: Floats, spacing: Floats) -> Floats:
    """As rounding leaves it."""
    return (angles + _TWIN_SHARE * spacing) - angles


def _with_twins(angles: Floats, step: Floats) -> Floats:
    return np.column_stack([angles, angles + step]).ravel()
