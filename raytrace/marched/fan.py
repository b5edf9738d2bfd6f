"""A fan of marched rays, refined until the tubes between them resolve every eigenray.

A tube between two neighbours covers the receiver's height over stretches of range. Each stretch runs from
one crossing of that height to another: of the two rays, or both of one ray where its neighbour turns short.
"""

import math
from dataclasses import dataclass

import numpy as np

from raytrace.marched.march import CROSSING, march
from raytrace.marched.medium import Medium, escape_height_m
from raytrace.ragged import runs
from seapath import Scenario, progress
from seapath.arrays import Floats

#: The first fan is this share apart in slope, and evenly spaced inside the flattest.
_FIRST_SPACING, _FLATTEST_SLOPE = 0.03, 1e-3
#: A stretch needs no more rays if it is this short, or if it is smooth by the next three measures.
#: Spreading is then interpolated to about 0.02 dB.
RESOLUTION_M = 10.0
_SPREADING_STEP_DB = 0.6
_RANGE_SHARE = 0.06
_BENDING_SHARE = 0.03
#: Along a true stretch, the launch angle changes at no more than four times its mean rate across the tube.
_STEEPEST = 6.0
#: In radians. Only rays some 60 dB down, or the two sides of a shadow, are closer than this.
_NARROWEST_TUBE = 1e-11
_MOST_PARTS = 16
_MOST_ROUNDS = 8
#: Steps of all rays together: about 15 s and 0.5 GB.
MOST_RAY_STEPS = 6_000_000
_MOST_RAYS = 20_000
#: The march goes this far past the last range, so that the last stretches have both their ends.
_OVERRUN = 1.1
#: Equal heights are parted by this, so that every ray starts on one side of the receiver's height.
_PARTING_M = 1e-4


@dataclass(frozen=True)
class Stretches:
    tube: np.ndarray  # the place of its lower ray in order of angle
    ends: np.ndarray  # crossings, on (end, stretch)
    real: np.ndarray  # it does not span a jump between two families
    parts: Floats  # into which its tube should be cut


