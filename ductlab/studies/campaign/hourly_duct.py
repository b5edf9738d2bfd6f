"""The duct in each hour of a log: its height where the signal decides it, and its candidates where not."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import xarray as xr

from ductlab.studies.campaign import tracking
from ductlab.studies.campaign.channels import Channels
from ductlab.studies.campaign.duct_table import DuctTable, log_linear_height_m, weather_shaped_db
from ductlab.studies.campaign.hourly_models import HourlyModels
from ductlab.studies.campaign.hourly_signal import HourlySignal
from ductlab.studies.campaign.scores import CONFIDENCE
from seapath import progress
from seapath.arrays import Floats, true_runs
from seapath.notes import Note, info, warning
from seapath.results import described

DECIDED, UNDECIDED, UNEXPLAINED, NO_DATA = STATUSES = ("decided", "undecided", "unexplained", "no data")
LOG_LINEAR, FROM_WEATHER = "log-linear", "weather"
#: As a share of the duct's height. The weather's shape is a blend, and the models' own shapes differ.
_SHAPE_ERROR = 0.02
#: A lead in evidence that settles the shape: odds of 20 to 1. With less, the weather's shape is taken only if
#: its heights are also a model's, within this share.
_DECISIVE, _AGREES = 3.0, 0.08
#: An hour is decided if the duct is this close to its estimate with this probability. A lone median has no
#: other to check it, and needs more.
_NEAR_M, _SURE, _SURE_ALONE = 2.0, 0.9, 0.99
#: Candidates hold this much of an hour's probability between them, and are this far apart.
_CANDIDATES, _CANDIDATE_SHARE, _APART_M = 5, 0.995, 0.8
#: No duct explains an hour whose medians are typically this many standard deviations off.
_UNEXPLAINED_DEVIATIONS = 4.0
#: A larger error casts doubt on the scenario. With twice as much, the curves are not this link's.
_DOUBTFUL_ERROR_DB = 3.0
#: Receivers can be calibrated against one another better than this.
_DOUBTFUL_GAIN_DB = 1.0
#: Above this, the fitted offset rests on small differences between receivers that see nearly the same.
_SENSITIVE_M_PER_DB = 0.6
#: With a fitted offset, a wider interval is mostly an error that all the hours share.
_WIDE_M = 2.0
#: A larger share of unexplained hours is worth a warning.
_MANY = 0.1


@dataclass(frozen=True)
class HourlyDuct:
    signal: HourlySignal
    ducts_m: Floats
    #: On (hour, duct).
    probability: Floats
    #: The shape of the profile, and what the search gave with it.
    shape: str
    track: tracking.Track

    @classmethod
    def of(
        cls,
        signal: HourlySignal,
        channels: Channels,
        table: DuctTable,
        models: HourlyModels | None,
        offset_db: float | None,
    ) -> Self:
        """The profile is log-linear, unless the log favours one with each hour's stability."""
        ducts_m = np.arange(tracking.DUCT_STEP_M / 2, table.ducts_m[-1], tracking.DUCT_STEP_M)
        hour, channel = (signal.medians[name].to_numpy() for name in ("hour", "channel"))
        with progress.stage(0, 3):
            track = tracking.track(signal, ducts_m, table.loss_db(ducts_m), channel, offset_db)
        plain = cls(signal, ducts_m, track.probability, LOG_LINEAR, track)
        if not models or not (known := np.isfinite(models.stability_per_m)).any():
            return plain

        stability_per_m = np.where(known, models.stability_per_m, np.nanmedian(models.stability_per_m))
        weather_m = np.nan_to_num(models.duct_height_m[0])
        with progress.stage(1, 3):
            curves = weather_shaped_db(channels, table, ducts_m, stability_per_m, weather_m, (hour, channel))
        with progress.stage(2, 3):
            track = tracking.track(signal, ducts_m, *curves, offset_db)
        shaped = cls(
            signal, ducts_m, _of_own_height(track.probability, ducts_m, stability_per_m), FROM_WEATHER, track
        )
        lead = (track.evidence - plain.track.evidence) / min(track.correlated, plain.track.correlated)
        if abs(lead) > _DECISIVE:
            return shaped if lead > 0 else plain
        return shaped if shaped.miss(models) < min(plain.miss(models), _AGREES) else plain

    def miss(self, models: HourlyModels) -> float:
        """By what share of the height the likeliest ducts typically differ from the nearest model's."""
        shares = np.abs(models.duct_height_m / self.ducts_m[self.probability.argmax(axis=1)] - 1)
        return min(float(np.nanmedian(each)) for each in shares if np.isfinite(each).any())

    def results(self) -> tuple[dict[str, xr.Variable], list[Note]]:
        """Its variables, with `time` for the signal's hours, and its notes."""
        track, (edges_m, below) = self.track, _cumulative(self.probability)
        shares = 0.5, (1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2
        height_m, low_m, high_m = np.transpose([np.interp(shares, each, edges_m) for each in below])
        low_m[low_m < edges_m[1]] = 0  # No duct at all is among the answers.
        near = np.sum(self.probability, axis=1, where=np.abs(self.ducts_m - height_m[:, None]) <= _NEAR_M)
        top = self.ducts_m > self.ducts_m[-1] - _APART_M
        at_top = np.maximum(self.probability[:, top], track.probability[:, top]).sum(axis=1)
        misfit = self.signal.medians.assign(size=np.abs(track.deviations)).groupby("hour")["size"].median()
        readings = self.signal.readings
        sure = (near >= np.where(readings > 1, _SURE, _SURE_ALONE)) & (readings > 0) & (at_top < shares[1])
        status = np.where(sure, DECIDED, UNDECIDED).astype(object)
        status[misfit > _UNEXPLAINED_DEVIATIONS] = UNEXPLAINED
        if track.error_db > 2 * _DOUBTFUL_ERROR_DB:
            status[:] = UNEXPLAINED

        def if_decided(values: Floats, name: str) -> xr.Variable:
            return described("time", np.where(status == DECIDED, values, np.nan), "m", name)

        candidates = np.array([self._candidates(each) for each in self.probability])
        candidates[status != UNDECIDED] = np.nan
        listed = "time", "candidate"
        fitted_db = np.where((status == DECIDED)[:, None], self.signal.by_receiver(track.loss_db), np.nan)
        variables = {
            "fitted_duct_height": if_decided(height_m, "Duct height from the signal"),
            "fitted_duct_height_low": if_decided(low_m, "Start of its 90 % interval"),
            "fitted_duct_height_high": if_decided(high_m, "End of its 90 % interval"),
            "status": described("time", status, "1", f"One of {', '.join(STATUSES)}"),
            "candidate_duct_height": described(
                listed, candidates[..., 0], "m", "Duct that fits an undecided hour"
            ),
            "candidate_low": described(listed, candidates[..., 1], "m", "Lowest duct of the candidate"),
            "candidate_high": described(listed, candidates[..., 2], "m", "Highest duct of the candidate"),
            "candidate_probability": described(
                listed, candidates[..., 3], "1", "Probability of the candidate"
            ),
            "fitted_loss": described(("time", "receiver"), fitted_db, "dB", "Path loss with the fitted duct"),
            "offset": described((), track.offset_db[0], "dB", "Measured minus modelled loss"),
            "offset_low": described((), track.offset_db[1], "dB", "Start of its 90 % interval"),
            "offset_high": described((), track.offset_db[2], "dB", "End of its 90 % interval"),
            "scatter": described(
                (), track.error_db, "dB", "Standard deviation of an hourly median about the fit"
            ),
            "drift": described((), track.drift_m, "m", "Standard deviation of the duct's change in an hour"),
        }
        return variables, self._notes(status, (at_top > shares[0]) & (status == UNDECIDED), high_m - low_m)

    def _candidates(self, probability: Floats) -> Floats:
        """Rows of the likeliest duct, the lowest, the highest and the probability, by which they fall."""
        falling = np.sort(probability)[::-1]
        runs = true_runs(probability >= falling[falling.cumsum().searchsorted(_CANDIDATE_SHARE)])
        parted = (runs[1:, 0] - runs[:-1, 1]) * tracking.DUCT_STEP_M > _APART_M
        rows = [
            (
                *self.ducts_m[[first + probability[first:after].argmax(), first, after - 1]],
                probability[first:after].sum(),
            )
            for first, after in zip(
                runs[np.append(True, parted), 0], runs[np.append(parted, True), 1], strict=True
            )
        ]
        rows.sort(key=lambda row: -row[3])
        return np.array([*rows, *[[np.nan] * 4] * _CANDIDATES][:_CANDIDATES])

    def _notes(self, status: np.ndarray, too_high: np.ndarray, width_m: Floats) -> list[Note]:
        notes, check = [], "Check the heights, the range, the frequency, the offset and the noise floor."
        if self.track.error_db > _DOUBTFUL_ERROR_DB:
            told = (
                f"The hourly medians are typically {self.track.error_db:.1f} dB from the duct that fits best."
            )
            notes.append(warning("poor-fit", f"{told} {check}"))
        elif (unexplained := status == UNEXPLAINED).any():
            told = f"No evaporation duct explains {unexplained.sum():,} of the hours."
            causes = "Look for rain, a higher duct, the noise floor or a fault of the link."
            notes.append(
                Note(
                    "hours-unexplained",
                    "warning" if unexplained.mean() > _MANY else "info",
                    f"{told} {causes}",
                )
            )
        gains, decided = self.track.gains, status == DECIDED
        if gains.size_db > _DOUBTFUL_GAIN_DB:
            told = f"The receivers seem to have constant errors of about {gains.size_db:.1f} dB"
            advice = (
                "Check each one's gain and height. Without weather, the profile's shape may be the cause."
            )
            notes.append(warning("receivers-differ", f"{told}, which widen the intervals. {advice}"))
        elif decided.any() and gains.offset_per_db and np.median(width_m[decided]) > _WIDE_M:
            told = (
                "The signal hardly tells the offset from the duct, so all hours may be metres off together."
            )
            advice = "Give the offset, or add a frequency or a very different height."
            notes.append(warning("offset-uncertain", f"{told} {advice}"))
        elif decided.any():
            shift_m = np.median(gains.duct_m_per_db[decided])
            told = f"An error of 1 dB in each receiver's gain would move the duct by about {shift_m:.1f} m."
            if gains.offset_per_db and shift_m > _SENSITIVE_M_PER_DB:
                advice = "The intervals leave that out, so calibrate the receivers and give the offset."
                notes.append(warning("gain-sensitive", f"{told} {advice}"))
            else:
                notes.append(info("gain-sensitivity", told))
        if too_high.any():
            told = f"In {too_high.sum():,} hours the duct reaches the limit of {self.ducts_m[-1]:.0f} m."
            notes.append(warning("duct-too-high", f"{told} Raise the highest duct height."))
        if (undecided := status == UNDECIDED).any():
            told = f"Several ducts fit {undecided.sum():,} of the hours."
            known = ", or a known offset," * bool(np.ptp(self.track.offset_db) > 1)
            notes.append(info("hours-undecided", f"{told} Another height or frequency{known} would help."))
        return notes


def _cumulative(probability: Floats) -> tuple[Floats, Floats]:
    """The edges of the steps of duct height, and each hour's probability below them."""
    below = np.pad(probability.cumsum(axis=1), ((0, 0), (1, 0)))
    return tracking.DUCT_STEP_M * np.arange(below.shape[1], dtype=np.float64), below


def _of_own_height(probability: Floats, ducts_m: Floats, stability_per_m: Floats) -> Floats:
    """From the probability of each `log_linear_height_m`. The highest duct stands for all above it."""
    edges_m, below = _cumulative(probability)
    own = [
        np.diff(np.interp(log_linear_height_m(edges_m[:-1], stability), edges_m, each), append=1)
        for each, stability in zip(below, stability_per_m, strict=True)
    ]
    spread = np.exp(-0.5 * ((ducts_m / ducts_m[:, None] - 1) / _SHAPE_ERROR) ** 2)
    return np.array(own) @ (spread / spread.sum(axis=1, keepdims=True))
