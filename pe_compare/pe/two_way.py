"""Passages back and forth between the faces of the terrain, until they no longer change the field."""

from collections.abc import Callable

import numpy as np

from pe_compare.pe.passage import Path
from pe_compare.pe.reach import WEAKEST_FIELD
from seapath import progress


def settle(
    path: Path, field: Callable[[], np.ndarray], tolerance: float, most_trips: int
) -> tuple[int, float]:
    """The first passage and then round trips. Returns the passages made, and the last trip's change.

    A whole trip is judged, since a receiver behind the terrain hears nothing of a passage back.
    """
    outward = path.grid.legs
    back = [leg.reversed() for leg in reversed(outward)]
    with progress.stage(0, 1 + 2 * most_trips):
        echoes = path.travel(outward, path.transmitter())
    passages, change = 1, 0.0
    while echoes and passages < 2 * most_trips:
        before = field().copy()
        for legs in (back, outward):
            if echoes:
                with progress.stage(passages, 1 + 2 * most_trips):
                    echoes = path.travel(legs, echoes)
                passages += 1
        change = float(np.linalg.norm(field() - before) / np.maximum(np.linalg.norm(field()), WEAKEST_FIELD))
        if change < tolerance:
            break
    return passages, change if echoes else 0.0
