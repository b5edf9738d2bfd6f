"""From a record of weather at sea to a link's availability."""

from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal

import numpy as np
import xarray as xr
from pydantic import AfterValidator, BeforeValidator

from ductlab.studies.availability import aloft, effects, hourly_cases, masts, surface_record
from ductlab.studies.availability.effects import EFFECTS, Effects, checked_names
from ductlab.studies.availability.statistics import with_budget
from ductlab.studies.base import PageInputs, Study
from ductlab.studies.execution import running
from ductlab.studies.hourly import similar_hours
from ductlab.studies.hourly.hours import hourly, sensor_heights_m
from ductlab.studies.hourly.loss import seconds_per_hour
from ductlab.studies.options import (
    AirHeight,
    Checkpoint,
    OnCommand,
    OnPage,
    ScenarioOption,
    Scheduler,
    Values,
    WindHeight,
)
from ductlab.studies.options import Weather as WeatherFiles
from pe_compare.methods import METHODS
from seapath import InputError, Scenario, progress
from seapath.arrays import Floats
from seapath.atmosphere.duct_models import DUCT_MODELS
from seapath.atmosphere.evaporation import HIGHEST_DUCT_M, Standard
from seapath.atmosphere.weather import DuctModelName, Weather
from seapath.geo.siting import weather_notes
from seapath.glossary import defined
from seapath.link import Link
from seapath.notes import Note
from seapath.results import described, provenance
from seapath.schema.fields import Number, keys_of, option, quantity

_HOURS = {"Enough hours to interpolate": "similar", "Every hour": "all"}
#: Receiver heights are tried up to twice the scenario's, and at least up to a ship's mast.
_LOWEST_TOP_M = 40.0
#: A lower receiver is among the waves, and the steep M there would shorten every step of the PE.
_LOWEST_HEIGHT_M = 2.0
_MAX_HEIGHTS = 100
_HEIGHT_STEPS_M = (0.5, 1, 2, 5, 10, 20, 50)
#: The caller's own work on each case: its surface layer, its interpolation and its statistics.
_SECONDS_PER_CASE = 1.7e-4
#: Of a well-kept buoy: its relative humidity, and its air's temperature against its sea's.
_HUMIDITY_ERROR_PERCENT, _TEMPERATURE_ERROR_K = 3.0, 0.3
_SURFACE_OPTIONS = (
    "duct_model",
    "wind_height_m",
    "air_height_m",
    "humidity_error_percent",
    "temperature_error_k",
)
_TIDE_KEYS = ("motion.afloat", "motion.tide")

_MastLimits = Annotated[Values, AfterValidator(masts.checked_limits)]
_LIMITS_HELP = (
    "Its lowest and highest height, as in 20,80. Give either mast's limits to search for the best heights."
)


