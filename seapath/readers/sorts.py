"""Tell the user what a table is, when it is not the sort that was asked for."""

import re

from seapath.errors import InputError
from seapath.readers import quantities
from seapath.readers.labels import Quantity
from seapath.readers.sheet import Sheet, read_sheet
from seapath.readers.source import Source

PROFILE = "a profile of the atmosphere"
CURVE = "a curve against range"
TERRAIN = "a terrain profile"
IGRA_HEADER = re.compile(
    r"^\W{0,3}([a-z]{2}[a-z0-9]{9})\W+(\d{4})\W+(\d\d?)\W+(\d\d?)\W+(\d\d?)\W+\d+\W+(\d+)", re.IGNORECASE
)
_BY_A_LINE = {
    IGRA_HEADER: PROFILE,
    re.compile(
        r"^\W{0,3}(yy|yyyy)\W+mm\W+dd\W+hh\b.*\batmp\b", re.IGNORECASE
    ): "buoy weather for a climate study",
    re.compile(r"^\s{0,8}\[(link|range|antenna|atmosphere|sea|terrain)]", re.IGNORECASE): "a scenario",
}


def _sorts_of(sheet: Sheet) -> list[str]:
    def has(*any_of: Quantity) -> bool:
        return any(quantity.heads(label) for quantity in any_of for label in sheet.labels)

    has_range, has_height = has(quantities.RANGE), has(quantities.HEIGHT)
    has_field = any(q.is_named_in(label) for q in quantities.CURVE_VALUES for label in sheet.labels)
    has_air = has(quantities.M, quantities.N, quantities.TEMPERATURE)
    evidence = {
        CURVE: has_range and has_field,
        PROFILE: has_height and has_air,
        TERRAIN: has_range and has(quantities.GROUND_HEIGHT) and not (has_field or has_air),
        "a curve against height": has_height and has_field and not has_range,
    }
    return [sort for sort, shown in evidence.items() if shown]


def sheet_of(source: Source, wanted: str) -> Sheet:
    """The file's table, unless it plainly is of another sort."""
    for pattern, sort in _BY_A_LINE.items():
        if sort != wanted and source.search(pattern):
            raise InputError(f"The file is {sort}, not {wanted}.")
    sheet = read_sheet(source.lines, source.log)
    sorts = _sorts_of(sheet)
    if sorts and wanted not in sorts:
        raise InputError(f"The file is {sorts[0]}, not {wanted}.")
    return sheet
