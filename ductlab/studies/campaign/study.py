"""A link's signal, logged over time: the duct that it implies, and the duct model that predicts it best."""

from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
import xarray as xr
from pydantic import BeforeValidator, ValidationInfo

from ductlab.studies.base import PageInputs, Study
from ductlab.studies.campaign import comparison, duct_table, inputs
from ductlab.studies.campaign.channels import SETTINGS, Channels
from ductlab.studies.campaign.duct_table import DuctTable
from ductlab.studies.campaign.hourly_duct import NO_DATA, HourlyDuct
from ductlab.studies.campaign.hourly_models import HourlyModels, weather_by_hour
from ductlab.studies.campaign.hourly_signal import HourlySignal
from ductlab.studies.hourly import similar_hours
from ductlab.studies.hourly.hours import sensor_heights_m
from ductlab.studies.options import AirHeight, OnCommand, OnPage, ScenarioOption, WindHeight
from pe_compare.methods import METHODS
from pe_compare.total import scatter
from seapath import InputError, Scenario, progress
from seapath.atmosphere.duct_models import DUCT_MODELS
from seapath.atmosphere.evaporation import HIGHEST_DUCT_M, Evaporation
from seapath.atmosphere.weather import Weather
from seapath.geo.siting import weather_notes, weather_positions
from seapath.glossary import defined
from seapath.notes import Note, warning
from seapath.readers.aloft import is_aloft
from seapath.readers.logs import weather_of
from seapath.results import described, provenance
from seapath.schema.fields import Number, option, quantity

#: A longer gap in the log is left out of the result's hours.
_LONGEST_GAP_H = 7 * 24
#: Of the search for the duct, for one shape of profile.
_SECONDS_PER_MEDIAN = 1.5e-3
_LONGEST_SHIFT_H = 24 * 366
_NO_SCATTER = warning(
    "scatter-left-out", "It is left out, so their ducts may be too high. Use PE + scatter (total)."
)
_STEADY_SCATTER = warning(
    "scatter-constant", "It is taken as steady, but varies by 10 dB. Do not rely on those hours."
)


def _read_log(given: Any, info: ValidationInfo) -> xr.Dataset:
    return inputs.log_of(given, info.context)


def _read_weather(given: Any, info: ValidationInfo) -> list[xr.Dataset]:
    return inputs.weather_of_files(given, info.data.get("scenario", Scenario()).sites, info.context)


