"""Curves in a table with headings: measurements, another program's results, or Ductlab's own CSV."""

import math
import re
from typing import cast

import numpy as np

from seapath.arrays import Floats
from seapath.errors import InputError
from seapath.link import SPEED_OF_LIGHT_M_S
from seapath.readers.curves import checks
from seapath.readers.curves.curve import Curve, CurveQuantity
from seapath.readers.formats import Format, InputFile
from seapath.readers.tables.columns import candidates, in_own_unit, require, usable_rows
from seapath.readers.tables.positions import coordinates_of, range_from_transmitter_m
from seapath.readers.tables.quantities import general
from seapath.readers.tables.quantities.general import CURVE_VALUES, FREE_SPACE_LOSS, PATH_LOSS, RANGE
from seapath.readers.tables.sheet import Sheet
from seapath.readers.tables.signals import value_columns

_ALL = "all"
_OWN_HEADER = re.compile(r"\brange_m\W+free_space_loss_db\b", re.IGNORECASE)
#: A computed curve has at least this many evenly spaced ranges, whose rounding may shift a step this much.
_MIN_COMPUTED = 100
_STEP_TOLERANCE = 0.1


def rows_by_range(sheet: Sheet, range_m: Floats) -> np.ndarray:
    """The rows that have a range, nearest first."""
    at_origin = range_m == 0
    sheet.log.skip("there is no path loss at range 0", sheet.lines[at_origin])
    rows = np.flatnonzero(usable_rows(sheet.log, sheet.lines, {RANGE: range_m}) & ~at_origin)
    return rows[np.argsort(range_m[rows], kind="stable")]


def frequency_hint(sheet: Sheet, range_m: Floats, light_m_s: float = SPEED_OF_LIGHT_M_S) -> dict[str, float]:
    """The frequency that a column of free-space loss implies, if there is one."""
    for index in candidates(sheet, FREE_SPACE_LOSS):
        loss = FREE_SPACE_LOSS.valid(sheet.numbers(index))
        if (known := (RANGE.valid(range_m) >= 1) & ~np.isnan(loss)).any():
            per_wavelength = np.median(10 ** (loss[known] / 20) / (4 * math.pi * range_m[known]))
            return {"link.frequency_ghz": float(f"{light_m_s * per_wavelength / 1e9:.5g}")}
    return {}


def _looks_computed(range_m: Floats) -> bool:
    steps = np.diff(range_m)
    return range_m.size >= _MIN_COMPUTED and bool(np.ptp(steps) < _STEP_TOLERANCE * steps.mean())


def _read(source: InputFile) -> tuple[Curve, ...]:
    sheet, log = source.sheet(), source.log
    found = value_columns(sheet, CURVE_VALUES)
    others = len(sheet.numeric) - sum(map(len, found.values())) - sheet.has(FREE_SPACE_LOSS)
    if found and others == 1 and sheet.has(general.HEIGHT):
        raise InputError("The file is a curve against height, not a curve against range.")
    sheet = checks.one_link(sheet, [index for columns in found.values() for index in columns])
    range_m = range_from_transmitter_m(sheet)
    found = checks.without_other_losses(sheet, found)
    by_key = {quantity.key: quantity for quantity in CURVE_VALUES}
    doubt = "No heading names a path loss, a propagation factor or a received power."
    key = log.offer("quantity", "The values are", by_key, next((q.key for q in found), None), doubt)
    columns = found.get(by_key[key], []) if key else []
    options = [_ALL] * (len(columns) > 1) + [sheet.names[index] for index in sheet.numeric]
    named = _ALL if len(columns) > 1 else sheet.names[columns[0]] if columns else None
    chosen = log.choose("values", "Column of values", options, named, "The column of values is not known.")
    if chosen in sheet.names:
        columns = [sheet.names.index(chosen)]
    quantity = by_key[key]
    values = {index: in_own_unit(sheet, index, quantity) for index in columns}
    log.settle()
    if quantity is PATH_LOSS:
        values = {i: checks.checked_loss(each, range_m, sheet.names[i], log) for i, each in values.items()}
    elif quantity is general.RECEIVED_POWER:
        for column in values.values():
            checks.check_power(quantity.valid(column), range_m, log)

    checks.check_times(sheet)
    rows = rows_by_range(sheet, range_m)
    computed = quantity is not general.RECEIVED_POWER and _looks_computed(range_m[rows])
    usual = "line" if computed or source.search(_OWN_HEADER) else "points"
    scattered = log.choose("draw", "Draw as", ("line", "points"), usual) == "points"
    hints = frequency_hint(sheet, range_m)
    curves = []
    for index, column in values.items():
        name = quantity.qualifier(sheet.labels[index]) or quantity.label
        usable = usable_rows(log, sheet.lines[rows], {quantity: column[rows]})
        require(np.count_nonzero(usable), 1, "A curve", log)
        kept = rows[usable] if scattered else rows
        values_db = quantity.valid(column[kept])
        curves.append(Curve(name, range_m[kept], values_db, cast(CurveQuantity, key), scattered, hints))
    if quantity is general.RECEIVED_POWER:
        log.warn("needs-budget", "Path loss is found from the link budget. Set its power, gains and losses.")
    return tuple(curves)


def _is_curve(source: InputFile) -> bool:
    sheet = source.overview
    has_values = not source.is_netcdf and value_columns(sheet, CURVE_VALUES)
    return bool(has_values and (sheet.has(RANGE) or coordinates_of(sheet)))


OWN_CSV = Format("Ductlab CSV", _read, lambda source: source.search(_OWN_HEADER))
CURVE_TABLE = Format("table", _read, _is_curve, by_headings=True)
