"""How long the PE will take."""

import numpy as np

from pe_compare.pe import pilot
from pe_compare.pe.request import FieldRequest
from pe_compare.pe.work import FEWEST_PASSES, USUAL_PASSES, least_seconds
from seapath import Scenario
from seapath.limits import LONGEST_SOLVE_S

#: Choosing the grid, and making the Dataset.
SET_UP_SECONDS = 2e-3
#: An estimate waits this long for a pilot march.
PATIENCE_S = 0.08


def estimate_seconds(scenario: Scenario) -> float:
    """Roughly how long `solve` takes for the curve."""
    request = FieldRequest(scenario, scenario.range.ranges_m, np.array([scenario.link.rx_height_m]))
    _, grid, pilot_s = pilot.planned(request, PATIENCE_S)
    seconds = least_seconds(request, grid)
    if request.two_way and len(grid.faces) > 1:
        return max(seconds, min(seconds * USUAL_PASSES / FEWEST_PASSES, LONGEST_SOLVE_S))
    return SET_UP_SECONDS + pilot_s + seconds
