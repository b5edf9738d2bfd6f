"""What a log says of its link: in columns of their own, or in the headings of the signal's columns."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from seapath.arrays import Floats
from seapath.errors import InputError
from seapath.link import Range
from seapath.readers.tables import series
from seapath.readers.tables.columns import candidates, take
from seapath.readers.tables.positions import coordinates_of, range_from_transmitter_m
from seapath.readers.tables.quantities.general import RANGE
from seapath.readers.tables.quantities.labels import Quantity, Unit
from seapath.readers.tables.quantities.link import FREQUENCY, NOISE_FLOOR, RX_HEIGHT, SETTINGS
from seapath.readers.tables.sheet import Sheet
from seapath.schema.fields import keys_of

_RANGE_KM = replace(RANGE, units=(Unit("km", "km"),), limits=keys_of(Range)["stop_km"].limits or (0, 0))
_VERTICAL = Quantity("polarisation (H or V)", "(?!)", "(?!)", (Unit("1", "(?!)"),), (0, 1))
#: The log's variable for each setting.
NAMES = {quantity: key.partition(".")[2] for key, quantity in SETTINGS.items()} | {
    _RANGE_KM: "range_km",
    _VERTICAL: "vertical",
    NOISE_FLOOR: "noise_floor_dbm",
}
#: As in `loss_12.5m_db` or `RSSI 9.4 GHz`.
_IN_HEADING = {
    quantity: re.compile(
        rf"(?<![\d.])(\d+(?:[.,p]\d+)?)[ _]?({'|'.join(unit.name for unit in quantity.units)})(?![a-z/])",
        re.IGNORECASE,
    )
    for quantity in (RX_HEIGHT, FREQUENCY)
}
_LINK_NAME = f"{series.LINK_END}|(?:rx|receiver|antenna|channel|link)(?: ?(?:id|name|no|number))?"


def subject(heading: str) -> str:
    """A heading without the height and the frequency that it states."""
    for pattern in _IN_HEADING.values():
        heading = pattern.sub(" ", heading)
    return heading


def _stated(heading: str) -> dict[Quantity, float]:
    found = {}
    for quantity, pattern in _IN_HEADING.items():
        if (match := pattern.search(heading)) and (unit := quantity.unit_in(match[2])):
            found[quantity] = float(re.sub("[,pP]", ".", match[1])) * unit.scale
    return found


def told_apart(headings: Sequence[str]) -> bool:
    """Whether they all state the same settings, each with other values."""
    stated = list(map(_stated, headings))
    return len({tuple(each) for each in stated}) == 1 and len(
        {tuple(each.values()) for each in stated}
    ) == len(stated)


def in_heading(
    sheet: Sheet, index: int, in_columns: Mapping[Quantity, Floats]
) -> list[tuple[Quantity, float]]:
    """The settings of one column of the signal."""
    found = list(_stated(sheet.headings[index]).items())
    for quantity, value in found:
        unit = quantity.units[0].name
        told = f"The heading {sheet.names[index]!r} gives a {quantity.label} of {value:g} {unit}"
        if quantity in in_columns:
            raise InputError(f"{told}, and so does a column. Keep one of the two.")
        if np.isnan(quantity.valid(np.array(value))):
            raise InputError(f"{told}, which must be from {quantity.limits[0]:g} to {quantity.limits[1]:g}.")
        sheet.log.understood.append(f"{told}.")
    return found


def in_columns(sheet: Sheet) -> dict[Quantity, Floats]:
    """The settings that have a column, with NaN in a row that lacks one."""
    found = {
        quantity: take(sheet, quantity, optional=True, among=among)
        for quantity in (*SETTINGS.values(), NOISE_FLOOR)
        if (among := candidates(sheet, quantity, without=list(sheet.taken)))
        or quantity.key in sheet.log.answers
    }
    if candidates(sheet, RANGE) or RANGE.key in sheet.log.answers or _moves(sheet):
        found[_RANGE_KM] = range_from_transmitter_m(sheet) / 1000
    for index in series.headed(sheet, "pol(?:ari[sz]ation)?")[:1]:
        letters = [cell[:1].upper() for cell in sheet.columns[index]]
        found[_VERTICAL] = np.array([{"H": 0, "V": 1}.get(letter, np.nan) for letter in letters], float)
    return {
        quantity: values for quantity, values in found.items() if sheet.log.chosen(quantity.key) != "none"
    }


def _moves(sheet: Sheet) -> bool:
    """A position that never changes is that of a fixed receiver, or of the weather station."""
    return any(
        sheet.varies(index) for each in coordinates_of(sheet) or () for index in candidates(sheet, each)
    )


def one_link(sheet: Sheet, stated: Mapping[Quantity, Floats]) -> np.ndarray:
    """The rows to read. Where a column names several links that no setting tells apart, the user chooses."""
    kept = np.ones(sheet.lines.size, bool)
    for index in set(series.headed(sheet, _LINK_NAME)) - sheet.taken.keys():
        found = series.groups(sheet, [index])
        typical = {
            tuple(np.nanmax(each[rows], initial=0) for each in stated.values()) for rows in found.values()
        }
        if len(typical) < len(found) <= sheet.lines.size / 2:
            doubt = (
                f"The column {sheet.names[index]!r} names several links. To use them together, add a column "
                "that tells them apart, such as rx_height_m or frequency_ghz."
            )
            name = sheet.log.choose("station", "Station", [*found, "all"], None, doubt)
            return np.isin(np.arange(kept.size), found[name]) if name in found else kept
    return kept
