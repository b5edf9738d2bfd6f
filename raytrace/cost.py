"""A rough forecast of the ray tracer's time, from a few trapped rays."""

import math

import numpy as np

from raytrace.antennas import altitudes_m
from raytrace.layered.column import AirColumn
from raytrace.layered.legs import crossing_counts, on_ridge, sample
from raytrace.layered.panels import first_panels
from seapath import Scenario

_SETUP_S = 0.004
_STRAIGHT_CROSSING_S, _CURVED_CROSSING_S = 6e-8, 5e-7
#: Each round trip across a duct adds about four rays at the last range, so two on average.
_ARRIVAL_S, _RAYS_PER_CYCLE = 5e-7, 2
#: A marched fan, per step of its longest ray, and the steps that a bounce takes.
_MARCHED_STEP_S, _STEPS_PER_BOUNCE = 4e-3, 40
_SAMPLED_PANELS, _SAMPLED_RANGES = 6, 3
#: The tracers' own limits refuse or cut short whatever would take longer.
_MOST_S = 60.0


def estimate_seconds(scenario: Scenario) -> float:
    """Good to a factor of about four."""
    tx_m, rx_m = altitudes_m(scenario)
    column = AirColumn.between(scenario.atmosphere.profile(), tx_m, rx_m)
    if scenario.varies_with_range:
        # A marched fan follows every trapped ray, whether or not it reaches the receiver's height.
        cycles = 1 + marched_cycles(scenario, tx_m)
        layers = np.count_nonzero(column.height_m < max(tx_m, rx_m))
        tracing_s = _MARCHED_STEP_S * (_STEPS_PER_BOUNCE * cycles + 2 * layers)
    else:
        panels = first_panels(column)
        cycles = 1 + scenario.range.stop_km * 1000 / _shortest_cycle_m(column, panels)
        crossing_s = np.where(column.curved, _CURVED_CROSSING_S, _STRAIGHT_CROSSING_S).mean()
        tracing_s = crossing_counts(column, panels).sum() * crossing_s
    summing_s = _ARRIVAL_S * _RAYS_PER_CYCLE * cycles * scenario.range.count
    return float(min(_SETUP_S + tracing_s + summing_s, _MOST_S))


def marched_cycles(scenario: Scenario, rx_m: float) -> float:
    """Round trips of the busiest ray between the transmitter's height and another, in the path's mean air."""
    atmosphere, tx_m, stop_m = scenario.atmosphere, scenario.tx_altitude_m, scenario.range.stop_km * 1000
    shares = (np.arange(_SAMPLED_RANGES) + 0.5) / _SAMPLED_RANGES if atmosphere.varies_with_range else [0.0]
    columns = [AirColumn.between(atmosphere.profile(stop_m * share), tx_m, rx_m) for share in shares]
    return float(np.mean([stop_m / _shortest_cycle_m(column, first_panels(column)) for column in columns]))


def _shortest_cycle_m(column: AirColumn, panels: np.ndarray) -> float:
    trapped = panels[panels["above"] >= 0]
    if not trapped.size:
        return math.inf
    range_m, intercept_m = sample(column, trapped[:: math.ceil(trapped.size / _SAMPLED_PANELS)])
    return 2 * float(range_m.sum(axis=0)[~on_ridge(intercept_m)].min(initial=math.inf))
