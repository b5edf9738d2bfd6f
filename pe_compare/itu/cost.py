"""Roughly how long P.452 takes."""

from pe_compare.itu.ground import WIDEST_STEP_KM
from seapath import Scenario

_START_S, _PER_RANGE_S, _PER_POINT_S = 0.005, 1e-5, 5e-6
#: Over land, some points are found by trying each one for each range.
_PER_PAIR_S = 5e-9


def estimate_seconds(scenario: Scenario) -> float:
    ranges, points = (
        scenario.range.count,
        len(scenario.terrain.range_km) + scenario.range.stop_km / WIDEST_STEP_KM,
    )
    pairs = ranges * points * scenario.terrain.present
    return _START_S + _PER_RANGE_S * ranges + _PER_POINT_S * points + _PER_PAIR_S * pairs
