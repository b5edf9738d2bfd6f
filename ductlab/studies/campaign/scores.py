"""How well each model predicts the measured loss, with intervals that allow for correlated hours."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy import fft
from scipy.special import stdtrit

from ductlab.studies.campaign.hourly_signal import HourlySignal
from ductlab.studies.fit.misfit import correlated_points
from seapath.arrays import Floats

CONFIDENCE, _ONE_SIGMA = 0.9, 0.68
#: One model beats another only with this confidence, and by this share of its error and this many dB.
_RANK_CONFIDENCE, _LEAST_SHARE, _LEAST_DB = 0.95, 0.05, 0.1
MIN_HOURS = 6
#: A model with an answer in fewer of the hours than this is left out, or it would cost the others the rest.
_LEAST_ANSWERED = 0.5
#: Time zones reach this far. A shift must leave no more than this share of the squared error.
_LONGEST_SHIFT_H, _SHIFTED_SHARE = 14, 0.7
#: Weather of another place also fits better at some shift, but the model then does not follow the signal.
_SHIFTED_CORRELATION = 0.6
#: The limits of neutral air, as 10 m over the Obukhov length, and of a moderate wind at 10 m.
_NEUTRAL, _MODERATE_M_S = 0.1, (4, 8)
ALL = "all hours"


def conditions(stability_per_m: Floats, wind_10_m_s: Floats) -> dict[str, np.ndarray]:
    """Which hours are in each class of weather."""
    zeta, (light, strong) = 10 * stability_per_m, _MODERATE_M_S
    return {
        ALL: np.ones(zeta.size, bool),
        "unstable air": zeta < -_NEUTRAL,
        "neutral air": np.abs(zeta) <= _NEUTRAL,
        "stable air": zeta > _NEUTRAL,
        f"wind under {light} m/s": wind_10_m_s < light,
        f"wind {light} to {strong} m/s": (wind_10_m_s >= light) & (wind_10_m_s <= strong),
        f"wind over {strong} m/s": wind_10_m_s > strong,
    }


def mean_with_margin(values: Floats, confidence: float = CONFIDENCE) -> tuple[float, float]:
    """The mean of values on (hour, receiver) that are not NaN, and half of its interval's width.

    The variance comes from the series' slowest cosines, which correlation leaves nearly independent, with
    Student's t (Lazarus, Lewis, Stock and Watson, 2018). A series of long memory has few such cosines.
    """
    known = ~np.isnan(values)
    if (hours := np.count_nonzero(known.any(axis=1))) < MIN_HOURS:
        return np.nan, np.nan
    mean = float(values[known].mean())
    series = np.nansum(values - mean, axis=1)[known.any(axis=1)] / known.sum()
    count = int(np.clip(hours / (6 * correlated_points(series)), 2, np.sqrt(hours) / 3 + 2))
    variance = hours * np.mean(fft.dct(series, norm="ortho")[1 : 1 + count] ** 2)
    return mean, float(stdtrit(count, (1 + confidence) / 2) * np.sqrt(variance))


@dataclass(frozen=True)
class Errors:
    """Of the models, in the hours for which they all have an answer."""

    #: On (hour, receiver), and on (model, hour, receiver).
    measured_db: Floats
    bound: np.ndarray
    modelled_db: Floats
    given_offset_db: float | None

    @classmethod
    def of(cls, signal: HourlySignal, loss_db: Floats, offset_db: float | None, shift_h: int = 0) -> Self:
        """From the loss on (model, hour, channel). A shift sets the log against later weather."""
        medians, wanted = signal.medians, signal.hours + np.timedelta64(shift_h, "h")
        found = signal.hours.searchsorted(wanted).clip(max=wanted.size - 1)
        modelled_db = np.array(
            [signal.by_receiver(each[found[medians["hour"]], medians["channel"]]) for each in loss_db]
        )
        modelled_db[:, signal.hours[found] != wanted] = np.nan
        measured_db, bound = (signal.by_receiver(medians[name].to_numpy()) for name in ("loss_db", "bound"))
        return cls(measured_db, bound >= 0.5, modelled_db, offset_db)

    @cached_property
    def _compared_db(self) -> Floats:
        """Measured minus modelled."""
        difference_db = self.measured_db - self.modelled_db
        answers = np.isfinite(difference_db).sum(axis=(1, 2))
        taken = answers >= _LEAST_ANSWERED * answers.max()
        return np.where(
            taken[:, None, None] & np.isfinite(difference_db[taken]).all(axis=0), difference_db, np.nan
        )

    @cached_property
    def offset_db(self) -> Floats:
        """Of each model: as given, or else its own mean error."""
        if self.given_offset_db is not None:
            return np.full(len(self.modelled_db), self.given_offset_db)
        return np.array(
            [mean_with_margin(np.where(self.bound, np.nan, each))[0] for each in self._compared_db]
        )

    @cached_property
    def squared(self) -> Floats:
        """Less the offset. A bound counts only where some model has less loss, and only against those."""
        error_db = self._compared_db - self.offset_db[:, None, None]
        broken = np.any(error_db > 0, axis=0)
        return np.where(self.bound, np.where(broken, np.maximum(error_db, 0), np.nan), error_db) ** 2

    def hours(self, within: np.ndarray) -> int:
        return int(np.isfinite(self.squared[:, within]).any(axis=(0, 2)).sum())

    def scores(self, model: int, within: np.ndarray) -> Floats:
        """The bias, the RMS error and the correlation in some hours, each with the ends of its interval."""
        sides, difference_db = (
            np.array([0, -1, 1]),
            np.where(self.bound, np.nan, self._compared_db[model])[within],
        )
        bias_db, margin_db = mean_with_margin(difference_db - (self.given_offset_db or 0))
        square, margin = mean_with_margin(self.squared[model, within])
        with np.errstate(all="ignore"):  # A series may be steady, or empty.
            # On scales that make each estimate's spread nearly symmetric: the logarithm, and Fisher's.
            rms_db = np.sqrt(square * np.exp(sides * np.divide(margin, square or 1)))
            x, y = (
                _standard(np.where(np.isnan(difference_db), np.nan, each[within]))
                for each in (self.measured_db, self.modelled_db[model])
            )
            r = np.clip(mean_with_margin(x * y)[0], -1, 1)
            margin = mean_with_margin(x * y - r * (x**2 + y**2) / 2)[1] / (1 - r**2)
            # A short campaign misses the slow changes that move its mean, which would raise the correlation.
            missed = r * mean_with_margin(y, _ONE_SIGMA)[1] ** 2
            correlation = np.tanh(np.arctanh(r) + sides * margin + missed * (sides * r > 0))
        return np.array([bias_db + sides * margin_db, rms_db, correlation])

    @cached_property
    def ranking(self) -> list[int]:
        """The models that can be compared, with the least error first."""
        squares = np.array([mean_with_margin(each)[0] for each in self.squared])
        return [int(model) for model in np.argsort(squares) if np.isfinite(squares[model])]

    def contenders(self) -> list[int]:
        """The first of the ranking, and those that it does not clearly beat."""

        def is_beaten(model: int) -> bool:
            best, own = self.squared[[self.ranking[0], model]]
            best_db, own_db = np.sqrt([np.nanmean(best), np.nanmean(own)])
            return _is_clearly_less(best, own) and own_db - best_db > max(_LEAST_DB, _LEAST_SHARE * best_db)

        return [model for model in self.ranking if not is_beaten(model)]


def _is_clearly_less(first: Floats, second: Floats) -> bool:
    """Of squared errors on (hour, receiver). Each hour has a vote from −1 to 1, so no one episode decides."""
    both = ~np.isnan(first + second)
    less, more = (np.sum(each, axis=1, where=both)[both.any(axis=1)] for each in (first, second))
    votes, margin = mean_with_margin(
        ((more - less) / (more + less + _LEAST_DB**2))[:, None], _RANK_CONFIDENCE
    )
    return votes > margin


def _standard(values: Floats) -> Floats:
    """About each receiver's own mean, since any model knows that their levels differ."""
    known = ~np.isnan(values)
    centred = values - np.nansum(values, axis=0) / known.sum(axis=0)
    return centred / np.sqrt(np.divide(np.nansum(centred**2), known.sum()))


def clock_shift_h(signal: HourlySignal, loss_db: Floats) -> int:
    """The hours to add to the log's times, if some model then follows it clearly better; or else 0."""

    def squared(shift_h: int) -> tuple[Floats, float]:
        """Of the model that is best with this shift, and its correlation."""
        errors = Errors.of(signal, loss_db, None, shift_h)
        best = (errors.ranking or [0])[0]
        return errors.squared[best], errors.scores(best, np.ones(signal.hours.size, bool))[2, 0]

    (own, _), reach_h = squared(0), min(_LONGEST_SHIFT_H, signal.hours.size // 4)
    found = {0: _SHIFTED_SHARE}
    for shift_h in {*range(-reach_h, reach_h + 1)} - {0}:
        shifted, correlation = squared(shift_h)
        if correlation >= _SHIFTED_CORRELATION and _is_clearly_less(shifted, own):
            both = ~np.isnan(shifted + own)
            found[shift_h] = shifted[both].sum() / own[both].sum()
    return min(found, key=found.__getitem__)
