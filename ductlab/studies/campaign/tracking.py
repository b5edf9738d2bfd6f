"""The probability of each duct height in each hour, from all the medians of a log together.

The duct is the state of a hidden Markov model (Rabiner, 1989), which drifts from hour to hour and now and
then jumps. The size of its steps, the error of the medians and their offset are found from the log itself.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy import fft
from scipy.special import ndtri

from ductlab.studies.campaign.hourly_signal import HourlySignal
from ductlab.studies.campaign.receiver_gains import GainErrors
from ductlab.studies.fit.misfit import SOLVER_ERROR_DB, correlated_points
from seapath import progress
from seapath.arrays import Floats

DUCT_STEP_M = 0.1
#: A front passes about once in four days, and the duct may then be of any height.
_JUMPS_PER_HOUR = 0.01
#: Errors follow Student's t with four degrees of freedom, as in a fit. This is the square of the scale of the
#: t that is most like a Gaussian of unit variance.
_SCALE_PER_VARIANCE = 0.68
#: A lone receiver cannot tell its error from a change of the duct, nor a small change on a steep part of its
#: curve from a large one on a flat part. So its error and drift are at least these, and the error lasts long.
_LONE_ERROR_DB, _LONE_DRIFT_M, _LONE_CORRELATED_HOURS = 1.0, 1.0, 12.0
#: Nor can it see a jump to another duct of the same loss, so every duct that fits its hour shares this much.
_LONE_OWN_SHARE = 0.1
#: In standard deviations. A larger residual would hide the correlation of the rest.
_OUTLIER = 3.0
#: The columns of a set of parameters.
_OFFSET, _ERROR, _DRIFT = range(3)
#: The search starts from a scan of offsets 1 dB apart, with this error and drift, on every third duct.
_FIRST_ERROR_DB, _FIRST_DRIFT_M, _SCAN_STRIDE = 1.5, 1.0, 3
#: The scan rules out an offset whose evidence falls this far short, for each median that counts as one.
_RULED_OUT = 10.0
#: Then each parameter in turn is tried at seven values, within a reach that shrinks.
_TRIALS, _REACHES = np.linspace(-1, 1, 7), (1, 0.4, 0.15)
_OFFSET_REACH_DB, _FACTOR_REACH = 1.5, 8.0
#: Offsets about the best one, each of which counts by its evidence, unless that share is negligible.
_NEAR_OFFSETS_DB = 0.04 * np.sinh(np.linspace(-4.2, 4.2, 13))
_NEGLIGIBLE_SHARE = 1e-3
#: Bounds the memory.
_VALUES_AT_ONCE = 1_000_000


@dataclass(frozen=True)
class Track:
    #: On (hour, duct).
    probability: Floats
    #: The median and the 90 % interval.
    offset_db: Floats
    #: The standard deviation of a typical median about the model, and of the duct's change in an hour.
    error_db: float
    drift_m: float
    #: The logarithm of the medians' probability with these curves, and how many medians count as one.
    evidence: float
    correlated: float
    gains: GainErrors
    #: For each median, at the likeliest duct: the loss, and the residual in standard deviations.
    loss_db: Floats
    deviations: Floats


@dataclass(frozen=True)
class _Chain:
    signal: HourlySignal
    ducts_m: Floats
    #: The loss on (curve, duct), and which curve each median has.
    curves_db: Floats
    curve: np.ndarray
    #: How many times wider the medians' variance is taken, since their errors are correlated.
    widening: float = 1.0

    @cached_property
    def _medians(self) -> dict[str, np.ndarray]:
        return {name: column.to_numpy() for name, column in self.signal.medians.items()}

    @cached_property
    def _starts(self) -> np.ndarray:
        """Of each hour among the medians, and the end of the last."""
        return np.searchsorted(self._medians["hour"], np.arange(self.signal.hours.size + 1))

    @cached_property
    def rounding(self) -> Floats:
        """The variance of the loss across one step of duct height."""
        return np.gradient(self.curves_db, axis=1) ** 2 / 12

    def _likelihoods(self, parameters: Floats) -> Iterator[tuple[Floats, Floats]]:
        """For each hour: the likelihood on (set of parameters, duct), and the logarithm of its scale."""
        offset_db, error_db = (
            parameters[:, each, None, None].astype(np.float32) for each in (_OFFSET, _ERROR)
        )
        per_hour = len(parameters) * self.ducts_m.size * np.diff(self._starts).max()
        for first in range(0, self.signal.hours.size, count := _VALUES_AT_ONCE // per_hour + 1):
            progress.report(0)
            starts = self._starts[first : first + count + 1]
            rows = slice(starts[0], starts[-1])
            loss_db, noise = (
                self._medians[name][rows, None].astype(np.float32) for name in ("loss_db", "variance")
            )
            curve, bound = self.curve[rows], self._medians["bound"][rows]
            excess_db = self.curves_db[curve] - loss_db + offset_db
            width = np.float32(4 * _SCALE_PER_VARIANCE * self.widening) * (
                error_db**2 + (noise + self.rounding[curve])
            )
            total = width + excess_db**2
            density = 2 * np.log(width) - 2.5 * np.log(total)
            # The same distribution's chance of a loss that is at least the bound.
            x = excess_db[:, bound] / np.sqrt(total[:, bound])
            density[:, bound] = np.log((1 + x) ** 2 * (2 - x) / 4 + np.finfo(np.float32).tiny)
            logs = np.add.reduceat(density, starts[:-1] - starts[0], axis=1).swapaxes(0, 1)
            peaks = logs.max(axis=2, keepdims=True)
            yield from zip(np.exp(logs - peaks), peaks[..., 0], strict=True)

    def _step_spectrum(self, parameters: Floats) -> Floats:
        """An hour's change, as a factor on the cosine transform: Laplace's distribution, or else a jump."""
        size, step_m = self.ducts_m.size, self.ducts_m[1] - self.ducts_m[0]
        curvature = 1 - np.cos(np.pi * np.arange(size) / size)
        spectrum = (1 - _JUMPS_PER_HOUR) / (1 + (parameters[:, _DRIFT, None] / step_m) ** 2 * curvature)
        spectrum[:, 0] = 1
        return spectrum

    def _forward(self, parameters: Floats) -> Iterator[tuple[Floats, Floats, Floats]]:
        """For each hour: the probabilities given the hours so far, its likelihood, and its own evidence."""
        spectrum, gaps = self._step_spectrum(parameters), np.diff(self.signal.hours).astype(int).tolist()
        prior = np.full((len(parameters), self.ducts_m.size), 1 / self.ducts_m.size)
        for (likelihood, peak), gap in zip(self._likelihoods(parameters), [*gaps, 1], strict=True):
            joint = prior * likelihood
            total = joint.sum(axis=1)
            joint /= total[:, None]
            yield joint, likelihood, peak + np.log(total)
            prior = fft.idct(fft.dct(joint) * spectrum**gap)

    def evidence(self, parameters: Floats) -> Floats:
        """The logarithm of the log's probability, for each row of parameters."""
        return np.sum([own for *_, own in self._forward(parameters)], axis=0)

    def probability(self, parameters: Floats) -> Floats:
        """On (hour, duct), given all the hours, for one set of parameters."""
        steps = list(self._forward(parameters[None]))
        spectrum, gaps = (
            self._step_spectrum(parameters[None]),
            np.diff(self.signal.hours).astype(int).tolist(),
        )
        later, found = np.ones(self.ducts_m.size), []
        for (so_far, likelihood, _), gap in zip(steps[::-1], [*gaps[::-1], 1], strict=True):
            found.append(so_far[0] * later)
            later = fft.idct(fft.dct(later * likelihood) * spectrum**gap)[0]
            later /= later.sum()
        with_others, alone = np.array(found[::-1]), np.array([likelihood[0] for _, likelihood, _ in steps])
        share = _LONE_OWN_SHARE * (self.signal.readings[:, None] < 2)
        return (1 - share) * _normalised(with_others) + share * _normalised(alone)

    def coarser(self) -> Self:
        return replace(
            self, ducts_m=self.ducts_m[::_SCAN_STRIDE], curves_db=self.curves_db[:, ::_SCAN_STRIDE]
        )