class RecordStudy(Study):
    """What `availability` and `climate` share, which is all but the options for effects and masts."""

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
        True, "Solve", "Interpolate between hours of similar weather, within 0.1 dB. It is much quicker."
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

    def _read_at_deg(self) -> list[list[float]]:
        return [each.attrs["read_at_deg"] for each in self.weather if "read_at_deg" in each.attrs]

    def reads(self, key: str) -> bool:
        if key.startswith("sites"):
            return bool(self._read_at_deg())
        if key.startswith("motion"):
            return key.startswith(_TIDE_KEYS) and "tide" in self.asked
        unread = ("atmosphere", "budget", "range.start_km", "range.step_m")
        return super().reads(key) and not key.startswith(unread)

    def inputs(self) -> dict[str, Any]:
        air = (
            {"added_to_profiles": self._added_to_profiles()} if self._is_aloft else {"duct_model": self.model}
        )
        return super().inputs() | air

    @classmethod
    def redrawn(cls, result: xr.Dataset, scenario: Scenario) -> xr.Dataset:
        return with_budget(result, scenario.budget)

    @property
    def model(self) -> str:
        air = self.scenario.atmosphere
        return air.model if isinstance(air, Weather) else Weather().model

    @property
    def asked(self) -> Effects:
        return Effects()

    @property
    def search(self) -> masts.Search | None:
        return None

    @property
    def _is_aloft(self) -> bool:
        return aloft.holds_profiles(self.weather)

    def _added_to_profiles(self) -> tuple[float, float | None]:
        """The evaporation duct and the smoothing of the scenario's atmosphere, if that is a profile too."""
        air = self.scenario.atmosphere
        return getattr(air, "evaporation_duct_height_m", None) or 0.0, getattr(air, "smoothing_m", None)

    @cached_property
    def profiles(self) -> aloft.AloftRecord | None:
        return aloft.AloftRecord(self.weather, *self._added_to_profiles()) if self._is_aloft else None

    @cached_property
    def hours(self) -> xr.Dataset:
        return self.profiles.hours if self.profiles else hourly(self.weather)

    @cached_property
    def lacking(self) -> dict[str, str]:
        """The effects that were asked for and cannot be counted, each with the reason."""
        lacking = effects.lacking(self.scenario, self.hours, self.asked.rain_rate_001_mm_h)
        if self._is_aloft:
            lacking |= aloft.LACKING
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
    def link(self) -> Scenario:
        """The scenario at its last range alone, in ordinary weather, without what cannot change its loss."""
        wind_m, air_m = sensor_heights_m(self.weather, self.wind_height_m, self.air_height_m)
        unread = dict.fromkeys(["budget", "radio_climate", "title"])
        ordinary = Weather(model=self.model, wind_height_m=wind_m, air_height_m=air_m)
        air = {"atmosphere": Standard() if self._is_aloft else ordinary}
        return self.scenario.updated(unread | air | {"range.start_km": self.scenario.range.stop_km})

    def _seconds(self) -> tuple[float, float]:
        """Of the link itself, and of the search."""
        hours = hourly_cases.complete_hours(self.hours).size

        def seconds(link: Scenario, heights_m: Floats, cases: int, years: float) -> float:
            hourly_cases.check_size(cases, heights_m.size)
            solves = (
                min(years * similar_hours.likely_solves(link, cases), cases) if self.interpolate else cases
            )
            return _SECONDS_PER_CASE * cases + running.wall_seconds(
                seconds_per_hour(link, heights_m) * solves
            )

        own_s = seconds(
            self.link,
            _receiver_heights_m(self.scenario.link),
            hours * surface_record.group_count(self.used),
            1,
        )
        if not (search := self.search):
            return own_s, 0.0
        self.link.updated({"link.tx_height_m": search.tx_heights_m[0]})  # It refuses one under the ground.
        tallest, count = (
            self.link.updated({"link.tx_height_m": search.tx_heights_m[-1]}),
            search.tx_heights_m.size,
        )
        return own_s, seconds(
            tallest, search.rx_heights_m, count * min(hours, masts.MAX_HOURS), 1 + count / 7
        )

    def estimate_seconds(self) -> float:
        if self._is_aloft and self.search:
            raise InputError(
                "The search of both masts needs weather at the sea's surface. Remove the masts' limits: "
                "a record of profiles still gives the availability by receiver height."
            )
        if self.profiles:
            return self.profiles.estimate_seconds(self.link, _receiver_heights_m(self.scenario.link))
        return sum(self._seconds())

    def compute(self) -> xr.Dataset:
        self.estimate_seconds()  # It refuses a study that is too large, before any work.
        scenario, link, heights_m = self.scenario, self.link, _receiver_heights_m(self.scenario.link)
        solving = hourly_cases.Solving(link, self.interpolate, self.scheduler, self.checkpoint)
        stages = 1 + bool(self.search)
        settings: dict[str, Any] = {
            "method": self.method,
            "interpolate": self.interpolate,
            "range_km": scenario.range.stop_km,
            "weather": ", ".join(str(each.attrs.get("source", "unnamed")) for each in self.weather),
        }
        if self.profiles:
            variables, notes = self.profiles.solved(solving, self.used, heights_m, self.with_scatter)
            settings |= self.profiles.settings()
        else:
            with progress.stage(0, stages):
                record = surface_record.SurfaceRecord(solving, self.hours, self.used)
                variables, notes = record.solved(heights_m, self.with_scatter)
            sensors = link.atmosphere.model_dump(include={"wind_height_m", "air_height_m"})
            settings |= {"duct_model": self.model, **sensors}
        notes = [
            *weather_notes(scenario.sites, self._read_at_deg()),
            *self.lacking_notes(),
            *notes,
            effects.left_out(self.used, self.with_scatter, self._is_aloft),
            *link.notes(),
        ]
        coords = {
            "time": xr.Variable("time", self.hours["time"].values, {"long_name": "Time (UTC)"}),
            "rx_height": described("rx_height", heights_m, "m", "Receiver height"),
        }
        result = xr.Dataset(variables, coords, provenance(scenario, settings | self.used.settings(), notes))
        if self.search and record.cases.hour.size:
            with progress.stage(1, stages):
                result = self.search.added_to(result, record.cases, record.absorbed_db, solving)
        return with_budget(result, scenario.budget)


