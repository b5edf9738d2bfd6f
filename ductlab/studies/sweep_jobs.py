"""The jobs of a sweep. Each is one solution, and gives every case that one solution can."""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from ductlab.studies.axes import Axis
from ductlab.studies.outcome import Outcome, attempt
from pe_compare import methods, pe
from raytrace.frequencies import solve_frequencies
from seapath import InputError, Scenario
from seapath.limits import LONGEST_SOLVE_S
from seapath.results import notes_of

#: Bounds the memory of one job.
_MOST_VALUES_PER_JOB = 1_000_000
#: What it costs to work out, send and store one more value from a solution.
_SECONDS_PER_VALUE = 1e-7
_ESTIMATED_JOBS = 7

#: The key for which a method gives many values from one solution, and how to ask for them.
_SHARED: dict[str, tuple[str, Callable[[Scenario, Sequence[float]], xr.Dataset]]] = {
    "pe": ("link.rx_height_m", lambda scenario, heights_m: pe.solve(scenario, rx_heights_m=heights_m)),
    "rays": ("link.frequency_ghz", solve_frequencies),
}


@dataclass(frozen=True, slots=True)
class SweepJob:
    """A method on the scenario with `changes`, at each of `shared_values` if it has any.

    `cells` has the indices that the job covers on each axis of the sweep.
    """

    method: str
    cells: tuple[range, ...]
    changes: dict[str, float]
    shared_axis: int | None = None
    shared_values: tuple[float, ...] = ()

    def scenario(self, base: Scenario) -> Scenario:
        shared = {_SHARED[self.method][0]: max(self.shared_values)} if self.shared_values else {}
        return base.updated(self.changes | shared)

    @property
    def rows(self) -> int:
        return len(self.shared_values) or 1

    def row_of(self, cell: tuple[int, ...]) -> int:
        """The row of the job's outcome that belongs to a cell."""
        return 0 if self.shared_axis is None else self.cells[self.shared_axis].index(cell[self.shared_axis])


def _shapes_field(dotted_key: str, method: str) -> bool:
    """Whether a key can change a method's propagation factor. A method's own table steers it alone."""
    table = dotted_key.partition(".")[0]
    return table == method if table in methods.METHODS else table not in ("absorption", "budget")


def jobs_of(method: str, axes: Sequence[Axis], range_count: int) -> list[SweepJob]:
    """Jobs that cover each cell of the sweep once."""
    keys = [axis.dotted_key for axis in axes]
    shared = keys.index(_SHARED[method][0]) if method in _SHARED and _SHARED[method][0] in keys else None
    changed = [index for index, key in enumerate(keys) if index != shared and _shapes_field(key, method)]
    pieces = []
    for index, axis in enumerate(axes):
        whole = range(len(axis.values))
        most_rows = max(_MOST_VALUES_PER_JOB // range_count, 1)
        size = most_rows if index == shared else 1 if index in changed else len(whole)
        pieces.append([whole[start : start + size] for start in whole[::size]])
    return [
        SweepJob(
            method,
            cells,
            {keys[index]: axes[index].values[cells[index].start] for index in changed},
            shared,
            () if shared is None else axes[shared].values[cells[shared].start : cells[shared].stop],
        )
        for cells in itertools.product(*pieces)
    ]


def mean_seconds(base: Scenario, jobs: Sequence[SweepJob]) -> float:
    """Roughly what one of a method's jobs takes, from a few of them."""
    seconds = []
    for index in np.unique(np.linspace(0, len(jobs) - 1, _ESTIMATED_JOBS).astype(int)):
        job = jobs[index]
        try:
            solving_s = methods.estimate_seconds(job.method, job.scenario(base))
        except InputError:
            solving_s = math.inf
        if solving_s > LONGEST_SOLVE_S:  # The case will be refused at once.
            solving_s = 0.0
        seconds.append(solving_s + job.rows * base.range.count * _SECONDS_PER_VALUE)
    return float(np.mean(seconds))


def solve_job(base: Scenario, job: SweepJob) -> Outcome:
    """The propagation factor on (row, range). If a shared solution fails, its halves are tried apart."""
    outcome = attempt(_solve_at_once, base, job)
    if not any(outcome.failures):
        return outcome
    if job.rows == 1:
        return replace(outcome, values=np.broadcast_to(outcome.values, (1, base.range.count)))
    half = job.rows // 2
    first, second = (
        solve_job(base, replace(job, shared_values=values))
        for values in (job.shared_values[:half], job.shared_values[half:])
    )
    notes = tuple(dict.fromkeys(first.notes + second.notes))
    return Outcome(np.vstack([first.values, second.values]), first.failures + second.failures, notes)


def _solve_at_once(base: Scenario, job: SweepJob) -> Outcome:
    scenario = job.scenario(base)
    if job.rows == 1:
        result = methods.solve(job.method, scenario)
    else:
        result = _SHARED[job.method][1](scenario, job.shared_values)
    factor_db = np.atleast_2d(result["propagation_factor"].values).astype(np.float32)
    notes = [f"{methods.METHODS[job.method].label}: {note}" for note in notes_of(result)]
    return Outcome(factor_db, ("",) * job.rows, (*scenario.atmosphere.notes(), *notes))
