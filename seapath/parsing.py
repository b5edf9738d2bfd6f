"""Build a table from untrusted values, with errors that name the key and what is allowed."""

import difflib
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from pydantic import ValidationError

from seapath.errors import InputError
from seapath.fields import Key, Section, keys_of

S = TypeVar("S", bound=Section)
_LONGEST_QUOTE = 40
_MOST_PROBLEMS = 5


def quoted(value: Any) -> str:
    """A user's value, short enough for a message."""
    text = repr(value)
    return text if len(text) <= _LONGEST_QUOTE else text[: _LONGEST_QUOTE - 1] + "…"


def as_table(data: Any, where: str) -> dict[str, Any]:
    """The mapping with lower-case keys."""
    if not isinstance(data, Mapping):
        raise InputError(f"{where or 'A scenario'} must be a table of keys, not {quoted(data)}.")
    table = {str(key).strip().lower(): value for key, value in data.items()}
    if len(table) < len(data):
        raise InputError(f"{where or 'The scenario'} gives a key twice, in different letter case.")
    return table


def parse(section: type[S], data: Any, where: str) -> S:
    """Validate `data` as `section`; `where` is the table's dotted name, for messages."""
    if isinstance(data, section):
        return data
    keys = keys_of(section)
    table = as_table(data, where)
    for name, value in table.items():
        if name in keys and keys[name].choices and isinstance(value, str):
            table[name] = value.strip().lower()
    try:
        return section.model_validate(table)
    except ValidationError as error:
        problems = [_explain(problem, keys, where) for problem in error.errors()[:_MOST_PROBLEMS]]
        raise InputError("\n".join(problems)) from None


def kinds_by_name(kinds: Sequence[type[S]]) -> dict[str, type[S]]:
    """The classes by the value of their `kind` key."""
    return {kind.model_fields["kind"].default: kind for kind in kinds}


def parse_kind(kinds: Sequence[type[S]], data: Any, where: str) -> S:
    """Validate `data` as the class that its `kind` key names, by default the first."""
    if type(data) in kinds:
        return data
    by_name = kinds_by_name(kinds)
    table = as_table(data, where)
    name = str(table.get("kind", next(iter(by_name)))).strip().lower()
    if name not in by_name:
        raise InputError(f"{where}.kind must be one of {', '.join(by_name)}; got {quoted(table['kind'])}.")
    return parse(by_name[name], table, where)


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
