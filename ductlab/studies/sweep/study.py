"""One scenario solved over a grid of values of its numeric keys."""

import itertools
import json
import math
from collections.abc import Mapping, Sequence
from functools import cached_property, partial
from typing import Annotated, Any, ClassVar

import numpy as np
import xarray as xr
from pydantic import BeforeValidator

from ductlab.studies.base import PageInputs, Study
from ductlab.studies.execution import running
from ductlab.studies.execution.outcome import Outcome, failure_notes, summarised
from ductlab.studies.options import (
    VALUES_HELP,
    Checkpoint,
    Methods,
    OnCommand,
    OnPage,
    ScenarioOption,
    Scheduler,
)
from ductlab.studies.sweep.axes import Axis, checked_axes, numeric_keys
from ductlab.studies.sweep.jobs import SweepJob, jobs_of, mean_seconds, solve_job
from pe_compare import methods as register
from pe_compare.agreement import agreement_range_m, share_within
from pe_compare.methods import METHODS
from seapath import InputError, Scenario
from seapath.errors import TooLargeError
from seapath.results import described, path_loss_db, provenance, scenario_of, settings_of
from seapath.schema import dotted
from seapath.schema.fields import option
from seapath.schema.values import parse_values

MAX_CASES = 100_000
MAX_BYTES = 2_000_000_000
#: Path loss and propagation factor, in single precision.
_BYTES_PER_VALUE = 8

#: The page's settings that name the key of each axis.
PAGE_AXES = {"sweep_x": "Horizontal", "sweep_y": "Vertical"}
_DUCT_KEYS = ("atmosphere.duct_height_m", "atmosphere.evaporation_duct_height_m")
_PAIRS = {
    " and ".join(METHODS[name].label for name in pair.split(",")): pair
    for pair in ("rays,pe", "p452,total", "pe,total")
}


def _vary(given: Any) -> Any:
    if not isinstance(given, Mapping):
        raise InputError('vary must give the values of each key, as in {"link.frequency_ghz": [1.5, 4.5]}.')
    return {key: parse_values(values) if isinstance(values, str) else values for key, values in given.items()}


class Sweep(Study):
    """Solve a scenario over a grid of values.

    Returns
    -------
    xarray.Dataset
        `path_loss` and `propagation_factor` (dB) on `solver`, each varied key and `range` (m). The first two
        methods also get their `agreement_range` (m) and `agreement_share` (0 to 1). A case that fails is NaN,
        and has its reason in `failure`.

    Examples
    --------
    >>> import ductlab
    >>> grid = ductlab.sweep(ductlab.Scenario(), {"atmosphere.duct_height_m": [0, 10, 20]})
    >>> grid.path_loss.sel(solver="pe", range=60_000).values.round().tolist()
    [171.0, 145.0, 144.0]
    """

    tab, label, live = "Sweep", "Sweep", False
    other_settings: ClassVar = {
        "sweep_x": "link.frequency_ghz",
        "sweep_x_values": "1:12:1",
        "sweep_y": "atmosphere.duct_height_m",
        "sweep_y_values": "0:30:2",
        "sweep_range_km": "",
        "sweep_measure": "share",
    }

    scenario: ScenarioOption
    vary: Annotated[Any, BeforeValidator(_vary), OnCommand(dict)] = option(
        ..., "Axes", f"Each dotted key to vary, as KEY=VALUES or in Python a dictionary. {VALUES_HELP}"
    )
    methods: Annotated[Methods, OnPage("sweep_methods", _PAIRS)]
    scheduler: Scheduler
    checkpoint: Checkpoint

    @classmethod
    def given_by_page(cls, page: PageInputs) -> dict[str, Any]:
        keys = [axis_key(page.settings[axis], page.scenario) for axis in PAGE_AXES]
        for key, side in zip(keys, PAGE_AXES.values(), strict=True):
            if key is None:
                raise InputError(
                    f"This link no longer has the value of the {side.lower()} axis. Choose another."
                )
        if len(set(keys)) < len(keys):
            raise InputError("Choose a different value for each axis.")
        values = (page.settings[f"{axis}_values"] for axis in PAGE_AXES)
        return {"scenario": page.scenario, "vary": dict(zip(keys, values, strict=True))}

    def scenario_keys(self) -> dict[str, Any]:
        """Those of the first case, since the scenario's own value of a varied key is never used."""
        return dotted.flatten(
            self.base.updated({axis.dotted_key: axis.values[0] for axis in self.axes}).to_dict()
        )

    def inputs(self) -> dict[str, Any]:
        return super().inputs() | {"vary": {axis.dotted_key: axis.values for axis in self.axes}}

    @cached_property
    def axes(self) -> list[Axis]:
        axes = checked_axes(self.scenario, self.vary)
        cases = math.prod(len(axis.values) for axis in axes)
        if cases > MAX_CASES:
            raise TooLargeError(
                f"This sweep has {cases:,} cases, and the limit is {MAX_CASES:,}; vary fewer values."
            )
        size = cases * len(self.methods) * self.scenario.range.count * _BYTES_PER_VALUE
        if size > MAX_BYTES:
            raise TooLargeError(
                f"This sweep's result would take {size / 1e9:.2f} GB, and the limit is {MAX_BYTES / 1e9:g} "
                "GB; "
                "raise range.step_m, shorten the span of ranges, or vary fewer values."
            )
        return axes

    @cached_property
    def base(self) -> Scenario:
        """With each table turned on that a varied key turns on."""
        first = self.scenario.updated({axis.dotted_key: axis.values[0] for axis in self.axes})
        switches = {f"{name}.enabled": True for name, table in first if getattr(table, "enabled", False)}
        return self.scenario.updated({**switches, "rx_antenna.pattern": first.rx_antenna.pattern})

    def _work(self) -> running.Work:
        base, axes, names = self.base, self.axes, self.methods
        jobs: list[SweepJob] = []
        seconds: list[float] = []
        for source in dict.fromkeys(map(register.source_of, names)):
            served = tuple(name for name in names if register.source_of(name) == source)
            own = list(jobs_of(served, axes, base.range.count))
            jobs += own
            seconds += [mean_seconds(base, own)] * len(own)
        identity = json.dumps(
            ["sweep", base.to_toml(), names, [(axis.dotted_key, axis.values) for axis in axes]]
        )
        return running.Work(partial(solve_job, base), jobs, seconds, identity)

    def estimate_seconds(self) -> float:
        return running.wall_seconds(sum(self._work().seconds))

    def compute(self) -> xr.Dataset:
        work, grid = self._work(), _Grid(self.base, self.axes, self.methods)
        running.run(
            work,
            lambda number, outcome: grid.fill(work.jobs[number], outcome),
            self.scheduler,
            self.checkpoint,
        )
        return grid.dataset()


