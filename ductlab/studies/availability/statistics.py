"""How much of the time a link works, from its loss in each hour and its budget."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import xarray as xr
from scipy.optimize import bisect

from ductlab.studies.availability import masts, outages, scatter
from ductlab.studies.availability.effects import Effects
from ductlab.studies.availability.record_length import RecordLength
from ductlab.studies.availability.variation import Variation
from seapath import Scenario
from seapath.arrays import Floats
from seapath.link import Budget
from seapath.notes import Note, info, warning
from seapath.results import described, note_attributes, notes_of, scenario_of, settings_of

SOLVED, MISSING, FLAGGED, FAILED = STATUSES = ("solved", "missing", "flagged", "failed")
#: The shares of the time for which the loss that is not exceeded is given.
PERCENTS = (50.0, 90.0, 99.0, 99.9, 99.99)
#: A record of the air aloft has the ducts that cause interference, so it gives the low end too.
LOW_PERCENTS = (0.01, 0.1, 1.0, 10.0)
#: Starts the code of each note that a new budget makes out of date.
_PREFIX = "hourly-"
#: Beyond any loss that a method gives.
_HIGHEST_LOSS_DB = 600.0
_LEVEL_TOLERANCE_DB = 0.005
#: The rate for 0.01 % of the year on a temperate coast, to tell whether leaving rain out matters.
_TEMPERATE_RAIN_MM_H = 40.0
#: An effect that is left out is warned of if it would add this share to the time down.
_NOTICEABLE = 0.1


def is_of_profiles(result: xr.Dataset) -> bool:
    """Whether the study's record was of the air aloft."""
    return settings_of(result).get("record") == "aloft"


def with_budget(result: xr.Dataset, budget: Budget) -> xr.Dataset:
    """An availability or climate study with the figures of this budget. Nothing is solved again."""
    scenario, used = scenario_of(result).updated({"budget": budget.model_dump()}), Effects.of(result)
    told = [note for note in notes_of(result) if not note.code.startswith(_PREFIX)]
    result = result.assign_attrs(scenario=scenario.to_toml(), **note_attributes(told))
    result, notes = masts.for_budget(result, scenario.budget)
    if "pe_loss" in result:
        result = scatter.with_scatter(result, scenario, used)
        notes += scatter.notes(result, scenario, used)
    link = _Link(result, scenario, used)
    notes += [*link.length.notes(link.percents), *link.omissions(), *budget.notes()]
    notes = [Note(_PREFIX + note.code, note.severity, note) for note in notes]
    variables = (
        link.of_year() | link.by_month() | link.by_height() | link.of_outages() | link.levels() | link.costs()
    )
    result = result.drop_dims(["month", "percent"], errors="ignore").assign(variables)
    return result.assign_attrs(note_attributes([*told, *notes]))


