"""What one job of a study gives back, and how the notes of many jobs are told in a few lines."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from seapath import InputError
from seapath.progress import Cancelled

_MAX_NOTES = 8
_NUMBER = re.compile(r"[-+−]?\d[\d.,]*(e[-+]?\d+)?")


@dataclass(frozen=True, eq=False)
class Outcome:
    """A row of `values` and an entry of `failures` for each case; or one of each for them all."""

    values: np.ndarray
    failures: tuple[str, ...] = ("",)
    notes: tuple[str, ...] = ()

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


def summarised(notes: Iterable[str], noun: str) -> list[str]:
    """The commonest notes, each with its count. Those that differ only in numbers are told by the first."""
    counts: Counter[str] = Counter()
    examples: dict[str, str] = {}
    for note in filter(None, notes):
        pattern = _NUMBER.sub("#", note)
        counts[pattern] += 1
        examples.setdefault(pattern, note)
    told = [
        f"{examples[pattern]} (In 1 {noun}.)"
        if count == 1
        else f"{examples[pattern]} (This or the like in {count:,} {noun}s.)"
        for pattern, count in counts.most_common(_MAX_NOTES)
    ]
    if rarer := len(counts) - len(told):
        told.append(f"Rarer notes are left out ({rarer} more); solve one {noun} alone to see its own.")
    return told
