"""Messages name the keys of a scenario file. On the page they name its controls instead."""

import re
from functools import cache

from seapath.scenario import KINDS, Scenario
from seapath.schema.fields import Section, keys_of

#: A value in quotes is the user's own text, and is matched first so that it is left alone.
_KEY = re.compile(
    r"""(?<!\w)(?:'[^']*'|"[^"]*")|(?<![\w./-])(?:([a-z_]+)\.(?:stations\.(\d+)\.)?)?([a-z]\w*)(?!\.?\w)"""
)


@cache
def _labels() -> dict[str, dict[str, str]]:
    """By table and key. Lists are edited as text, under the names of their keys."""
    return {
        table: {
            name: key.label
            for section in KINDS.get(table, [type(field.default)])
            for name, key in keys_of(section).items()
            if name != "kind" and (key.limits or key.choices or isinstance(key.default, bool))
        }
        for table, field in Scenario.model_fields.items()
        if isinstance(field.default, Section)
    }


def with_labels(message: str) -> str:
    """With “Last range” for `range.stop_km`, and for `stop_km` in a message that starts with "range: "."""
    about, _, rest = message.partition(": ")
    own = _labels().get(about, {})

    def labelled(match: re.Match[str]) -> str:
        table, station, name = match.groups()
        if table:
            label = _labels().get(table, {}).get(name)
        else:  # A key of one word may be an ordinary word.
            label = own.get(name) if name and "_" in name else None
        of_station = f" of station {int(station) + 1}" if station else ""
        return f"“{label}”{of_station}" if label else match[0]

    text = _KEY.sub(labelled, rest if own else message)
    return text[:1].upper() + text[1:] if own else text