@dataclass(frozen=True)
class _Link:
    """Arrays on time hold the solved hours alone, unless they are a result's variable."""

    result: xr.Dataset
    scenario: Scenario
    used: Effects

    @cached_property
    def solved(self) -> np.ndarray:
        return self.result["status"].values == SOLVED

    @cached_property
    def length(self) -> RecordLength:
        time = self.result["time"]
        month = time.dt.month.fillna(0).values.astype(int)
        return RecordLength(time.values, self.solved, month, is_of_profiles(self.result))

    @property
    def percents(self) -> tuple[float, ...]:
        return LOW_PERCENTS + PERCENTS if is_of_profiles(self.result) else PERCENTS

    @property
    def limit_db(self) -> float:
        return self.scenario.budget.max_path_loss_db

    def variation(self, used: Effects) -> Variation:
        return Variation.of(scatter.scatter_link(self.scenario, used), used)

    def scatter_db(self, used: Effects) -> Floats:
        """At the link's own receiver, in all the hours."""
        heights_m = np.array([self.scenario.link.rx_height_m])
        return scatter.scatter_db(self.result, self.scenario, used, heights_m)[:, 0]

    @cached_property
    def pe_db(self) -> Floats:
        """On (hour, height), and inf under its floor."""
        if "pe_loss" not in self.result:
            return self.result["path_loss_by_height"].values[self.solved]
        return np.where(self.result["below_floor"], np.inf, self.result["pe_loss"])[self.solved]

    @cached_property
    def own(self) -> int:
        return int(self.result["rx_height"].values.searchsorted(self.scenario.link.rx_height_m))

    @cached_property
    def losses_db(self) -> tuple[Floats, Floats]:
        """The PE's and the scatter's, at the link's own receiver."""
        return self.pe_db[:, self.own], self.scatter_db(self.used)[self.solved]

    @cached_property
    def outage(self) -> Floats:
        return self.variation(self.used).outage(*self.losses_db, self.limit_db)

    @cached_property
    def down(self) -> np.ndarray:
        """Whether the hour's own loss, without what varies about it, is too much."""
        return Variation().outage(*self.losses_db, self.limit_db) > 0

    def percent_up(self, hours_down: Floats | float) -> Floats:
        return _percent(self.outage.size - np.asarray(hours_down), self.outage.size)

    def on_time(self, values: np.ndarray, blank: object) -> np.ndarray:
        spread = np.full(self.solved.size, blank, values.dtype)
        spread[self.solved] = values
        return spread

    def of_year(self) -> dict[str, xr.Variable]:
        readings = [self.outage]
        if "pe_loss_with_sensor_error" in self.result:
            variation, scatter_db = self.variation(self.used), self.scatter_db(self.used)
            for pe_db in self.result["pe_loss_with_sensor_error"].values:
                readings.append(variation.outage(pe_db, scatter_db, self.limit_db)[~np.isnan(pe_db)])
        least_up, least_down = (
            min((1 - each).sum() for each in readings),
            min(each.sum() for each in readings),
        )
        figures = {
            "availability": (self.percent_up(self.outage.sum()), "Availability in the solved hours"),
            "availability_lower_bound": (
                _percent(least_up, self.solved.size),
                "With every unsolved hour down, and any sensor error against the link",
            ),
            "availability_upper_bound": (
                100 - _percent(least_down, self.solved.size),
                "With every unsolved hour up, and any sensor error for the link",
            ),
        }
        if "fading" in self.used:
            rayleigh = replace(self.variation(self.used), fading_share=1.0)
            hours_down = rayleigh.hours_down(*self.losses_db, self.limit_db)
            figures["rayleigh_availability"] = self.percent_up(hours_down), "If the ducted field faded fully"
        return {name: described((), value, "%", text) for name, (value, text) in figures.items()} | {
            "max_path_loss": described((), self.limit_db, "dB", "Link budget: the greatest path loss"),
            "outage_share": described(
                "time",
                self.on_time(self.outage.astype(np.float32), np.nan),
                "1",
                "Share of the hour that is down",
            ),
        }

    def by_month(self) -> dict[str, xr.Variable]:
        months = np.setdiff1d(self.length.month, 0)
        in_month = self.length.month[self.solved] == months[:, None]
        hours = in_month.sum(axis=1)
        percent = _percent(in_month @ (1 - self.outage), hours)
        full = np.isin(months, self.length.full_months)
        worst, month = min(zip(percent[full], months[full], strict=True), default=(np.nan, np.nan))
        return {
            "month": described("month", months, "1", "Month of the year"),
            "monthly_availability": described("month", percent, "%", "Availability by month"),
            "monthly_solved_hours": described("month", hours, "1", "Solved hours in the month"),
            "worst_month_availability": described((), worst, "%", "Availability in the worst month"),
            "worst_month": described((), float(month), "1", "The worst month of the year"),
        }

    def by_height(self) -> dict[str, xr.Variable]:
        heights_m, variation = self.result["rx_height"].values, self.variation(self.used)
        scatter_db = scatter.scatter_db(self.result, self.scenario, self.used, heights_m)[self.solved]
        down = np.array(
            [
                variation.hours_down(*each, self.limit_db)
                for each in zip(self.pe_db.T, scatter_db.T, strict=True)
            ]
        )
        down[self.own] = self.outage.sum()
        loss_db, best_m = self.result["path_loss_by_height"].values[self.solved], np.nan
        if np.isfinite(loss_db).any():
            best_m = heights_m[masts.ranked(down, loss_db.mean(axis=0, dtype=float))[0]]
        return {
            "availability_by_height": described(
                "rx_height", self.percent_up(down), "%", "Availability by receiver height"
            ),
            "best_rx_height": described((), best_m, "m", "Receiver height with the best availability"),
        }

    def of_outages(self) -> dict[str, xr.Variable]:
        down = self.on_time(self.down, False)
        _, hours = outages.spells(self.length.times, down)
        count, longest = (hours.size, hours.max(initial=0)) if self.length.shows_outages else (np.nan, np.nan)
        return {
            "down": described("time", down, "1", "The hour is solved, and its path loss is too much"),
            "outage_count": described((), float(count), "1", "Outages of an hour or more"),
            "longest_outage": described((), float(longest), "h", "Longest outage"),
        }

    def levels(self) -> dict[str, xr.Variable]:
        variation = self.variation(self.used)

        def level_db(percent: float) -> float:
            allowed = self.outage.size * (100 - percent) / 100

            def fails(limit_db: float) -> float:
                return 1 if variation.hours_down(*self.losses_db, limit_db) > allowed + 1e-9 else -1

            if not self.length.gives_level(percent) or fails(_HIGHEST_LOSS_DB) > 0:
                return np.nan
            # Rounded up, so that a budget for this loss does give the availability.
            return bisect(fails, 0, _HIGHEST_LOSS_DB, xtol=_LEVEL_TOLERANCE_DB) + _LEVEL_TOLERANCE_DB

        loss_db = np.array(list(map(level_db, self.percents)))
        return {
            "percent": described("percent", self.percents, "%", "Share of the time"),
            "loss_not_exceeded": described("percent", loss_db, "dB", "Loss that is not exceeded"),
            "fade_margin": described(
                "percent", loss_db - loss_db[self.percents.index(50)], "dB", "That loss less the median"
            ),
        }

    def costs(self) -> dict[str, xr.Variable]:
        """Each effect is added to those before it, so the costs add up to the whole."""
        if not self.used.effects:
            return {}
        hours_down, down = [], []
        for count, pe_db in enumerate(self.result["pe_loss_before"].values):
            so_far = replace(self.used, effects=self.used.effects[:count])
            losses_db = pe_db[self.solved], self.scatter_db(so_far)[self.solved]
            hours_down.append(self.variation(so_far).outage(*losses_db, self.limit_db).sum())
            down.append(Variation().outage(*losses_db, self.limit_db) > 0)
        percent = self.percent_up(np.array([*hours_down, self.outage.sum()]))
        # Whether each hour is down at this step and at all later ones.
        stays_down = np.logical_and.accumulate([self.down, *down[::-1]])[::-1]
        return {
            "availability_without_effects": described((), percent[0], "%", "Availability with no effects"),
            "effect_cost": described(
                "effect", -np.diff(percent), "%", "Points of availability that it costs"
            ),
            "effect_hours_down": described(
                "effect", np.diff(stays_down.sum(axis=1)), "h", "Hours down that it causes"
            ),
        }

    def omissions(self) -> Iterator[Note]:
        if "fading" in self.used:
            k_db = self.used.rice_k_db
            assumed = (
                "steady within each hour" if k_db is None else f"fading with a Rice factor of {k_db:g} dB"
            )
            yield info(
                "fading-assumed", f"No standard gives a ducted field's fast fading. It is taken as {assumed}."
            )
        if "rain" in self.used and self.used.rain_rate_001_mm_h:
            yield info("rain-by-year", "Rain is spread evenly over the months, and is in no outage's length.")
        if "rain" not in self.used and not self.scenario.absorption.raining and self.solved.any():
            wet = replace(
                self.used, effects=(*self.used.effects, "rain"), rain_rate_001_mm_h=_TEMPERATE_RAIN_MM_H
            )
            added = self.variation(wet).outage(*self.losses_db, self.limit_db).sum() - self.outage.sum()
            if added > _NOTICEABLE * self.outage.sum() and (points := 100 * added / self.outage.size) > 0.001:
                text = f"Rain is left out, and a temperate coast's would cost about {points:.2g} points."
                yield warning(
                    "rain-matters", f"{text} Add the effect rain, with the rain rate for 0.01 % of the year."
                )


def _percent(part: Floats | float, whole: np.ndarray | int) -> Floats:
    """NaN where the whole is 0."""
    return 100 * np.asarray(part) / np.where(whole, whole, np.nan)
