"""How long the search will take."""

import numpy as np

from raytrace.shooting.layers import layer_count, layers_per_block
from raytrace.shooting.scope import reason_not_to_apply
from raytrace.shooting.search import LABELS, fan_rad, search_ranges_m
from seapath import Scenario

#: Measured costs: of building a layer, of a ray however short, of each block, and of a fan ray at a range.
SECONDS_PER_LAYER = 1e-7
SECONDS_PER_RAY = 1e-4
SECONDS_PER_BLOCK = 4e-8
SECONDS_PER_PASSAGE = 6e-8


def estimate_seconds(scenario: Scenario) -> float:
    if reason_not_to_apply(scenario):
        return 0.0
    settings, layers = scenario.shooting, layer_count(scenario)
    fan, ranges = fan_rad(scenario).size, search_ranges_m(scenario)
    # Each attempt halves the gap between two rays of the fan. Beyond the horizon all of them may be needed.
    halvings = np.log2(np.radians(settings.fan_step_deg) * ranges / settings.tolerance_m)
    attempts = np.where(ranges > scenario.link.horizon_m, np.inf, halvings).clip(1, settings.max_attempts)
    rays = fan + len(LABELS) * float(np.sum(attempts + 1))
    per_ray = SECONDS_PER_RAY + SECONDS_PER_BLOCK * layers / layers_per_block(layers)
    return SECONDS_PER_LAYER * layers + per_ray * rays + SECONDS_PER_PASSAGE * fan * ranges.size
