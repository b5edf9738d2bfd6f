"""How far a link works with its budget."""

import numpy as np

from ductlab.report.content import KeyFigure
from pe_compare.verdict import km
from seapath.arrays import Floats, true_runs


def greatest_range(range_m: Floats, loss_db: Floats, allowed_db: float) -> tuple[list[KeyFigure], str]:
    """The last range at which the loss is within the budget, and what else to know of it.

    A range with no answer counts neither as working nor as failing.
    """
    known = np.isfinite(loss_db)
    solved_m, works = range_m[known], loss_db[known] <= allowed_db
    budget = f"The budget allows a loss of {allowed_db:.1f} dB."
    if solved_m.size < 2:
        return [], budget
    if not works.any():
        return [], f"{budget} The link works at no range from {km(solved_m[0])} to {km(solved_m[-1])}."
    last = np.flatnonzero(works)[-1]
    reach = km(solved_m[last])
    if not works[-1]:
        sentence = f"The link works up to {reach}."
    elif known[-1]:
        sentence = f"The link still works at {reach}, the last range. Raise range.stop_km to find its limit."
    else:
        sentence = f"The link still works at {reach}, and there is no answer beyond that."
    gaps = true_runs(~works[:last])
    if len(gaps):
        start_m, end_m = solved_m[gaps[np.diff(gaps).argmax()] - [0, 1]]
        widest = f"from {km(start_m)} to {km(end_m)}" if end_m > start_m else f"at {km(start_m)}"
        several = f" in {len(gaps):,} nulls or shadows: the first at {km(solved_m[gaps[0, 0]])}, the widest"
        sentence += f" Closer in, it fails{several * (len(gaps) > 1)} {widest}."
    value = "≥ " * bool(works[-1]) + reach.removesuffix(" km")
    return [KeyFigure("Greatest range", value, "km")], f"{budget} {sentence}"
