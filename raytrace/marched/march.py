"""March rays from the transmitter until they end."""

import numpy as np

from raytrace.geometry.paths import Paths
from raytrace.marched.medium import TiledAtmosphere
from raytrace.marched.stepper import CROSSING, RECEIVER, RayStepper
from seapath import progress
from seapath.arrays import Floats
from seapath.errors import TooLargeError

#: Of one ray. An antenna 2 m up in a 20 m duct needs 5,000 to reach 500 km.
MAX_STEPS = 12_000
#: Of all the rays of a fan, which bounds its memory.
MAX_CROSSINGS = 600_000
#: After this many steps, and two for each layer, the range covered predicts the work still needed.
_TRIAL_STEPS = 250
#: A growing duct can catch a grazing ray in endless tiny hops. One that hops under every antenna ends there.
_LOWEST_HOP_M = 0.4


def march(
    medium: TiledAtmosphere, tx_m: float, angles: Floats, rx_m: float, ceiling_m: float
) -> tuple[Paths, np.ndarray]:
    """Paths to the end of the medium or up to `ceiling_m`, and their crossings of the receiver's height."""
    stepper = RayStepper(medium, tx_m, angles, rx_m)
    knots = [stepper.knots()]
    crossings, crossed = [np.empty(0, CROSSING)], 0
    trial_steps = min(_TRIAL_STEPS + 2 * np.bincount(medium.slab).max(), MAX_STEPS)
    while stepper.ray.size:
        done = stepper.range_m.min() / medium.end_m[-1]
        progress.report(done)
        if len(knots) > trial_steps and max(len(knots) / MAX_STEPS, crossed / MAX_CROSSINGS) > done:
            raise TooLargeError(
                "Marched rays bounce too often, or cross too many layers, to be followed this far. "
                "Reduce range.stop_km, or thin the profiles."
            )
        rising = stepper.slope > 0
        settled, boundary = stepper.advance()
        bounced, finished = stepper.pass_through(boundary)
        if RECEIVER in boundary:
            crossings.append(stepper.crossings(boundary == RECEIVER))
            crossed += crossings[-1].size
        reached = stepper.knots(bounced)
        height_m, slope = reached[2:4]
        knots.append(reached[:, settled])
        escaped = settled & (height_m >= ceiling_m) & (slope > 0)
        caught = rising & (slope <= 0) & (height_m < _LOWEST_HOP_M)
        stepper.keep(~(finished | escaped | caught))
    ray, *values = np.hstack(knots)
    order = np.argsort(ray, kind="stable")
    return Paths(ray[order].astype(int), *(each[order] for each in values)), np.concatenate(crossings)
