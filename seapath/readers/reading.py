"""What a reader hands back: the value, what it understood, and what the user may correct."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from seapath.errors import InputError
from seapath.parsing import quoted

T = TypeVar("T")
#: Lists in messages are cut after this many items.
_MOST_LISTED = 12


@dataclass(frozen=True)
class Choice:
    """One thing that was understood and can be corrected. `value` is None where the file leaves it open."""

    key: str
    label: str
    options: tuple[str, ...]
    value: str | None


class NeedsChoice(InputError):
    """The file is ambiguous. `choices` holds all that are known so far; the open ones have no value."""

    def __init__(self, message: str, choices: tuple[Choice, ...] = ()) -> None:
        super().__init__(message)
        self.choices = choices


class FileWarning(UserWarning):
    """A doubt about a file that a scenario names."""


@dataclass(frozen=True)
class Reading(Generic[T]):
    """A file's value, with sentences for the user on how it was read."""

    value: T
    format: str
    understood: tuple[str, ...] = ()
    skipped: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    choices: tuple[Choice, ...] = ()


def listed(items: Sequence[object]) -> str:
    """The items with commas between, cut short if they are many."""
    if len(items) <= _MOST_LISTED:
        return ", ".join(map(str, items))
    return f"{', '.join(map(str, items[: _MOST_LISTED - 1]))}, … {items[-1]}"


def _spans(lines: Iterable[int]) -> list[str]:
    runs: list[list[int]] = []
    for line in sorted(lines):
        if runs and line <= runs[-1][1] + 1:
            runs[-1][1] = line
        else:
            runs.append([line, line])
    return [str(first) if first == last else f"{first}–{last}" for first, last in runs]


def _loose(option: str) -> str:
    """So that a command line can say dew_point for "dew point"."""
    return option.lower().replace("_", " ").replace("-", " ")


class Log:
    """The user's answers, and what a reader has to tell the user, gathered while it reads one file."""

    def __init__(self, answers: Mapping[str, object] | None = None) -> None:
        self.understood: list[str] = []
        self.warnings: list[str] = []
        self.answers = {key.strip().lower(): str(value).strip() for key, value in (answers or {}).items()}
        self._choices: dict[str, Choice] = {}
        self._questions: list[str] = []
        self._skipped: dict[str, set[int]] = {}

    def offer(self, key: str, label: str, options: Iterable[str], found: str | None, doubt: str = "") -> str:
        """The user's answer, or else what the file says.

        With neither, the result is empty and `settle` will ask, giving `doubt` as the reason.
        """
        options = tuple(options)
        value = found
        if answer := self.answers.get(key):
            matches = [answer] if answer in options else [o for o in options if _loose(o) == _loose(answer)]
            value = matches[0] if matches else None
            doubt = f"{quoted(answer)} is not an option for {key}."
        self._choices[key] = Choice(key, label, options, value)
        if value is None:
            self._questions.append(f"{doubt} Choose {key} from: {listed(options)}.".strip())
        return value or ""

    @property
    def choices(self) -> tuple[Choice, ...]:
        return tuple(self._choices.values())

    def settle(self) -> None:
        """Ask every open question at once."""
        if self._questions:
            raise NeedsChoice("\n".join(self._questions), self.choices)

    def choose(self, key: str, label: str, options: Iterable[str], found: str | None, doubt: str = "") -> str:
        """`offer`, for a choice without which reading cannot go on."""
        value = self.offer(key, label, options, found, doubt)
        self.settle()
        return value

    def skip(self, reason: str, lines: Iterable[int]) -> None:
        """Record rows that were left out, by their line numbers. `reason` follows a colon."""
        if numbers := [int(line) for line in lines]:
            self._skipped.setdefault(reason, set()).update(numbers)

    @property
    def skipped(self) -> tuple[str, ...]:
        return tuple(
            f"Skipped line {min(lines)}: {reason}."
            if len(lines) == 1
            else f"Skipped {len(lines):,} lines ({listed(_spans(lines))}): {reason}."
            for reason, lines in self._skipped.items()
        )

    def reading(self, value: T, format: str) -> Reading[T]:
        """The finished reading."""
        self.settle()
        unused = [
            f"The choice {quoted(key)} does not apply to this file, whose choices are: "
            f"{listed(list(self._choices)) or 'none'}."
            for key in self.answers
            if key not in self._choices
        ]
        return Reading(
            value, format, tuple(self.understood), self.skipped, (*self.warnings, *unused), self.choices
        )
