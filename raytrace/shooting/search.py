"""The search for the direct and the reflected ray: a fan, bisection and a ray tube (Sections 2.1 to 2.3)."""

import math
from typing import NamedTuple

import numpy as np

from raytrace.shooting.layers import Layers
from raytrace.shooting.ray import Ray
from seapath import Scenario, progress
from seapath.arrays import Floats

#: The rays that are sought. A ray's place here is also its number of bounces.
LABELS = ("direct", "reflected")
#: Progress is reported once in this many rays of the fan, or ranges of the search.
REPORT_EVERY = 16


class Arrival(NamedTuple):
    """What is known of a ray that reached the receiver."""

    launch_rad: float
    arrival_rad: float
    grazing_rad: float
    optical_excess_m: float
    spreading_db: float


def search_ranges_m(scenario: Scenario) -> Floats:
    """From the first output range to the last, at the search spacing."""
    ranges = scenario.range.ranges_m
    return np.union1d(
        np.round(np.arange(ranges[0], ranges[-1], scenario.shooting.solution_step_m), 6), ranges[-1]
    )


def fan_rad(scenario: Scenario) -> Floats:
    """Launch angles at the fan's spacing, wide enough to hold both rays at every range.

    Refraction takes no more than 2e-6 (M(tx) − least M) from sin²θ. A ray launched with that much to spare
    is everywhere steeper than the straight path to the receiver, or its image, at the first range.
    """
    link, profile = scenario.link, scenario.atmosphere.profile()
    ceiling_m, step = scenario.shooting.ceiling_m, math.radians(scenario.shooting.fan_step_deg)
    least_m_units = profile.m_units(np.minimum(np.append(profile.monotonic_bases_m, np.inf), ceiling_m)).min()
    bending = math.sqrt(2e-6 * max(float(profile.m_units(link.tx_height_m) - least_m_units), 0))

    def steps_to(climb_m: float) -> int:
        straight = climb_m / math.hypot(climb_m, scenario.range.start_km * 1000)
        steps = math.asin(min(math.hypot(straight, bending), 1)) // step + 1
        return int(min(steps, math.pi / 2 // step - 1))

    down, up = link.tx_height_m + link.rx_height_m, max(link.rx_height_m - link.tx_height_m, 0)
    return step * np.arange(-steps_to(down), steps_to(up) + 1, dtype=float)


class EigenraySearch:
    """Both rays are sought as one: a ray that has bounced is given a negative height, like its image."""

    def __init__(self, scenario: Scenario) -> None:
        self.layers = Layers(scenario)
        self.ranges_m = search_ranges_m(scenario)
        self._settings = scenario.shooting
        self._fan_rad = fan_rad(scenario)
        self._targets_m = scenario.link.rx_height_m * np.array([1.0, -1.0])

    def arrivals(self) -> Floats:
        """The fields of `Arrival` on (field, ray, search range); NaN where the ray was not found."""
        with progress.stage(0, 2):
            brackets = self._brackets()
        found = np.full((len(Arrival._fields), *brackets.shape[1:]), np.nan)
        with progress.stage(1, 2):
            for column, range_m in enumerate(self.ranges_m):
                if column % REPORT_EVERY == 0:
                    progress.report(column / self.ranges_m.size)
                for row, target_m in enumerate(self._targets_m):
                    ray = self._bisect(brackets[:, row, column], range_m, target_m)
                    if ray and (arrival := self._measure(ray, range_m)):
                        found[:, row, column] = arrival
        return found

    def _brackets(self) -> Floats:
        """The first neighbours in the fan to pass under and over each target, on (side, ray, range)."""
        brackets = np.full((2, len(LABELS), self.ranges_m.size), np.nan)
        previous = np.full(brackets.shape[1:], np.nan)
        for index, launch in enumerate(self._fan_rad):
            if index % REPORT_EVERY == 0:
                progress.report(index / self._fan_rad.size)
            side = np.sign(
                _image_height_m(Ray(self.layers, launch), self.ranges_m) - self._targets_m[:, None]
            )
            crossed = (side * previous <= 0) & np.isnan(brackets[0])
            pair = self._fan_rad[[index - 1, index], None]
            brackets[:, crossed] = np.where(side[crossed] > previous[crossed], pair, pair[::-1])
            previous = side
        return brackets

    def _bisect(self, bracket_rad: Floats, range_m: Floats, target_m: float) -> Ray | None:
        under_rad, over_rad = bracket_rad
        if math.isnan(under_rad):
            return None
        for _ in range(self._settings.max_attempts):
            ray = Ray(self.layers, (under_rad + over_rad) / 2)
            miss_m = _image_height_m(ray, range_m) - target_m
            # However loose the tolerance, a ray on the other side of the surface is the other ray.
            if abs(miss_m) <= min(self._settings.tolerance_m, abs(target_m)):
                return ray
            under_rad, over_rad = (ray.launch_rad, over_rad) if miss_m < 0 else (under_rad, ray.launch_rad)
        return None

    def _measure(self, ray: Ray, range_m: Floats) -> Arrival | None:
        """Spreading is the paper's Eq. (3) with the opposite sign, so that positive is gain."""
        tube_rad = math.radians(self._settings.tube_deg)
        passage = ray.passing(range_m)
        neighbour = Ray(self.layers, ray.launch_rad + tube_rad)
        gap_m = _image_height_m(neighbour, range_m) - _image_height_m(ray, range_m)
        width_m = abs(gap_m) * math.cos(passage.angle_rad)
        if not 0 < width_m < math.inf:
            return None
        length_m = range_m + passage.optical_excess_m / self.layers.tx_index
        return Arrival(
            ray.launch_rad,
            float(passage.angle_rad),
            ray.grazing_rad if passage.bounces else math.nan,
            float(passage.optical_excess_m),
            10 * math.log10(length_m * math.cos(ray.launch_rad) * tube_rad / width_m),
        )


def _image_height_m(ray: Ray, range_m: Floats) -> Floats:
    """Negative after one bounce, and NaN after more: such rays are not sought."""
    passage = ray.passing(range_m)
    return np.where(passage.bounces > 1, np.nan, passage.height_m * (1 - 2 * passage.bounces))
