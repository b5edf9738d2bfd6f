"""What a reader hands back: the value, what it understood, and what the user may correct."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Generic, TypeVar

from seapath import progress
from seapath.errors import InputError
from seapath.notes import Note, Severity
from seapath.schema.messages import quoted

T = TypeVar("T")
#: Lists in messages are cut after this many items.
_MAX_LISTED = 12
#: A question lists all its options, unless they would fill pages.
_MAX_OPTIONS = 1000
#: No pass over a table takes 0.1 s for this many rows.
_ROWS_PER_REPORT = 10_000
#: The passes over a table are not known in advance, so each counts for this share of the work that is left.
_SHARE_OF_A_PASS = 0.2
#: The answer to `recognise.kind_of`, which may be passed on to a reader with the rest.
KIND_KEY = "file_kind"


@dataclass(frozen=True)
class Choice:
    """One thing that was understood and can be corrected. `value` is None where the file leaves it open.

    Without `options`, the value is typed, as a position is.
    """

    key: str
    label: str
    options: tuple[str, ...]
    value: str | None


class NeedsChoice(InputError):
    """The `InputError` of an ambiguous file. A keyword of the reader gives the answer.

    Parameters
    ----------
    message : str
        The question, in words.
    choices : tuple
        All that are known so far, each with its `key`, `options` and `value`. An open one has no value.

    Examples
    --------
    >>> import ductlab
    >>> with open("mast.csv", "w") as file:
    ...     print("height,M", "0,340", "100,330", "300,360", sep="\\n", file=file)
    >>> try:
    ...     ductlab.read_profile("mast.csv")
    ... except ductlab.NeedsChoice as question:
    ...     print([choice.key for choice in question.choices if choice.value is None])
    ['height_unit']
    >>> ductlab.read_profile("mast.csv", height_unit="ft").value.height_m
    (0.0, 30.48, 91.44)
    """

    def __init__(self, message: str, choices: tuple[Choice, ...] = ()) -> None:
        super().__init__(message)
        self.choices = choices


class FileWarning(UserWarning):
    """A doubt about a file, which was read all the same.

    Examples
    --------
    To stop at any such doubt:

    >>> import warnings
    >>> import ductlab
    >>> with warnings.catch_warnings(action="error", category=ductlab.FileWarning):
    ...     island = ductlab.read_terrain(ductlab.EXAMPLES / "terrain.txt")
    """


@dataclass(frozen=True)
class Reading(Generic[T]):
    """What a reader returns: a file's value, with sentences on how it was read.

    Parameters
    ----------
    value
        What the file holds, in Ductlab's units.
    format : str
        The name of the file's format.
    understood, skipped : tuple of str
        What was read, and what was left out.
    warnings : tuple of str
        Doubts about the file. Each is also raised as a `FileWarning`.
    choices : tuple
        What can be corrected by a keyword of the reader, each with its `key`, `options` and `value`.

    Examples
    --------
    >>> import ductlab
    >>> reading = ductlab.read_profile(ductlab.EXAMPLES / "profile.csv")
    >>> reading.value.height_m[:3]
    (0.0, 20.0, 50.0)
    """

    value: T
    format: str
    understood: tuple[str, ...] = ()
    skipped: tuple[str, ...] = ()
    warnings: tuple[Note, ...] = ()
    choices: tuple[Choice, ...] = ()


def listed(items: Sequence[object], most: int = _MAX_LISTED) -> str:
    """The items with commas between, cut short if they are many."""
    if len(items) <= most:
        return ", ".join(map(str, items))
    return f"{', '.join(map(str, items[: most - 1]))}, … {items[-1]}"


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
        self.warnings: list[Note] = []
        self.answers = {key.strip().lower(): str(value).strip() for key, value in (answers or {}).items()}
        self._choices: dict[str, Choice] = {}
        self._questions: list[str] = []
        self._skipped: dict[str, set[int]] = {}
        self._all_skipped: set[int] = set()
        self._work_left = 1.0
        #: What the numbers of skipped rows count.
        self.row_name = "line"

    def warn(self, code: str, text: str, severity: Severity = "warning") -> None:
        if text not in self.warnings:
            self.warnings.append(Note(code, severity, text))

    def paced(self, items: Sequence[T], per_report: int = _ROWS_PER_REPORT) -> Iterator[T]:
        """The items, with reports of progress between them if they are many."""
        if len(items) <= per_report:
            return iter(items)
        left = self._work_left
        self._work_left *= 1 - _SHARE_OF_A_PASS

        def batch(start: int) -> Sequence[T]:
            progress.report(1 - left * (1 - _SHARE_OF_A_PASS * start / len(items)))
            return items[start : start + per_report]

        return chain.from_iterable(map(batch, range(0, len(items), per_report)))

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
            self._questions.append(f"{doubt} Choose {key} from: {listed(options, _MAX_OPTIONS)}.".strip())
        return value or ""

    def enter(
        self, key: str, label: str, parse: Callable[[str], T | None], found: str | None, doubt: str = ""
    ) -> T | None:
        """`offer`, for a value that is typed. `parse` refuses text with None or an `InputError`."""
        text, value, problem = self.answers.get(key) or found, None, ""
        if text:
            try:
                value, problem = parse(text), f"{quoted(text)} cannot be read as {key}."
            except InputError as error:
                problem = str(error)
        self._choices[key] = Choice(key, label, (), None if value is None else text)
        if value is None:
            self._questions.append(f"{problem} {doubt} Give a value for {key}.".strip())
        return value

    def adopt(self, choices: Iterable[Choice]) -> None:
        """List the choices that were made for a part of the file, but not those that it left open."""
        self._choices = {each.key: each for each in choices if each.value is not None} | self._choices

    @property
    def choices(self) -> tuple[Choice, ...]:
        return tuple(self._choices.values())

    def chosen(self, key: str) -> str | None:
        return self._choices[key].value if key in self._choices else None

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
        """Record rows that were left out, each for its first reason, which follows a colon."""
        if numbers := set(map(int, lines)) - self._all_skipped:
            self._skipped.setdefault(reason, set()).update(numbers)
            self._all_skipped |= numbers

    @property
    def skipped(self) -> tuple[str, ...]:
        return tuple(
            f"Skipped {self.row_name} {min(lines)}: {reason}."
            if len(lines) == 1
            else f"Skipped {len(lines):,} {self.row_name}s ({listed(_spans(lines))}): {reason}."
            for reason, lines in self._skipped.items()
        )

    def reading(self, value: T, format: str) -> Reading[T]:
        """The finished reading."""
        self.settle()
        known = listed(list(self._choices)) or "none"
        for key in (key for key in self.answers if key not in self._choices and key != KIND_KEY):
            self.warn("unused-choice", f"The choice {quoted(key)} does not apply here. These do: {known}.")
        understood = tuple(dict.fromkeys(self.understood))
        return Reading(value, format, understood, self.skipped, tuple(self.warnings), self.choices)