def track(
    signal: HourlySignal, ducts_m: Floats, curves_db: Floats, curve: np.ndarray, offset_db: float | None
) -> Track:
    """`curves_db` is the loss on (curve, duct), and `curve` says which one each median has."""
    chain, medians = _Chain(signal, ducts_m, curves_db.astype(np.float32), curve), signal.medians
    per_hour, is_free = float(np.median(np.bincount(medians["hour"]))), offset_db is None
    offsets_db, shortfall = _scanned_offsets_db(chain) if is_free else (np.array([offset_db]), np.zeros(1))
    least = (-np.inf, SOLVER_ERROR_DB, 0) if per_hour > 1 else (-np.inf, _LONE_ERROR_DB, _LONE_DRIFT_M)
    best = _best_parameters(chain, offsets_db[0], is_free, np.array(least))
    variance = best[_ERROR] ** 2 + medians["variance"].to_numpy()
    error_db = float(np.sqrt(np.median(variance)))

    duct = chain.probability(best).argmax(axis=1)[medians["hour"]]
    loss_db, rounding = curves_db[curve, duct], chain.rounding[curve, duct]
    slope = np.gradient(curves_db, DUCT_STEP_M, axis=1)[curve, duct]
    residual_db = medians["loss_db"].to_numpy() - best[_OFFSET] - loss_db
    deviations = np.where(medians["bound"], np.maximum(residual_db, 0), residual_db) / np.sqrt(
        variance + rounding
    )
    gains = GainErrors.of(
        signal.by_receiver(np.where(medians["bound"], np.nan, residual_db)),
        signal.by_receiver(slope),
        is_free,
    )
    in_turn = np.clip(deviations, -_OUTLIER, _OUTLIER)[np.argsort(medians["receiver"], kind="stable")]
    correlated = correlated_points(in_turn) if per_hour > 1 else _LONE_CORRELATED_HOURS

    # An hour's duct rests on this many medians of each receiver: the steady state of a Kalman smoother.
    db_per_m = np.sqrt(np.median(np.bincount(medians["hour"], slope**2)))
    hours = np.hypot(1, 2 * error_db / max(db_per_m * best[_DRIFT], SOLVER_ERROR_DB))
    averaged = hours * max(per_hour / len(signal.receivers), 1)
    widened = replace(chain, widening=(correlated * averaged + 1) / (correlated + averaged))

    # The solver's own error is the same in every hour, so no number of hours averages it away.
    as_one = correlated + len(medians) * (SOLVER_ERROR_DB / error_db) ** 2
    offsets_db = offsets_db[shortfall < _RULED_OUT * as_one]
    offsets_db = np.union1d(best[_OFFSET] + _NEAR_OFFSETS_DB, offsets_db) if is_free else offsets_db
    trials = _with(best, _OFFSET, offsets_db)
    evidence = chain.evidence(trials)
    weights = np.exp((evidence - evidence.max()) / as_one) * (
        np.minimum(np.gradient(offsets_db), 1) if is_free else 1
    )
    weights /= weights.sum()
    kept = np.flatnonzero(weights > _NEGLIGIBLE_SHARE)
    probability = (
        sum(weights[each] * widened.probability(trials[each]) for each in kept) / weights[kept].sum()
    )
    found_db = np.interp([0.5, 0.05, 0.95], np.cumsum(weights) - weights / 2, offsets_db)
    found_db[1:] = found_db[0] + np.array([-1, 1]) * np.hypot(
        found_db[1:] - found_db[0], ndtri(0.95) * gains.size_db * gains.offset_per_db
    )
    return Track(
        _blurred(probability, gains.size_db * gains.duct_m_per_db),
        found_db,
        error_db,
        float(best[_DRIFT]),
        float(evidence.max()),
        as_one,
        gains,
        loss_db,
        deviations,
    )


