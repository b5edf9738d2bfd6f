"""The PE's loss in each hour of a record of weather at the surface, with and without each effect."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import xarray as xr

from ductlab.studies.availability import effects
from ductlab.studies.availability.effects import SENSOR_ERRORS, Effects
from ductlab.studies.availability.hourly_cases import Cases, Solving, check_size, complete_hours
from ductlab.studies.availability.masts import MAX_HOURS
from ductlab.studies.availability.record import Record, Request, loss_variables, own_gases_db, treatment
from ductlab.studies.availability.statistics import FAILED, FLAGGED, MISSING, SOLVED
from ductlab.studies.execution.outcome import summarised
from ductlab.studies.execution.running import wall_seconds
from ductlab.studies.hourly import similar_hours
from ductlab.studies.hourly.hours import hourly, sensor_heights_m
from ductlab.studies.hourly.loss import seconds_per_hour
from ductlab.studies.hourly.similar_hours import AT_EVERY_HEIGHT, Tolerance
from seapath import Scenario
from seapath.arrays import Floats
from seapath.atmosphere.weather import STANDARD_PRESSURE_HPA, DuctModelName, Weather
from seapath.notes import Note, info
from seapath.results import described

#: Of interpolated hours: at the link's own receiver, at other heights, and in the cases that only give the
#: costs and the bounds. Effects multiply the cases, and a sensor's error moves the loss by several dB.
OWN_TOLERANCE_DB, OTHER_HEIGHTS_TOLERANCE_DB, OTHER_CASES_TOLERANCE_DB = 0.4, 4.0, 2.0
#: The effects that change the PE's field.
_IN_FIELD = ("rough-sea", "tide")
#: The caller's own work on each case: its surface layer, its interpolation and its statistics.
_SECONDS_PER_CASE = 1.7e-4
#: Each further case of an hour, or transmitter height, adds about this share of a plain year's solutions.
_PER_GROUP = 0.5


@dataclass(frozen=True)
class SurfaceRecord(Record):
    unseen = "ducts above the surface layer"
    unused_options = ("evaporation_duct_height_m",)

    files: Sequence[xr.Dataset]
    model: DuctModelName
    wind_height_m: float | None
    air_height_m: float | None

    @cached_property
    def atmosphere(self) -> Weather:
        wind_m, air_m = sensor_heights_m(self.files, self.wind_height_m, self.air_height_m)
        return Weather(model=self.model, wind_height_m=wind_m, air_height_m=air_m)

    @cached_property
    def hours(self) -> xr.Dataset:
        return hourly(self.files)

    def inputs(self) -> dict[str, Any]:
        return {"duct_model": self.model}

    def settings(self) -> dict[str, Any]:
        return self.inputs() | self.atmosphere.model_dump(include={"wind_height_m", "air_height_m"})

    def estimate_seconds(self, request: Request) -> float:
        link, used, hours = request.solving.link, request.used, complete_hours(self.hours).size

        def seconds(link: Scenario, heights_m: Floats, cases: int, years: float) -> float:
            check_size(cases, heights_m.size)
            likely = years * similar_hours.likely_solves(link, cases)
            solves = min(likely, cases) if request.solving.interpolate else cases
            return _SECONDS_PER_CASE * cases + wall_seconds(seconds_per_hour(link, heights_m) * solves)

        per_hour = 1 + sum(name in used for name in _IN_FIELD) + len(SENSOR_ERRORS) * used.has_sensor_errors
        own_s = seconds(link, request.heights_m, hours * per_hour, 1 + _PER_GROUP * (per_hour - 1))
        if not (search := request.search):
            return own_s
        link.updated({"link.tx_height_m": search.tx_heights_m[0]})  # It refuses one under the ground.
        tallest, count = link.updated({"link.tx_height_m": search.tx_heights_m[-1]}), search.tx_heights_m.size
        return own_s + seconds(
            tallest, search.rx_heights_m, count * min(hours, MAX_HOURS), 1 + _PER_GROUP * count
        )

    def solved(self, request: Request) -> tuple[dict[str, xr.Variable], list[Note]]:
        return _Hours(request.solving, self.hours, request.used).solved(
            request.heights_m, request.with_scatter
        )

    def searched(self, result: xr.Dataset, request: Request) -> xr.Dataset:
        if request.search and (hours := _Hours(request.solving, self.hours, request.used)).cases.hour.size:
            return request.search.added_to(result, hours.cases, hours.absorbed_db, request.solving)
        return result


class _Hours:
    def __init__(self, solving: Solving, hours: xr.Dataset, used: Effects) -> None:
        self._solving, self._used, self._has_pressure = solving, used, hours["pressure"].notnull().values
        self._hours = hours.fillna({"pressure": STANDARD_PRESSURE_HPA})
        self.cases, self._air, self._complete = Cases.of(solving.link, self._hours, used)
        self._absorbed_db = _absorbed_db(solving.link, self._hours, used)

    @property
    def absorbed_db(self) -> Floats:
        """What the effects add to the PE's loss, in each hour."""
        return sum(self._absorbed_db.values(), np.zeros(self._hours.sizes["time"]))

    def solved(self, heights_m: Floats, with_scatter: bool) -> tuple[dict[str, xr.Variable], list[Note]]:
        """The result's variables on time, and their notes."""
        link, used, main = self._solving.link, self._used, self.cases
        own = int(heights_m.searchsorted(link.link.rx_height_m))
        before = {
            "rough-sea": {"sea_wind_m_s": link.sea.wind_speed_m_s, "tide_m": 0.0},
            "tide": {"tide_m": 0.0},
        }
        groups = {name: main.changed(**before[name]) for name in _IN_FIELD if name in used}
        erring = {
            name: used.with_sensor_error(self._hours, sign)
            for name, sign in SENSOR_ERRORS.items()
            if used.has_sensor_errors
        }
        groups |= {name: Cases.of(link, hours, used)[0] for name, hours in erring.items()}
        waves = self._solving.solve([main, *groups.values()], heights_m, self._tolerance(heights_m.size, own))

        # In the other groups a blank is no field, and NaN is kept for an hour that is not known.
        own_db = np.where(
            waves.failed, np.nan, np.nan_to_num(waves.loss_db[:, own], nan=np.inf, posinf=np.inf)
        )
        first_db, *parts = np.split(
            own_db, np.cumsum([each.hour.size for each in (main, *groups.values())])[:-1]
        )
        field_db = {
            name: self._on_time(part, np.nan, groups[name]) for name, part in zip(groups, parts, strict=True)
        }
        count = main.hour.size
        failed, loss_db = waves.failed[:count], self._on_time(waves.loss_db[:count], np.nan)
        loss_db += self.absorbed_db[:, None]

        status = np.full(self._hours.sizes["time"], MISSING, object)
        status[self._complete], status[main.hour] = FLAGGED, np.where(failed, FAILED, SOLVED)
        duct_m = np.where(failed, np.nan, self._air.duct_height_m[np.isfinite(self._air.duct_height_m)])
        duct_m = self._on_time(duct_m.astype(np.float32), np.nan)
        interpolated = self._on_time(waves.interpolated[:count], False)
        variables, blank = loss_variables(loss_db, own, status, duct_m, interpolated, with_scatter)
        variables |= self._of_effects(self._on_time(first_db, np.nan), field_db)
        if erring:
            erring_db = [
                field_db[name] + sum(_absorbed_db(link, hours, used).values())
                for name, hours in erring.items()
            ]
            variables["sensor_error"] = described(
                "sensor_error", np.array(list(erring), object), "1", "Its direction"
            )
            variables["pe_loss_with_sensor_error"] = described(
                ("sensor_error", "time"), np.array(erring_db, np.float32), "dB", "Loss by the PE alone"
            )
        notes = [
            *treatment(status, blank, "hour"),
            *effects.notes(link, self._hours.isel(time=status == SOLVED), used),
            *waves.summary,
            *summarised((note for hour in self._air.notes + waves.notes[:count] for note in hour), "hour"),
        ]
        if guessed := np.count_nonzero((status == SOLVED) & ~self._has_pressure):
            text = f"{guessed:,} hours have no pressure, and take {STANDARD_PRESSURE_HPA:g} hPa."
            notes.append(info("standard-pressure", text))
        return variables, notes

    def _on_time(self, values: np.ndarray, blank: object, cases: Cases | None = None) -> np.ndarray:
        spread = np.full((self._hours.sizes["time"], *values.shape[1:]), blank, values.dtype)
        spread[(cases or self.cases).hour] = values
        return spread

    def _tolerance(self, heights: int, own: int) -> Tolerance:
        if not self._used.effects and not self._used.has_sensor_errors:
            return AT_EVERY_HEIGHT
        at_own, hours = np.arange(heights) == own, self.cases.hour.size
        main_db = np.where(at_own, OWN_TOLERANCE_DB, OTHER_HEIGHTS_TOLERANCE_DB)
        if hours <= 2 * similar_hours.FIRST_HOURS:  # So short a record is solved in every hour.
            main_db[:] = 0
        other_db = np.where(at_own, OTHER_CASES_TOLERANCE_DB, np.inf)
        return Tolerance(
            lambda rows, _: np.where(rows[:, None] < hours, main_db, other_db),
            f"their tolerance, which is {OWN_TOLERANCE_DB:g} dB for the link itself",
        )

    def _of_effects(self, main_db: Floats, field_db: Mapping[str, Floats]) -> dict[str, xr.Variable]:
        """What each effect was in each hour, and the PE's loss before it was added."""
        used, link = self._used, self._solving.link
        if not used.effects:
            return {}
        before_db, so_far_db = [], main_db
        for name in used.effects:
            before_db.append(
                np.where(np.isnan(field_db[name]), main_db, field_db[name]) if name in field_db else so_far_db
            )
            so_far_db = so_far_db + self._absorbed_db.get(name, 0)
        hourly: dict[str, Any] = {}
        if "rough-sea" in used:
            hourly["sea_wind"] = self._on_time(self.cases.sea_wind_m_s, np.nan), "m/s", "Wind at 10 m"
        if "tide" in used:
            hourly["tide"] = self._on_time(self.cases.tide_m, np.nan), "m", "Sea level above its mean"
        if "gases" in used:
            hourly["gas_loss"] = self._absorbed_db["gases"] + own_gases_db(link), "dB", "Loss by gases"
        if "rain" in self._absorbed_db:
            hourly["rain_loss"] = self._absorbed_db["rain"], "dB", "Loss by the record's rain"
        return {name: described("time", *each) for name, each in hourly.items()} | effects.steps(
            used, before_db
        )


def _absorbed_db(link: Scenario, hours: xr.Dataset, used: Effects) -> dict[str, Floats]:
    """By effect. The hour's gases take the place of the scenario's, which the PE's loss already has."""
    absorbed_db = {}
    if "gases" in used:
        absorbed_db["gases"] = effects.gases_db(link, hours) - own_gases_db(link)
    if "rain" in used and used.rain_rate_001_mm_h is None:
        absorbed_db["rain"] = effects.rain_db(link, hours["rain_rate"].values)
    return absorbed_db
