"""The heights at which the height equation is solved. They follow M alone, whatever the wave's angle."""

import cmath
import math
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from pe_compare.modes.medium import StratifiedMedium
from seapath.arrays import Complexes
from seapath.atmosphere.profile import ROUGHNESS_LENGTH_M

#: Along this direction of complex height, a wave that leaves upward dies away fastest.
TAIL_DIRECTION = cmath.exp(1j * math.pi / 3)
#: The tail ends where a level wave has decayed by this many nepers. Leaky modes grow for half of that.
TAIL_NEPERS = 40.0
#: The tail, and the crowding toward a logarithm's foot, take as many slabs as this depth of plain air.
FIXED_AIRY_HEIGHTS = 22.0


def heights(medium: StratifiedMedium, required_m: ArrayLike, step: float) -> Complexes:
    """From the sea through every kink and required height, and then along a tail of complex heights.

    The tail stands for the open sky. It is a change of path, not of the medium, so it adds no modes.
    `step` is the thickness of a slab, in local Airy heights.
    """
    stops = np.union1d(medium.profile.monotonic_bases_m, required_m)
    nodes: list[complex] = [0.0]
    for (z, stop), layer in zip(pairwise(stops.tolist()), medium.profile.layer_at(stops), strict=False):
        while (slabs := math.ceil((stop - z) / _thickness_m(medium, layer, z, step))) > 1:
            z += (stop - z) / slabs
            nodes.append(z)
        nodes.append(stop)

    foot, nepers = nodes[-1].real, 0.0
    while nepers < TAIL_NEPERS:
        climb = TAIL_DIRECTION * _thickness_m(medium, -1, abs(nodes[-1]), step)
        nodes.append(nodes[-1] + climb)
        fall = medium.potential_per_m_unit * medium.profile.rise(-1, foot, nodes[-1] - foot)
        nepers += abs((climb * cmath.sqrt(fall)).imag)
    return np.array(nodes, dtype=complex)


def rough_count(medium: StratifiedMedium, top_m: float, step: float) -> float:
    """About how many slabs `heights` makes up to a required height, without making them."""
    stops = np.union1d(medium.profile.monotonic_bases_m, top_m)
    gradient = np.abs(np.diff(medium.profile.m_units(stops))) / np.diff(stops)
    airy_heights = np.diff(stops) * np.cbrt(medium.potential_per_m_unit * gradient)
    return float(np.ceil(airy_heights / step).sum()) + FIXED_AIRY_HEIGHTS / step


def _thickness_m(medium: StratifiedMedium, layer: int, height_m: float, step: float) -> float:
    log_weight, above_singularity = abs(medium.profile.log_weight[layer]), height_m + ROUGHNESS_LENGTH_M
    gradient = abs(medium.profile.slope[layer]) + log_weight / above_singularity
    airy_height = (medium.potential_per_m_unit * gradient) ** (-1 / 3) if gradient else math.inf
    # A logarithm is close to a cubic only over a slab no thicker than its own height.
    return step * min(airy_height, 2 * above_singularity if log_weight else math.inf)
