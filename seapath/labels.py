"""Messages name the keys of a scenario file. On the page they name its controls instead."""

import re
from functools import cache

from seapath.scenario import KINDS, Scenario
from seapath.schema.fields import Section, keys_of
from seapath.schema.messages import Key

#: A value in quotes is the user's own text, and is matched first so that it is left alone.
_KEY = re.compile(
    r"""(?<!\w)(?:'[^']*'|"[^"]*")|(?<![\w./-])(?:([a-z_]+)\.(?:stations\.(\d+)\.)?)?([a-z]\w*)(?!\.?\w)"""
)


@cache
def _keys() -> dict[str, dict[str, Key]]:
    """By table and key. Lists are edited as text, under the names of their keys."""
    return {
        table: {
            name: key
            for section in KINDS.get(table, [type(field.default)])
            for name, key in keys_of(section).items()
            if name != "kind" and (key.limits or key.choices or isinstance(key.default, bool))
        }
        for table, field in Scenario.model_fields.items()
        if isinstance(field.default, Section)
    }


def label_of(dotted_key: str) -> str:
    """With its unit. Empty for a key that has no control."""
    key = _keys().get(dotted_key.partition(".")[0], {}).get(dotted_key.rpartition(".")[2])
    return key.labelled if key else ""


def with_labels(message: str) -> str:
    """With “Last range” for `range.stop_km`, and for `stop_km` in a message that starts with "range: "."""
    about, _, rest = message.partition(": ")
    own = _keys().get(about, {})

    def labelled(match: re.Match[str]) -> str:
        table, station, name = match.groups()
        bare = own if "_" in (name or "") else {}  # A key of one word may be an ordinary word.
        key = (_keys().get(table, {}) if table else bare).get(name)
        of_station = f" of station {int(station) + 1}" if station else ""
        return f"“{key.label}”{of_station}" if key else match[0]

    text = _KEY.sub(labelled, rest if own else message)
    return text[:1].upper() + text[1:] if own else text
