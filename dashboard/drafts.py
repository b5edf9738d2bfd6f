"""Values that were typed and refused. They wait in their boxes, since another key may yet make them valid."""

from collections.abc import Mapping
from itertools import combinations
from typing import Any, NamedTuple

from seapath import InputError, Scenario


class Draft(NamedTuple):
    value: Any
    reason: str


def apply_valid(scenario: Scenario, typed: Mapping[str, Any]) -> tuple[Scenario, dict[str, Draft]]:
    """The scenario with each value that it can take, and a draft for each of the others.

    Values are tried alone and in order, and then in pairs, which serves keys that are given together.
    """
    drafts: dict[str, Draft] = {}
    for keys in (*combinations(typed, 1), *combinations(typed, 2)):
        try:
            changed = scenario.updated({key: typed[key] for key in keys})
        except InputError as error:
            drafts.setdefault(keys[0], Draft(typed[keys[0]], str(error)))
        else:
            return apply_valid(changed, {key: value for key, value in typed.items() if key not in keys})
    return scenario, drafts
