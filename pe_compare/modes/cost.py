"""How long the referee will take."""

import math

from pe_compare.modes import leading, mesh, plan
from seapath import Scenario

#: Measured on one core: a slab at one wavenumber, a complex exponential, and a term of a matrix product.
SECONDS_PER_CELL = 1.5e-7
SECONDS_PER_EXPONENTIAL = 4e-8
SECONDS_PER_TERM = 3e-10
#: Polishing the zeros and weighing the modes take about as long as this many strips of the search.
FINISHING_STRIPS = 3
LONGEST_SECONDS = 120.0


def estimate_seconds(scenario: Scenario) -> float:
    if scenario.varies_with_range:
        return 0.0
    search = leading.search(scenario)
    strips = search.strips and search.strips + FINISHING_STRIPS
    integrals = plan.integrals(scenario, plan.FINE) + plan.integrals(scenario, plan.COARSE)
    return SECONDS_PER_CELL * strips * search.cells_in_strip + sum(map(_seconds, integrals))


def _seconds(integral: plan.Integral) -> float:
    slabs = mesh.rough_count(integral.echoes.medium, integral.source.link_top_m, integral.resolution.step)
    ranges = integral.ranges.stop - integral.ranges.start
    summing = SECONDS_PER_EXPONENTIAL * 2 * math.sqrt(ranges) + SECONDS_PER_TERM * ranges
    return integral.count * (SECONDS_PER_CELL * (slabs + integral.source_count) + summing)
