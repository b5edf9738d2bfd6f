"""What an availability study adds to each hour's duct."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import xarray as xr

from seapath import InputError, Scenario
from seapath.absorption import gases_db_per_km, vapour_density_g_m3
from seapath.arrays import Floats
from seapath.atmosphere.refractivity import saturation_pressure_hpa
from seapath.notes import Note, info, warning
from seapath.results import described, settings_of
from seapath.schema.messages import quoted

#: By name, with their labels, in the order in which they are added. The last two act within an hour.
EFFECTS = {
    "rough-sea": "The wind on the sea",
    "tide": "The tide",
    "gases": "Gases in the hour's air",
    "rain": "Rain",
    "scatter-variation": "Slow variation of troposcatter",
    "fading": "Fast fading",
}
#: How the sensors' errors are tried: humid air over a cooler sea has a weaker duct.
SENSOR_ERRORS = {"weaker-duct": 1, "stronger-duct": -1}


def checked_names(given: Any) -> tuple[str, ...] | None:
    """From a list, or from text with commas. None stands for all."""
    if given is None:
        return None
    listed = given.split(",") if isinstance(given, str) else given
    if not isinstance(listed, list | tuple | set | frozenset):
        raise InputError(f"effects must be a list of names; got {quoted(given)}.")
    names = {str(each).strip().lower().replace("_", "-").replace(" ", "-") for each in listed} - {"", "none"}
    if unknown := names - {"all", *EFFECTS}:
        raise InputError(
            f"effects must be all, none, or any of {', '.join(EFFECTS)}; got {quoted(min(unknown))}."
        )
    return None if "all" in names else tuple(name for name in EFFECTS if name in names)


@dataclass(frozen=True)
class Effects:
    """Those that a study counts, and what the user has said of them. A result keeps these in its settings."""

    effects: tuple[str, ...] = ()
    rice_k_db: float | None = None
    rain_rate_001_mm_h: float | None = None
    humidity_error_percent: float = 0.0
    temperature_error_k: float = 0.0

    @classmethod
    def of(cls, result: xr.Dataset) -> Self:
        settings = settings_of(result)
        stored = {name: settings[name] for name in vars(cls()) if name in settings}
        return cls(tuple(stored.pop("effects", ())), **stored)

    def __contains__(self, name: str) -> bool:
        return name in self.effects

    def settings(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value is not None}

    @property
    def has_sensor_errors(self) -> bool:
        return bool(self.humidity_error_percent or self.temperature_error_k)

    def with_sensor_error(self, hours: xr.Dataset, sign: int) -> xr.Dataset:
        return hours.assign(
            relative_humidity=(hours["relative_humidity"] + sign * self.humidity_error_percent).clip(1, 100),
            sea_temperature=hours["sea_temperature"] - sign * self.temperature_error_k,
        )


def tide_m(scenario: Scenario, hours: xr.Dataset) -> Floats:
    """The scenario's tide if it has one, or else the record's. NaN where there is none."""
    if not scenario.motion.tide_m:
        return hours["tide"].values
    times = hours["time"].values
    return scenario.motion.sea_level_m((times - times[0]) / np.timedelta64(1, "h"))


def feels_tide(scenario: Scenario) -> bool:
    return scenario.motion.afloat != "both" or scenario.terrain.present


def gases_db(link: Scenario, hours: xr.Dataset) -> Floats:
    """By ITU-R P.676, in each hour's air as the sensors measured it."""
    celsius, pressure_hpa = hours["air_temperature"].values, hours["pressure"].values
    vapour_hpa = hours["relative_humidity"].values / 100 * saturation_pressure_hpa(celsius, pressure_hpa)
    air = np.column_stack([pressure_hpa - vapour_hpa, celsius, vapour_density_g_m3(vapour_hpa, celsius)])
    ghz = link.link.frequency_ghz
    per_km = [gases_db_per_km(ghz, *row) if math.isfinite(sum(row)) else np.nan for row in air.tolist()]
    return link.range.stop_km * np.array(per_km)


def rain_db(link: Scenario, rain_mm_h: Floats) -> Floats:
    """Over the whole path, from the rate at one point. An hour with no rate is taken as dry."""
    rates, which = np.unique(np.nan_to_num(rain_mm_h), return_inverse=True)
    range_m = np.array([1000 * link.range.stop_km])
    rains = (
        link.absorption.model_copy(update={"enabled": True, "rain_mm_h": rate}) for rate in rates.tolist()
    )
    return np.array([each.rain_db(link.link, range_m)[0] for each in rains])[which]


def steps(used: Effects, before_db: Sequence[Floats]) -> dict[str, xr.Variable]:
    """From the PE's loss at each time before each effect is added. The effects' costs follow from these."""
    label = "By the PE, before this effect is added"
    return {
        "effect": described("effect", np.array(used.effects, object), "1", "In the order of adding"),
        "pe_loss_before": described(("effect", "time"), np.array(before_db, np.float32), "dB", label),
    }


def lacking(scenario: Scenario, hours: xr.Dataset, rain_rate_001_mm_h: float | None) -> dict[str, str]:
    """The effects that these inputs cannot give, each with what it needs."""
    needs = {}
    if np.isnan(tide_m(scenario, hours)).all():
        needs["tide"] = "The record has no sea level. Give the tide's amplitude (motion.tide_m)."
    elif not feels_tide(scenario):
        needs["tide"] = "Both antennas float on it. If they stand on shore, set motion.afloat to neither."
    if rain_rate_001_mm_h is None and hours["rain_rate"].isnull().all():
        needs["rain"] = "The record has no rain. Give the rain rate for 0.01 % of the year."
    return needs


def notes(scenario: Scenario, hours: xr.Dataset, used: Effects) -> Iterator[Note]:
    """How the record gave the effects, for its solved `hours`."""
    if scenario.absorption.raining:
        every = f"The scenario has {scenario.absorption.rain_mm_h:g} mm/h of rain, which falls in every hour."
        yield warning("rain-in-every-hour", f"{every} For passing rain, set absorption.rain_mm_h to 0.")
    recorded = {
        "tide": "tide" in used and not scenario.motion.tide_m,
        "rain_rate": "rain" in used and used.rain_rate_001_mm_h is None,
    }
    if recorded["tide"]:
        yield info("tide-about-mean", "The record's mean sea level is taken as that of the antenna heights.")
    if recorded["rain_rate"]:
        brief = "Cloudbursts shorter than a record's interval are averaged away, so rain may cost more."
        yield info("rain-averaged", f"{brief} To check, give the rain rate for 0.01 % of the year.")
    for name, (what, taken) in {"tide": ("sea level", "mean"), "rain_rate": ("rain rate", "none")}.items():
        if recorded[name] and (absent := int(hours[name].isnull().sum())):
            text = f"{absent:,} of the solved hours have no {what}, and it is taken as {taken}."
            yield Note("effect-gaps", "warning" if 10 * absent > hours.sizes["time"] else "info", text)


def left_out(used: Effects, with_scatter: bool, unseen: str) -> Note:
    """Said once, so that a report has one list of them."""
    absent = [label.lower() for name, label in EFFECTS.items() if name not in used]
    always = [unseen, "changes in the air along the path", "ships' motion"]
    listed = [*["troposcatter"] * (not with_scatter), *absent, *always]
    return info("left-out", f"Left out: {', '.join(listed)}, other transmitters and equipment failures.")
