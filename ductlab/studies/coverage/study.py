"""Path loss all round a transmitter, as one link on each bearing."""

import hashlib
import json
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, ClassVar

import numpy as np
import xarray as xr
from pydantic import model_validator

from ductlab.studies.base import PageInputs, Study
from ductlab.studies.coverage.radials import centre_of, checked_azimuths, radial_link
from ductlab.studies.coverage.result import dataset, ground_map, study_notes, with_budget
from ductlab.studies.execution import running
from ductlab.studies.execution.outcome import Outcome, failure_notes, seconds_unless_refused, summarised
from ductlab.studies.options import (
    VALUES_HELP,
    Checkpoint,
    OnCommand,
    OneMethod,
    OnPage,
    ScenarioOption,
    Scheduler,
    Values,
    method_choices,
)
from pe_compare import methods as register
from pe_compare.methods import METHODS, labelled
from pe_compare.total.scatter import below_floor
from seapath import InputError, Scenario, progress
from seapath.arrays import Floats
from seapath.errors import TooLargeError
from seapath.glossary import defined
from seapath.notes import Note
from seapath.readers.elevation import ElevationModel, open_elevation
from seapath.readers.elevation.cutting import GroundProfile, cut_ground
from seapath.readers.elevation.named import NO_RECEIVER
from seapath.readers.elevation.path import GapChoices
from seapath.results import notes_of, provenance
from seapath.scenario_file import models_named_by
from seapath.schema.fields import option
from seapath.schema.values import typed_number

MAX_VALUES = 20_000_000
_ESTIMATED_RADIALS = 12
#: What it takes to cut one radial's ground.
_CUTTING_S = 0.005

_Job = tuple[float, Floats, Floats]


