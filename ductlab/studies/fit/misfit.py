"""How badly a curve explains a measurement, in a way that outliers and nulls cannot sway, and what follows.

Residuals are taken to follow Student's t, whose cost grows only as the logarithm of a large one.
"""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.ndimage import median_filter
from scipy.special import ndtri, stdtrit

from seapath.arrays import Floats, true_runs

#: Lange, Little and Taylor (1989) find that four degrees of freedom serve most data.
_FREEDOM = 4
_REWEIGHTINGS = 8
#: No measurement is finer, and a scale of 0 would make every residual an outlier.
_LEAST_SCATTER_DB = 0.1
#: The solver's own error is common to neighbouring points, so no number of them averages it away.
SOLVER_ERROR_DB = 0.03
#: A point this far under the median of its neighbours lies in a null or a drop-out.
NULL_DEPTH_DB = 10.0
_NEIGHBOURS_SHARE, _MIN_NEIGHBOURS = 0.15, 5
_FITTED = 2  # the duct and the offset
_STEPS_BETWEEN_DUCTS = 32


def in_null(excess_db: Floats) -> np.ndarray:
    """Of losses over free space, in order of range. It sees the measurement alone, and so favours no duct."""
    window = max(round(_NEIGHBOURS_SHARE * excess_db.size), _MIN_NEIGHBOURS) | 1
    return excess_db > median_filter(excess_db, window, mode="mirror") + NULL_DEPTH_DB


def scatter_db(residual_db: Floats) -> Floats:
    """About 0, along the last axis: the standard deviation of Gaussian noise with the same median size."""
    return np.maximum(np.median(np.abs(residual_db), axis=-1) / ndtri(0.75), _LEAST_SCATTER_DB)


@dataclass(frozen=True)
class Misfit:
    """Of each candidate curve."""

    offset_db: Floats
    cost: Floats  # the mean over the points, in dB²: the mean square, where residuals are small
    scatter_db: float  # about the best curve
    independent: float  # how many independent points the measurement is worth
    cost_per_variance: float  # the rise in cost at one standard error from the best

    def threshold(self, confidence: float) -> float:
        """The rise in cost that bounds an interval."""
        freedom = max(self.independent - _FITTED, 1)
        return float(self.cost_per_variance * stdtrit(freedom, (1 + confidence) / 2) ** 2)


def misfit(residual_db: Floats, offset_db: float | None) -> Misfit:
    """From measured minus modelled loss on (candidate, point), in order of range.

    Each candidate takes its own best offset, unless one is given.
    """
    is_free, count = offset_db is None, residual_db.shape[1]
    offsets = np.median(residual_db, axis=1) if offset_db is None else np.full(len(residual_db), offset_db)
    width = _FREEDOM * float(scatter_db(residual_db - offsets[:, None]).min()) ** 2
    for _ in range(_REWEIGHTINGS * is_free):
        weights = 1 / (width + (residual_db - offsets[:, None]) ** 2)
        offsets = np.average(residual_db, axis=1, weights=weights)
    centred = residual_db - offsets[:, None]
    cost = width * np.log1p(centred**2 / width).mean(axis=1)

    # Huber's variance of an M-estimate, E ψ² / (E ψ′)², holds whatever the noise really is.
    best = centred[cost.argmin()]
    weight = width / (width + best**2)
    pull, stiffness = best * weight, np.mean(weight * (2 * weight - 1))
    independent = count / correlated_points(pull)
    variance = np.sum(pull**2) / (count - _FITTED) / independent + SOLVER_ERROR_DB**2
    return Misfit(offsets, cost, float(scatter_db(best)), independent, float(variance / stiffness))


def correlated_points(series: Floats) -> float:
    """How many neighbours count as one: the autocorrelation, summed while it stands clear of chance."""
    if not series.any():
        return 1.0
    spectrum = np.fft.rfft(series, 2 * series.size)
    correlation = np.fft.irfft(np.abs(spectrum) ** 2)[: series.size] / np.sum(series**2)
    clear = np.logical_and.accumulate(correlation[1:] > 2 / np.sqrt(series.size))
    return float(1 + 2 * correlation[1:][clear].sum())


def minima(cost: Floats) -> np.ndarray:
    """The indices of the local minima, the lowest first."""
    padded = np.pad(cost, 1, constant_values=np.inf)
    found = np.flatnonzero((cost < padded[:-2]) & (cost <= padded[2:]))
    return found[np.argsort(cost[found])]


def between_ducts(ducts_m: Floats, cost: Floats) -> tuple[Floats, Floats]:
    """The cost on a fine grid. It may dip under the solved values only beside a minimum of theirs."""
    place = np.arange((ducts_m.size - 1) * _STEPS_BETWEEN_DUCTS + 1) / _STEPS_BETWEEN_DUCTS
    fine_m = np.interp(place, np.arange(ducts_m.size), ducts_m)
    floor = cost.copy()
    floor[minima(cost)] = 0
    lowest = np.minimum(floor[np.floor(place).astype(int)], floor[np.ceil(place).astype(int)])
    return fine_m, np.maximum(CubicSpline(ducts_m, cost)(fine_m), lowest)


def spans_within(ducts_m: Floats, cost: Floats, threshold: float) -> Floats:
    """The start and the end of each stretch of ducts whose cost is within `threshold` of the least."""
    first, after = true_runs(cost <= cost.min() + threshold).T
    # Each end is taken half a step out, so that a stretch of one point has a width.
    edges_m = np.concatenate([ducts_m[:1], (ducts_m[:-1] + ducts_m[1:]) / 2, ducts_m[-1:]])
    return np.column_stack([edges_m[first], edges_m[after]])
