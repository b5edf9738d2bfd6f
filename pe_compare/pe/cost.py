"""How long the PE will take."""

from numpy.typing import ArrayLike

from pe_compare.pe import accuracy, pilot
from pe_compare.pe.request import FieldRequest
from seapath import Scenario

#: Choosing the grid and making the result: always, and for each level of the air or point of terrain.
SET_UP_S, POINT_S = 2e-3, 5e-6


def estimate_seconds(scenario: Scenario, rx_heights_m: ArrayLike | None = None) -> float:
    """Roughly how long `solve` takes for the curve, or for the curves at these heights."""
    request = FieldRequest.of(scenario, rx_heights_m)
    plan = accuracy.first_plan(pilot.full_plan(request))
    points = sum(each.bases_m.size for each in request.profiles) + len(scenario.terrain.range_km)
    checking_s = plan.seconds * accuracy.CHECK_SHARE if plan.request.reduced else 0.0
    return SET_UP_S + POINT_S * points + plan.seconds + checking_s