class Campaign(Study):
    """Find the duct from a link's log hour by hour, and compare the duct models with that log.

    The log's columns of height, frequency and range replace the scenario's, whose last range is the link's
    length. The scenario's atmosphere is not used. Its budget turns received power into loss.

    Returns
    -------
    xarray.Dataset
        On `time`, the start of each hour in UTC: `fitted_duct_height` (m), which is NaN unless the `status`
        is "decided", and its 90 % interval from `fitted_duct_height_low` to `fitted_duct_height_high`. An
        undecided hour has `candidate_duct_height` (m) and `candidate_probability`. The median
        `measured_loss` (dB) is on `time` and `receiver`, and `offset` (dB) is measured minus modelled loss.

        With weather, on `model`: `modelled_duct_height` (m), `modelled_loss` (dB) and `rank`; and by
        `condition`, the `bias` (dB), `rms_error` (dB) and `correlation`, each with its `_low` and `_high`.
        The attribute `best_model` is empty if the data cannot tell.

    Examples
    --------
    >>> import ductlab
    >>> link = ductlab.Scenario.from_file(ductlab.EXAMPLES / "campaign.toml")
    >>> run = ductlab.campaign(link, ductlab.EXAMPLES / "campaign-log.csv")
    >>> run.sizes["time"], run.sizes["receiver"]
    (72, 3)
    """

    tab, label, live = "Compare", "Campaign", False
    also_reads = ("radio_climate",)
    suffixes = (".csv", ".nc", ".html")

    scenario: ScenarioOption
    measurement: Annotated[Any, BeforeValidator(_read_log), OnCommand(Path, positional=True)] = option(
        ..., "Log", "A table of time with path loss or received power. It may hold the weather too."
    )
    weather: Annotated[Any, BeforeValidator(_read_weather), OnCommand(list[Path], positional=True)] = option(
        None, "Weather", "Files of weather at sea, if the log has none. Without any, no model is compared."
    )
    offset_db: Annotated[Number | None, OnPage("campaign_offset_db")] = quantity(
        None,
        -200,
        200,
        "dB",
        "Known offset",
        defined("Offset", "It is 0 for a calibrated link. By default it is fitted."),
    )
    noise_floor_dbm: Annotated[Number | None, OnPage("noise_floor_dbm")] = quantity(
        None,
        -250,
        90,
        "dBm",
        "Noise floor",
        defined("Noise floor", "By default it is found from the log."),
    )
    clock_shift_h: Annotated[Number, OnPage("clock_shift_h")] = quantity(
        0.0,
        -_LONGEST_SHIFT_H,
        _LONGEST_SHIFT_H,
        "h",
        "Clock shift",
        "Added to the signal's times: −8 for a clock at UTC+8.",
    )
    method: Annotated[
        Literal["pe", "total"],
        OnPage("campaign_method", {METHODS[name].label: name for name in ("pe", "total")}),
    ] = option("pe", "Method", "The PE alone, or with troposcatter at its yearly median.")
    wind_height_m: WindHeight
    air_height_m: AirHeight
    highest_duct_m: Annotated[Number, OnPage("highest_duct_m")] = quantity(
        45.0, 10, HIGHEST_DUCT_M, "m", "Highest duct height", "Ducts are tried from 0 to this height."
    )

    @classmethod
    def given_by_page(cls, page: PageInputs) -> dict[str, Any]:
        if not page.logs:
            raise InputError(
                "A campaign needs a log of the signal. Drop it on the Files tab, or use the example."
            )
        log, *_ = (each.assign_attrs(source=name) for name, each in page.logs.items())
        weather = [
            each.assign_attrs(source=name) for name, each in page.weather.items() if not is_aloft(each)
        ]
        return {
            "scenario": page.scenario,
            "measurement": log,
            "weather": weather if weather_of(log) is None else [],
        }

    def reads(self, key: str) -> bool:
        if key.startswith("sites"):
            return bool(weather_positions(self.records))
        unread = ("atmosphere", "range.start_km", "range.step_m")
        return key.startswith("budget") or (super().reads(key) and not key.startswith(unread))

    @cached_property
    def records(self) -> list[xr.Dataset]:
        """The weather that was given, or else the log's own."""
        own = weather_of(self.measurement)
        return self.weather or ([] if own is None else [own])

    @cached_property
    def _log(self) -> xr.Dataset:
        shift = np.timedelta64(round(3600 * self.clock_shift_h), "s")
        return self.measurement.assign_coords(time=self.measurement["time"] + shift)

    @cached_property
    def _signal(self) -> HourlySignal:
        return HourlySignal.of(self.scenario, self._log, self.noise_floor_dbm)

    @cached_property
    def _channels(self) -> Channels:
        return Channels.of(self.scenario, self._signal.channels, METHODS[self.method].kind == "statistical")

    def estimate_seconds(self) -> float:
        signal = self._signal
        solve_s = self._channels.seconds(Evaporation(duct_height_m=self.highest_duct_m / 2))
        search_s = duct_table.LIKELY_SOLVES * solve_s + _SECONDS_PER_MEDIAN * len(signal.medians)
        if not self.records:
            return search_s
        hours = np.isfinite(weather_by_hour(self.records, self._log["time"].values, signal.hours)[:, 0]).sum()
        link = self._channels.solves[-1].link
        return 2 * search_s + solve_s * similar_hours.likely_solves(link, len(DUCT_MODELS) * hours)

    def compute(self) -> xr.Dataset:
        self.estimate_seconds()  # It refuses weather of other dates, before any work.
        channels, stages = self._channels, 2 + bool(self.records)
        with progress.stage(0, stages):
            table = DuctTable.solved(channels, Evaporation, self.highest_duct_m)
        signal = self._signal.on_channels(np.isfinite(table.solved_db.sum(axis=0)))
        settings: dict[str, Any] = {
            "method": self.method,
            "log": self.measurement.attrs.get("source", "unnamed"),
            "offset_fitted": self.offset_db is None,
            "clock_shift_h": self.clock_shift_h,
            "highest_duct_m": self.highest_duct_m,
        }
        if self.noise_floor_dbm is not None:
            settings["noise_floor_dbm"] = self.noise_floor_dbm
        notes: list[Note] = []
        models, compared = None, xr.Dataset()
        if self.records:
            wind_m, air_m = sensor_heights_m(self.records, self.wind_height_m, self.air_height_m)
            names = ", ".join(str(each.attrs.get("source", "unnamed")) for each in self.records)
            settings |= {"weather": names, "wind_height_m": wind_m, "air_height_m": air_m}
            records = weather_by_hour(self.records, self._log["time"].values, signal.hours)
            with progress.stage(1, stages):
                models = HourlyModels.of(
                    channels, table, Weather(wind_height_m=wind_m, air_height_m=air_m), records
                )
            compared, notes = comparison.compared(signal, models, self.offset_db, self.clock_shift_h)
            notes += weather_notes(self.scenario.sites, self.records)
        with progress.stage(stages - 1, stages):
            duct = HourlyDuct.of(signal, channels, table, models, self.offset_db)
        variables, duct_notes = duct.results()
        notes += [*duct_notes, *self._doubts(signal, duct), *signal.notes, *table.notes]
        attributes = provenance(self.scenario, settings | {"profile": duct.shape}, notes) | compared.attrs
        return _on_every_hour(_measured(signal).assign(variables).assign(compared)).assign_attrs(attributes)

    def _doubts(self, signal: HourlySignal, duct: HourlyDuct) -> list[Note]:
        # The log's own polarisation and beam count, and the sites are those of the scenario's range.
        links = (
            each.link.model_copy(update={"range": self.scenario.range}) for each in self._channels.solves
        )
        notes = list(dict.fromkeys(note for link in links for note in link.notes()))
        if lost := self._signal.medians["samples"].sum() - signal.medians["samples"].sum():
            told = f"{lost:,} samples are left out, since the PE has no answer at their receiver."
            notes.append(warning("samples-left-out", f"{told} Check their heights and ranges."))
        medians, channels = signal.medians, self._channels
        loss_db = np.minimum(duct.track.loss_db, medians["loss_db"] - duct.track.offset_db[0])
        near = scatter.matters(loss_db, channels.scatter_db[medians["channel"]]) & ~medians["bound"]
        if hours := medians["hour"][near].nunique():
            told = (
                f"In {hours:,} hours troposcatter is within {scatter.MATTERS_WITHIN_DB:g} dB of the signal."
            )
            note = _STEADY_SCATTER if channels.adds_scatter else _NO_SCATTER
            notes.append(note.reworded(f"{told} {note}"))
        if "received_power" in self.measurement and self.offset_db is not None:
            notes += self.scenario.budget.notes()
        return notes


