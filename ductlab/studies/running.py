"""Solve a study's jobs in batches, here or on Dask, and keep what is finished."""

from collections.abc import Callable, Generator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from ductlab.studies import cluster
from ductlab.studies.checkpoint import Checkpoint
from ductlab.studies.outcome import Outcome, attempt
from seapath import progress

#: Long beside Dask's cost for a task, and short enough to lose to an interruption.
BATCH_S = 0.5
#: Starting a local cluster takes about this long, so that twice as much work is done sooner without one.
START_UP_S = 3.0
LONGEST_IN_THREAD_S = 2 * START_UP_S
_KILLED_ITS_WORKER = Outcome.failed("A worker died each time that it tried this case and its neighbours.")


@dataclass(frozen=True)
class Work:
    """`solve(job)` for each job, which should take about its `seconds`. `identity` tells studies apart."""

    solve: Callable[[Any], Outcome]
    jobs: Sequence[Any]
    seconds: Sequence[float]
    identity: str


def wall_seconds(work_s: float) -> float:
    """How long this machine takes over so much work."""
    return work_s if _fits_in_thread(work_s) else START_UP_S + work_s / cluster.core_count()


def _fits_in_thread(work_s: float) -> bool:
    return work_s <= LONGEST_IN_THREAD_S


def run(
    work: Work, keep: Callable[[int, Outcome], None], scheduler: str | None, checkpoint: Path | None
) -> None:
    """Call `keep` in this thread with the number and the outcome of each job, in any order."""
    store = None if checkpoint is None else Checkpoint(checkpoint, work.identity)
    left = set(range(len(work.jobs)))

    def take(outcomes: Mapping[int, Outcome]) -> None:
        for number in left.intersection(outcomes):
            keep(number, outcomes[number])
            left.remove(number)

    for outcomes in store.load() if store else ():
        progress.report(0)
        take(outcomes)

    batches = _batches(work.seconds)
    unsolved = [
        {n: work.jobs[n] for n in batch if n in left} for batch in batches if left.intersection(batch)
    ]
    calls = [partial(_solve_batch, work.solve, batch) for batch in unsolved]
    results: Generator[tuple[int, Any]]
    if scheduler or not _fits_in_thread(sum(work.seconds[number] for number in left)):
        results = cluster.spread(calls, scheduler)
    else:
        results = ((index, call()) for index, call in enumerate(calls))

    with closing(results):
        for finished in range(len(batches) - len(calls), len(batches)):
            with progress.stage(finished, len(batches)):
                index, outcomes = next(results)
            outcomes = outcomes or dict.fromkeys(unsolved[index], _KILLED_ITS_WORKER)
            if store:
                store.save(outcomes)
            take(outcomes)
    progress.report(1)


def _batches(seconds: Sequence[float]) -> list[list[int]]:
    batches: list[list[int]] = []
    filled_s = BATCH_S
    for number, job_s in enumerate(seconds):
        if filled_s >= BATCH_S:
            batches.append([])
            filled_s = 0.0
        batches[-1].append(number)
        filled_s += job_s
    return batches


def _solve_batch(solve: Callable[[Any], Outcome], batch: Mapping[int, Any]) -> dict[int, Outcome]:
    outcomes = {}
    for index, (number, job) in enumerate(batch.items()):
        with progress.stage(index, len(batch)):
            outcomes[number] = attempt(solve, job)
    return outcomes
