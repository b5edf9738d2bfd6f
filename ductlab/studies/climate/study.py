"""From hourly weather at sea to a link's availability."""

from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal

import numpy as np
import xarray as xr
from pydantic import BeforeValidator

from ductlab.studies.base import PageInputs, Study
from ductlab.studies.climate.availability import FAILED, FLAGGED, MISSING, SOLVED, STATUSES, with_budget
from ductlab.studies.execution import running
from ductlab.studies.execution.outcome import summarised
from ductlab.studies.hourly import loss as hourly_loss
from ductlab.studies.hourly import similar_hours
from ductlab.studies.hourly.air import HourlyAir
from ductlab.studies.hourly.hours import hourly, sensor_heights_m
from ductlab.studies.options import (
    Checkpoint,
    OnCommand,
    OnPage,
    ScenarioOption,
    Scheduler,
)
from ductlab.studies.options import Weather as WeatherFiles
from pe_compare.methods import METHODS
from seapath import InputError, Scenario
from seapath.arrays import Floats
from seapath.atmosphere.weather import STANDARD_PRESSURE_HPA, Weather
from seapath.geo.siting import weather_notes
from seapath.link import Link
from seapath.notes import Note, info
from seapath.readers.weather import WEATHER_KEYS
from seapath.results import described, provenance
from seapath.schema.fields import Number, keys_of, option, quantity

_LEFT_OUT = info(
    "climate-left-out", "Ducts above the surface layer, passing rain and fast fading are left out."
)
_NO_SCATTER = info("scatter-left-out", "Troposcatter is left out. PE + scatter includes it.")
_HOURS = {"Enough hours to interpolate": "similar", "Every hour": "all"}
_SENSOR_HELP = "By default as the file states it, or else 4 m."
#: With a smaller share of the hours, the others could move the availability by over ten points.
_ENOUGH_SOLVED = 0.9
#: Receiver heights are tried up to twice the scenario's, and at least up to a ship's mast.
_LOWEST_TOP_M = 40.0
#: A lower receiver is among the waves, and the steep M there would shorten every step of the PE.
_LOWEST_HEIGHT_M = 2.0
_MAX_HEIGHTS = 100
_HEIGHT_STEPS_M = (0.5, 1, 2, 5, 10, 20, 50)
#: The caller's own work on each hour: its surface layer, its interpolation and its scatter.
_SECONDS_PER_HOUR = 1.7e-4


def _sensor_height(name: str) -> Any:
    key = keys_of(Weather)[name]
    assert key.limits
    return quantity(None, *key.limits, key.unit, key.label, f"{key.help} {_SENSOR_HELP}")


