"""The weather in each hour of a log, and the duct and the loss that each model makes of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, compress
from typing import Self

import numpy as np
import xarray as xr

from ductlab.studies.campaign.channels import Channels
from ductlab.studies.campaign.duct_table import DuctTable
from ductlab.studies.execution.outcome import summarised
from ductlab.studies.hourly.air import HourlyAir
from ductlab.studies.hourly.similar_hours import SimilarHours, Tolerance
from seapath import InputError, progress
from seapath.arrays import Floats
from seapath.atmosphere.duct_models import DUCT_MODELS
from seapath.atmosphere.evaporation import NEUTRAL_GRADIENT
from seapath.atmosphere.weather import STANDARD_PRESSURE_HPA, Weather, solve_together
from seapath.errors import TooLargeError
from seapath.notes import Note, info
from seapath.readers.tables.times import utc_text
from seapath.readers.weather import NEEDED, WEATHER_KEYS

#: Weather is interpolated between records up to this far apart. Otherwise a record serves for half an hour.
_LONGEST_GAP_S, _REACH_S = 6 * 3600, 1800
#: For the worst hours. Most come ten times closer, and a model errs by several dB.
_TOLERANCE_DB = 0.5


def weather_by_hour(files: Sequence[xr.Dataset], times: np.ndarray, hours: np.ndarray) -> Floats:
    """A row of `WEATHER_KEYS` for each hour: the mean at the times of its samples. NaN if there is none."""
    records = xr.concat([each[list(WEATHER_KEYS)] for each in files], "time").dropna("time", subset=NEEDED)
    records = records.drop_duplicates("time").sortby("time").fillna({"pressure": STANDARD_PRESSURE_HPA})
    if not records.sizes["time"]:
        raise InputError(f"No weather record has all of {', '.join(NEEDED)}.")
    known_s, wanted_s = (
        each.astype("datetime64[s]").astype(float) for each in (records["time"].values, times)
    )
    padded_s, after = np.pad(known_s, 1, constant_values=(-np.inf, np.inf)), known_s.searchsorted(wanted_s)
    since_s, until_s = wanted_s - padded_s[after], padded_s[after + 1] - wanted_s
    joined = since_s + until_s <= _LONGEST_GAP_S
    at_s = np.where(joined, wanted_s, np.where(since_s < until_s, padded_s[after], padded_s[after + 1]))
    hour = hours.searchsorted(times, side="right") - 1
    used = (joined | (np.minimum(since_s, until_s) <= _REACH_S)) & (hours[hour] == times.astype(hours.dtype))
    if not used.any():
        log, weather = (
            " to ".join(utc_text(np.sort(each)[[0, -1]])) for each in (times, records["time"].values)
        )
        raise InputError(
            f"The log and the weather do not overlap. The log runs from {log}, and the weather from "
            f"{weather}, both in UTC. Check their dates and time zones, or leave out the weather."
        )
    counts = np.bincount(hour[used], minlength=hours.size)
    sums = [
        np.bincount(hour[used], np.interp(at_s[used], known_s, records[name].values), hours.size)
        for name in WEATHER_KEYS
    ]
    # Rounded, so that a mean of values at a limit stays within it.
    return np.transpose(sums / np.where(counts, counts, np.nan)).round(6)


@dataclass(frozen=True)
class HourlyModels:
    """Everything is NaN in an hour without weather, and a model's values also where it flags the hour."""

    #: On (model, hour), and on (model, hour, channel).
    duct_height_m: Floats
    loss_db: Floats
    #: On hour, by the first model.
    stability_per_m: Floats
    wind_10_m_s: Floats
    notes: list[Note]

    @classmethod
    def of(cls, channels: Channels, table: DuctTable, sensors: Weather, records: Floats) -> Self:
        """From `weather_by_hour`, measured at the heights of `sensors`."""
        complete = np.flatnonzero(~np.isnan(records[:, 0]))
        by_model = [sensors.model_copy(update={"model": name}) for name in DUCT_MODELS]
        airs = [HourlyAir.of(each, records[complete]) for each in by_model]
        duct_height_m = np.full((len(airs), len(records)), np.nan)
        duct_height_m[:, complete] = [air.duct_height_m for air in airs]
        believed = np.isfinite(duct_height_m)

        def weather(model: int, hour: int) -> Weather:
            return by_model[model].model_copy(
                update=dict(zip(WEATHER_KEYS.values(), records[hour].tolist(), strict=True))
            )

        usable = np.flatnonzero(believed.any(axis=0))
        solve_together(first := [weather(0, hour) for hour in usable.tolist()])
        stability_per_m, wind_10_m_s = np.full((2, len(records)), np.nan)
        stability_per_m[usable] = [each.stability_per_m for each in first]
        wind_10_m_s[usable] = [each.wind_10_m_s for each in first]

        # A log-linear profile needs no solve of its own.
        solve_together(hourly := [weather(*each) for each in np.argwhere(believed)])
        tabulated = believed & (duct_height_m <= table.ducts_m[-1])
        tabulated[believed] &= np.array(list(map(_is_log_linear, hourly)), bool)
        solved = believed & ~tabulated
        shapes = np.array([air.shapes for air in airs])[solved[:, complete]]
        loss_db = np.full((*believed.shape, channels.scatter_db.size), np.nan, np.float32)
        loss_db[tabulated] = table.loss_db(duct_height_m[tabulated]).T
        loss_db[solved], notes = _losses_db(channels, list(compress(hourly, solved[believed])), shapes)
        for model, air in zip(DUCT_MODELS.values(), airs, strict=True):
            told = summarised(chain.from_iterable(air.notes), "hour")
            notes += [note if model.label in note else note.about(model.label) for note in told]
        return cls(duct_height_m, loss_db, stability_per_m, wind_10_m_s, notes)


def _is_log_linear(air: Weather) -> bool:
    return air.profile().slope.tolist() == [NEUTRAL_GRADIENT]


def _losses_db(channels: Channels, airs: Sequence[Weather], shapes: Floats) -> tuple[Floats, list[Note]]:
    """On (air, channel). The models' profiles are alike, so they are all interpolated together."""
    loss_db, failed = np.full((len(airs), channels.scatter_db.size), np.nan), np.zeros(len(airs), bool)
    similar, solved = SimilarHours(shapes, loss_db, failed, Tolerance(lambda *_: _TOLERANCE_DB)), 0
    notes: dict[str, Note] = {}
    for numbers, later in similar.rounds():
        whole = solved + len(numbers) + later
        for number in numbers:
            try:
                with progress.stage(solved, whole):
                    loss_db[number], remarks = channels.loss_db(airs[number])
            except TooLargeError as error:
                failed[number], remarks = True, [info("case-failed", f"Some hours are left out. {error}")]
            notes |= {note.code: note for note in remarks}
            solved += 1
    if (interpolated := similar.nearest >= 0).any():
        loss_db[interpolated] = similar.interpolated_db[interpolated]
        told = f"The PE solved {solved:,} of the models' {len(airs):,} profiles."
        notes[""] = info(
            "hours-interpolated", f"{told} The rest are interpolated, within {_TOLERANCE_DB:g} dB."
        )
    return loss_db, list(notes.values())
