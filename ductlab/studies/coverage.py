"""Path loss all round a transmitter, as one link on each bearing."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

import numpy as np
import xarray as xr

from ductlab.studies.coverage_result import (
    dataset,
    failure_notes,
    ground_map,
    radial_scenario,
    study_notes,
    with_budget,
)
from ductlab.studies.execution import running
from ductlab.studies.execution.outcome import Outcome, summarised
from ductlab.studies.radials import centre_of, checked_azimuths, radial_link
from pe_compare import methods as register
from seapath import InputError, Scenario, progress
from seapath.arrays import Floats
from seapath.errors import TooLargeError
from seapath.limits import LONGEST_SOLVE_S
from seapath.readers.elevation import ElevationModel
from seapath.readers.elevation.cutting import GroundProfile, cut_ground
from seapath.readers.elevation.path import GapChoices
from seapath.readers.reading import Choice, listed
from seapath.results import notes_of, provenance

__all__ = ["ALL_ROUND", "coverage", "estimate_seconds", "gap_choices", "radial_scenario", "with_budget"]

ALL_ROUND = tuple(range(360))
MAX_VALUES = 20_000_000
_ESTIMATED_RADIALS = 12
#: What it takes to cut one radial's ground.
_CUTTING_S = 0.005

Azimuths = Sequence[float] | Floats
Choices = Mapping[str, object] | None
_Job = tuple[float, Floats, Floats]


def coverage(
    scenario: Scenario,
    model: ElevationModel,
    azimuths_deg: Azimuths = ALL_ROUND,
    method: str = "total",
    *,
    choices: Choices = None,
    scheduler: str | None = None,
    checkpoint: Path | None = None,
) -> xr.Dataset:
    """Path loss on (azimuth, range), with each radial's ground and a map of the ground.

    `choices` are those of `terrain_between`. `scheduler` and `checkpoint` are as for a sweep.
    """
    azimuths, method, gaps = _checked(scenario, model, azimuths_deg, method, choices)
    grounds = _grounds(scenario, model, azimuths, gaps)
    heights = ground_map(scenario, model)
    jobs, radials_of = _distinct(azimuths, grounds)
    digest = hashlib.sha256(b"".join(each.tobytes() for job in jobs for each in job[1:])).hexdigest()
    identity = json.dumps(["coverage", scenario.to_toml(), method, digest])
    seconds = [_mean_seconds(scenario, method, jobs)] * len(jobs)

    loss_db = np.full((azimuths.size, scenario.range.count), np.nan, np.float32)
    failures = np.full(azimuths.size, "", object)
    notes: list[tuple[str, ...]] = [()] * azimuths.size

    def keep(number: int, outcome: Outcome) -> None:
        for radial in radials_of[number]:
            loss_db[radial], failures[radial] = outcome.values[0], outcome.failures[0]
            notes[radial] = outcome.notes

    work = running.Work(partial(_solve, scenario, method), jobs, seconds, identity)
    running.run(work, keep, scheduler, checkpoint)

    told = [*failure_notes(failures), *study_notes(scenario, azimuths, grounds, gaps)]
    label = register.METHODS[method].label
    told += summarised((f"{label}: {note}" for radial in notes for note in radial), "radial")
    settings = {"method": method, "elevation": model.described(), "distinct_radials": len(jobs)}
    result = dataset(scenario, azimuths, loss_db, failures, grounds).assign(ground_height=heights)
    return result.assign_attrs(study="coverage", **provenance(scenario, settings, told))


def estimate_seconds(
    scenario: Scenario,
    model: ElevationModel,
    azimuths_deg: Azimuths = ALL_ROUND,
    method: str = "total",
    *,
    choices: Choices = None,
) -> float:
    """Roughly how long `coverage` takes on this machine, from a few radials. It refuses the same input."""
    azimuths, method, gaps = _checked(scenario, model, azimuths_deg, method, choices)
    few = azimuths[_spread(azimuths.size)]
    jobs, _ = _distinct(few, _grounds(scenario, model, few, gaps))
    over_land = sum(bool(height_m.any()) for *_, height_m in jobs)
    count = over_land * azimuths.size / few.size + len(jobs) - over_land
    return azimuths.size * _CUTTING_S + running.wall_seconds(count * _mean_seconds(scenario, method, jobs))


def gap_choices(scenario: Scenario, model: ElevationModel, choices: Choices = None) -> tuple[Choice, ...]:
    """What the user may say of ground that has no data. Raises `NeedsChoice` as `coverage` would."""
    return GapChoices(model, {"transmitter": centre_of(scenario)}, choices).log.choices


def _checked(
    scenario: Scenario, model: ElevationModel, azimuths_deg: Azimuths, method: str, choices: Choices
) -> tuple[Floats, str, GapChoices]:
    azimuths, (method, *others) = checked_azimuths(azimuths_deg), register.checked(method)
    if others:
        raise InputError(f"Coverage takes one method; got {listed([method, *others])}.")
    if (values := azimuths.size * scenario.range.count) > MAX_VALUES:
        raise TooLargeError(
            f"This coverage has {values:,} values, and the limit is {MAX_VALUES:,}; "
            "raise range.step_m, or take fewer azimuths."
        )
    gaps = GapChoices(model, {"transmitter": centre_of(scenario)}, choices)
    (first,) = _grounds(scenario, model, azimuths[:1], gaps)
    radial_link(scenario, azimuths[0], first.range_m, first.height_m)  # refuses a transmitter underground
    return azimuths, method, gaps


def _grounds(
    base: Scenario, model: ElevationModel, azimuths: Floats, gaps: GapChoices
) -> list[GroundProfile]:
    grounds, length_m = [], round(1000 * base.range.stop_km, 3)
    for azimuth in azimuths.tolist():
        progress.report(0)
        with progress.listening(None):
            grounds.append(cut_ground(model, centre_of(base), azimuth, length_m, gaps.bridge))
    return grounds


def _distinct(azimuths: Floats, grounds: Sequence[GroundProfile]) -> tuple[list[_Job], list[list[int]]]:
    """A job for each different ground, and the radials that share it, as those over open sea do."""
    shared: dict[bytes, list[int]] = {}
    for radial, ground in enumerate(grounds):
        shared.setdefault(ground.range_m.tobytes() + ground.height_m.tobytes(), []).append(radial)
    firsts = [radials[0] for radials in shared.values()]
    return [(azimuths[i], grounds[i].range_m, grounds[i].height_m) for i in firsts], list(shared.values())


def _spread(count: int) -> np.ndarray:
    return np.unique(np.arange(_ESTIMATED_RADIALS) * count // _ESTIMATED_RADIALS)


def _mean_seconds(base: Scenario, method: str, jobs: Sequence[_Job]) -> float:
    seconds = []
    for index in _spread(len(jobs)):
        try:
            seconds.append(register.estimate_seconds(method, radial_link(base, *jobs[index])))
        except InputError:
            seconds.append(0.0)
    return float(np.mean([0.0 if each > LONGEST_SOLVE_S else each for each in seconds]))  # refused at once


def _solve(base: Scenario, method: str, job: _Job) -> Outcome:
    result = register.solve(method, radial_link(base, *job))
    return Outcome(result["path_loss"].values[None].astype(np.float32), notes=tuple(notes_of(result)))
