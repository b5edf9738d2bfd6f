"""Passes back and forth between the faces of the terrain, until they no longer change the field."""

from collections.abc import Callable

import numpy as np

from pe_compare.pe.grid.bounds import WEAKEST_FIELD
from pe_compare.pe.march.propagator import Propagator
from seapath import progress


def iterate(
    propagator: Propagator, field: Callable[[], np.ndarray], tolerance: float, most_trips: int
) -> tuple[int, float]:
    """The first pass and then round trips. Returns the passes made, and the last trip's change.

    A whole trip is judged, since a receiver behind the terrain hears nothing of a pass back.
    """
    outward = propagator.grid.segments
    back = [segment.reversed() for segment in reversed(outward)]
    with progress.stage(0, 1 + 2 * most_trips):
        echoes = propagator.propagate(outward, propagator.transmitter())
    passes, change = 1, 0.0
    while echoes and passes < 2 * most_trips:
        before = field().copy()
        for segments in (back, outward):
            if echoes:
                with progress.stage(passes, 1 + 2 * most_trips):
                    echoes = propagator.propagate(segments, echoes)
                passes += 1
        change = float(np.linalg.norm(field() - before) / np.maximum(np.linalg.norm(field()), WEAKEST_FIELD))
        if change < tolerance:
            break
    return passes, change if echoes else 0.0