def axis_key(chosen: str, scenario: Scenario) -> str | None:
    """The evaporation duct has another key beneath a sounding. None if the scenario has no such key."""
    keys = numeric_keys(scenario)
    return next((key for key in (chosen, *_DUCT_KEYS * (chosen in _DUCT_KEYS)) if key in keys), None)


def cell_scenario(result: xr.Dataset, cell: Mapping[str, float]) -> Scenario:
    """The scenario of a sweep at a value of each of its varied dimensions."""
    keys = settings_of(result)["vary"]
    if cell.keys() != keys.keys():
        raise InputError(f"A cell of this sweep needs one value for each of {', '.join(keys)}.")
    return scenario_of(result).updated({keys[dimension]: float(value) for dimension, value in cell.items()})


class _Grid:
    """The result, allocated once and filled as jobs end."""

    def __init__(self, base: Scenario, axes: Sequence[Axis], names: Sequence[str]) -> None:
        self._base, self._axes, self._names = base, axes, names
        self._ranges = base.range.ranges_m
        self._shape = tuple(len(axis.values) for axis in axes)
        self._factor = np.full((len(names), *self._shape, self._ranges.size), np.nan, np.float32)
        self._loss = self._factor.copy()
        self._agreement_m, self._agreement_share = np.full((2, *self._shape), np.nan)
        self._failures = np.full((len(names), *self._shape), "", object)
        self._notes = np.full(self._failures.shape, None, object)

    def fill(self, job: SweepJob, outcome: Outcome) -> None:
        failures = np.broadcast_to(np.array(outcome.failures, object), job.rows)
        for name, cell in itertools.product(job.methods, itertools.product(*job.cells)):
            method = self._names.index(name)
            at, row = (method, *cell), job.row_of(name, cell)
            self._notes[at] = outcome.notes
            if failures[row]:
                self._failures[at] = f"{register.METHODS[name].label}: {failures[row]}"
                continue
            self._factor[at] = outcome.values[row]
            self._loss[at] = path_loss_db(self._scenario_at(cell), self._ranges, outcome.values[row])
            if method < 2 <= len(self._names):  # NaN until the other method's curve is in.
                first, second = self._factor[(0, *cell)], self._factor[(1, *cell)]
                self._agreement_m[cell] = agreement_range_m(self._ranges, first, second)
                self._agreement_share[cell] = share_within(first - second)

    def _scenario_at(self, cell: tuple[int, ...]) -> Scenario:
        return self._base.updated(
            {axis.dotted_key: axis.values[index] for axis, index in zip(self._axes, cell, strict=True)}
        )

    def dataset(self) -> xr.Dataset:
        varied = tuple(axis.dimension for axis in self._axes)
        dimensions = ("method", *varied, "range")
        failures = [" ".join(filter(None, cell)) for cell in self._failures.reshape(len(self._names), -1).T]
        variables = {
            "path_loss": described(dimensions, self._loss, "dB", "Path loss"),
            "propagation_factor": described(dimensions, self._factor, "dB", "Propagation factor"),
            "failure": described(
                varied, np.array(failures, object).reshape(self._shape), "1", "Why the case failed, if it did"
            ),
        }
        if len(self._names) > 1:
            agree = f"which {self._names[0]} and {self._names[1]} agree"
            variables["agreement_range"] = described(varied, self._agreement_m, "m", f"Range up to {agree}")
            variables["agreement_share"] = described(
                varied, self._agreement_share, "1", f"Share of the ranges at {agree}"
            )

        coords = {"method": described("method", list(self._names), "1", "Method")}
        for axis in self._axes:
            coordinate = described(axis.dimension, list(axis.values), axis.key.unit or "1", axis.key.label)
            coordinate.attrs["key"] = axis.dotted_key
            coords[axis.dimension] = coordinate
        coords["range"] = described("range", self._ranges, "m", "Range")

        by_case = self._notes.reshape(len(self._names), -1).T
        notes = summarised((note for case in by_case for note in dict.fromkeys(sum(case, ()))), "case")
        notes = failure_notes(self._failures, "case") + notes
        settings = {"vary": {axis.dimension: axis.dotted_key for axis in self._axes}}
        return xr.Dataset(variables, coords, provenance(self._base, settings, notes))