class Fan:
    """Rays are numbered in the order in which they were launched."""

    def __init__(self, scenario: Scenario) -> None:
        link = scenario.link
        self._terrain, self._rx_m, self._tx_m = scenario.terrain, link.rx_height_m, link.tx_height_m
        if abs(self._rx_m - self._tx_m) < _PARTING_M:
            self._rx_m = self._tx_m + _PARTING_M
        self._start_m, self._stop_m = scenario.range.start_km * 1000, scenario.range.stop_km * 1000
        self._ceiling_m = escape_height_m(scenario.atmosphere, max(self._tx_m, self._rx_m))
        self._medium = Medium(scenario.atmosphere, _OVERRUN * self._stop_m, self._ceiling_m)
        self.angles, self.blocked_m = np.empty((2, 0))
        self.crossings = np.empty(0, CROSSING)
        #: The ray and the grazing angle of every bounce, in order of ray and range.
        self.bounce_ray, self.grazing = np.empty(0, dtype=int), np.empty(0)
        self._steps = 0

        angles = self._first_angles(scenario)
        for round_ in range(_MOST_ROUNDS):
            with progress.stage(round_, _MOST_ROUNDS):
                self._launch(angles)
            self.stretches, parts = self._survey()
            angles = self._between(parts)
            if not angles.size:
                break
        self.resolved = not (parts > 1).any()

    def _first_angles(self, scenario: Scenario) -> Floats:
        """Out to the steepest ray that can arrive: the first range's reflection, bent by all the air."""
        heights = np.linspace(0, self._ceiling_m, 200)
        spread = np.ptp([scenario.atmosphere.profile(x).m_units(heights) for x in (0, self._stop_m)])
        slope = 1.5 * ((self._tx_m + self._rx_m) / self._start_m + math.sqrt(2e-6 * spread)) + _FLATTEST_SLOPE
        count = math.ceil(math.asinh(slope / _FLATTEST_SLOPE) / _FIRST_SPACING)
        return np.arctan(_FLATTEST_SLOPE * np.sinh(_FIRST_SPACING * (np.arange(-count, count) + 0.5)))

    def _launch(self, angles: Floats) -> None:
        marched = march(self._medium, self._tx_m, angles, self._rx_m, self._ceiling_m + 1)
        paths, first = marched.paths, self.angles.size
        marched.crossings["ray"] += first
        self.angles = np.append(self.angles, angles)
        self.blocked_m = np.append(self.blocked_m, paths.blocked_m(self._terrain))
        self.crossings = np.append(self.crossings, marched.crossings)
        self.bounce_ray = np.append(self.bounce_ray, first + paths.ray[paths.height_m == 0])
        self.grazing = np.append(self.grazing, np.arctan(paths.slope[paths.height_m == 0]))
        self._steps += paths.ray.size
        self.order = np.argsort(self.angles)

    def spreading_db(self, crossing: np.ndarray) -> Floats:
        """r / (p dz/dθ), which is r / |q_tx q_rx dx/dp| where p is constant."""
        return 10 * np.log10(crossing["range_m"] / np.abs(crossing["width_m"] * np.cos(crossing["arrival"])))

    def _survey(self) -> tuple[Stretches, Floats]:
        """The stretches, and into how many parts each tube should be cut."""
        tube, ends, lone_tube, lone = self._pair()
        sides = self.order[[tube, tube + 1]]
        width, crossing = np.diff(self.angles[sides], axis=0)[0], self.crossings[ends]
        near, far = crossing["range_m"]
        launch = self.angles[crossing["ray"]]
        turns_short = launch[0] == launch[1]
        # The change of launch angle along the stretch, as each end foretells it.
        foretold = -np.tan(crossing["arrival"]) / crossing["width_m"] * (far - near)
        steepness = np.where(turns_short, np.abs(foretold).max(axis=0), np.abs(foretold).min(axis=0)) / width
        short = far - near < RESOLUTION_M
        real = short | (steepness < _STEEPEST)

        parts = np.max(
            [
                np.abs(np.diff(self.spreading_db(crossing), axis=0)[0]) / _SPREADING_STEP_DB,
                np.log(far / near) / _RANGE_SHARE,
                np.abs(launch[1] - launch[0] - foretold.mean(axis=0)) / (_BENDING_SHARE * width),
            ],
            axis=0,
        )
        parts[turns_short] **= 2  # such a stretch shrinks only as the root of its tube
        parts[~real | (crossing["caustics"][0] != crossing["caustics"][1])] = _MOST_PARTS
        # If each ray seems to turn short of the other, the tube has slid right past the receiver's height.
        by_side = [tube[turns_short & (crossing["ray"][0] == ray)] for ray in sides]
        parts[np.isin(tube, np.intersect1d(*by_side))] = _MOST_PARTS
        first_block, last_block = np.sort(self.blocked_m[sides], axis=0)
        parts[np.minimum(far, last_block) - np.maximum(near, first_block) > RESOLUTION_M] = _MOST_PARTS
        parts[short | (far < self._start_m) | (near > np.minimum(last_block, self._stop_m))] = 1

        by_tube = np.ones(self.angles.size - 1)
        np.maximum.at(by_tube, tube, np.minimum(parts, _MOST_PARTS))
        reach = np.minimum(self.blocked_m[self.order[[lone_tube, lone_tube + 1]]].max(axis=0), self._stop_m)
        by_tube[lone_tube[self.crossings["range_m"][lone] < reach]] = _MOST_PARTS
        by_tube[np.diff(self.angles[self.order]) < _NARROWEST_TUBE] = 1
        return Stretches(tube, ends, real, parts), by_tube

    def _pair(self) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        """Pair off the crossings of each tube between one bounce and the next; an odd one is left alone."""
        place = np.argsort(self.order)[self.crossings["ray"]]
        tube, crossing = np.append(place - 1, place), np.tile(np.arange(place.size), 2)
        inside = (tube >= 0) & (tube < self.angles.size - 1)
        tube, crossing = tube[inside], crossing[inside]
        bounces = self.crossings["bounces"][crossing]
        group = tube * (bounces.max(initial=0) + 1) + bounces
        order = np.lexsort((self.crossings["range_m"][crossing], group))
        tube, crossing, group = tube[order], crossing[order], group[order]
        opens = (np.arange(group.size) - np.searchsorted(group, group)) % 2 == 0
        followed = np.diff(group, append=-1) == 0
        paired, lone = np.flatnonzero(opens & followed), opens & ~followed
        return tube[paired], crossing[[paired, paired + 1]], tube[lone], crossing[lone]

    def _between(self, parts: Floats) -> Floats:
        """New launch angles that cut the tubes, the widest first, as far as the limits on work allow."""
        angles = self.angles[self.order]
        width, parts = np.diff(angles), np.ceil(parts).astype(int)
        allowed = min(_MOST_RAYS, MOST_RAY_STEPS * angles.size // self._steps) - angles.size
        widest = np.argsort(-width)
        parts[widest[np.cumsum(parts[widest] - 1) > allowed]] = 1
        tube, part = runs(np.ones_like(parts), parts)
        return angles[tube] + width[tube] * part / parts[tube]
