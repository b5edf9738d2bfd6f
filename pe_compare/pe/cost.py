"""How long the PE will take."""

from numpy.typing import ArrayLike

from pe_compare.pe import pilot
from pe_compare.pe.request import FieldRequest
from pe_compare.pe.work import DEFAULT_PASSES, MIN_PASSES, least_seconds, planning_seconds
from seapath import Scenario
from seapath.limits import LONGEST_SOLVE_S

#: An estimate waits this long for a pilot march.
PATIENCE_S = 0.15


def estimate_seconds(scenario: Scenario, rx_heights_m: ArrayLike | None = None) -> float:
    """Roughly how long `solve` takes for the curve, or for the curves at these heights."""
    request = FieldRequest.of(scenario, rx_heights_m)
    _, grid, pilot_s = pilot.planned(request, PATIENCE_S)
    seconds = least_seconds(request, grid)
    if request.two_way and len(grid.faces) > 1:
        return max(seconds, min(seconds * DEFAULT_PASSES / MIN_PASSES, LONGEST_SOLVE_S))
    return planning_seconds(request, grid) + pilot_s + seconds