class Climate(Study):
    """`duct_height` and `path_loss` in each hour of the weather, at the last range, and the `availability`.

    The weather replaces the scenario's atmosphere, and the scenario's budget sets the largest loss.
    """

    tab, label, live = "Climate", "Climate", False
    aliases: ClassVar = {"observations": "weather"}

    scenario: ScenarioOption
    weather: Annotated[WeatherFiles, OnCommand(list[Path], positional=True)] = option(
        ...,
        "Weather",
        "NDBC buoy files, CSV of the same quantities, or ERA5 single levels, which are read at the middle "
        "of the path.",
    )
    method: Annotated[
        Literal["total", "pe"],
        OnPage("climate_method", {METHODS[name].label: name for name in ("total", "pe")}),
    ] = option("total", "Method", "The PE with troposcatter, or the PE alone.")
    interpolate: Annotated[
        bool,
        BeforeValidator(lambda given: given == "similar" if given in _HOURS.values() else given),
        OnPage("climate_hours", _HOURS, "similar"),
    ] = option(
        True, "Solve", "Interpolate between hours of similar weather, within 0.1 dB. It is much quicker."
    )
    wind_height_m: Annotated[Number | None, OnPage("wind_height_m")] = _sensor_height("wind_height_m")
    air_height_m: Annotated[Number | None, OnPage("air_height_m")] = _sensor_height("air_height_m")
    scheduler: Scheduler
    checkpoint: Checkpoint

    @classmethod
    def given_by_page(cls, page: PageInputs) -> dict[str, Any]:
        if not page.weather:
            raise InputError(
                "The climate study needs weather. Drop a file on the Files tab, or use the example."
            )
        weather = [records.assign_attrs(source=name) for name, records in page.weather.items()]
        return {"scenario": page.scenario, "weather": weather}

    def _read_at_deg(self) -> list[list[float]]:
        return [each.attrs["read_at_deg"] for each in self.weather if "read_at_deg" in each.attrs]

    def reads(self, key: str) -> bool:
        if key.startswith("sites"):
            return bool(self._read_at_deg())
        unread = ("atmosphere", "budget", "range.start_km", "range.step_m")
        return super().reads(key) and not key.startswith(unread)

    @classmethod
    def redrawn(cls, result: xr.Dataset, scenario: Scenario) -> xr.Dataset:
        return with_budget(result, scenario.budget)

    @cached_property
    def link(self) -> Scenario:
        """The scenario at its last range alone, in ordinary weather, without what cannot change its loss."""
        wind_m, air_m = sensor_heights_m(self.weather, self.wind_height_m, self.air_height_m)
        unread = dict.fromkeys(["budget", "radio_climate", "title"])
        air = {"atmosphere": Weather(wind_height_m=wind_m, air_height_m=air_m)}
        return self.scenario.updated(unread | air | {"range.start_km": self.scenario.range.stop_km})

    def estimate_seconds(self) -> float:
        hour_s = hourly_loss.seconds_per_hour(self.link, _receiver_heights_m(self.scenario.link))
        hours = len(_records(hourly(self.weather))[0])
        solves = similar_hours.likely_solves(self.link, hours) if self.interpolate else hours
        return _SECONDS_PER_HOUR * hours + running.wall_seconds(hour_s * solves)

    def compute(self) -> xr.Dataset:
        scenario, hours, link = self.scenario, hourly(self.weather), self.link
        heights_m, with_scatter = (
            _receiver_heights_m(scenario.link),
            METHODS[self.method].kind == "statistical",
        )
        hourly_loss.seconds_per_hour(link, heights_m)  # It refuses a link that is too large, before any work.
        records, complete = _records(hours)
        assert isinstance(link.atmosphere, Weather)
        air = HourlyAir.of(link.atmosphere, records)
        believed = np.isfinite(air.duct_height_m)
        shapes = air.shapes[believed] if self.interpolate else None
        waves = hourly_loss.solve_hours(
            link, heights_m, records[believed], shapes, self.scheduler, self.checkpoint
        )

        def on_time(values: np.ndarray, blank: object) -> np.ndarray:
            spread = np.full((hours.sizes["time"], *values.shape[1:]), blank, values.dtype)
            spread[complete[believed]] = values
            return spread

        status = on_time(np.where(waves.failed, FAILED, SOLVED).astype(object), MISSING)
        status[complete[~believed]] = FLAGGED
        duct_m = on_time(
            np.where(waves.failed, np.nan, air.duct_height_m[believed]).astype(np.float32), np.nan
        )
        loss_db, own_height = (
            on_time(waves.loss_db, np.nan),
            heights_m.searchsorted(scenario.link.rx_height_m),
        )
        below_floor = np.isposinf(loss_db)
        loss_db[below_floor] = np.nan
        blank = np.isnan(loss_db[:, own_height]) & ~(below_floor[:, own_height] & with_scatter)

        settings = {
            "method": self.method,
            "interpolate": self.interpolate,
            "range_km": scenario.range.stop_km,
            "wind_height_m": link.atmosphere.wind_height_m,
            "air_height_m": link.atmosphere.air_height_m,
            "weather": ", ".join(str(each.attrs.get("source", "unnamed")) for each in self.weather),
        }
        notes = [
            *weather_notes(scenario.sites, self._read_at_deg()),
            *_treatment(status, blank, hours),
            *waves.summary,
            _LEFT_OUT,
            *[_NO_SCATTER] * (not with_scatter),
            *link.notes(),
            *summarised((note for hour in air.notes + waves.notes for note in hour), "hour"),
        ]
        by_height = ("time", "rx_height")
        variables = {
            "duct_height": described("time", duct_m, "m", "Duct height"),
            "path_loss": described("time", loss_db[:, own_height], "dB", "Path loss"),
            "status": described("time", status, "1", f"One of {', '.join(STATUSES)}"),
            "interpolated": described(
                "time", on_time(waves.interpolated, False), "1", "Taken from similar hours"
            ),
            "path_loss_by_height": described(by_height, loss_db, "dB", "Path loss"),
        }
        if with_scatter:
            variables["pe_loss"] = described(by_height, loss_db, "dB", "Loss by the PE alone")
            variables["below_floor"] = described(
                by_height, below_floor, "1", "The PE is under its numerical floor"
            )
        coords = {
            "time": xr.Variable("time", hours["time"].values, {"long_name": "Time (UTC)"}),
            "rx_height": described("rx_height", heights_m, "m", "Receiver height"),
        }
        result = xr.Dataset(variables, coords, provenance(scenario, settings, notes))
        return with_budget(result, scenario.budget)


def _receiver_heights_m(link: Link) -> Floats:
    """Round heights, and the link's own."""
    _, highest_m = keys_of(Link)["rx_height_m"].limits or (0, np.inf)
    top_m = min(max(2 * link.rx_height_m, _LOWEST_TOP_M), highest_m)
    step_m = next(step for step in _HEIGHT_STEPS_M if top_m / step <= _MAX_HEIGHTS)
    heights_m = step_m * np.arange(1.0, top_m // step_m + 1)
    return np.union1d(heights_m[heights_m >= _LOWEST_HEIGHT_M], link.rx_height_m)


def _records(hours: xr.Dataset) -> tuple[Floats, np.ndarray]:
    """The weather of each hour that has a complete record, and the indices of those hours."""
    hours = hours.fillna({"pressure": STANDARD_PRESSURE_HPA})
    weather = np.column_stack([hours[name].values for name in WEATHER_KEYS])
    complete = np.flatnonzero(~np.isnan(weather).any(axis=1))
    return weather[complete], complete


def _treatment(status: np.ndarray, blank: np.ndarray, hours: xr.Dataset) -> list[Note]:
    counts = ", ".join(f"{np.count_nonzero(status == name):,} {name}" for name in STATUSES)
    notes, solved = [info("hour-counts", f"Of {status.size:,} hours: {counts}.")], status == SOLVED
    if not solved.all():
        text = (
            f"Only {100 * solved.mean():.1f} % of the hours were solved, and the availability is for those. "
            "Its bounds count all other hours as down and as up."
        )
        notes.append(Note("hours-unsolved", "warning" if solved.mean() < _ENOUGH_SOLVED else "info", text))
    if down := np.count_nonzero(solved & blank):
        text = f"In {down:,} hours the PE gives no field at the receiver, and the link counts as down."
        notes.append(info("no-field-is-down", text))
    if guessed := np.count_nonzero(solved & np.isnan(hours["pressure"].values)):
        text = f"{guessed:,} hours have no pressure, and take {STANDARD_PRESSURE_HPA:g} hPa."
        notes.append(info("standard-pressure", text))
    return notes
