"""The PE's cases for a record: each hour's air, with its sea, its tide and a transmitter height."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

import numpy as np
import xarray as xr

from ductlab.studies.availability import effects
from ductlab.studies.availability.effects import Effects
from ductlab.studies.execution.outcome import Outcome
from ductlab.studies.hourly.air import HourlyAir, changes_of
from ductlab.studies.hourly.loss import HourlyLoss, solve_heights, solve_hours
from ductlab.studies.hourly.similar_hours import Tolerance
from seapath import Scenario
from seapath.arrays import Floats
from seapath.atmosphere.profile import STANDARD_GRADIENT
from seapath.atmosphere.weather import Weather
from seapath.errors import TooLargeError
from seapath.link import Link
from seapath.readers.weather import NEEDED, WEATHER_KEYS
from seapath.schema.fields import keys_of
from seapath.sea import RMS_HEIGHT_PER_WIND_SQUARED, Sea

#: Cases × heights. Two arrays of them, and their working copies, take about 2 GB.
MAX_VALUES = 150_000_000
_CREST_IN_RMS = 2.0
_, _STRONGEST_WIND_M_S = keys_of(Sea)["wind_speed_m_s"].limits or (0, 0)
_LOWEST_ANTENNA_M, _ = keys_of(Link)["rx_height_m"].limits or (0, 0)


@dataclass(frozen=True)
class Cases:
    """One for each hour whose duct can be believed. `hour` is its place in the record."""

    hour: np.ndarray
    weather: Floats
    shapes: Floats
    sea_wind_m_s: Floats
    tide_m: Floats
    tx_height_m: Floats

    @classmethod
    def of(cls, link: Scenario, hours: xr.Dataset, used: Effects) -> tuple[Self, HourlyAir, np.ndarray]:
        """Also the air of the hours that have a complete record, and their places."""
        assert isinstance(link.atmosphere, Weather)
        complete = complete_hours(hours)
        weather = np.column_stack([hours[name].values[complete] for name in WEATHER_KEYS])
        air = HourlyAir.of(link.atmosphere, weather)
        believed = np.isfinite(air.duct_height_m)
        hour = complete[believed]
        wind_m_s, tide_m, tx_m = (
            np.full(hour.size, each) for each in (link.sea.wind_speed_m_s, 0.0, link.link.tx_height_m)
        )
        if "rough-sea" in used:
            wind_m_s = np.minimum(air.wind_10_m_s[believed], _STRONGEST_WIND_M_S)
        if "tide" in used:
            tide_m = np.nan_to_num(effects.tide_m(link, hours))[hour]
        return cls(hour, weather[believed], air.shapes[believed], wind_m_s, tide_m, tx_m), air, complete

    def changed(self, **values: float) -> Self:
        """With these the same in every hour."""
        columns: dict[str, Any] = {name: np.full(self.hour.size, value) for name, value in values.items()}
        return replace(self, **columns)

    def taken(self, which: np.ndarray | slice) -> Self:
        return type(self)(*(column[which] for column in vars(self).values()))


def complete_hours(hours: xr.Dataset) -> np.ndarray:
    return np.flatnonzero(np.all([hours[name].notnull() for name in NEEDED], axis=0))


def check_size(cases: int, heights: int) -> None:
    if cases * heights > MAX_VALUES:
        raise TooLargeError(
            f"With its effects the study has {cases:,} cases at {heights} heights, and the limit is "
            f"{MAX_VALUES:,} values; use fewer years."
        )


@dataclass(frozen=True)
class Solving:
    """Where and how a study's cases are solved."""

    link: Scenario
    interpolate: bool
    scheduler: str | None
    checkpoint: Path | None

    def solve(self, groups: Sequence[Cases], heights_m: Floats, tolerance: Tolerance) -> HourlyLoss:
        """The groups one after another. Solved together, each helps to interpolate the rest."""
        cases = Cases(*map(np.concatenate, zip(*(vars(group).values() for group in groups), strict=True)))
        rows = np.column_stack([cases.weather, cases.sea_wind_m_s, cases.tide_m, cases.tx_height_m])
        # A metre of wave crest, tide or mast counts as the change in M over that metre of standard air.
        crests_m = _CREST_IN_RMS * RMS_HEIGHT_PER_WIND_SQUARED * cases.sea_wind_m_s**2
        lengths_m = [crests_m, cases.tide_m, cases.tx_height_m]
        varied = [STANDARD_GRADIENT * each for each in lengths_m if np.unique(each).size > 1]
        shapes = np.column_stack([cases.shapes, *varied]) if self.interpolate else None
        return solve_hours(
            self.link, heights_m, rows, shapes, self.scheduler, self.checkpoint, _solve_case, tolerance
        )


def _solve_case(link: Scenario, heights_m: Floats, row: Sequence[float]) -> Outcome:
    *weather, wind_m_s, tide_m, tx_m = row
    changes: dict[str, Any] = {**changes_of(weather), "sea.wind_speed_m_s": wind_m_s}
    terrain = link.terrain
    if tide_m and terrain.present:
        land_m = terrain.points_m[1]
        lowered_m = np.where(land_m > 0, np.maximum(land_m - tide_m, 0), 0).tolist()
        terrain = type(terrain)(**dict(terrain) | {"height_m": lowered_m})
        changes |= terrain.as_changes()

    def drop_m(end: str, range_m: float) -> float:
        """What the tide takes from an antenna's height. A mast on land sinks with its ground."""
        sunk_m = link.terrain.ground_height_m(range_m) - terrain.ground_height_m(range_m)
        on_ground = link.link.heights_above == "ground"
        return 0.0 if link.motion.floats(end) and not sunk_m else tide_m - on_ground * float(sunk_m)

    changes["link.tx_height_m"] = tx_m - drop_m("transmitter", 0.0)
    heights_m = heights_m - drop_m("receiver", 1000 * link.range.stop_km)
    outcome = solve_heights(link.updated(changes), np.maximum(heights_m, _LOWEST_ANTENNA_M))
    flooded = heights_m < _LOWEST_ANTENNA_M
    return replace(outcome, values=np.where(flooded, np.nan, outcome.values))
