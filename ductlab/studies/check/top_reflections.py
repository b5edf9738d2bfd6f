"""The symptom of a PE whose upper boundary reflects.

The returning waves depend on the user's grid and absorber, so they cannot be repeated. They are known by
what any such waves do: they only add power, fill the nulls and the shadow, and beat with the true field.
"""

import math

import numpy as np
from scipy.ndimage import median_filter
from scipy.signal import find_peaks

from ductlab.studies.check.difference import DENSE_POINTS, Difference
from seapath import Scenario
from seapath.arrays import Floats

_MIN_EXTRA_PEAKS, _STRETCHES = 15, 8
#: A duct returns no wave that is steeper, so a duct that the scenario lacks is not taken for the top.
_STEEPEST_TRAPPED_DEG = 0.6
#: The ripple of a height step that is too coarse has one period. That of many reflections changes by more.
_IRREGULAR = 0.22
#: A peak stands this high. Where the true field is weak the beats are deeper than any noise on a curve.
_PEAK_DB, _DEEP_BEAT_DB = 1.0, 4.0
#: The depth of fades over the height of peaks is 1.8 for many waves (Rayleigh), and 1 for noise in dB.
_DEEPER_FADES = 1.4
#: The weak field gains power, and is this much more disturbed than the strong. Noise in dB treats both alike.
_FILLED_DB, _MORE_DISTURBED = 0.5, 2.0
#: No stretch loses more power.
_LOWEST_GAIN_DB = -1.5


def _gain_and_error(theirs: Floats, ours: Floats) -> tuple[float, float]:
    """Of two amplitudes: the ratio of their powers in dB, and their RMS difference as a share of ours."""
    size = np.linalg.norm(ours)
    return 20 * math.log10(np.linalg.norm(theirs) / size), float(np.linalg.norm(theirs - ours) / size)


def top_reflections(scenario: Scenario, found: Difference) -> str | None:
    known = np.isfinite(found.ours_db)
    range_m, theirs_db, ours_db = found.range_m[known], found.theirs_db[known], found.ours_db[known]
    peaks, shapes = find_peaks(theirs_db, prominence=_PEAK_DB)
    own_peaks = find_peaks(ours_db, prominence=_PEAK_DB)[0]
    if range_m.size < DENSE_POINTS or peaks.size < 2 * own_peaks.size + _MIN_EXTRA_PEAKS:
        return None
    periods_m = np.diff(range_m[peaks])
    period_m = float(np.median(periods_m))
    # A wave at the angle θ beats with a level one every 2λ/θ².
    angle_deg = math.degrees(math.sqrt(2 * scenario.link.wavelength_m / period_m))
    weak, strong = ours_db < np.percentile(ours_db, 20), ours_db > np.percentile(ours_db, 80)
    if not (weak[peaks].any() and strong.any() and found.count):
        return None
    # Fields add, so they are compared as amplitudes and powers. A median in dB hides part of what is added.
    fields = 10 ** (np.stack([theirs_db, ours_db]) / 20)
    (filled_db, weak_error), (_, strong_error) = (
        _gain_and_error(*fields[:, part]) for part in (weak, strong)
    )
    stretches = np.array_split(fields, _STRETCHES, axis=1)
    ripple_db = found.loss_db - median_filter(found.loss_db, found.count // (2 * _STRETCHES) + 1)
    seen = (
        angle_deg > _STEEPEST_TRAPPED_DEG
        and np.median(np.abs(np.diff(periods_m))) > _IRREGULAR * period_m
        and np.median(shapes["prominences"][weak[peaks]]) > _DEEP_BEAT_DB
        and np.percentile(ripple_db, 95) > -_DEEPER_FADES * np.percentile(ripple_db, 5)
        and filled_db > _FILLED_DB
        and weak_error > _MORE_DISTURBED * strong_error
        and all(_gain_and_error(*stretch)[0] > _LOWEST_GAIN_DB for stretch in stretches)
    )
    if not seen:
        return None
    return (
        f"waves come back from the top of the grid, and make a ripple about {period_m:,.0f} m long that "
        f"raises the weakest field by {filled_db:.0f} dB"
    )
