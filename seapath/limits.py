"""Limits that hold for every method."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from seapath.scenario import Scenario

#: A solver refuses work that it estimates to take longer than this.
LONGEST_SOLVE_S = 120.0
#: A study of many solves may take as long as this many single ones.
_SOLVES_PER_STUDY = 8
#: The share of its usual time that a solver should spend, where it can trade accuracy for time.
time_share: ContextVar[float] = ContextVar("time_share", default=1.0)


@contextmanager
def shared_by(solves: int) -> Iterator[None]:
    """Solve, or estimate, inside this block as one of so many solves that make up one answer."""
    token = time_share.set(min(1.0, _SOLVES_PER_STUDY / solves))
    try:
        yield
    finally:
        time_share.reset(token)


def time_limit_s(scenario: Scenario) -> float:
    """For the PE, and for studies that run it. A user who asks for full accuracy has chosen to wait."""
    return math.inf if scenario.pe.full_accuracy else LONGEST_SOLVE_S
