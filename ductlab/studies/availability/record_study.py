"""What `availability` and `climate` share, which is all but the options for effects and masts."""

from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal

import numpy as np
import xarray as xr
from pydantic import BeforeValidator

from ductlab.studies.availability import effects, masts
from ductlab.studies.availability.aloft import AloftRecord, holds_profiles
from ductlab.studies.availability.effects import Effects
from ductlab.studies.availability.hourly_cases import Solving
from ductlab.studies.availability.record import Record, Request
from ductlab.studies.availability.statistics import with_budget
from ductlab.studies.availability.surface_record import SurfaceRecord
from ductlab.studies.base import PageInputs, Study
from ductlab.studies.options import (
    AirHeight,
    Checkpoint,
    OnCommand,
    OnPage,
    ScenarioOption,
    Scheduler,
    WindHeight,
)
from ductlab.studies.options import Weather as WeatherFiles
from pe_compare.methods import METHODS
from seapath import InputError, Scenario, progress
from seapath.arrays import Floats
from seapath.atmosphere.weather import DuctModelName, Weather
from seapath.geo.siting import weather_notes, weather_positions
from seapath.link import Link
from seapath.notes import Note
from seapath.results import described, provenance
from seapath.schema.fields import keys_of, option

_HOURS = {"Enough hours to interpolate": "similar", "Every hour": "all"}
#: Receiver heights are tried up to twice the scenario's, and at least up to a ship's mast.
_LOWEST_TOP_M = 40.0
#: A lower receiver is among the waves, and the steep M there would shorten every step of the PE.
_LOWEST_HEIGHT_M = 2.0
_MAX_HEIGHTS = 100
_HEIGHT_STEPS_M = (0.5, 1, 2, 5, 10, 20, 50)
_TIDE_KEYS = ("motion.afloat", "motion.tide")


