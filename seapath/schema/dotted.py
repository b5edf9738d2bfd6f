"""Nested tables addressed by dotted keys, such as `atmosphere.stations.0.duct_height_m`."""

from collections.abc import Mapping
from typing import Any

from seapath.errors import InputError
from seapath.schema.messages import quoted

_DEEPEST_KEY = 4


def flatten(tables: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """One dotted key for each value. A list of numbers is one value; a list of tables is numbered."""
    flat = {}
    for name, value in tables.items():
        if isinstance(value, list) and value and isinstance(value[0], dict):
            value = {str(index): entry for index, entry in enumerate(value)}
        if isinstance(value, dict):
            flat.update(flatten(value, f"{prefix}{name}."))
        else:
            flat[prefix + name] = value
    return flat


def nest(flat: Mapping[str, Any]) -> dict[str, Any]:
    """Nested tables from dotted keys. Numbered entries stay keyed by their number."""
    tables: dict[str, Any] = {}
    for key, value in flat.items():
        *parents, name = key.lower().split(".", _DEEPEST_KEY - 1)
        table = tables
        for parent in parents:
            table = table.setdefault(parent, {})
            if not isinstance(table, dict):
                raise InputError(f"{quoted(key)} treats {parent} as a table, and it also has a value.")
        table[name] = value
    return tables


def merge(current: Any, changes: Any, where: str) -> Any:
    """`current` with nested `changes` laid over it. A change to None removes the key."""
    if not isinstance(changes, dict):
        return changes
    if isinstance(current, list):
        entries = {str(index): entry for index, entry in enumerate(current)}
        if unknown := changes.keys() - entries.keys():
            raise InputError(f"{where} has entries 0 to {len(current) - 1}, and no {quoted(min(unknown))}.")
        return list(merge(entries, changes, where).values())
    table = dict(current) if isinstance(current, dict) else {}
    for name, change in changes.items():
        table[name] = merge(table.get(name), change, f"{where}.{name}")
    return {name: value for name, value in table.items() if value is not None}
