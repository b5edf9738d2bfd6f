"""Tell the user what a table is, when it is not the sort that was asked for."""

import re

from seapath.errors import InputError
from seapath.readers.formats import InputFile
from seapath.readers.tables import quantities
from seapath.readers.tables.labels import Quantity
from seapath.readers.tables.sheet import Sheet, read_sheet

PROFILE = "a profile of the atmosphere"
CURVE = "a curve against range"
TERRAIN = "a terrain profile"
IGRA_HEADER = re.compile(
    r"^\W{0,3}#([a-z]{2}[a-z0-9]{9})\W+(\d{4})\W+(\d\d?)\W+(\d\d?)\W+(\d\d?)\W+\d+\W+(\d+)", re.IGNORECASE
)
_BY_A_LINE = {
    IGRA_HEADER: PROFILE,
    re.compile(
        r"^\W{0,3}(yy|yyyy)\W+mm\W+dd\W+hh\b.*\batmp\b", re.IGNORECASE
    ): "buoy weather for a climate study",
    re.compile(r"^\s{0,8}\[(link|range|antenna|atmosphere|sea|terrain)]", re.IGNORECASE): "a scenario",
}


def _sort_of(sheet: Sheet) -> str | None:
    def has(*any_of: Quantity) -> bool:
        return any(quantity.heads(label) for quantity in any_of for label in sheet.labels)

    has_range, has_height = has(quantities.RANGE), has(quantities.HEIGHT)
    has_field = any(q.is_named_in(label) for q in quantities.CURVE_VALUES for label in sheet.labels)
    has_air = has(quantities.M, quantities.N, quantities.TEMPERATURE)
    # A further column that is not understood could be the one that is wanted, and the user may say so.
    evidence = {
        CURVE: has_range and has_field and not has_height,
        PROFILE: has_height and has_air and not has_range,
        TERRAIN: has_range and has(quantities.GROUND_HEIGHT) and len(sheet.numeric) == 2,
        "a curve against height": has_height and has_field and not (has_range or has_air),
    }
    return next((sort for sort, shown in evidence.items() if shown), None)


def sheet_of(source: InputFile, wanted: str) -> Sheet:
    """The file's table, unless it plainly is of another sort."""
    for pattern, sort in _BY_A_LINE.items():
        if sort != wanted and source.search(pattern):
            raise InputError(f"The file is {sort}, not {wanted}.")
    sheet = read_sheet(source.lines, source.log)
    if (found := _sort_of(sheet)) not in (None, wanted):
        raise InputError(f"The file is {found}, not {wanted}.")
    return sheet
