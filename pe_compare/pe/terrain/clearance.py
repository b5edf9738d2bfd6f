"""How far the terrain lies beneath the stretched string from the transmitter to the first receiver."""

import numpy as np

from pe_compare.pe.request import FieldRequest
from seapath.arrays import Floats
from seapath.link import EFFECTIVE_EARTH_RADIUS_M

#: Ground beyond this many zones sends the receiver only waves that are both weak and out of step.
FRESNEL_ZONES = 6


def fresnel_clearance_m(request: FieldRequest, range_m: Floats, height_m: Floats) -> Floats:
    """Of each point, beneath the Fresnel zones of its span of the string; 0 if it reaches into them.

    The string ends on the ground under the first receiver, so that it touches every crest that the way to
    any receiver does. Points from there on have no clearance.
    """
    scenario, end_m = request.scenario, float(request.ranges_m[0])
    inside = (range_m > 0) & (range_m < end_m)
    x = np.concatenate([[0], range_m[inside], [end_m]])
    ends_m = scenario.tx_altitude_m, float(scenario.terrain.ground_height_m(end_m))
    z = np.concatenate([ends_m[:1], height_m[inside], ends_m[1:]]) - x**2 / (2 * EFFECTIVE_EARTH_RADIUS_M)
    crests = upper_hull(x.tolist(), z.tolist())
    after = np.searchsorted(x[crests], x[1:-1])
    near_m, far_m = x[1:-1] - x[crests][after - 1], x[crests][after] - x[1:-1]
    radius_m = np.sqrt(FRESNEL_ZONES * scenario.link.wavelength_m * near_m * far_m / (near_m + far_m))
    clearance_m = np.zeros(range_m.size)
    clearance_m[inside] = np.maximum(np.interp(x[1:-1], x[crests], z[crests]) - z[1:-1] - radius_m, 0)
    return clearance_m


def upper_hull(x: list[float], z: list[float]) -> list[int]:
    """By Andrew's monotone chain."""
    hull = [0]
    for new in range(1, len(x)):
        while len(hull) > 1:
            first, last = hull[-2:]
            if (z[last] - z[first]) * (x[new] - x[first]) > (z[new] - z[first]) * (x[last] - x[first]):
                break
            hull.pop()
        hull.append(new)
    return hull
