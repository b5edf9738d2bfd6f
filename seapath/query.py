"""A scenario as the text pairs of a URL."""

import base64
import binascii
import zlib
from collections.abc import Mapping
from typing import Any

from seapath.errors import InputError
from seapath.scenario import Scenario
from seapath.schema import dotted

_LIST_KEYS = ("height_m", "m_units", "ends_deg", "read_at_deg", "angle_deg", "gain_db")
#: Other tables follow the sites, and the terrain must fit them all.
_TABLE_ORDER = {"sites": -1, "terrain": 1}
_LONGEST_UNPACKED_BYTES = 8_000_000


def _text(value: Any) -> str:
    if isinstance(value, list):
        return ",".join(map(_text, value))
    if isinstance(value, bool):
        return str(value).lower()
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def to_pairs(scenario: Scenario) -> dict[str, str]:
    """Dotted keys for what differs from the defaults, which format 1 fixes, and from what the sites imply."""
    flat, defaults = dotted.flatten(scenario.to_dict()), dotted.flatten(Scenario().to_dict())
    defaults |= scenario.sites.implied(scenario.range.stop_km)
    pairs = {key: _text(value) for key, value in flat.items() if value != defaults.get(key)}
    for table in {key.partition(".")[0] for key in pairs}:
        # Said outright, because naming any other key of such a table would turn it on.
        if (switch := f"{table}.{'pattern' if table == 'rx_antenna' else 'enabled'}") in flat:
            pairs[switch] = _text(flat[switch])
    return pairs


def values(pairs: Mapping[str, str]) -> dict[str, Any]:
    """The pairs with each list split at its commas."""
    return {
        key: text.split(",") if key.rpartition(".")[2] in _LIST_KEYS or key == "terrain.range_km" else text
        for key, text in pairs.items()
    }


def _tables(pairs: Mapping[str, str]) -> dict[str, Any]:
    tables = dotted.nest(values(pairs))
    atmosphere = tables.get("atmosphere")
    if isinstance(atmosphere, dict) and isinstance(atmosphere.get("stations"), dict):
        atmosphere["stations"] = list(atmosphere["stations"].values())
    return tables


def from_pairs(pairs: Mapping[str, str]) -> tuple[Scenario, list[str]]:
    """The scenario with every usable value, and a message for each one that was left out."""
    try:
        return Scenario.from_dict(_tables(pairs)), []
    except InputError:
        pass
    by_table: dict[str, dict[str, str]] = {}
    for key in sorted(
        pairs, key=lambda key: (_TABLE_ORDER.get(key.partition(".")[0], 0), not key.endswith("kind"))
    ):
        by_table.setdefault(key.partition(".")[0], {})[key] = pairs[key]

    kept: dict[str, str] = {}
    problems = []
    for table in by_table.values():
        # Whole first, since some keys are valid only together.
        if not (problem := _problem_with(kept | table)):
            kept |= table
            continue
        problems.append(problem)
        for key, text in table.items():
            if not _problem_with(kept | {key: text}):
                kept[key] = text
    return Scenario.from_dict(_tables(kept)), problems


def _problem_with(pairs: Mapping[str, str]) -> str:
    try:
        Scenario.from_dict(_tables(pairs))
    except InputError as error:
        return str(error)
    return ""


def pack(scenario: Scenario) -> str:
    """The whole scenario as one compressed word, for those whose tables are too long for a query."""
    return base64.urlsafe_b64encode(zlib.compress(scenario.to_toml().encode(), 9)).decode().rstrip("=")


def unpack(word: str) -> Scenario:
    inflater = zlib.decompressobj()
    try:
        content = inflater.decompress(base64.urlsafe_b64decode(word + "=="), _LONGEST_UNPACKED_BYTES)
    except (binascii.Error, zlib.error, ValueError):
        content = b""
    if not inflater.eof:
        raise InputError("The scenario in this link is damaged. The link may have been cut short.")
    return Scenario.from_toml(content)
