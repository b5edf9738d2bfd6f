"""Take a quantity from a table: which column, in which unit, and which of its values can be used."""

import re
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from seapath.arrays import Floats
from seapath.errors import InputError
from seapath.readers.reading import Log, listed
from seapath.readers.tables import flags
from seapath.readers.tables.layout import preamble
from seapath.readers.tables.quantities.labels import Quantity, Unit, words
from seapath.readers.tables.sheet import Sheet

#: The option for a column that the table may lack.
NONE = "none"
#: No working sensor gives one value for this many rows.
_STEADY_ROWS = 24
#: From a column's numbers, the units that the rest of the table allows; none if it does not tell.
Evidence = Callable[[Floats], list[str]]


def candidates(sheet: Sheet, quantity: Quantity, without: Sequence[int] = ()) -> list[int]:
    """The columns that could hold a quantity: of several, those that are in use and most plainly named."""
    labels = sheet.labels
    tests: list[Callable[[int], object]] = [
        lambda index: has_readings(sheet, index, quantity),
        lambda index: not quantity.is_weak(labels[index]),
        lambda index: quantity.is_specific(labels[index]),
        lambda index: sheet.varies(index) or (quantity.may_be_steady and sheet.lines.size < _STEADY_ROWS),
        lambda index: quantity.is_all_of(labels[index]),
        lambda index: quantity.unit_in(labels[index]),
        lambda index: quantity.is_named_in(labels[index]),
    ]
    without = [*without, *sheet.time_columns]
    found = [index for index in sheet.numeric if quantity.heads(labels[index]) and index not in without]
    for test in tests:
        if len(found) > 1:
            found = list(filter(test, found)) or found
    return found


def has_readings(sheet: Sheet, index: int, quantity: Quantity) -> bool:
    """False for a sensor that is not fitted, whose column holds one code such as 0, -1 or -9999."""
    values = sheet.rough_numbers(index)
    if np.fmin.reduce(values) < np.fmax.reduce(values):
        return True
    value = values[~np.isnan(values)][:1]
    return bool(value.any() and quantity.likely_units(value))


def take(
    sheet: Sheet,
    quantity: Quantity,
    optional: bool = False,
    among: Sequence[int] | None = None,
    usual_unit: str = "",
    evidence: Evidence | None = None,
) -> Floats:
    """A quantity's values, from the column that the heading or the user names.

    Questions are left open for `Log.settle`, and the values are NaN until they are answered. If `optional`,
    the user may say that there is no such column. `among` stands in for the `candidates`.
    """
    found = candidates(sheet, quantity) if among is None else among
    only = sheet.names[found[0]] if len(found) == 1 else None
    if not found:
        doubt = f"No heading names {quantity.label}."
    elif optional and not any(has_readings(sheet, index, quantity) for index in found):
        doubt, only = "", NONE
    elif not only:
        doubt = f"Several columns could hold {quantity.label}: {listed([sheet.names[i] for i in found])}."
    elif quantity.is_weak(sheet.labels[found[0]]):
        doubt, only = f"The column {only!r} is not clearly {quantity.label}.", None
    else:
        doubt = ""
    options = [sheet.names[index] for index in sheet.numeric] + [NONE] * optional
    name = sheet.log.offer(quantity.key, f"Column of {quantity.label}", options, only, doubt)
    if name not in sheet.names:
        return np.full(sheet.lines.size, np.nan)
    index = sheet.names.index(name)
    if quantity.key not in sheet.log.answers and quantity.is_doubtful(sheet.labels[index]):
        sheet.log.warn("doubtful-column", f"The column {name!r} is used as {quantity.label}. Check this.")
    return in_own_unit(sheet, index, quantity, usual_unit, evidence)


def in_own_unit(
    sheet: Sheet, index: int, quantity: Quantity, usual_unit: str = "", evidence: Evidence | None = None
) -> Floats:
    """A column without its codes and bad values, from its stated, usual or only possible unit."""
    log, name = sheet.log, sheet.names[index]
    if sheet.taken.setdefault(index, quantity.label) != quantity.label:
        raise InputError(f"The column {name!r} cannot be both {sheet.taken[index]} and {quantity.label}.")
    values = sheet.numbers(index)
    coded = quantity.coded(values) | np.isin(values, preamble.missing_codes(sheet.preamble))
    for code in np.unique(values[coded]):
        log.skip(f"{code:g} marks a missing {quantity.label}", sheet.lines[values == code])
    failed = flags.failed(sheet, index, quantity) & ~np.isnan(values)
    log.skip(f"the {quantity.label} is flagged as bad", sheet.lines[failed])
    values = np.where(coded | failed, np.nan, values)
    if np.isnan(values).all():
        return values

    units = {unit.name: unit for unit in quantity.units}
    possible = (evidence(values) if evidence else []) or quantity.likely_units(values)
    possible = possible or [unit.name for unit in quantity.units if quantity.could_be_in(unit, values)]
    if quantity.either_sign and not possible:
        possible = quantity.likely_units(-values)
    if not possible:
        low, high = quantity.limits
        problem = f"The column {name!r} runs from {np.fmin.reduce(values):g} to {np.fmax.reduce(values):g}"
        raise InputError(
            f"{problem}, and {quantity.label} must lie from {low:g} to {high:g} {next(iter(units))}."
        )
    usual_unit = usual_unit or sheet.usual_units[index]
    if sheet.usual_units[index] not in ("", *possible):  # The file has been converted.
        sheet.usual_units[:] = [""] * len(sheet.columns)
    if stated := stated_unit(sheet, index, quantity):
        found = stated.name if stated.name in possible else None
        doubt = f"The values in the column {name!r} are not possible for {quantity.label} in {stated.name}."
    else:
        found = usual_unit if usual_unit in possible else possible[0] if len(possible) == 1 else None
        doubt = f"The column {name!r} has no known unit of {quantity.label}."
    if len(units) > 1:
        found = log.offer(f"{quantity.key}_unit", f"Unit of {quantity.label}", units, found, doubt)
    if not found:
        return np.full(values.size, np.nan)
    log.understood.append(f"The column {name!r} gives {quantity.label}, in {found}.")
    return units[found].convert(values)


def stated_unit(sheet: Sheet, index: int, quantity: Quantity) -> Unit | None:
    """In the heading, in a column of its own such as `wspd_units`, or above the table."""
    if unit := quantity.unit_in(sheet.labels[index]):
        return unit
    for other, heading in enumerate(sheet.headings):
        subject = re.fullmatch(r"(.*?) ?(?:units?|uom)", words(heading))
        if subject and (subject[1] == words(sheet.headings[index]) if subject[1] else other == index + 1):
            units = {quantity.unit_in(cell) for cell in set(sheet.columns[other])} - {None}
            if len(units) > 1:
                raise InputError(f"The column {sheet.names[other]!r} has several units. Convert them to one.")
            if units:
                return units.pop()
    return preamble.stated_unit(sheet.preamble, quantity, sheet.headings[index])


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
        problem = f"{what} needs {fewest} or more usable rows, and this has {count}."
        raise InputError(" ".join([problem, *log.skipped]))
