"""Where the PE has no answer, and why."""

import math

import numpy as np

from pe_compare.pe.grid import angles
from pe_compare.pe.request import FieldRequest
from pe_compare.pe.terrain.slopes import STEEPEST_DIFFRACTED_SLOPE, behind_terrain
from seapath.arrays import Floats
from seapath.notes import Note, info, warning

#: Waves that were left out as negligible may be as strong as the field below this.
FLOOR_DB = -120.0
DIVERGED = warning(
    "pe-unstable",
    "The PE became numerically unstable, and has no answer. Lower the wind, or clear its grid settings.",
)
_TOO_CLOSE = info(
    "too-steep",
    "Close to the transmitter the PE has no answer, because waves steeper than "
    f"{math.degrees(math.asin(angles.STEEPEST_SINE)):.0f}° matter there.",
)
_STEEP = f"waves arrive more steeply than {math.degrees(math.atan(STEEPEST_DIFFRACTED_SLOPE)):.0f}°"
_INSIDE = info("inside-terrain", "The receiver is inside the terrain at some ranges.")
_BEHIND = info("behind-crest", f"Just behind a crest the PE has no answer, because {_STEEP}.")
_NEAR_CREST = info("near-crest", f"Close behind a crest the PE is approximate, because some {_STEEP}.")
_BELOW_FLOOR = info(
    "below-floor", f"Where the field is below the PE's numerical floor of −{-FLOOR_DB:g} dB it is left blank."
)


def blank(request: FieldRequest, factor_db: Floats) -> tuple[list[Note], np.ndarray]:
    """Put NaN where the factor, by height and range, is not valid.

    Returns the reasons, and where the only reason is that the field is below the floor.
    """
    gaps, doubts = {_TOO_CLOSE: angles.too_close(request)}, []
    if request.scenario.terrain.present:
        gaps |= {_INSIDE: _inside(request), _BEHIND: behind_terrain(request, by_ground=False)}
        if (behind_terrain(request, by_ground=True) & ~gaps[_BEHIND]).any():
            doubts.append(_NEAR_CREST)
    gaps[_BELOW_FLOOR] = ~(factor_db >= FLOOR_DB)

    notes, blanked = [], np.zeros(factor_db.shape, dtype=bool)
    for reason, where in gaps.items():
        newly = where & ~blanked
        if newly.any():
            notes.append(reason)
            blanked |= where
    factor_db[blanked] = np.nan
    return notes + doubts, newly


def _inside(request: FieldRequest) -> np.ndarray:
    """In the ground, or exactly on a cliff or an edge."""
    terrain, ranges_m = request.scenario.terrain, request.ranges_m
    solid_m = terrain.ground_height_m(ranges_m)
    point_ranges_m, point_heights_m = terrain.points_m
    output = np.minimum(np.searchsorted(ranges_m, point_ranges_m), ranges_m.size - 1)
    np.maximum.at(solid_m, output, np.where(ranges_m[output] == point_ranges_m, point_heights_m, 0))
    return request.altitudes_m() <= solid_m
