"""Take a quantity from a table: which column, in which unit, and which of its values can be used."""

from collections.abc import Mapping

import numpy as np

from seapath.arrays import Floats
from seapath.errors import InputError
from seapath.readers.reading import Log, listed
from seapath.readers.tables.labels import Quantity
from seapath.readers.tables.sheet import Sheet

#: The option for a column that the table may lack.
NONE = "none"


def candidates(sheet: Sheet, quantity: Quantity) -> list[int]:
    """The columns that could hold a quantity: of several, those that vary and are most plainly named."""
    found = [index for index in sheet.numeric if quantity.heads(sheet.labels[index])]
    found = [index for index in found if len(set(sheet.columns[index])) > 1] or found
    for shows in (quantity.is_all_of, quantity.unit_in, quantity.is_named_in):
        found = [index for index in found if shows(sheet.labels[index])] or found
    return found


def take(
    sheet: Sheet, quantity: Quantity, optional: bool = False, usual: tuple[int, str] | None = None
) -> Floats:
    """A quantity's values, from the column that the heading or the user names.

    Questions are left open for `Log.settle`, and the values are NaN until they are answered. If `optional`,
    the user may say that there is no such column. `usual` is the column and unit by convention, if any.
    """
    found = [usual[0]] if usual else candidates(sheet, quantity)
    if found:
        doubt = f"Several columns could hold {quantity.label}: {listed([sheet.names[i] for i in found])}."
    else:
        doubt = f"No heading names {quantity.label}."
    options = [sheet.names[index] for index in sheet.numeric] + [NONE] * optional
    only = sheet.names[found[0]] if len(found) == 1 else None
    name = sheet.log.offer(quantity.key, f"Column of {quantity.label}", options, only, doubt)
    if name not in sheet.names:
        return np.full(sheet.lines.size, np.nan)
    return in_own_unit(sheet, sheet.names.index(name), quantity, usual[1] if usual else None)


def in_own_unit(sheet: Sheet, index: int, quantity: Quantity, usual_unit: str | None = None) -> Floats:
    """A column, converted from the unit that its heading states, or the only one that its values allow."""
    values, name = sheet.numbers(index), sheet.names[index]
    if sheet.taken.setdefault(index, quantity.label) != quantity.label:
        raise InputError(f"The column {name!r} cannot be both {sheet.taken[index]} and {quantity.label}.")
    units = {unit.name: unit for unit in quantity.units}
    possible = quantity.likely_units(values) or [
        u.name for u in quantity.units if quantity.could_be_in(u, values)
    ]
    written = quantity.unit_in(sheet.labels[index])
    stated = written.name if written else usual_unit
    if not possible:
        low, high = quantity.limits
        raise InputError(
            f"The column {name!r} runs from {np.fmin.reduce(values):g} to {np.fmax.reduce(values):g}, and "
            f"{quantity.label} must lie from {low:g} to {high:g} {quantity.units[0].name}."
        )
    if stated:
        found = stated if stated in possible else None
        doubt = f"The values in the column {name!r} make no sense as {quantity.label} in {stated}."
    else:
        found = possible[0] if len(possible) == 1 else None
        doubt = f"The column {name!r} states no unit that is known for {quantity.label}."
    if len(units) > 1:
        found = sheet.log.offer(f"{quantity.key}_unit", f"Unit of {quantity.label}", units, found, doubt)
    if not found:
        return np.full(values.size, np.nan)
    sheet.log.understood.append(f"The column {name!r} gives {quantity.label}, in {found}.")
    return units[found].convert(values)


def usable_rows(log: Log, lines: np.ndarray, columns: Mapping[Quantity, Floats]) -> np.ndarray:
    """Which rows have a valid value in every column. The others are logged, each for its first fault."""
    usable = np.ones(lines.size, dtype=bool)
    for quantity, values in columns.items():
        log.skip(f"no number for {quantity.label}", lines[usable & np.isnan(values)])
        usable &= ~np.isnan(values)
        low, high = quantity.limits
        outside = f"{quantity.label} is outside {low:g} to {high:g} {quantity.units[0].name}"
        invalid = np.isnan(quantity.valid(values))
        log.skip(outside, lines[usable & invalid])
        usable &= ~invalid
    return usable


def require(count: int | np.integer, fewest: int, what: str, log: Log) -> None:
    """Refuse a file that leaves too few rows, with the reasons for which the others were skipped."""
    if count < fewest:
        raise InputError(
            " ".join([f"{what} needs {fewest} or more usable rows, and this has {count}.", *log.skipped])
        )
