"""Scenarios among the kinds of file. `seapath.scenario_file` reads them."""

import re

from seapath.readers.formats import Format, InputFile
from seapath.scenario import Scenario

_KEYS = "|".join(("format", *Scenario.model_fields))
_TABLE_OR_KEY = rf"\[\[?(?:{_KEYS})[.\w]*]|(?:{_KEYS})\.\w+ *="
_TOML = re.compile(rf"(?i)^\s{{0,8}}(?:{_TABLE_OR_KEY}|format *= *\d+\s*$|title *= *[\"'].*[\"']\s*$)")


def _is_scenario(source: InputFile) -> bool:
    if source.is_own_result:
        return True
    # A table may have a title in the same form.
    match = source.search(_TOML)
    return bool(match and ("[" in match[0] or not source.overview.numeric))


FORMATS = (Format("scenario", lambda source: Scenario.from_toml(source.content), _is_scenario),)
