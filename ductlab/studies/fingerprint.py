"""What a result was computed from, in a form that tells later which of its inputs have changed."""

import dataclasses
import hashlib
import json
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from seapath import Scenario
from seapath.schema.fields import Section, keys_of
from seapath.schema.messages import Key

_MAX_NAMED = 4


def of(inputs: Mapping[str, Any]) -> dict[str, str]:
    """A short hash of each input."""
    return {name: _hash(json.dumps(value, default=_plain).encode()) for name, value in inputs.items()}


def _hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:12]


def _plain(value: Any) -> Any:
    """The same for a value that has been saved in a study and opened again."""
    if isinstance(value, xr.Dataset):
        return [{str(name): each.values for name, each in sorted(value.variables.items())}, value.attrs]
    if dataclasses.is_dataclass(value):
        return vars(value)
    array = np.asarray(value)
    if array.dtype.kind in "OU" or not array.ndim:
        return array.astype(str).tolist()
    return _hash(array.astype("<M8[s]" if array.dtype.kind == "M" else "<f8").tobytes())


def changed(result: xr.Dataset, inputs: Mapping[str, Any]) -> list[str] | None:
    """The inputs that differ from the result's. None for a result of release 0.2, which recorded none."""
    if "fingerprint" not in result.attrs:
        return None
    then, now = json.loads(result.attrs["fingerprint"]), of(inputs)
    return [name for name in now | then if now.get(name) != then.get(name)]


def labels(names: Sequence[str], scenario: Scenario, options: Mapping[str, Key]) -> str:
    """Dotted keys and options in the page's words. A table's name stands for a key that has no control."""

    def label(name: str) -> str:
        table, _, key = name.partition(".")
        section = getattr(scenario, table, None)
        keys = keys_of(type(section)) if isinstance(section, Section) else {}
        if key in keys and keys[key].limits:
            return keys[key].label
        return options[name].label if name in options else table.replace("_", " ").capitalize()

    distinct = list(dict.fromkeys(map(label, names)))
    return ", ".join(distinct[:_MAX_NAMED]) + " and more" * (len(distinct) > _MAX_NAMED)
