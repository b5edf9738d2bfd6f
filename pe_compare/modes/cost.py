"""How long wavenumber integration will take."""

import math

from numpy.typing import ArrayLike

from pe_compare.modes import leading, mesh, plan
from pe_compare.modes.antennas import Antennas
from pe_compare.modes.scope import reason_not_to_apply
from seapath import Scenario
from seapath.rx_heights import checked_heights_m

#: Measured on one core: a slab at one wavenumber, a complex exponential, and a term of a matrix product.
SECONDS_PER_CELL = 1.5e-7
SECONDS_PER_EXPONENTIAL = 4e-8
SECONDS_PER_TERM = 3e-10
#: Polishing the zeros and weighing the modes take about as long as this many strips of the search.
FINISHING_STRIPS = 3
#: A second pass over an octave may take this long. It is usually this many first passes.
SECOND_PASS_SECONDS, SECOND_PASS_RATIO = 15.0, 3.0
#: No estimate foresees them all, so together they may take no more than this.
ALL_SECOND_PASSES_SECONDS = 45.0


def estimate_seconds(scenario: Scenario, rx_heights_m: ArrayLike | None = None) -> float:
    """Of `solve` with the same arguments."""
    heights_m = None if rx_heights_m is None else checked_heights_m(scenario, rx_heights_m)
    if reason_not_to_apply(scenario, heights_m):
        return 0.0
    antennas, ranges_m, seconds = Antennas.of(scenario, heights_m), scenario.range.ranges_m, 0.0
    if heights_m is None:
        search = leading.search(scenario)
        seconds = (
            SECONDS_PER_CELL * search.cells_in_strip * (search.strips and search.strips + FINISHING_STRIPS)
        )
    for octave in plan.octaves(antennas, ranges_m):
        first_pass = seconds_of(plan.answer_and_check(antennas, ranges_m[octave]))
        shadow = ranges_m[octave][-1] > scenario.link.horizon_m and antennas.medium.has_kinks
        seconds += first_pass + shadow * min(first_pass * SECOND_PASS_RATIO, SECOND_PASS_SECONDS)
    return seconds


def seconds_of(integrals: list[plan.WavenumberIntegral]) -> float:
    return sum(map(_seconds, integrals))


def _seconds(integral: plan.WavenumberIntegral) -> float:
    if integral.too_steep:
        return math.inf
    slabs = mesh.rough_count(integral.reflections.medium, integral.antennas.top_m, integral.resolution.step)
    ranges, receivers = integral.ranges_m.size, integral.antennas.rx_heights_m.size
    summing = SECONDS_PER_EXPONENTIAL * 2 * math.sqrt(ranges) + SECONDS_PER_TERM * ranges * receivers
    rx_points = integral.antennas.rx_count(integral.window.first, integral.resolution.oversampling)
    # Each further point of the receivers adds a slab to both solutions, and as much again to gather them.
    return integral.count * (
        SECONDS_PER_CELL * (slabs + integral.source_count + 3 * (rx_points - 1)) + summing
    )
