"""How far, and how well, two curves agree."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import maximum_filter1d, minimum_filter1d

from seapath.arrays import Floats, true_runs

TOLERANCE_DB = 1.0
#: Around a null, a level may be matched this share of the range away.
SHIFT = 0.05
#: A mismatch must add up to this share of the range, which is more than the floor of a null does.
PERSISTENCE = 0.05
#: A spike in the difference is shorter than this share of its range. So is a crossing of the two curves.
NARROW = 0.06
#: Curves are compared at ranges that grow by this share, on which both windows have a fixed length.
_GROWTH = 0.001
_WINDOW = 2 * round(SHIFT / _GROWTH) + 1
#: Stands in for a missing value: it matches another missing value and nothing else.
_MISSING_DB = -1e4


def agreement_range_m(range_m: Floats, first_db: Floats, second_db: Floats) -> float:
    """Where two propagation factors part; the last range if they never do.

    They part at the start of the first stretch in which they differ by more than `TOLERANCE_DB` for
    `PERSISTENCE` of the range. In a stretch beside a null, the points that a shift of up to `SHIFT` would
    match do not count. NaN means that there is no range at which both have a value.
    """
    if not np.any(np.isfinite(first_db) & np.isfinite(second_db)):
        return math.nan
    count = int(math.log(range_m[-1] / range_m[0]) / _GROWTH) + 2
    ranges = np.geomspace(range_m[0], range_m[-1], count)
    curves = np.nan_to_num(
        [np.interp(ranges, range_m, curve) for curve in (first_db, second_db)], nan=_MISSING_DB
    )
    apart = np.abs(curves[0] - curves[1]) > TOLERANCE_DB
    lowest = minimum_filter1d(curves, _WINDOW, mode="nearest")
    highest = maximum_filter1d(curves, _WINDOW, mode="nearest")
    unmatched = ((curves < lowest[::-1] - TOLERANCE_DB) | (curves > highest[::-1] + TOLERANCE_DB)).any(axis=0)
    is_null = (curves == lowest) & (curves < highest - TOLERANCE_DB) & (curves > _MISSING_DB)
    is_null[:, [0, -1]] = False
    beside_null = maximum_filter1d(is_null.any(axis=0), _WINDOW)

    lasting = PERSISTENCE / _GROWTH
    for start, end in true_runs(apart):
        length = unmatched[start:end].sum() if beside_null[start:end].any() else end - start
        # A stretch that the end of the path cuts short counts at half the length, or if it is the whole path.
        if length >= (min(lasting / 2, count) if end == count else lasting):
            return float(ranges[start])
    return float(range_m[-1])


def share_within(difference_db: Floats) -> float:
    """Of the ranges at which both curves have a value, the share within `TOLERANCE_DB`, nulls and all."""
    known = difference_db[np.isfinite(difference_db)]
    return float(np.mean(np.abs(known) <= TOLERANCE_DB)) if known.size else math.nan


def stretches_within(range_m: Floats, difference_db: Floats) -> list[tuple[float, float]]:
    """Where two curves stay within `TOLERANCE_DB`. A narrow spike does not end a stretch; a blank does."""
    within, blanks = np.abs(difference_db) <= TOLERANCE_DB, np.isnan(difference_db).cumsum()
    starts, ends = true_runs(within).T
    # Curves cross inside a shifted null, in a run that is shorter than the gaps on both its sides.
    gaps = np.pad(starts[1:] - ends[:-1], 1)[: starts.size + 1]
    lasting = ends - starts > np.minimum(gaps[:-1], gaps[1:])
    runs: list[list[int]] = []
    for first, last in zip(starts[lasting].tolist(), (ends[lasting] - 1).tolist(), strict=True):
        start, end = runs[-1] if runs else (first, first)
        is_spike = range_m[first] < (1 + NARROW) * range_m[end] and blanks[first] == blanks[end]
        if is_spike and 2 * (first - end) < min(end - start, last - first):
            runs[-1][1] = last
        else:
            runs.append([first, last])
    return [
        (float(range_m[first]), float(range_m[last]))
        for first, last in runs
        if range_m[last] >= (1 + NARROW) * range_m[first] or 2 * (last - first) >= range_m.size - 1
    ]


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
