"""A rough forecast of the ray tracer's time, from the profile alone."""

import math

import numpy as np

from raytrace.layered.column import Column
from raytrace.layered.legs import crossing_counts
from raytrace.layered.panels import first_panels
from seapath import Scenario

_SETUP_S = 0.005
_STRAIGHT_CROSSING_S, _CURVED_CROSSING_S = 6e-8, 5e-7
_ARRIVAL_S = 4e-7
#: A marched fan, per step of its longest ray, and the steps that a bounce takes.
_MARCHED_STEP_S, _STEPS_PER_BOUNCE = 6e-3, 25


def estimate_seconds(scenario: Scenario) -> float:
    """Good to a factor of about three."""
    link, stop_m = scenario.link, scenario.range.stop_km * 1000
    column = Column.between(scenario.atmosphere.profile(), link.tx_height_m, link.rx_height_m)
    panels = first_panels(column)
    cycles = stop_m / _shortest_cycle_m(column, panels)
    seconds = _SETUP_S + _ARRIVAL_S * 2 * (1 + cycles) * scenario.range.count
    crossings = crossing_counts(column, panels)
    if scenario.varies_with_range:
        layers = max(panels["above"].max(), column.high)
        return seconds + _MARCHED_STEP_S * (1 + cycles) * (_STEPS_PER_BOUNCE + 2 * layers)
    per_crossing_s = np.where(column.curved, _CURVED_CROSSING_S, _STRAIGHT_CROSSING_S).mean()
    return seconds + float(crossings.sum() * per_crossing_s)


def _shortest_cycle_m(column: Column, panels: np.ndarray) -> float:
    """Twice the height that a trapped ray sweeps over half its steepest slope, for the quickest such ray."""
    cycle_m = math.inf
    for panel in panels[panels["above"] >= 0][:1]:
        low, high = max(panel["beneath"], 0), panel["above"]
        sweep_m = column.height_m[column.high] - column.height_m[low]
        slope = math.sqrt(2 * column.level[low : high + 1].max())
        cycle_m = max(4 * sweep_m / slope if slope else math.inf, 400.0)
    return cycle_m
