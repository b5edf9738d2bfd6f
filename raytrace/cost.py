"""A forecast of the ray tracer's time, from a few rays. The constants were measured by benchmarks/rays.py."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from raytrace.geometry.antennas import altitudes_m
from raytrace.geometry.blocking import blocked_m
from raytrace.layered.column import AirColumn
from raytrace.layered.launch import Launcher
from raytrace.layered.legs import on_ridge
from raytrace.layered.panels import first_panels
from raytrace.layered.sampling import crossing_count, sample
from raytrace.marched.fan import first_angles
from raytrace.marched.medium import escape
from raytrace.marched.stepper import LONGEST_STEP_M
from seapath import Scenario
from seapath.errors import TooLargeError
from seapath.rx_heights import checked_heights_m

#: Any solve, and each level or point of terrain that its result records.
_SETUP_S, _POINT_S = 0.005, 1.5e-6
_STRAIGHT_CROSSING_S, _CURVED_CROSSING_S = 1e-7, 5e-7
#: Each round trip across a duct adds about four rays at the last range, so two on average.
_ARRIVAL_S, _RAYS_PER_CYCLE = 4e-7, 2
#: A marched fan: a step of its longest ray, and a step of any ray.
_MARCHED_STEP_S, _MARCHED_KNOT_S = 4e-4, 1.5e-6
#: A fan that reaches the receiver is refined, which takes about this many times as long as the first.
_REFINING = 1.5
#: Wavefronts: a knot of the first fan, one of its rays at one range, and an eigenray.
_WAVEFRONT_KNOT_S, _WAVEFRONT_POINT_S, _WAVEFRONT_ARRIVAL_S = 6e-7, 5e-8, 7e-7
_SAMPLED_PANELS, _SAMPLED_RANGES = 6, 3
#: The trial fan has one in this many of the first fan's rays, and makes no more than this many round trips.
_TRIAL_STRIDE, _TRIAL_CYCLES = 8, 50
#: Whether it reaches the receiver is judged in this many intervals of range.
_TRIAL_INTERVALS = 32
#: The tracers' own limits refuse or cut short whatever would take longer.
_MAX_S = 60.0


class _TrialFan(NamedTuple):
    """What a few rays say of the whole of a first fan."""

    rays: int
    knots: float
    most_steps: float  # that the march takes for one ray
    steps: float
    cycles: float  # of the busiest ray
    arrives: bool


def estimate_seconds(scenario: Scenario, rx_heights_m: ArrayLike | None = None) -> float:
    """Of `solve` with the same arguments. docs/methods/performance.md says how close it comes."""
    heights_m = np.array([scenario.link.rx_height_m])
    if rx_heights_m is not None:
        heights_m = checked_heights_m(scenario, rx_heights_m)
    base_m, ranges = scenario.rx_altitude_m(scenario.range.ranges_m, 0.0), scenario.range.count
    points = scenario.atmosphere.profile().bases_m.size + len(scenario.terrain.range_km)
    setup_s = _SETUP_S + _POINT_S * points
    wavefronts = rx_heights_m is not None or np.ptp(base_m) > 0
    if not (wavefronts or scenario.varies_with_range):
        return min(setup_s + _layered_seconds(scenario), _MAX_S)
    try:
        fan = _trial_fan(scenario, base_m.min() + heights_m.min(), base_m.max() + heights_m.max())
    except TooLargeError:
        return _MAX_S
    if wavefronts and not scenario.atmosphere.varies_with_range:
        seconds = _SETUP_S + _WAVEFRONT_KNOT_S * fan.knots
    else:
        seconds = _MARCHED_STEP_S * fan.most_steps + _MARCHED_KNOT_S * fan.steps
    seconds *= 1 + _REFINING * fan.arrives
    if wavefronts:
        arrivals_s = _WAVEFRONT_ARRIVAL_S * _RAYS_PER_CYCLE * (1 + fan.cycles) * heights_m.size
        seconds += fan.arrives * ranges * (_WAVEFRONT_POINT_S * fan.rays + arrivals_s)
    else:
        seconds += _ARRIVAL_S * _RAYS_PER_CYCLE * (1 + fan.cycles) * ranges
    return float(min(setup_s + seconds, _MAX_S))


def marched_cycles(scenario: Scenario, rx_m: float) -> float:
    """Round trips of the busiest ray between the transmitter's height and another, in the path's mean air."""
    atmosphere, tx_m, stop_m = scenario.atmosphere, scenario.tx_altitude_m, scenario.range.stop_km * 1000
    shares = (np.arange(_SAMPLED_RANGES) + 0.5) / _SAMPLED_RANGES if atmosphere.varies_with_range else [0.0]
    columns = [AirColumn.between(atmosphere.profile(stop_m * share), tx_m, rx_m) for share in shares]
    return float(np.mean([stop_m / _shortest_cycle_m(column, first_panels(column)) for column in columns]))


def _layered_seconds(scenario: Scenario) -> float:
    column = AirColumn.between(scenario.atmosphere.profile(), *altitudes_m(scenario))
    panels = first_panels(column)
    cycles = 1 + scenario.range.stop_km * 1000 / _shortest_cycle_m(column, panels)
    crossing_s = float(np.where(column.curved, _CURVED_CROSSING_S, _STRAIGHT_CROSSING_S).mean())
    summing_s = _ARRIVAL_S * _RAYS_PER_CYCLE * cycles * scenario.range.count
    return crossing_count(column, panels) * crossing_s + summing_s


def _shortest_cycle_m(column: AirColumn, panels: np.ndarray) -> float:
    trapped = panels[panels["above"] >= 0]
    if not trapped.size:
        return math.inf
    range_m, intercept_m = sample(column, trapped[:: math.ceil(trapped.size / _SAMPLED_PANELS)])
    return 2 * float(range_m.sum(axis=0)[~on_ridge(intercept_m)].min(initial=math.inf))


def _trial_fan(scenario: Scenario, lowest_m: float, highest_m: float) -> _TrialFan:
    """In the air of mid-path, for receivers between two heights."""
    ranges_m, tx_m = scenario.range.ranges_m, scenario.tx_altitude_m
    stop_m, profile = ranges_m[-1], scenario.atmosphere.profile(ranges_m[-1] / 2)
    ceiling_m, bending = escape(scenario.atmosphere, max(tx_m, highest_m))
    first = first_angles((tx_m + highest_m) / ranges_m[0] + bending)
    trial_m = stop_m / max(marched_cycles(scenario, tx_m) / _TRIAL_CYCLES, 1)
    paths = Launcher(profile, tx_m, trial_m, ceiling_m + 1)(first[::_TRIAL_STRIDE])

    escapes = paths.height_m[paths.last] > ceiling_m
    scale, inside = np.where(escapes, 1, stop_m / trial_m), paths.range_m <= trial_m
    turns = np.diff(np.sign(paths.slope), prepend=0) != 0
    # The march lands on every kink, and takes about as many steps as there are knots over a logarithm.
    landed = turns | np.isin(paths.height_m, profile.bases_m)
    landed |= profile.log_weight[profile.layer_at(paths.height_m)] != 0
    knots, steps, turned = (scale * np.bincount(paths.ray, inside & each) for each in (True, landed, turns))
    steps += np.minimum(scale * paths.range_m[paths.last], stop_m) / LONGEST_STEP_M

    reach_m = blocked_m(paths, scenario.terrain)
    edges_m = np.linspace(min(ranges_m[0], stop_m * (1 - 1 / _TRIAL_STRIDE)), stop_m, _TRIAL_INTERVALS + 1)
    low_m, high_m = paths.envelope(edges_m)
    arrives = (low_m < highest_m) & (high_m > lowest_m) & (edges_m[1:] < reach_m[:, None])
    totals = _TRIAL_STRIDE * knots.sum(), steps.max(), _TRIAL_STRIDE * steps.sum()
    return _TrialFan(first.size, *totals, (turned.max() - 1) / 2, bool(arrives.any()))
