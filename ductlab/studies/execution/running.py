"""Solve a study's jobs in batches, on this machine or on Dask, and keep what is finished."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ductlab.studies.execution import cluster, workers
from ductlab.studies.execution.checkpoint import Checkpoint
from ductlab.studies.execution.outcome import Outcome, attempt
from seapath import progress

#: Long beside the cost of sending a batch, and short enough to lose to an interruption.
BATCH_S = 0.5
#: A short study has at least this many batches, so that the cores finish together.
_MIN_BATCHES = 40
#: A worker is ready after about this long, so it is of no use to less work.
START_UP_S = 1.0
#: The caller takes a share of work up to this long. More would keep a server's other threads waiting.
LONGEST_IN_THREAD_S = 6.0
_KILLED_ITS_WORKER = Outcome.failed(
    "The process that solved this case crashed twice. It may need more memory."
)

#: The numbers of the jobs to solve next, and roughly how many will follow them.
Round = tuple[Sequence[int], int]
Spread = Callable[[Sequence[workers.Call]], Iterator[tuple[int, Any]]]


@dataclass(frozen=True)
class Work:
    """`solve(job)` for each job, which should take about its `seconds`. `identity` tells studies apart."""

    solve: Callable[[Any], Outcome]
    jobs: Sequence[Any]
    seconds: Sequence[float]
    identity: str


def wall_seconds(work_s: float) -> float:
    """How long this machine takes over so much work."""
    if work_s <= START_UP_S:
        return work_s
    done_meanwhile_s = START_UP_S if work_s <= LONGEST_IN_THREAD_S else 0.0
    return START_UP_S + (work_s - done_meanwhile_s) / workers.core_count()


def run(
    work: Work,
    keep: Callable[[int, Outcome], None],
    scheduler: str | None,
    checkpoint: Path | None,
    rounds: Iterable[Round] | None = None,
) -> None:
    """Call `keep` in this thread with the number and the outcome of each job, in any order.

    With `rounds`, only their jobs are solved, and each round is asked for once the last is kept.
    """
    left = set(range(len(work.jobs)))

    def take(outcomes: Mapping[int, Outcome]) -> None:
        for number in left.intersection(outcomes):
            keep(number, outcomes[number])
            left.remove(number)

    with ExitStack() as stack:
        store = stack.enter_context(closing(Checkpoint(checkpoint, work.identity))) if checkpoint else None
        for outcomes in store.load() if store else ():
            progress.report(0)
            take(outcomes)

        solved = len(work.jobs) - len(left)
        spread = stack.enter_context(_place(sum(work.seconds[n] for n in left), len(left), scheduler))
        for numbers, later in [(range(len(work.jobs)), 0)] if rounds is None else rounds:
            wanted = [number for number in numbers if number in left]
            results, whole = (
                _solved(work, _batches(wanted, work.seconds), spread),
                solved + len(wanted) + later,
            )
            while solved < whole - later:
                with progress.stage(solved, whole):
                    outcomes = next(results)
                if store:
                    store.save(outcomes)
                take(outcomes)
                solved += len(outcomes)
    progress.report(1)


def _solved(work: Work, batches: list[list[int]], spread: Spread) -> Iterator[dict[int, Outcome]]:
    """The jobs of a batch whose worker died are tried again one by one, so that only the cause is lost."""
    calls = [partial(_solve_batch, work.solve, {n: work.jobs[n] for n in batch}) for batch in batches]
    again = []
    for index, outcomes in spread(calls):
        if outcomes:
            yield outcomes
        else:
            again += batches[index]
    for index, outcomes in spread([partial(_solve_batch, work.solve, {n: work.jobs[n]}) for n in again]):
        yield outcomes or {again[index]: _KILLED_ITS_WORKER}


@contextmanager
def _place(work_s: float, jobs: int, scheduler: str | None) -> Iterator[Spread]:
    """A function that makes calls wherever this much work is done soonest."""
    if scheduler:
        with cluster.connected(scheduler) as client:
            yield partial(cluster.spread, client)
        return
    caller_works = work_s <= LONGEST_IN_THREAD_S
    count = 0 if caller_works and work_s <= START_UP_S else min(workers.core_count(), jobs) - caller_works
    with closing(workers.Workers(count, caller_works=caller_works)) as local:
        yield local.spread


def _batches(numbers: Sequence[int], seconds: Sequence[float]) -> list[list[int]]:
    """Shuffled, since costly jobs lie together, and one core would be left to finish them alone."""
    batches: list[list[int]] = []
    filled_s = full_s = min(BATCH_S, sum(seconds[number] for number in numbers) / _MIN_BATCHES)
    for number in np.random.default_rng(0).permutation(numbers).tolist():
        if filled_s >= full_s:
            batches.append([])
            filled_s = 0.0
        batches[-1].append(number)
        filled_s += seconds[number]
    return batches


def _solve_batch(solve: Callable[[Any], Outcome], batch: Mapping[int, Any]) -> dict[int, Outcome]:
    outcomes = {}
    for index, (number, job) in enumerate(batch.items()):
        with progress.stage(index, len(batch)):
            outcomes[number] = attempt(solve, job)
    return outcomes
