"""Say what is wrong with a value, in the words of the scenario file."""

import difflib
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from seapath.errors import InputError

if TYPE_CHECKING:
    from pydantic import ValidationError

_LONGEST_QUOTE = 40
_MAX_PROBLEMS = 5


@dataclass(frozen=True)
class Key:
    """What a widget, a message or a manual needs to know about one key."""

    name: str
    label: str
    help: str
    default: Any
    unit: str
    limits: tuple[float, float] | None
    choices: tuple[str, ...]
    choice_labels: Mapping[str, str] = field(default_factory=dict, compare=False)

    def label_of(self, choice: str) -> str:
        return self.choice_labels.get(choice, choice.replace("_", " ").capitalize())

    @property
    def labelled(self) -> str:
        """The label with the unit."""
        return f"{self.label} ({self.unit})" if self.unit else self.label

    @property
    def allowed(self) -> str:
        """The allowed values, in words."""
        if self.limits:
            return f"a number from {self.limits[0]:g} to {self.limits[1]:g} {self.unit}".rstrip()
        return "one of " + ", ".join(self.choices) if self.choices else ""


def quoted(value: Any) -> str:
    """A user's value, short enough for a message."""
    text = repr(value)
    return text if len(text) <= _LONGEST_QUOTE else text[: _LONGEST_QUOTE - 1] + "…"


def explained(error: "ValidationError", keys: Mapping[str, Key], where: str) -> str:
    """A line for each of pydantic's first problems with the table named `where`."""
    return "\n".join(_explain(problem, keys, where) for problem in error.errors()[:_MAX_PROBLEMS])


def _explain(problem: Mapping[str, Any], keys: Mapping[str, Key], where: str) -> str:
    cause = problem.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        return str(cause)
    if not problem["loc"]:
        return f"{where or 'scenario'}: {cause or problem['msg']}."
    name, *inside = problem["loc"]
    path = f"{where}.{name}" if where else str(name)
    if name not in keys:
        return _unknown_key(path, str(name), keys)
    if inside and isinstance(inside[0], int):
        path += f" (value {inside[0] + 1})"
    if problem["type"] == "missing":
        return f"{path} is missing."
    if keys[name].allowed:
        return f"{path} must be {keys[name].allowed}; got {quoted(problem['input'])}."
    reason = str(cause or problem["msg"]).replace("Input should", "must").replace("tuple", "list")
    return f"{path}: {reason}; got {quoted(problem['input'])}."


def _unknown_key(path: str, name: str, keys: Mapping[str, Key]) -> str:
    owner = f" of kind {keys['kind'].default}" if "kind" in keys else ""
    close = difflib.get_close_matches(name, keys, n=1)
    hint = f" Did you mean {close[0]}?" if close else ""
    return f"{quoted(path)} is not a key{owner}.{hint} The keys here are {', '.join(keys)}."
