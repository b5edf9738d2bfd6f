"""Where to sample p, so that range is a smooth function on every panel.

A ray's depth is top_p − p. Range is singular only at the critical depths, where a turning point passes
a node. Each panel is measured from one of them, its anchor: depth = anchor + side (exp(s) − shift)².
In s, the square root that follows a kink is smooth, and with no shift the logarithm of a ray that
skims a minimum of M is a straight line.
"""

import math
from itertools import pairwise

import numpy as np

from raytrace.layered.column import AirColumn

PANEL = np.dtype(
    [
        ("anchor", float),
        ("side", float),
        ("shift", float),
        ("start", float),  # s at the shallower end
        ("end", float),
        ("beneath", int),  # the node that turns the ray back up; −1 for the sea
        ("above", int),  # the node that turns it back down; −1 if it escapes
        ("skims", bool),  # range grows without bound past this panel's least s
    ]
)
#: In s. Singularities lie about π/2 off the real axis, so a panel this wide seldom needs halving.
_WIDTH = 1.5
#: This far in s inside every other feature, range is nearly straight and each panel may be wider.
_STRAIGHT_AFTER, _WIDENING = 2.0, 1.5
#: From here on a skimming ray's range is straight in s to rounding.
_LEAST_S = math.log(1e-15)
#: √depth of the panels for steep rays: narrow, as the intercept is large, and on to 89.95°.
_STEEP_ROOTS = (0.05, 0.1, 0.2, 0.35, 0.5, 0.7, 0.85)
_LEAST_P = 8e-4
#: Where two halves of an interval meet, each is close to the other's singularity, so its panel is cut.
_JUNCTION_SHARE = 0.35
#: A minimum of M further off than this many intervals does not disturb an interval.
_FAR_MINIMUM = 2.0


def first_panels(column: AirColumn) -> np.ndarray:
    """Panels that cover every depth, in order."""
    barriers = column.barriers()
    depths = np.unique(np.maximum(np.concatenate([[0.0], *barriers]), 0))
    down, up = (np.searchsorted(barrier, depths, side="right") for barrier in barriers)
    beneath = column.low - down
    above = np.where(column.high + up < column.level.size, column.high + up, -1)

    floor_depth = -np.minimum(column.level[:-1], column.level[1:])
    flat = (column.gradient == 0) | (np.diff(column.level) == 0)
    skimmed = set(floor_depth[flat].tolist())
    # The depth of the minimum that each curved segment would reach if it went on. Index −1 is no segment.
    minimum = np.full(column.level.size, np.inf)
    convex = np.flatnonzero(column.curved & (column.bend > 0))
    minimum[convex] = floor_depth[convex] + column.gradient[convex] ** 2 / (2 * column.bend[convex])
    next_minimum = np.minimum(minimum[beneath], minimum[np.maximum(above - 1, -1)])
    node_depths = np.concatenate([[-np.inf], np.sort(-column.level)])
    clearance = depths - node_depths[np.searchsorted(node_depths, depths) - 1]

    panels = []
    for i, depth in enumerate(depths.tolist()):
        steep = i + 1 == depths.size
        extent = _STEEP_ROOTS[0] ** 2 if steep else depths[i + 1] - depth
        beyond = math.inf if steep else next_minimum[i] - depths[i + 1]
        halved = beyond < _FAR_MINIMUM * extent
        extent /= 2 if halved else 1
        halves = [(depth, 1, clearance[i], depth in skimmed)]
        if halved:
            halves.append((depths[i + 1], -1, beyond or extent, beyond == 0))
        for anchor, side, scale, skims in halves:
            shift, edges = _edges(extent, min(scale, extent), skims)
            if halved:
                edges.insert(-1, edges[-1] - _JUNCTION_SHARE * (edges[-1] - edges[-2]))
            if steep:
                roots = (*_STEEP_ROOTS[1:], math.sqrt(column.top_p - depth - _LEAST_P))
                edges += [math.log(root + shift) for root in roots]
            panels += [
                (anchor, side, shift, *ends, beneath[i], above[i], skims and edges[0] in ends)
                for ends in pairwise(edges[::side])
            ]
    return np.array(panels, dtype=PANEL)


def _edges(extent: float, scale: float, skims: bool) -> tuple[float, list[float]]:
    """The shift, and edges in s out to `extent` from an anchor whose nearest feature is `scale` away."""
    shift = 0.0 if skims else math.sqrt(scale)
    inner = math.log(scale) / 2 - (_STRAIGHT_AFTER if skims else 0)
    outer = math.log(math.sqrt(extent) + shift)
    count = math.ceil((outer - inner) / _WIDTH)
    edges = [inner + (outer - inner) * i / count for i in range(count + 1)]
    width = _STRAIGHT_AFTER
    while skims and (edges[0] > _LEAST_S or width == _STRAIGHT_AFTER):
        edges.insert(0, edges[0] - width)
        width *= _WIDENING
    return shift, edges
