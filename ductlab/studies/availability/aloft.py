"""The PE's loss in each profile of a record of the air aloft: soundings, or a weather model's times."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
import xarray as xr

from ductlab.studies.availability import effects
from ductlab.studies.availability.effects import Effects
from ductlab.studies.availability.record import Record, Request, loss_variables, own_gases_db, treatment
from ductlab.studies.availability.record_length import ENOUGH_SOLVED
from ductlab.studies.availability.statistics import FAILED, FLAGGED, SOLVED
from ductlab.studies.execution import running
from ductlab.studies.execution.outcome import Outcome, summarised, summarised_failures
from ductlab.studies.hourly.loss import seconds_per_hour, solve_heights, solve_hours
from pe_compare import methods
from seapath import InputError, Scenario
from seapath.arrays import Floats
from seapath.atmosphere.evaporation import Standard
from seapath.atmosphere.table import Table
from seapath.limits import time_limit_s
from seapath.notes import Note, info, warning
from seapath.readers.aloft import TimedProfile, is_aloft, profiles_in
from seapath.readers.reading import listed
from seapath.results import described

#: The time of a solve is estimated from about this many profiles.
_SAMPLE = 5
#: Below this, even an evaporation duct of 30 m traps nothing.
_LOWEST_TRAPPED_GHZ = 1.0


def holds_profiles(records: Sequence[xr.Dataset]) -> bool:
    """Whether the files are of the air aloft. They cannot be mixed with weather at the surface."""
    sources = {is_aloft(each): each.attrs.get("source", "unnamed") for each in records}
    if len(sources) > 1:
        raise InputError(
            f"{sources[True]} holds profiles, and {sources[False]} weather at the sea's surface. "
            "A study takes one kind: remove the other, and study it apart."
        )
    return True in sources


@dataclass(frozen=True)
class AloftRecord(Record):
    """The files' profiles in order of time, each with an evaporation duct of `duct_m` beneath it."""

    unseen = "the times between the profiles"
    lacking: ClassVar = {
        "rough-sea": "Profiles give no wind at sea, so the scenario's is used (sea.wind_speed_m_s).",
        "tide": "Profiles are solved at mean sea level.",
    }
    unused_options = (
        "duct_model",
        "wind_height_m",
        "air_height_m",
        "humidity_error_percent",
        "temperature_error_k",
    )

    files: Sequence[xr.Dataset]
    duct_m: float
    smoothing_m: float | None

    @cached_property
    def _profiles(self) -> list[TimedProfile]:
        return _joined(self.files)

    @cached_property
    def _usable(self) -> np.ndarray:
        return np.array([each.table is not None for each in self._profiles], bool)

    @cached_property
    def _rows(self) -> list[Floats]:
        """What `_solve_profile` needs, as the numbers from which a checkpoint is recognised."""
        if not self._usable.any():
            raise InputError(" ".join(["No profile can be used.", *self._problems()]))
        return [
            np.array([self.duct_m, self.smoothing_m or 0.0, *each.table.height_m, *each.table.m_units])
            for each in self._profiles
            if each.table
        ]

    @property
    def atmosphere(self) -> Standard:
        return Standard()

    def inputs(self) -> dict[str, Any]:
        return {"added_to_profiles": (self.duct_m, self.smoothing_m)}

    @property
    def hours(self) -> xr.Dataset:
        """The times, with the rain and the tide that such a record lacks."""
        times = np.array([each.time for each in self._profiles], "datetime64[s]")
        return xr.Dataset(
            dict.fromkeys(("rain_rate", "tide"), ("time", np.full(times.size, np.nan))), {"time": times}
        )

    def settings(self) -> dict[str, Any]:
        return {"record": "aloft", "interpolate": False, "evaporation_duct_height_m": self.duct_m}

    def _seconds_each(self, link: Scenario, heights_m: Floats) -> float:
        """A link that is too large in standard air is refused. A profile that is too large only fails."""
        standard_s, seconds = seconds_per_hour(link, heights_m), []
        for row in self._rows[:: len(self._rows) // _SAMPLE + 1]:
            with suppress(InputError):
                seconds.append(
                    methods.estimate_seconds("pe", link.updated({"atmosphere": _table(row)}), heights_m)
                )
        return float(np.mean([each for each in seconds if each <= time_limit_s(link)] or standard_s))

    def estimate_seconds(self, request: Request) -> float:
        if request.search:
            raise InputError(
                "The search of both masts needs weather at the sea's surface. Remove the masts' limits: "
                "a record of profiles still gives the availability by receiver height."
            )
        each_s = self._seconds_each(request.solving.link, request.heights_m)
        return running.wall_seconds(len(self._rows) * each_s)

    def solved(self, request: Request) -> tuple[dict[str, xr.Variable], list[Note]]:
        solving, used, heights_m = request.solving, request.used, request.heights_m
        link, usable = solving.link, self._usable
        own, each_s = int(heights_m.searchsorted(link.link.rx_height_m)), self._seconds_each(link, heights_m)
        waves = solve_hours(
            link,
            heights_m,
            self._rows,
            None,
            solving.scheduler,
            solving.checkpoint,
            _solve_profile,
            hour_s=each_s,
        )
        status, duct_m = np.full(usable.size, FLAGGED, object), np.full(usable.size, np.nan)
        status[usable] = np.where(waves.failed, FAILED, SOLVED)
        duct_m[usable] = np.where(waves.failed, np.nan, [_surface_duct_m(_table(row)) for row in self._rows])
        problem = np.array([each.problem for each in self._profiles], object)
        problem[status == FAILED] = [waves.notes[index][0].text for index in np.flatnonzero(waves.failed)]
        loss_db: np.ndarray = np.full((usable.size, heights_m.size), np.nan, np.float32)
        loss_db[usable] = waves.loss_db

        variables = {"problem": described("time", problem, "1", "Why the profile was not solved")}
        if used.effects:
            gases_db = _gases_db(link) * ("gases" in used)
            added_db = [gases_db * ("gases" in used.effects[:count]) for count in range(len(used.effects))]
            variables |= effects.steps(used, [loss_db[:, own] + each for each in added_db])
            loss_db += gases_db
        losses, blank = loss_variables(
            loss_db, own, status, duct_m, np.zeros_like(usable), request.with_scatter
        )
        told = [note for each in self._profiles for note in each.notes] + [
            n for each in waves.notes for n in each
        ]
        notes = [
            *self._limits(used),
            self._evaporation_duct(link),
            *self._problems(),
            *summarised(told, "profile"),
            *treatment(status, blank, "profile"),
            *effects.notes(link, self.hours, used),
        ]
        return variables | losses, notes

    def _problems(self) -> list[Note]:
        problems = summarised_failures((each.problem for each in self._profiles), "profile")
        # The commonest speaks for them all.
        warnings = int(self._usable.mean() < ENOUGH_SOLVED)
        return [
            (warning if rank < warnings else info)("profile-unusable", f"Left out: {each}")
            for rank, each in enumerate(problems)
        ]

    def _evaporation_duct(self, link: Scenario) -> Note:
        unresolved = "Soundings and model levels do not resolve the evaporation duct"
        if self.duct_m:
            joined = f"One of {self.duct_m:g} m is joined to every profile, though a real one varies."
            return info("evaporation-duct-constant", f"{unresolved}. {joined}")
        tell = warning if link.link.frequency_ghz >= _LOWEST_TRAPPED_GHZ else info
        advice = "Give the height of an added evaporation duct, or run a second study on a buoy's record."
        return tell(
            "no-evaporation-duct", f"{unresolved}, which often decides the loss. None is used. {advice}"
        )

    def _limits(self, used: Effects) -> Iterator[Note]:
        if len(stations := sorted({each.station for each in self._profiles if each.table} - {""})) > 1:
            mixed = f"The profiles are from {len(stations)} stations: {listed(stations)}."
            yield warning("mixed-stations", f"{mixed} Use only those that stand for this path.")
        if undated := sum(np.isnat(each.time) for each in self._profiles):
            yield info("profiles-undated", f"Profiles with no date are in no month's figures: {undated:,}.")
        if repeats := sum(file.sizes["time"] for file in self.files) - len(self._profiles):
            yield info("profiles-repeated", f"Repeats of another profile are left out: {repeats:,}.")
        if "gases" in used:
            yield info(
                "gases-constant", "The gases are those of the scenario's air (absorption), at all times."
            )


def _joined(records: Sequence[xr.Dataset]) -> list[TimedProfile]:
    """Each launch once, from the first file in which it can be used.

    Within a file, or without a date, a repeat must have the same levels too.
    """
    launches: dict[object, list[TimedProfile]] = {}
    for file in records:
        own: dict[object, dict[object, TimedProfile]] = {}
        for each in profiles_in(file):
            when = (each.table or object()) if np.isnat(each.time) else each.time
            own.setdefault((each.station, when), {}).setdefault(each.table, each)
        for key, found in own.items():
            if not any(each.table for each in launches.get(key, ())):
                launches[key] = list(found.values())
    profiles = [each for found in launches.values() for each in found]
    order = np.argsort(np.array([each.time for each in profiles], "datetime64[s]"), kind="stable")
    return [profiles[index] for index in order]


def _table(row: Sequence[float] | Floats) -> Table:
    duct_m, smoothing_m, *levels = map(float, row)
    half = len(levels) // 2
    return Table(
        height_m=tuple(levels[:half]),
        m_units=tuple(levels[half:]),
        evaporation_duct_height_m=duct_m,
        smoothing_m=smoothing_m or None,
    )


def _solve_profile(link: Scenario, heights_m: Floats, row: Sequence[float]) -> Outcome:
    return solve_heights(link.updated({"atmosphere": _table(row)}), heights_m)


def _surface_duct_m(table: Table) -> float:
    """The top of the duct that reaches the sea, which is where M is least. It is 0 if there is none."""
    profile = table.profile()
    return float(profile.monotonic_bases_m[profile.m_units(profile.monotonic_bases_m).argmin()])


def _gases_db(link: Scenario) -> float:
    """What the scenario's gases would add to the PE's loss, which has them only if its absorption is on."""
    return own_gases_db(link.updated({"absorption.enabled": True})) - own_gases_db(link)