class Availability(RecordStudy):
    """Find how much of the time a link works, from a record of the weather.

    Each hour's weather takes the place of the scenario's atmosphere. The link is the scenario's at its last
    range, and the scenario's budget sets the largest loss. A record of soundings or of a model's levels is
    solved profile by profile, and gives `loss_not_exceeded` for small shares of the time too.

    Returns
    -------
    xarray.Dataset
        `availability`, its two bounds and `worst_month_availability` in percent; `outage_count`, and
        `longest_outage` in hours; `fade_margin` in dB on `percent`; `effect_cost` in points on `effect`; and
        `duct_height` in m and `path_loss` in dB on `time`. A figure that the record cannot give is NaN.

    Examples
    --------
    >>> import ductlab
    >>> link = ductlab.Scenario.from_file(ductlab.EXAMPLES / "sea-link.toml")
    >>> day = ductlab.read_weather(ductlab.EXAMPLES / "buoy-year.csv").value.sel(time="2023-07-01")
    >>> result = ductlab.availability(link, day, effects=["gases", "fading"], humidity_error_percent=0)
    >>> round(result.availability.item(), 1), result.outage_count.item()
    (100.0, 0.0)
    """

    tab, label = "Availability", "Availability"

    effects: Annotated[Any, BeforeValidator(checked_names), OnPage("effects", folded=True)] = option(
        None, "Effects", f"none, or any of {', '.join(EFFECTS)}, with commas between. By default all."
    )
    duct_model: Annotated[
        DuctModelName | None,
        OnPage(
            "duct_model",
            {"As the sidebar has it, or COARE": ""}
            | {model.label: name for name, model in DUCT_MODELS.items()},
            folded=True,
        ),
    ] = option(None, "Duct model", defined("Duct model", "By default the scenario's, or else coare."))
    rain_rate_001_mm_h: Annotated[Number | None, OnPage("rain_rate_001_mm_h")] = quantity(
        None,
        0,
        250,
        "mm/h",
        "Rain for 0.01 %",
        "The one-minute rate that is exceeded for 0.01 % of the year (ITU-R P.837). By default the "
        "record's own rain is used, if it has any.",
    )
    rice_k_db: Annotated[Number | None, OnPage("rice_k_db", folded=True)] = quantity(
        None,
        -30,
        40,
        "dB",
        "Rice factor K",
        defined("Rice factor", "By default the ducted field does not fade within an hour."),
    )
    humidity_error_percent: Annotated[Number | None, OnPage("humidity_error_percent", folded=True)] = (
        quantity(
            None,
            0,
            20,
            "%",
            "Humidity error",
            f"How far the humidity may be off, for the bounds. By default {_HUMIDITY_ERROR_PERCENT:g}, "
            "and 0 with no effects.",
        )
    )
    temperature_error_k: Annotated[Number | None, OnPage("temperature_error_k", folded=True)] = quantity(
        None,
        0,
        3,
        "K",
        "Temperature error",
        "How far the sea's temperature may be off against the air's, for the bounds. By default "
        f"{_TEMPERATURE_ERROR_K:g}, and 0 with no effects.",
    )
    tx_limits_m: Annotated[_MastLimits, OnPage("tx_limits_m")] = option(
        None, "Transmitter limits (m)", _LIMITS_HELP
    )
    rx_limits_m: Annotated[_MastLimits, OnPage("rx_limits_m")] = option(
        None, "Receiver limits (m)", _LIMITS_HELP
    )

    evaporation_duct_height_m: Annotated[Number | None, OnPage("added_duct_m")] = quantity(
        None,
        0,
        HIGHEST_DUCT_M,
        "m",
        "Added evaporation duct",
        "For soundings and model levels, which do not resolve it: it is joined beneath each. By default that "
        "of the scenario's table of M, or else none.",
    )

    @property
    def model(self) -> str:
        return self.duct_model or super().model

    def _added_to_profiles(self) -> tuple[float, float | None]:
        (duct_m, smoothing_m), given_m = super()._added_to_profiles(), self.evaporation_duct_height_m
        return duct_m if given_m is None else given_m, smoothing_m

    @property
    def asked(self) -> Effects:
        names = tuple(EFFECTS) if self.effects is None else self.effects
        if self._is_aloft:
            return Effects(names, self.rice_k_db, self.rain_rate_001_mm_h)
        errors = (
            (self.humidity_error_percent, _HUMIDITY_ERROR_PERCENT),
            (self.temperature_error_k, _TEMPERATURE_ERROR_K),
        )
        humidity, temperature = (usual * bool(names) if given is None else given for given, usual in errors)
        return Effects(names, self.rice_k_db, self.rain_rate_001_mm_h, humidity, temperature)

    @cached_property
    def search(self) -> masts.Search | None:
        if not (self.tx_limits_m or self.rx_limits_m):
            return None
        link = self.scenario.link
        return masts.Search(
            self.scenario,
            masts.heights_within(self.tx_limits_m or (link.tx_height_m,) * 2, masts.MAX_TX_HEIGHTS),
            masts.heights_within(self.rx_limits_m or (link.rx_height_m,) * 2, masts.MAX_RX_HEIGHTS),
        )

    def lacking_notes(self) -> list[Note]:
        """A warning where the user asked for the effect by name, or gave a tide that nothing feels."""
        has_tide = not np.isnan(effects.tide_m(self.scenario, self.hours)).all()
        notes = [
            Note(
                f"no-{name}",
                "warning" if self.effects or (name == "tide" and has_tide) else "info",
                f"{EFFECTS[name]} is not counted. {reason}",
            )
            for name, reason in self.lacking.items()
        ]
        for value, label, name in (
            (self.rice_k_db, "Rice factor", "fading"),
            (self.rain_rate_001_mm_h, "rain rate", "rain"),
        ):
            if value is not None and name not in self.asked:
                notes.append(
                    Note("option-unused", "warning", f"The {label} is not used. Add the effect {name}.")
                )
        others = _SURFACE_OPTIONS if self._is_aloft else ("evaporation_duct_height_m",)
        if unused := [keys_of(type(self))[name].label for name in others if getattr(self, name)]:
            text = f"These do not apply to this kind of record, and are not used: {', '.join(unused)}."
            notes.append(Note("option-unused", "warning", text))
        return notes


def _receiver_heights_m(link: Link) -> Floats:
    """Round heights, and the link's own."""
    _, highest_m = keys_of(Link)["rx_height_m"].limits or (0, np.inf)
    top_m = min(max(2 * link.rx_height_m, _LOWEST_TOP_M), highest_m)
    step_m = next(step for step in _HEIGHT_STEPS_M if top_m / step <= _MAX_HEIGHTS)
    heights_m = step_m * np.arange(1.0, top_m // step_m + 1)
    return np.union1d(heights_m[heights_m >= _LOWEST_HEIGHT_M], link.rx_height_m)
