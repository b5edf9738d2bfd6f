"""Sum the segments of each leg at the Chebyshev points of every panel.

A table of n levels has about n panels, each of whose rays cross about n segments. But what a segment adds is
smooth in p wherever the ray is far from turning in it. So, as in a treecode, the segments that are far for a
whole group of panels are summed at a few values of p and interpolated, and the work grows as n log n.
"""

import math

import numpy as np
from numpy.polynomial import chebyshev

from raytrace.layered.column import AirColumn
from raytrace.layered.integrals import cross
from seapath import progress
from seapath.arrays import Floats

SAMPLES_PER_PANEL = 14
SAMPLES = chebyshev.chebpts1(SAMPLES_PER_PANEL)
TO_SERIES = np.linalg.inv(chebyshev.chebvander(SAMPLES, SAMPLES_PER_PANEL - 1)).T
#: A segment is far if m − p in it exceeds this many times the group's span of p. The error is then 1e-13.
_FAR = 2.0
#: Panels × segments that are summed directly: few enough to stay in the processor's cache.
_MAX_DIRECT = 1500
#: About how many segments a panel of a long table sums directly, and how many times each is summed as far.
_NEAR_SEGMENTS, _FAR_SUMS = 80, 3


def along(panels: np.ndarray, points: Floats) -> Floats:
    """s on (panel, point), for points from −1 to 1."""
    return panels["start"][:, None] + np.outer(panels["end"] - panels["start"], (points + 1) / 2)


def crossing_count(column: AirColumn, panels: np.ndarray) -> float:
    """About how many times `sample` carries a ray across a segment."""
    first, stop = _crossed(column, panels)
    grouped = _NEAR_SEGMENTS * panels.size + _FAR_SUMS * math.log2(panels.size) * (stop - first).max()
    return SAMPLES_PER_PANEL * float(min((stop - first).sum(), grouped))


def sample(column: AirColumn, panels: np.ndarray) -> Floats:
    """Values on (range or intercept, leg, panel, sample)."""
    anchor, (first, stop) = panels["anchor"][:, None], _crossed(column, panels)
    offset = panels["side"][:, None] * (np.exp(along(panels, SAMPLES)) - panels["shift"][:, None]) ** 2
    floor_level = np.minimum(column.level[:-1], column.level[1:])
    total = np.zeros((2, 3, *offset.shape))

    def add(group: slice, segments: np.ndarray) -> None:
        progress.report(group.start / panels.size)
        segments = segments[(segments >= first[group].min()) & (segments < stop[group].max())]
        count = group.stop - group.start
        if count == 1 or count * segments.size <= _MAX_DIRECT:
            row, index = np.nonzero((segments >= first[group, None]) & (segments < stop[group, None]))
            total[:, :, group] += _summed(column, anchor[group], offset[group], row, segments[index])
            return
        origin = anchor[group][:1]
        beyond = anchor[group] - origin + offset[group]
        least, span = beyond.min(), np.ptp(beyond)
        far = (segments >= first[group].max()) & (segments < stop[group].min())
        far &= floor_level[segments] + origin[0] + least > _FAR * span
        if far.any():
            points = least + span * (SAMPLES[None] + 1) / 2
            sums = _summed(column, origin, points, np.zeros_like(segments[far]), segments[far])[:, :, 0]
            basis = chebyshev.chebvander(2 * (beyond - least) / span - 1, SAMPLES_PER_PANEL - 1)
            total[:, :, group] += np.tensordot(sums @ TO_SERIES, basis, (-1, -1))
        if not far.all():
            add(slice(group.start, group.start + count // 2), segments[~far])
            add(slice(group.start + count // 2, group.stop), segments[~far])

    add(slice(0, panels.size), np.arange(floor_level.size))
    return total


def _crossed(column: AirColumn, panels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The start and stop of the segments that each panel's rays enter."""
    return np.maximum(panels["beneath"], 0), np.maximum(panels["above"], column.high)


def _summed(
    column: AirColumn, anchor: Floats, offset: Floats, row: np.ndarray, segment: np.ndarray
) -> Floats:
    """Rows of rays, each at the depths anchor + offset, across the segments that are paired with them."""
    shape, anchor, offset = (3, *offset.shape), anchor[row], offset[row]
    ends = column.level[segment, None], column.level[segment + 1, None]
    crossed = cross(
        column,
        np.repeat(segment, SAMPLES_PER_PANEL),
        (column.top_p - anchor - offset).ravel(),
        (np.minimum(*ends) + anchor + offset).ravel(),
        (np.maximum(*ends) + anchor + offset).ravel(),
    )
    leg = (segment >= column.low).astype(int) + (segment >= column.high)
    slot = ((leg * shape[1] + row)[:, None] * SAMPLES_PER_PANEL + np.arange(SAMPLES_PER_PANEL)).ravel()
    return np.array([np.bincount(slot, each, math.prod(shape)).reshape(shape) for each in crossed])