def _normalised(weights: Floats) -> Floats:
    return weights / weights.sum(axis=1, keepdims=True)


def _blurred(probability: Floats, spread_m: Floats) -> Floats:
    """By a Gaussian of each hour's own width."""
    curvature = 1 - np.cos(np.linspace(0, np.pi, probability.shape[1], endpoint=False))
    return fft.idct(fft.dct(probability) * np.exp(-np.outer((spread_m / DUCT_STEP_M) ** 2, curvature))).clip(
        0
    )


def _with(parameters: Floats, column: int, values: Floats) -> Floats:
    trials = np.tile(parameters, (values.size, 1))
    trials[:, column] = values
    return trials


def _scanned_offsets_db(chain: _Chain) -> tuple[Floats, Floats]:
    """All that bring the typical median within the ducts' losses, by the shortfall of their evidence."""
    loss_db = chain.signal.medians["loss_db"].to_numpy()
    low_db, high_db = (
        np.median(loss_db - end(chain.curves_db, axis=1)[chain.curve]) for end in (np.max, np.min)
    )
    offsets_db = np.arange(np.floor(low_db) - 3, high_db + 3)
    evidence = chain.coarser().evidence(
        _with(np.array([0, _FIRST_ERROR_DB, _FIRST_DRIFT_M]), _OFFSET, offsets_db)
    )
    order = np.argsort(-evidence)
    return offsets_db[order], evidence.max() - evidence[order]


def _best_parameters(chain: _Chain, offset_db: float, fits_offset: bool, least: Floats) -> Floats:
    best = np.array([offset_db, _FIRST_ERROR_DB, _FIRST_DRIFT_M])
    for reach in _REACHES:
        for column in (_ERROR, _DRIFT, _OFFSET)[: 2 + fits_offset]:
            if column == _OFFSET:
                values = best[column] + _OFFSET_REACH_DB * reach * _TRIALS
            else:
                values = best[column] * _FACTOR_REACH ** (reach * _TRIALS)
            trials = np.maximum(_with(best, column, values), least)
            best = trials[(chain.coarser() if reach == 1 else chain).evidence(trials).argmax()]
    return best
