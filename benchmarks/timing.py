"""Clocks, and the textbook PE's time as a measure of the machine's speed."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import psutil

from benchmarks import textbook
from seapath import Scenario

_MARCHES = 3


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def cpu_timed(work: Callable[[], Any]) -> tuple[float, Any]:
    """For work on one thread, which other jobs on the machine then disturb less."""
    start = time.thread_time()
    result = work()
    return time.thread_time() - start, result


def cpu_seconds() -> float:
    """Of this process and of all that it started."""
    own = psutil.Process()
    others = [own.cpu_times()[2:4], *(each.cpu_times()[:4] for each in own.children(recursive=True))]
    return time.process_time() + sum(map(sum, others))


def march_seconds() -> float:
    return float(np.median([cpu_timed(partial(textbook.march, Scenario()))[0] for _ in range(_MARCHES)]))