class Coverage(Study):
    """Find the loss in every direction from the transmitter's site.

    Other keywords answer questions about the elevation models, as for `read_elevation`.

    Returns
    -------
    xarray.Dataset
        `path_loss` and `propagation_factor` (dB) on (`azimuth`, `range`), in degrees and m. `reach` (m) is
        the last range at which the budget holds. A radial that fails is NaN, and has its reason in `failure`.
        Where `below_floor` is true the field is too weak to compute: the loss is NaN, and the link fails.

    Examples
    --------
    >>> import ductlab
    >>> link = ductlab.Scenario.from_file(ductlab.EXAMPLES / "islands.toml")
    >>> around = ductlab.coverage(link, ductlab.EXAMPLES / "islands.nc", azimuths_deg=[90, 180])
    >>> around.path_loss.sel(range=10_000, method="nearest").values.round().tolist()
    [120.0, 112.0]
    """

    tab, label, live = "Map", "Coverage", False
    other_settings: ClassVar = {"radius_km": ""}
    suffixes = (".nc", ".tif", ".tiff", ".csv")
    aliases: ClassVar = {"model": "dem"}

    scenario: ScenarioOption
    dem: Annotated[ElevationModel, OnCommand(list[Path], from_scenario=True)] = option(
        ...,
        "Elevation model",
        defined("Elevation model", "Give one or more files. The command's default is the scenario's."),
    )
    azimuths_deg: Annotated[
        Values, OnPage("azimuths", default="0:355:5"), OnCommand(flags=("--azimuths",))
    ] = option(range(360), "Azimuths (°)", f"Clockwise from true north. {VALUES_HELP}")
    method: Annotated[
        OneMethod,
        OnPage("coverage_method", method_choices(lambda each: each.over_terrain)),
        OnCommand(flags=("--method", "--methods")),
    ] = option("total", "Method", f"One of {', '.join(METHODS)}.")
    choices: Annotated[dict[str, Any], OnCommand(None)] = option(
        {}, "Ground with no data", "Answers to the readers' questions."
    )
    scheduler: Scheduler
    checkpoint: Checkpoint

    @model_validator(mode="before")
    @classmethod
    def _open_models(cls, values: dict[str, Any]) -> dict[str, Any]:
        own = {name: value for name, value in values.items() if name in cls.model_fields}
        own["choices"] = dict(own.get("choices") or {}) | {
            name: values[name] for name in values.keys() - own.keys()
        }
        if not own.get("dem"):
            raise InputError("Coverage needs elevation models: give --dem, or name them as terrain.path.")
        if not isinstance(dem := own["dem"], ElevationModel):
            own["dem"] = open_elevation([dem] if isinstance(dem, str | PathLike) else dem, own["choices"])
        return own

    @classmethod
    def given_by_page(cls, page: PageInputs) -> dict[str, Any]:
        model = page.elevation or (page.saved_checksum and ElevationModel((), checksum=page.saved_checksum))
        if not (model and page.scenario.sites.tx):
            raise InputError(
                "Coverage needs the transmitter's position, under Path, and an elevation model from the "
                "Files tab. Or use the made-up islands."
            )
        radius_km = typed_number(page.settings["radius_km"])
        scenario = page.scenario.updated({"range.stop_km": radius_km} if radius_km else {})
        return {"scenario": scenario, "dem": model, "choices": page.gap_answers}

    @classmethod
    def given_by_file(cls, path: Any, load: Callable[[], Scenario]) -> dict[str, Any]:
        named, choices = models_named_by(path)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", NO_RECEIVER)
            return {"scenario": load(), "dem": named, "choices": choices}

    def reads(self, key: str) -> bool:
        own_ground = key.startswith(("sites.rx", "terrain")) and key != "terrain.ground"
        return super().reads(key) and not own_ground

    def inputs(self) -> dict[str, Any]:
        return super().inputs() | {
            "dem": self.dem.checksum,
            "azimuths_deg": checked_azimuths(self.azimuths_deg),
        }

    @classmethod
    def redrawn(cls, result: xr.Dataset, scenario: Scenario) -> xr.Dataset:
        redrawn = with_budget(result, scenario.budget)
        return result if redrawn is None else redrawn

    def _checked(self) -> tuple[Floats, GapChoices]:
        if not self.dem.tiles:
            raise InputError(
                "A saved study does not hold its elevation model. Add it again on the Files tab."
            )
        scenario, model, azimuths, choices = (
            self.scenario,
            self.dem,
            checked_azimuths(self.azimuths_deg),
            self.choices,
        )
        if (values := azimuths.size * scenario.range.count) > MAX_VALUES:
            raise TooLargeError(
                f"This coverage has {values:,} values, and the limit is {MAX_VALUES:,}; "
                "raise range.step_m, or take fewer azimuths."
            )
        gaps = GapChoices(model, {"transmitter": centre_of(scenario)}, choices)
        (first,) = _grounds(scenario, model, azimuths[:1], gaps)
        radial_link(scenario, azimuths[0], first.range_m, first.height_m)  # refuses a transmitter underground
        return azimuths, gaps

    def estimate_seconds(self) -> float:
        scenario, model, method, (azimuths, gaps) = self.scenario, self.dem, self.method, self._checked()
        few = azimuths[_spread(azimuths.size)]
        jobs, _ = _distinct(few, _grounds(scenario, model, few, gaps))
        over_land = sum(bool(height_m.any()) for *_, height_m in jobs)
        count = over_land * azimuths.size / few.size + len(jobs) - over_land
        return azimuths.size * _CUTTING_S + running.wall_seconds(
            count * _mean_seconds(scenario, method, jobs)
        )

    def compute(self) -> xr.Dataset:
        scenario, model, method, (azimuths, gaps) = self.scenario, self.dem, self.method, self._checked()
        grounds = _grounds(scenario, model, azimuths, gaps)
        heights = ground_map(scenario, model)
        jobs, radials_of = _distinct(azimuths, grounds)
        digest = hashlib.sha256(b"".join(each.tobytes() for job in jobs for each in job[1:])).hexdigest()
        identity = json.dumps(["coverage", scenario.to_toml(), method, digest])
        seconds = [_mean_seconds(scenario, method, jobs)] * len(jobs)

        loss_db = np.full((azimuths.size, scenario.range.count), np.nan, np.float32)
        failures = np.full(azimuths.size, "", object)
        notes: list[tuple[Note, ...]] = [()] * azimuths.size

        def keep(number: int, outcome: Outcome) -> None:
            for radial in radials_of[number]:
                loss_db[radial], failures[radial] = outcome.values[0], outcome.failures[0]
                notes[radial] = outcome.notes

        work = running.Work(partial(_solve, scenario, method), jobs, seconds, identity)
        running.run(work, keep, self.scheduler, self.checkpoint)

        told = [*failure_notes(failures[None], "radial"), *study_notes(scenario, azimuths, grounds, gaps)]
        told += summarised((note for radial in notes for note in labelled(method, radial)), "radial")
        settings = {"method": method, "elevation": model.described(), "distinct_radials": len(jobs)}
        result = dataset(scenario, azimuths, loss_db, failures, grounds).assign(ground_height=heights)
        return result.assign_attrs(provenance(scenario, settings, told + scenario.budget.notes()))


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
    links = (partial(radial_link, base, *jobs[index]) for index in _spread(len(jobs)))
    return float(np.mean([seconds_unless_refused(method, link) for link in links]))


def _solve(base: Scenario, method: str, job: _Job) -> Outcome:
    result = register.solve(method, radial_link(base, *job))
    loss_db = result["path_loss"].values
    loss_db = np.where(below_floor(result) & np.isnan(loss_db), np.inf, loss_db)
    return Outcome(loss_db[None].astype(np.float32), notes=tuple(notes_of(result)))
