"""The symptom of a PE whose upper boundary reflects.

The returning waves depend on the user's grid and absorber, so they cannot be repeated. They are known by
what any such waves do: they only add power, fill the nulls and the shadow, and beat with the true field.
"""

import math

import numpy as np
from scipy.signal import find_peaks

from ductlab.studies.check.difference import Difference
from seapath import Scenario

_MIN_POINTS, _MIN_EXTRA_PEAKS, _STRETCHES = 100, 15, 8
#: A duct returns no wave that is steeper, so a duct that the scenario lacks is not taken for the top.
_STEEPEST_TRAPPED_DEG = 0.6
#: The ripple of a height step that is too coarse has one period. That of many reflections changes by more.
_IRREGULAR = 0.22
#: A peak stands this high. Where the true field is weak the beats are deeper than any noise on a curve.
_PEAK_DB, _DEEP_BEAT_DB = 1.0, 4.0
#: The weak field is raised more than the strong: by much, or by a little if it is also this much rougher.
_FILLED_DB, _SLIGHTLY_FILLED_DB, _ROUGHER = 4.0, 0.5, 2.0
#: No stretch keeps less of its power.
_LEAST_POWER = 0.7


def top_reflections(scenario: Scenario, found: Difference) -> str | None:
    known = np.isfinite(found.ours_db)
    range_m, theirs_db, ours_db = found.range_m[known], found.theirs_db[known], found.ours_db[known]
    peaks, shapes = find_peaks(theirs_db, prominence=_PEAK_DB)
    own_peaks = find_peaks(ours_db, prominence=_PEAK_DB)[0]
    if range_m.size < _MIN_POINTS or peaks.size < 2 * own_peaks.size + _MIN_EXTRA_PEAKS:
        return None
    periods_m = np.diff(range_m[peaks])
    period_m = float(np.median(periods_m))
    # A wave at the angle θ beats with a level one every 2λ/θ².
    angle_deg = math.degrees(math.sqrt(2 * scenario.link.wavelength_m / period_m))
    weak, strong = ours_db < np.percentile(ours_db, 20), ours_db > np.percentile(ours_db, 80)
    excess_db = theirs_db - ours_db
    stretches = np.array_split(10 ** (np.stack([theirs_db, ours_db]) / 10), _STRETCHES, axis=1)
    roughness_db = np.abs(np.diff(excess_db, prepend=excess_db[0]))
    if not (weak[peaks].any() and strong.any()):
        return None
    filled_db = np.median(excess_db[weak]) - max(np.median(excess_db[strong]), 0)
    is_rougher = np.median(roughness_db[weak]) > _ROUGHER * np.median(roughness_db[strong])
    seen = (
        angle_deg > _STEEPEST_TRAPPED_DEG
        and np.median(np.abs(np.diff(periods_m))) > _IRREGULAR * period_m
        and np.median(shapes["prominences"][weak[peaks]]) > _DEEP_BEAT_DB
        and filled_db > (_SLIGHTLY_FILLED_DB if is_rougher else _FILLED_DB)
        and all(theirs.sum() > _LEAST_POWER * ours.sum() for theirs, ours in stretches)
    )
    if not seen:
        return None
    return (
        f"waves come back from the top of the grid, and make a ripple about {period_m:,.0f} m long that "
        f"raises the weakest field by {np.median(excess_db[weak]):.0f} dB"
    )