class RecordStudy(Study):
    live = False
    suffixes = (".csv", ".nc", ".html")
    aliases: ClassVar = {"observations": "weather"}

    scenario: ScenarioOption
    weather: Annotated[WeatherFiles, OnCommand(list[Path], positional=True)] = option(
        ...,
        "Weather",
        "Weather at sea (NDBC buoy files, CSV of the same quantities, ERA5 single levels), or the air aloft "
        "(soundings, or a model's pressure levels). A model is read at the middle of the path.",
    )
    method: Annotated[
        Literal["total", "pe"],
        OnPage("climate_method", {METHODS[name].label: name for name in ("total", "pe")}, folded=True),
    ] = option("total", "Method", "The PE with troposcatter, or the PE alone.")
    interpolate: Annotated[
        bool,
        BeforeValidator(lambda given: given == "similar" if given in _HOURS.values() else given),
        OnPage("climate_hours", _HOURS, "similar", folded=True),
    ] = option(
        True, "Solve", "Interpolate between hours of similar weather, and check a sample. It is much quicker."
    )
    wind_height_m: WindHeight
    air_height_m: AirHeight
    scheduler: Scheduler
    checkpoint: Checkpoint

    @classmethod
    def given_by_page(cls, page: PageInputs) -> dict[str, Any]:
        if not page.weather:
            raise InputError("This study needs weather. Drop a file on the Files tab, or use the example.")
        weather = [records.assign_attrs(source=name) for name, records in page.weather.items()]
        return {"scenario": page.scenario, "weather": weather}

    def reads(self, key: str) -> bool:
        if key.startswith("sites"):
            return bool(weather_positions(self.weather))
        if key.startswith("motion"):
            return key.startswith(_TIDE_KEYS) and "tide" in self.asked
        unread = ("atmosphere", "budget", "range.start_km", "range.step_m")
        return super().reads(key) and not key.startswith(unread)

    def inputs(self) -> dict[str, Any]:
        return super().inputs() | self.record.inputs()

    @classmethod
    def redrawn(cls, result: xr.Dataset, scenario: Scenario) -> xr.Dataset:
        return with_budget(result, scenario.budget)

    @property
    def model(self) -> DuctModelName:
        air = self.scenario.atmosphere
        return air.model if isinstance(air, Weather) else Weather().model

    @property
    def asked(self) -> Effects:
        return Effects()

    @property
    def search(self) -> masts.Search | None:
        return None

    def _added_to_profiles(self) -> tuple[float, float | None]:
        """The evaporation duct and the smoothing of the scenario's atmosphere, if that is a profile too."""
        air = self.scenario.atmosphere
        return getattr(air, "evaporation_duct_height_m", None) or 0.0, getattr(air, "smoothing_m", None)

    @cached_property
    def record(self) -> Record:
        if holds_profiles(self.weather):
            return AloftRecord(self.weather, *self._added_to_profiles())
        return SurfaceRecord(self.weather, self.model, self.wind_height_m, self.air_height_m)

    @cached_property
    def lacking(self) -> dict[str, str]:
        """The effects that were asked for and cannot be counted, each with the reason."""
        lacking = effects.lacking(self.scenario, self.record.hours, self.asked.rain_rate_001_mm_h)
        lacking |= self.record.lacking
        if not self.with_scatter:
            lacking["scatter-variation"] = "The method has no troposcatter. Choose PE + scatter."
        return {name: reason for name, reason in lacking.items() if name in self.asked}

    @cached_property
    def used(self) -> Effects:
        return replace(
            self.asked, effects=tuple(name for name in self.asked.effects if name not in self.lacking)
        )

    def lacking_notes(self) -> list[Note]:
        return []

    @property
    def with_scatter(self) -> bool:
        return METHODS[self.method].kind == "statistical"

    @cached_property
    def _request(self) -> Request:
        """Its link is the scenario at its last range alone, without what cannot change the loss."""
        scenario, unread = self.scenario, dict.fromkeys(["budget", "radio_climate", "title"])
        link = scenario.updated(
            unread | {"atmosphere": self.record.atmosphere, "range.start_km": scenario.range.stop_km}
        )
        solving = Solving(link, self.interpolate, self.scheduler, self.checkpoint)
        return Request(solving, self.used, _receiver_heights_m(scenario.link), self.with_scatter, self.search)

    def estimate_seconds(self) -> float:
        return self.record.estimate_seconds(self._request)

    def compute(self) -> xr.Dataset:
        self.estimate_seconds()  # It refuses a study that is too large, before any work.
        scenario, record, request, stages = self.scenario, self.record, self._request, 1 + bool(self.search)
        with progress.stage(0, stages):
            variables, notes = record.solved(request)
        notes = [
            *weather_notes(scenario.sites, self.weather),
            *notes,
            *self.lacking_notes(),
            effects.left_out(self.used, self.with_scatter, record.unseen),
            *request.solving.link.notes(),
        ]
        settings: dict[str, Any] = {
            "method": self.method,
            "interpolate": self.interpolate,
            "range_km": scenario.range.stop_km,
            "weather": ", ".join(str(each.attrs.get("source", "unnamed")) for each in self.weather),
        }
        coords = {
            "time": xr.Variable("time", record.hours["time"].values, {"long_name": "Time (UTC)"}),
            "rx_height": described("rx_height", request.heights_m, "m", "Receiver height"),
        }
        attributes = provenance(scenario, settings | record.settings() | self.used.settings(), notes)
        result = xr.Dataset(variables, coords, attributes)
        if self.search:
            with progress.stage(1, stages):
                result = record.searched(result, request)
        return with_budget(result, scenario.budget)


def _receiver_heights_m(link: Link) -> Floats:
    """Round heights, and the link's own."""
    _, highest_m = keys_of(Link)["rx_height_m"].limits or (0, np.inf)
    top_m = min(max(2 * link.rx_height_m, _LOWEST_TOP_M), highest_m)
    step_m = next(step for step in _HEIGHT_STEPS_M if top_m / step <= _MAX_HEIGHTS)
    heights_m = step_m * np.arange(1.0, top_m // step_m + 1)
    return np.union1d(heights_m[heights_m >= _LOWEST_HEIGHT_M], link.rx_height_m)
