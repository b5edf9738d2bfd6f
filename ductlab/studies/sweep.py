"""One scenario solved over a grid of values of its numeric keys."""

import itertools
import json
import math
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path

import numpy as np
import xarray as xr

from ductlab.studies import sharing
from ductlab.studies.axes import Axis, checked_axes, numeric_keys, parse_values
from ductlab.studies.execution import running
from ductlab.studies.execution.outcome import Outcome, summarised, summarised_failures
from ductlab.studies.sweep_jobs import SweepJob, jobs_of, mean_seconds, solve_job
from pe_compare import methods as register
from pe_compare.agreement import agreement_range_m, share_within
from seapath import InputError, Scenario
from seapath.errors import TooLargeError
from seapath.results import described, path_loss_db, provenance, scenario_of, settings_of

__all__ = ["cell_scenario", "estimate_seconds", "numeric_keys", "parse_values", "sweep"]

MAX_CASES = 100_000
MAX_BYTES = 2_000_000_000
#: Path loss and propagation factor, in single precision.
_BYTES_PER_VALUE = 8

Vary = Mapping[str, Sequence[float]]


def sweep(
    scenario: Scenario,
    vary: Vary,
    methods: Iterable[str] = ("rays", "pe"),
    *,
    scheduler: str | None = None,
    checkpoint: Path | None = None,
) -> xr.Dataset:
    """Path loss and propagation factor on (method, one dimension for each dotted key of `vary`, range).

    The first two methods also get their `agreement_range` and `agreement_share`. A case that fails is NaN,
    and has its reason in `failure`.
    `scheduler` is the address of a Dask cluster, and `checkpoint` a folder for finished work.
    """
    base, axes, names = _checked(scenario, vary, methods)
    work = _work(base, axes, names)
    grid = _Grid(base, axes, names)
    running.run(work, lambda number, outcome: grid.fill(work.jobs[number], outcome), scheduler, checkpoint)
    return grid.dataset()


def estimate_seconds(scenario: Scenario, vary: Vary, methods: Iterable[str] = ("rays", "pe")) -> float:
    """Roughly how long `sweep` takes on this machine. It refuses whatever `sweep` would."""
    return running.wall_seconds(sum(_work(*_checked(scenario, vary, methods)).seconds))


def cell_scenario(result: xr.Dataset, cell: Mapping[str, float]) -> Scenario:
    """The scenario of a sweep at a value of each of its varied dimensions."""
    keys = settings_of(result)["vary"]
    if cell.keys() != keys.keys():
        raise InputError(f"A cell of this sweep needs one value for each of {', '.join(keys)}.")
    return scenario_of(result).updated({keys[dimension]: float(value) for dimension, value in cell.items()})


def _checked(
    scenario: Scenario, vary: Vary, methods: Iterable[str]
) -> tuple[Scenario, list[Axis], tuple[str, ...]]:
    names, axes = register.checked(methods), checked_axes(scenario, vary)
    cases = math.prod(len(axis.values) for axis in axes)
    if cases > MAX_CASES:
        raise TooLargeError(
            f"This sweep has {cases:,} cases, and the limit is {MAX_CASES:,}; vary fewer values."
        )
    size = cases * len(names) * scenario.range.count * _BYTES_PER_VALUE
    if size > MAX_BYTES:
        raise TooLargeError(
            f"This sweep's result would take {size / 1e9:.2f} GB, and the limit is {MAX_BYTES / 1e9:g} GB; "
            "raise range.step_m, shorten the span of ranges, or vary fewer values."
        )
    return scenario, axes, names


def _work(base: Scenario, axes: Sequence[Axis], names: Sequence[str]) -> running.Work:
    jobs: list[SweepJob] = []
    seconds: list[float] = []
    for source in dict.fromkeys(map(sharing.source_of, names)):
        served = tuple(name for name in names if sharing.source_of(name) == source)
        own = list(jobs_of(served, axes, base.range.count))
        jobs += own
        seconds += [mean_seconds(base, own)] * len(own)
    identity = json.dumps(["sweep", base.to_toml(), names, [(axis.dotted_key, axis.values) for axis in axes]])
    return running.Work(partial(solve_job, base), jobs, seconds, identity)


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
        if failed := sum(map(bool, failures)):
            reasons = summarised_failures(self._failures.flat, "case")
            notes = [f"{failed:,} of {len(failures):,} cases failed, and are left empty.", *reasons, *notes]
        settings = {"vary": {axis.dimension: axis.dotted_key for axis in self._axes}}
        return xr.Dataset(variables, coords, {"study": "sweep", **provenance(self._base, settings, notes)})
