"""Build a table from untrusted values, with errors that name the key and what is allowed."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from pydantic import ValidationError

from seapath.errors import InputError
from seapath.schema.fields import Section, keys_of
from seapath.schema.messages import explained, quoted

S = TypeVar("S", bound=Section)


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
        raise InputError(explained(error, keys, where)) from None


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
