"""The axes of a sweep: which keys of a scenario can be varied, and over what values."""

import difflib
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from seapath import InputError, Scenario
from seapath.atmosphere.stations import Station, Stations
from seapath.errors import TooLargeError
from seapath.schema.fields import Key, Section, keys_of
from seapath.schema.messages import quoted
from seapath.schema.values import MAX_VALUES

#: Range is a dimension already, the sites set the ranges, and only a fading run reads the motion.
_FIXED = ("range", "sites", "motion")


@dataclass(frozen=True)
class Axis:
    dotted_key: str
    dimension: str
    key: Key
    values: tuple[float, ...]


def numeric_keys(scenario: Scenario) -> dict[str, Key]:
    """The dotted keys that a sweep of this scenario can vary."""
    tables = {name: table for name, table in scenario if isinstance(table, Section) and name not in _FIXED}
    keys = {
        f"{table_name}.{name}": key
        for table_name, table in tables.items()
        for name, key in keys_of(type(table)).items()
    }
    if isinstance(scenario.atmosphere, Stations):
        for index, station in enumerate(scenario.atmosphere.stations):
            for name, key in (keys_of(Station) | keys_of(type(station.atmosphere))).items():
                label = f"{key.label}, station {index + 1}"
                keys[f"atmosphere.stations.{index}.{name}"] = replace(key, label=label)
    return {name: key for name, key in keys.items() if key.limits}


def checked_axes(scenario: Scenario, vary: Mapping[str, Sequence[float]]) -> list[Axis]:
    """An axis for each key, named by the key's last part, or by all of it where two would clash."""
    keys = numeric_keys(scenario)
    names = [str(name).strip().lower() for name in vary]
    if not names or len(set(names)) < len(names):
        raise InputError("A sweep needs one or more keys to vary, each given once.")
    for name in names:
        if name not in keys:
            raise InputError(_why_not_varied(name, keys))
    uses = Counter(keys[name].name for name in names)
    return [
        Axis(
            dotted_key=name,
            dimension=keys[name].name if uses[keys[name].name] == 1 else name.replace(".", "_"),
            key=keys[name],
            values=_checked_values(scenario, name, values),
        )
        for name, values in zip(names, vary.values(), strict=True)
    ]


def _why_not_varied(name: str, keys: Mapping[str, Key]) -> str:
    if name.startswith("range."):
        return f"{quoted(name)} cannot be varied: a sweep holds every range, so select from its result."
    close = [key for key in keys if key.endswith(f".{name}")] or difflib.get_close_matches(name, keys, n=1)
    hint = f" Did you mean {close[0]}?" if close else ""
    return f"{quoted(name)} is not a numeric key of this scenario.{hint} Its keys are {', '.join(keys)}."


def _checked_values(scenario: Scenario, name: str, given: Sequence[float]) -> tuple[float, ...]:
    if np.ndim(given) != 1 or not len(given):
        raise InputError(f"{name} needs a list of one or more numbers; got {quoted(given)}.")
    if len(given) > MAX_VALUES:
        raise TooLargeError(f"{name} has {len(given):,} values, and the limit is {MAX_VALUES:,}.")
    values = np.asarray(given)
    if values.dtype.kind not in "iuf":
        raise InputError(f"{name} needs numbers; got {quoted(given)}.")
    distinct, counts = np.unique(values, return_counts=True)
    # Limits are intervals, and some keys take whole numbers only. NaN sorts last.
    for value in (distinct[0], distinct[-1], *distinct[distinct != distinct.round()][:1]):
        scenario.updated({name: value.item()})
    if counts.max() > 1:
        raise InputError(f"{name} has the value {distinct[counts.argmax()]:g} more than once.")
    return tuple(values.astype(float).tolist())
