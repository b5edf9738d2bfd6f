"""Which mistake, if any, removes nearly all of a difference."""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import minimize_scalar

from ductlab.studies.check import eigenrays
from ductlab.studies.check.causes import CAUSES, Scan, Trial, curvature_mistakes
from ductlab.studies.check.difference import MIN_POINTS, Difference, Reference
from pe_compare.methods import METHODS
from seapath import InputError, Scenario
from seapath.readers.curves import Curve

#: About how many solves a diagnosis takes.
SOLVES = 120
#: A cause may leave this share of the difference, or the second while that is small beside the tolerance.
#: Where a link has few lobes, a wrong cause can remove nine tenths.
_SHARE_LEFT, _LARGER_SHARE_LEFT, _SMALL_BESIDE_TOLERANCE = 0.06, 0.15, 0.3
#: It never leaves more than this, nor noise with a larger standard deviation.
_MAX_LEFT_DB, MAX_NOISE_DB = 1.5, 1.5
#: Twice the log-likelihood by which one fit must beat another. Chance gives this about once in 100,000.
_SIGNIFICANT = 20.0
#: Right solvers differ by this much, so fits that are closer cannot be ranked.
_SOLVER_ERROR_DB = 0.03
#: A size is refined to this share of the scan's step. A few solves show whether that is worth while.
_PRECISION, _FIRST_SOLVES, _MAX_SOLVES = 0.003, 3, 12
#: It is worth while if they leave less than this share of the misfit.
_PROMISING = 0.7


@dataclass(frozen=True)
class Explanation:
    cause: str
    finding: str
    left: Difference | None  # None for a cause that is known by its symptom


def _difference(reference: Reference, trial: Trial) -> tuple[str, Difference]:
    return trial.finding, reference.difference(trial.scenario, trial.curve)


def _scanned(reference: Reference, scan: Scan, worst_misfit: float) -> list[tuple[str, Difference]]:
    tried: dict[float, tuple[str, Difference]] = {}

    def misfit(size: float) -> float:
        with suppress(InputError):  # The size is past a limit of the scenario or of the solver.
            tried[size] = _difference(reference, scan.trial(float(size)))
        return min(tried[size][1].misfit, 1e3) if size in tried else 1e3

    misfits = [misfit(size) for size in scan.sizes]
    best = int(np.argmin(misfits))
    bounds = scan.sizes[max(best - 1, 0)], scan.sizes[min(best + 1, len(misfits) - 1)]
    for solves in (_FIRST_SOLVES, _MAX_SOLVES):  # The second search finds its first solves kept.
        options = {"xatol": _PRECISION * (bounds[1] - bounds[0]), "maxiter": solves}
        if minimize_scalar(misfit, bounds=bounds, method="bounded", options=options).fun > worst_misfit:
            break
    return list(tried.values())


def _explains(left: Difference, found: Difference, tolerance_db: float) -> bool:
    """Whether a trial removes nearly all of a difference, at every range, and by more than chance."""
    if left.count < max(MIN_POINTS, found.count / 3):
        return False
    before_db, worst_db = (
        (found.p90_db, found.worst_stretch_db) if found.count >= MIN_POINTS else [math.inf] * 2
    )
    small_db = min(_SMALL_BESIDE_TOLERANCE * tolerance_db, _LARGER_SHARE_LEFT * before_db)
    # A ripple that may be part of another mistake must itself be small.
    noise_db = math.inf if left.is_random else max(tolerance_db, _LARGER_SHARE_LEFT * before_db)
    return (
        left.systematic_db <= min(max(_SHARE_LEFT * before_db, small_db), _MAX_LEFT_DB)
        and left.worst_stretch_db <= max(_SHARE_LEFT * worst_db, tolerance_db)
        and left.noise_db <= min(noise_db, MAX_NOISE_DB)
        # A mistake that alone would be within the tolerance is not why the curve fails.
        and before_db**2 - left.p90_db**2 > tolerance_db**2 - small_db**2
        and found.misfit > left.misfit * math.exp(_SIGNIFICANT / left.count)
    )


def _as_good(left: Difference, best: Difference) -> bool:
    """Whether the best fit's own error, or its noise, could hide the gap between the two."""
    own_error = max(best.misfit - best.noise_db**2, 0) if best.systematic_db else 0
    noise = best.misfit * math.expm1(_SIGNIFICANT / 2 / best.count)
    return left.misfit - best.misfit <= 2 * own_error + noise + _SOLVER_ERROR_DB**2


def explanations(
    reference: Reference, scenario: Scenario, curve: Curve, found: Difference, tolerance_db: float
) -> list[Explanation]:
    """The best, with any that the curve cannot tell from it. Empty if no cause removes the difference."""
    passed: list[tuple[str, str, Difference]] = []
    for name, cause in CAUSES.items():
        for trial in cause.trials(scenario, curve, found) if cause.trials else ():
            tried = []
            if isinstance(trial, Scan):
                tried = _scanned(reference, trial, _PROMISING * found.misfit)
            else:
                with suppress(InputError):
                    tried = [_difference(reference, trial)]
            if tried:
                finding, left = min(tried, key=lambda each: each[1].misfit)
                passed += [(name, finding, left)] * _explains(left, found, tolerance_db)
    if passed:
        best = min((left for *_, left in passed), key=lambda left: left.misfit)
        return [Explanation(*each) for each in passed if _as_good(each[2], best)]
    return [
        Explanation(name, seen, None)
        for name, cause in CAUSES.items()
        if cause.symptom
        and METHODS[reference.method].kind == "wave"
        and (seen := cause.symptom(scenario, found))
    ]


def of_eigenrays(scenario: Scenario, table: pd.DataFrame, tolerance_db: float) -> list[Explanation]:
    """The causes that bend the rays by a known amount, and with which every ray matches."""
    return [
        Explanation(name, finding, None)
        for name, sign in (("curvature-twice", 1), ("curvature-missing", -1))
        for finding, changed in curvature_mistakes(sign, scenario)
        if eigenrays.paired(changed, table, tolerance_db)["matched"].all()
    ]
