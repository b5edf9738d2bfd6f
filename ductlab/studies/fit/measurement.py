"""The points of a measurement that a fit can use."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ductlab.studies.fit.misfit import NULL_DEPTH_DB, in_null
from seapath import InputError, Scenario
from seapath.arrays import Floats
from seapath.errors import TooLargeError
from seapath.link import Range
from seapath.notes import Note, info, warning
from seapath.readers.curves import Curve
from seapath.readers.tables.signals import USE_CAMPAIGN
from seapath.schema.fields import keys_of
from seapath.schema.messages import quoted

#: A duct and an offset are found, and the rest must show the scatter.
MIN_POINTS, MIN_RANGES, MAX_POINTS = 8, 3, 200_000
_SHORTEST_SPAN_M = 1.0


@dataclass(frozen=True)
class MeasuredLoss:
    """In order of range."""

    range_m: Floats
    loss_db: Floats
    in_null: np.ndarray
    notes: list[Note]


def chosen_curve(curves: Sequence[Curve], name: str | None) -> Curve:
    """A file of several curves needs the name of one."""
    matches = [curve for curve in curves if name is None or curve.name.lower() == name.strip().lower()]
    if len(matches) != 1:
        names = ", ".join(quoted(curve.name) for curve in curves)
        raise InputError(f"Name the curve to fit, with curve= or --curve. The measurement holds {names}.")
    return matches[0]


def check_enough(range_m: Floats, which: str) -> None:
    ranges = np.unique(range_m).size
    if range_m.size < MIN_POINTS or ranges < MIN_RANGES or np.ptp(range_m) < _SHORTEST_SPAN_M:
        raise InputError(
            f"A fit needs at least {MIN_POINTS} points, at {MIN_RANGES} or more ranges that are well "
            f"apart. The measurement has {range_m.size:,} {which}, at {ranges:,} range{'s' * (ranges != 1)}. "
            f"For a link that was logged over time, {USE_CAMPAIGN}."
        )


def left_out(count: int | np.integer, points: int, where: str) -> Note:
    return info("points-left-out", f"The fit leaves out {count:,} of the {points:,} points, {where}.")


def measured_loss(scenario: Scenario, curve: Curve) -> MeasuredLoss:
    if curve.range_m.size > MAX_POINTS:
        raise TooLargeError(f"A fit takes up to {MAX_POINTS:,} points; got {curve.range_m.size:,}.")
    limits_km = keys_of(Range)["stop_km"].limits
    assert limits_km
    loss_db = curve.path_loss_db(scenario)
    known = np.isfinite(loss_db)
    usable = known & (curve.range_m >= 1000 * limits_km[0]) & (curve.range_m <= 1000 * limits_km[1])
    order = np.argsort(curve.range_m[usable], kind="stable")
    range_m, loss_db = curve.range_m[usable][order], loss_db[usable][order]
    check_enough(range_m, "usable")

    nulls, notes = in_null(loss_db - scenario.link.free_space_loss_db(range_m)), _mismatches(scenario, curve)
    if outside := np.count_nonzero(known & ~usable):
        notes.append(left_out(outside, known.size, f"outside {limits_km[0]:g} to {limits_km[1]:g} km"))
    if nulls.any():
        where = f"in a null or a drop-out, over {NULL_DEPTH_DB:g} dB under the points nearby"
        notes.append(left_out(np.count_nonzero(nulls), known.size, where))
    if curve.quantity == "received_power":
        text = (
            "Received power was converted to loss by the link budget, so the offset absorbs any error in "
            "the budget. "
            "If the receiver lost its weakest signals, the remaining points understate the loss."
        )
        notes.append(info("loss-from-power", text))
    return MeasuredLoss(range_m, loss_db, nulls, notes)


def _mismatches(scenario: Scenario, curve: Curve) -> list[Note]:
    """Where the file describes another link than the scenario's."""
    own = {f"link.{name}": value for name, value in scenario.link}
    return [
        warning(
            "file-differs", f"The file has {key} = {value:g}, but the fit used the scenario's {own[key]:g}."
        )
        for key, value in curve.hints.items()
        if key in own and not math.isclose(value, own[key], rel_tol=1e-3)
    ]
