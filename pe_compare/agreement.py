"""How far, and how well, two curves agree."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import maximum_filter1d, minimum_filter1d

from seapath.arrays import Floats

TOLERANCE_DB = 1.0
#: A level may be matched this share of the range away, so that a shifted null still matches.
SHIFT = 0.02
#: A mismatch must last for this share of the range, which is more than the floor of a null does.
PERSISTENCE = 0.05
#: Curves are compared at ranges that grow by this share, on which both windows have a fixed length.
_GROWTH = 0.001
#: Stands in for a missing value: it matches another missing value and nothing else.
_MISSING_DB = -1e4


def agreement_range_m(range_m: Floats, first_db: Floats, second_db: Floats) -> float:
    """Where two propagation factors first part for good; the last range if they never do.

    The curves match at a range when each is within `TOLERANCE_DB` of a level that the other takes within
    `SHIFT` of that range. They part where a mismatch begins that lasts for `PERSISTENCE` of the range.
    NaN means that there is no range at which both have a value.
    """
    if not np.any(np.isfinite(first_db) & np.isfinite(second_db)):
        return math.nan
    count = int(math.log(range_m[-1] / range_m[0]) / _GROWTH) + 2
    ranges = np.geomspace(range_m[0], range_m[-1], count)
    first, second = (
        np.nan_to_num(np.interp(ranges, range_m, curve), nan=_MISSING_DB) for curve in (first_db, second_db)
    )
    mismatch = _unmatched(first, second) | _unmatched(second, first)

    lasting = round(PERSISTENCE / _GROWTH)
    # A mismatch that the end of the path cuts short counts at half the length, or if it is the whole path.
    extended = np.pad(mismatch, (0, max(lasting // 2, lasting - count)), mode="edge")
    parted = np.lib.stride_tricks.sliding_window_view(extended, lasting).all(axis=1)
    return float(ranges[np.argmax(parted)] if parted.any() else range_m[-1])


def _unmatched(curve: Floats, other: Floats) -> np.ndarray:
    window = 2 * round(SHIFT / _GROWTH) + 1
    lowest = minimum_filter1d(other, window, mode="nearest")
    highest = maximum_filter1d(other, window, mode="nearest")
    return (curve < lowest - TOLERANCE_DB) | (curve > highest + TOLERANCE_DB)


@dataclass(frozen=True)
class Statistics:
    """Of a difference in dB. Percentiles, because inside a null the maximum and the RMS mean little."""

    count: int
    median_db: float
    median_abs_db: float
    p90_abs_db: float


def statistics(difference_db: Floats) -> Statistics:
    """Over the points that have a value."""
    known = difference_db[np.isfinite(difference_db)]
    if not known.size:
        return Statistics(0, math.nan, math.nan, math.nan)
    median_abs, p90_abs = np.percentile(np.abs(known), [50, 90])
    return Statistics(known.size, float(np.median(known)), float(median_abs), float(p90_abs))


def statistics_by_zone(range_m: Floats, difference_db: Floats, horizon_m: float) -> dict[str, Statistics]:
    """Statistics on either side of the radio horizon."""
    inside = range_m <= horizon_m
    return {
        "inside horizon": statistics(difference_db[inside]),
        "beyond horizon": statistics(difference_db[~inside]),
    }
