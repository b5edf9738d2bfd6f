"""March rays from the transmitter until they end."""

import numpy as np

from raytrace.marched.front import CROSSING, WATCHED, Front
from raytrace.marched.medium import Medium
from raytrace.paths import Paths
from seapath import progress
from seapath.arrays import Floats
from seapath.errors import TooLargeError

#: Of one ray. An antenna 2 m up in a 20 m duct needs 5,000 to reach 500 km.
MOST_STEPS = 12_000
#: Of all the rays of a fan, which bounds its memory.
MOST_CROSSINGS = 600_000
#: After this many steps, and two for each layer, the range covered foretells the work still needed.
_TRIAL_STEPS = 250
#: A growing duct can catch a grazing ray in endless tiny hops. One that hops under every antenna ends there.
_LOWEST_HOP_M = 0.4


def march(
    medium: Medium, tx_m: float, angles: Floats, watched_m: float, ceiling_m: float
) -> tuple[Paths, np.ndarray]:
    """Paths to the end of the medium or up to `ceiling_m`, and their crossings of the watched height."""
    front = Front(medium, tx_m, angles, watched_m)
    knots = [np.array([front.ray, front.range_m, front.height_m, front.slope])]
    crossings, crossed = [np.empty(0, CROSSING)], 0
    trial_steps = min(_TRIAL_STEPS + 2 * np.bincount(medium.slab).max(), MOST_STEPS)
    while front.ray.size:
        done = front.range_m.min() / medium.end_m[-1]
        progress.report(done)
        if len(knots) > trial_steps and max(len(knots) / MOST_STEPS, crossed / MOST_CROSSINGS) > done:
            raise TooLargeError(
                "Marched rays bounce too often, or cross too many layers, to be followed this far. "
                "Reduce range.stop_km, or thin the profiles."
            )
        rising = front.slope > 0
        settled, boundary = front.advance()
        bounced, finished = front.pass_through(boundary)
        if WATCHED in boundary:
            crossings.append(front.crossings(boundary == WATCHED))
            crossed += crossings[-1].size
        height_m, slope = np.where(bounced, 0, front.height_m), front.slope
        knots.append(np.array([front.ray, front.range_m, height_m, slope])[:, settled])
        escaped = settled & (height_m >= ceiling_m) & (slope > 0)
        caught = rising & (slope <= 0) & (height_m < _LOWEST_HOP_M)
        front.keep(~(finished | escaped | caught))
    ray, *values = np.hstack(knots)
    order = np.argsort(ray, kind="stable")
    return Paths(ray[order].astype(int), *(each[order] for each in values)), np.concatenate(crossings)
