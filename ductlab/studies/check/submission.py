"""What a user hands in to be checked: curves, or a table of eigenrays."""

import io
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeAlias

import pandas as pd

from ductlab.reading import table_text, value_of
from ductlab.studies.check.eigenrays import ANGLE
from seapath import InputError
from seapath.readers.curves import Curve, read_curves
from seapath.readers.reading import NeedsChoice, Reading

Submission: TypeAlias = tuple[Curve, ...] | pd.DataFrame


def read_submission(content: bytes, choices: Mapping[str, str] | None = None) -> Reading[Any]:
    if ANGLE.encode() in content.partition(b"\n")[0]:
        try:
            table = pd.read_csv(io.BytesIO(content), skipinitialspace=True)
        except ValueError:
            table = pd.DataFrame()
        if ANGLE not in table:
            raise InputError(f"A table of eigenrays must be a plain CSV, with a column {ANGLE}.")
        return Reading(table, "table of eigenrays")
    try:
        return read_curves(content, choices)
    except NeedsChoice as question:
        # The reader refuses metres under a heading of km. Here they are taken as stated, and so diagnosed.
        answers = {choice.key: choice.value for choice in question.choices}
        if answers.get("range_unit", "") is not None or "km" not in str(answers.get("range")).lower():
            raise
    reading = read_curves(content, {**(choices or {}), "range_unit": "m"})
    curves = tuple(replace(curve, range_m=1000 * curve.range_m) for curve in reading.value)
    return Reading(curves, reading.format, skipped=reading.skipped)


def submission_of(given: Any, read: Any = None) -> Submission:
    """From a path, a `Reading`, a `Curve`, a DataFrame or a DataArray."""
    text = table_text(given)
    value = read_submission(text).value if text else value_of(given, read_submission, read)
    curves = value if isinstance(value, tuple) else (value,)
    if isinstance(value, pd.DataFrame):
        return value
    if not (curves and all(isinstance(each, Curve) for each in curves)):
        raise InputError(
            "The curve must be a path, a DataFrame, a DataArray or what read_curves gave; "
            f"got a {type(given).__name__}."
        )
    return curves
