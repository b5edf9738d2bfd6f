"""Times of first solves, beside the estimates that were shown."""

import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from benchmarks import textbook
from pe_compare import methods
from pe_compare.comparison import compare
from seapath import Scenario

_MARCHES = 3


@dataclass(frozen=True)
class Timing:
    seconds: float
    estimate_s: float = np.nan


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def cpu_timed(work: Callable[[], Any]) -> tuple[float, Any]:
    """For work on one thread, which other jobs on the machine then disturb less."""
    start = time.thread_time()
    result = work()
    return time.thread_time() - start, result


def march_seconds() -> float:
    return float(np.median([cpu_timed(partial(textbook.march, Scenario()))[0] for _ in range(_MARCHES)]))


def first_solve(scenario: Scenario, names: Sequence[str]) -> Timing:
    """One method's own result, or the comparison of several. The estimate comes last, to warm no cache."""
    solve = partial(compare, scenario, names) if len(names) > 1 else partial(methods.solve, *names, scenario)
    return Timing(cpu_timed(solve)[0], sum(methods.estimate_seconds(name, scenario) for name in names))


def median(timings: Iterable[Timing]) -> Timing:
    return Timing(*np.median([(each.seconds, each.estimate_s) for each in timings], axis=0))


def estimate_over_time(timings: Sequence[Timing]) -> str:
    """The median, and the extremes if there are several."""
    ratios = [each.estimate_s / each.seconds for each in timings]
    if np.isnan(ratios).all():
        return ""
    return f"{np.median(ratios):.1f}" + f" ({min(ratios):.1f} to {max(ratios):.1f})" * (len(ratios) > 1)
