"""A log's samples, as the median loss on each channel in each hour."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd
import xarray as xr

from ductlab.studies.campaign import noise_floor
from ductlab.studies.campaign.channels import SETTINGS, settings_of_samples
from seapath import Scenario
from seapath.arrays import Floats
from seapath.errors import TooLargeError
from seapath.notes import Note, info, warning

MAX_HOURS = 20_000
#: Hours × channels. Each duct model keeps a loss for every one.
_MAX_VALUES = 5_000_000
#: The variance of the median of Gaussian samples over that of their mean.
_MEDIAN_VARIANCE = np.pi / 2
#: A noise floor that was not stated is worth a check if it takes more of the samples than this.
_MANY_BOUNDS = 0.25
_BUDGET_SIGNS = {"tx_power_dbm": 1, "tx_gain_dbi": 1, "rx_gain_dbi": 1, "losses_db": -1}


@dataclass(frozen=True)
class HourlySignal:
    #: The start of each hour that has a sample.
    hours: np.ndarray
    #: A row for each channel in each hour, in order of time: the indices `hour`, `channel` and `receiver`,
    #: `samples`, the median `loss_db`, its `variance` by their noise, and whether it is only a `bound`.
    medians: pd.DataFrame
    #: The settings of each channel, and the mean ones of each receiver, whose channels are nearly alike.
    channels: pd.DataFrame
    receivers: pd.DataFrame
    notes: list[Note]

    @classmethod
    def of(cls, scenario: Scenario, log: xr.Dataset, noise_floor_dbm: float | None) -> Self:
        settings, receiver, notes = settings_of_samples(scenario, log)
        hours, hour = np.unique(log["time"].values.astype("datetime64[h]"), return_inverse=True)
        by_channel = settings.groupby(list(SETTINGS))
        if hours.size > MAX_HOURS or hours.size * by_channel.ngroups > _MAX_VALUES:
            raise TooLargeError(
                f"The log has {hours.size:,} hours, at {by_channel.ngroups:,} combinations of height, range "
                f"and frequency. The limits are {MAX_HOURS:,} hours, and {_MAX_VALUES:,} hours × "
                "combinations. Study it in parts."
            )
        loss_db, bound = _loss_db(scenario, log, receiver, noise_floor_dbm)
        samples = pd.DataFrame(
            {
                "hour": hour,
                "channel": by_channel.ngroup(),
                "receiver": receiver,
                "loss_db": loss_db,
                "bound": bound,
            }
        )
        # Differences between neighbours show the noise, and hardly the duct's own drift.
        steps = samples["loss_db"].mask(bound).groupby([samples["hour"], samples["channel"]]).diff()
        noise = (steps**2 / 2).groupby(receiver).mean().fillna(0).to_numpy()
        medians = samples.groupby(["hour", "channel"], as_index=False).agg(
            receiver=("receiver", "first"),
            samples=("loss_db", "size"),
            loss_db=("loss_db", "median"),
            bound=("bound", "mean"),
        )
        medians["bound"] = medians["bound"] >= 0.5
        medians["variance"] = noise[medians["receiver"]] * np.minimum(
            _MEDIAN_VARIANCE / medians["samples"], 1
        )
        if bound.any():
            told = f"{bound.sum():,} of the {bound.size:,} samples are bounds, at the noise floor."
            guessed = noise_floor_dbm is None and "noise_floor_dbm" not in log and bound.mean() > _MANY_BOUNDS
            advice = "If they are a steady signal, give the true noise floor."
            notes.append(warning("noise-floor", f"{told} {advice}") if guessed else info("noise-floor", told))
        channels = by_channel.size().index.to_frame(index=False)
        return cls(hours, medians, channels, settings.groupby(receiver).mean(), notes)

    def on_channels(self, kept: np.ndarray) -> Self:
        """Without the medians of the other channels, or an hour that has no other."""
        medians = self.medians[kept[self.medians["channel"]]]
        hours, hour = np.unique(medians["hour"], return_inverse=True)
        return replace(
            self, hours=self.hours[hours], medians=medians.assign(hour=hour).reset_index(drop=True)
        )

    def by_receiver(self, values: np.ndarray) -> Floats:
        """On (hour, receiver): the mean over its samples of a value for each median, or else NaN."""
        shape, weights = (self.hours.size, len(self.receivers)), self.medians["samples"].to_numpy()
        sums, counts = (
            np.bincount(self._places, each, np.prod(shape)) for each in (weights * values, weights)
        )
        return (sums / np.where(counts > 0, counts, np.nan)).reshape(shape)

    @cached_property
    def readings(self) -> np.ndarray:
        """For each hour, how many of its medians are more than bounds."""
        return np.bincount(self.medians["hour"], ~self.medians["bound"])

    @cached_property
    def _places(self) -> np.ndarray:
        return (self.medians["hour"] * len(self.receivers) + self.medians["receiver"]).to_numpy()


def _loss_db(
    scenario: Scenario, log: xr.Dataset, receiver: np.ndarray, noise_floor_dbm: float | None
) -> tuple[Floats, np.ndarray]:
    """Each sample's loss, and whether that is only a bound."""
    budget = scenario.budget
    lossless_dbm = sum(
        sign * (log[name].values if name in log else getattr(budget, name))
        for name, sign in _BUDGET_SIGNS.items()
    )
    if "received_power" in log:
        power_dbm = log["received_power"].values
        loss_db = lossless_dbm - power_dbm
    else:
        loss_db = log["path_loss"].values
        power_dbm = lossless_dbm - loss_db
    stated_dbm = log["noise_floor_dbm"].values if "noise_floor_dbm" in log else None
    if noise_floor_dbm is not None:
        stated_dbm = np.full(loss_db.size, noise_floor_dbm)
    sensitivity_dbm = budget.sensitivity_dbm if budget.enabled else np.nan
    return loss_db, noise_floor.at_floor(power_dbm, receiver, stated_dbm, sensitivity_dbm)
