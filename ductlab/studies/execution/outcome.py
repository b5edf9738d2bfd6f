"""What one job of a study gives back, and how the notes of many jobs are summarised."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass

import numpy as np

from pe_compare.methods import METHODS, estimate_seconds
from seapath import InputError, Scenario
from seapath.limits import time_limit_s
from seapath.notes import Note, warning
from seapath.progress import Cancelled

_MAX_REASONS = 8
_NUMBER = re.compile(r"[-+−]?\d[\d.,]*(e[-+]?\d+)?")


@dataclass(frozen=True, eq=False)
class Outcome:
    """A row of `values` and an entry of `failures` for each case; or one of each for them all."""

    values: np.ndarray
    failures: tuple[str, ...] = ("",)
    notes: tuple[Note, ...] = ()

    @classmethod
    def failed(cls, reason: str) -> "Outcome":
        return cls(np.full((1, 1), np.nan, np.float32), (reason,))


def attempt(solve: Callable[..., Outcome], *arguments: object) -> Outcome:
    """The outcome of a call, in which any error is recorded so that it loses no other case."""
    try:
        return solve(*arguments)
    except Cancelled:
        raise
    except InputError as error:
        return Outcome.failed(" ".join(str(error).splitlines()))
    except Exception as error:
        return Outcome.failed(" ".join(f"{type(error).__name__}: {error}".splitlines()))


def seconds_unless_refused(method: str, case: Callable[[], Scenario]) -> float:
    """Roughly how long a case takes. One that is not valid, or is over the time limit, fails at once."""
    try:
        seconds = estimate_seconds(method, scenario := case())
    except InputError:
        return 0.0
    return 0.0 if seconds > time_limit_s(scenario) else seconds


def summarised(notes: Iterable[Note], noun: str) -> list[Note]:
    """One note for each code and method, with its count. Warnings come first, and then the commonest."""
    subjects = tuple(f"{method.label}: " for method in METHODS.values())

    def kind(note: Note) -> Hashable:
        return note.code, note.severity, *filter(note.startswith, subjects)

    return sorted(_counted(notes, kind, noun), key=lambda note: note.severity != "warning")


def failure_notes(failures: np.ndarray, noun: str) -> list[Note]:
    """How many cases failed, and why. `failures` is on (method, case), and empty where one was solved."""
    failed = failures.astype(bool).any(axis=0)
    count = warning(
        "cases-failed", f"{failed.sum():,} of {failed.size:,} {noun}s failed, and are left empty."
    )
    return [count, *summarised_failures(failures.flat, noun)] if failed.any() else []


def summarised_failures(failures: Iterable[str], noun: str) -> list[Note]:
    """A warning for each of the commonest reasons. Reasons that differ only in their numbers count as one."""
    notes = (warning("case-failed", failure) for failure in failures if failure)
    reasons = _counted(notes, lambda note: _NUMBER.sub("", note), noun)
    if rarer := reasons[_MAX_REASONS:]:
        text = f"Less common reasons are not listed ({len(rarer)} more). Solve one {noun} to see its reason."
        return [*reasons[:_MAX_REASONS], warning("case-failed", text)]
    return reasons


def _counted(notes: Iterable[Note], kind: Callable[[Note], Hashable], noun: str) -> list[Note]:
    groups = defaultdict(list)
    for note in notes:
        groups[kind(note)].append(note)
    counted = []
    for group in sorted(groups.values(), key=len, reverse=True):
        example = "; this is one example" * (len(set(group)) > 1)
        count = f"{len(group):,} {noun}{'s' * (len(group) > 1)}"
        counted.append(group[0].reworded(f"{group[0]} (In {count}{example}.)"))
    return counted
