"""Where the PE has no answer, and why."""

import math

import numpy as np

from pe_compare.pe import angles
from pe_compare.pe.request import FieldRequest
from pe_compare.pe.terrain_angles import STEEPEST_DIFFRACTED_SLOPE, behind_terrain
from seapath.arrays import Floats

#: Waves that were left out as negligible may be as strong as the field below this.
FLOOR_DB = -120.0
DIVERGED = "The PE has no answer, since its march gained power. Lower the wind, or leave the grid to Ductlab."


def blank(request: FieldRequest, factor_db: Floats) -> tuple[list[str], np.ndarray]:
    """Put NaN where the factor, by height and range, is not to be believed.

    Returns the reasons, and where the only reason is that the field is below the floor.
    """
    steepest_deg = math.degrees(math.asin(angles.STEEPEST_SINE))
    too_steep = f"waves steeper than {steepest_deg:.0f}° matter there"
    gaps = {f"Close to the transmitter the PE has no answer, since {too_steep}.": angles.too_close(request)}
    doubts = []
    if request.scenario.terrain.present:
        slope = STEEPEST_DIFFRACTED_SLOPE
        steep = f"waves arrive more steeply than {math.degrees(math.atan(slope)):.0f}°"
        hidden = behind_terrain(request, by_ground=False)
        gaps["The receiver is inside the terrain at some ranges."] = _inside(request)
        gaps[f"Just behind a crest the PE has no answer, since {steep}."] = hidden
        if (behind_terrain(request, by_ground=True) & ~hidden).any():
            doubts.append(f"Close behind a crest the PE is approximate, since some {steep}.")
    floor = f"the PE's numerical floor of −{-FLOOR_DB:g} dB"
    gaps[f"Where the field is below {floor} it is left blank."] = ~(factor_db >= FLOOR_DB)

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