def _measured(signal: HourlySignal) -> xr.Dataset:
    loss_db, bound = (signal.by_receiver(signal.medians[name].to_numpy()) for name in ("loss_db", "bound"))
    variables = {
        "measured_loss": described(("time", "receiver"), loss_db, "dB", "Median of the measured path loss"),
        "at_noise_floor": described(
            ("time", "receiver"), bound >= 0.5, "1", "The loss is at least that high"
        ),
    }
    coords = {
        name: described("receiver", signal.receivers[name].to_numpy(), setting.unit or "1", setting.label)
        for name, setting in SETTINGS.items()
    }
    time = xr.Variable("time", signal.hours.astype("datetime64[s]"), {"long_name": "Start of the hour (UTC)"})
    return xr.Dataset(variables, coords | {"time": time})


def _on_every_hour(result: xr.Dataset) -> xr.Dataset:
    hours = result["time"].values.astype("datetime64[h]")
    gaps = np.diff(hours).astype(int)
    fills = [np.arange(*hours[at : at + 2]) for at in np.flatnonzero((gaps > 1) & (gaps <= _LONGEST_GAP_H))]
    every = np.unique(np.concatenate([hours, *fills])).astype("datetime64[s]")
    return result.reindex(time=every, fill_value={"status": NO_DATA, "at_noise_floor": False})
