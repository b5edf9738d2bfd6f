"""The jobs of a sweep. Each is one solution, and gives every case that one solution can."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ductlab.studies.execution.outcome import Outcome, attempt, seconds_unless_refused
from ductlab.studies.sweep.axes import Axis
from pe_compare import methods
from pe_compare.methods import METHODS
from seapath import Scenario
from seapath.results import notes_of

#: Bounds the memory of one job.
_MAX_VALUES_PER_JOB = 1_000_000
#: What it costs to work out, send and store one more row from a solution: for each value, and in all.
_SECONDS_PER_VALUE, _SECONDS_PER_ROW = 1e-7, 3e-4
#: Cost rises steeply toward a corner of most grids, so that a few jobs would not tell it.
_ESTIMATED_JOBS = 24


def shared_key(method: str) -> str:
    """The key of which one solution gives many values, if there is one."""
    if METHODS[method].many_frequencies:
        return "link.frequency_ghz"
    return "link.rx_height_m" if METHODS[method].many_heights else ""


@dataclass(frozen=True, slots=True)
class SweepJob:
    """One solution of the scenario with `changes`, at each of `shared_values` if it has any.

    Each of `methods` takes its result from that solution, once for each of `later_changes`, which leave the
    solution alone. `cells` has the indices that the job covers on each axis of the sweep. The rows of its
    outcome run over the shared values, within those over the methods, and then over the later changes.
    """

    methods: tuple[str, ...]
    cells: tuple[range, ...]
    changes: dict[str, float]
    shared_axis: int | None
    shared_values: tuple[float, ...]
    later_axes: tuple[int, ...]
    later_changes: tuple[dict[str, float], ...]

    @property
    def source(self) -> str:
        return methods.source_of(self.methods[0])

    def scenario(self, base: Scenario) -> Scenario:
        shared = {shared_key(self.source): max(self.shared_values)} if self.shared_values else {}
        return base.updated(self.changes | shared)

    @property
    def rows(self) -> int:
        return (len(self.shared_values) or 1) * len(self.methods) * len(self.later_changes)

    def row_of(self, method: str, cell: tuple[int, ...]) -> int:
        """The row of the job's outcome that belongs to a method in a cell."""
        row = 0 if self.shared_axis is None else self.cells[self.shared_axis].index(cell[self.shared_axis])
        row = row * len(self.methods) + self.methods.index(method)
        for axis in self.later_axes:
            row = row * len(self.cells[axis]) + self.cells[axis].index(cell[axis])
        return row


def jobs_of(names: tuple[str, ...], axes: Sequence[Axis], range_count: int) -> Iterator[SweepJob]:
    """Jobs that cover each cell of the sweep once, for methods that have one source."""
    source, keys = methods.source_of(names[0]), [axis.dotted_key for axis in axes]
    shared = keys.index(shared_key(source)) if shared_key(source) in keys else None
    changed, later, pieces = [], [], []
    most_rows = max(_MAX_VALUES_PER_JOB // (range_count * len(names)), 1)
    for index, axis in enumerate(axes):
        table = axis.dotted_key.partition(".")[0]
        whole = range(len(axis.values))
        if index != shared and METHODS[source].reads(table):
            changed.append(index)
            size = 1
        elif any(METHODS[name].reads(table) for name in names):
            later += [index] * (index != shared)
            size = min(len(whole), most_rows)
            most_rows //= size
        else:
            size = len(whole)
        pieces.append([whole[start : start + size] for start in whole[::size]])

    for cells in itertools.product(*pieces):
        values = [axis.values[span.start : span.stop] for axis, span in zip(axes, cells, strict=True)]
        settings = itertools.product(*([(keys[at], value) for value in values[at]] for at in later))
        yield SweepJob(
            names,
            cells,
            {keys[index]: values[index][0] for index in changed},
            shared,
            () if shared is None else values[shared],
            tuple(later),
            tuple(map(dict, settings)),
        )


def mean_seconds(base: Scenario, jobs: Sequence[SweepJob]) -> float:
    """Roughly what one of these jobs takes, from a sample that is spread over every axis."""
    seconds = []
    for index in np.random.default_rng(0).permutation(len(jobs))[:_ESTIMATED_JOBS]:
        job = jobs[index]
        solving_s = seconds_unless_refused(job.source, partial(job.scenario, base))
        seconds.append(solving_s + job.rows * (_SECONDS_PER_ROW + base.range.count * _SECONDS_PER_VALUE))
    return float(np.mean(seconds))


def solve_job(base: Scenario, job: SweepJob) -> Outcome:
    """The propagation factor on (row, range). If a shared solution fails, its halves are tried apart."""
    outcome = attempt(_solve_at_once, base, job)
    if not any(outcome.failures):
        return outcome
    if len(job.shared_values) < 2:
        blank = np.broadcast_to(outcome.values, (job.rows, base.range.count))
        return Outcome(blank, outcome.failures * job.rows)
    half = len(job.shared_values) // 2
    first, second = (
        solve_job(base, replace(job, shared_values=values))
        for values in (job.shared_values[:half], job.shared_values[half:])
    )
    notes = tuple(dict.fromkeys(first.notes + second.notes))
    return Outcome(np.vstack([first.values, second.values]), first.failures + second.failures, notes)


def _solve_at_once(base: Scenario, job: SweepJob) -> Outcome:
    scenario, source = job.scenario(base), METHODS[job.source]
    if len(job.shared_values) < 2:
        solution = methods.solve(job.source, scenario)
    elif source.many_frequencies:
        solution = source.module("frequencies").solve_frequencies(scenario, job.shared_values)
    else:
        solution = methods.solve(job.source, scenario, np.array(job.shared_values))
    factors_db, notes = [], scenario.notes()
    for method, changes in itertools.product(job.methods, job.later_changes):
        result = methods.derived(method, scenario.updated(changes) if changes else scenario, solution)
        factors_db.append(np.atleast_2d(result.variables["propagation_factor"].values))
        notes += methods.labelled(method, notes_of(result))
    rows = np.stack(factors_db, axis=1, dtype=np.float32).reshape(job.rows, -1)
    return Outcome(rows, ("",) * job.rows, tuple(dict.fromkeys(notes)))
