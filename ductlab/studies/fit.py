"""The evaporation duct that explains a measurement best, and whether the measurement can tell."""

import math
from dataclasses import dataclass

import numpy as np
import xarray as xr

from ductlab.studies import duct_curves, misfit, one_range
from ductlab.studies.fit_measurement import MeasuredLoss, check_enough, left_out, measured_loss
from pe_compare import methods as register
from seapath import InputError, Scenario, progress
from seapath.arrays import Floats
from seapath.atmosphere.evaporation import HIGHEST_DUCT_M, Evaporation
from seapath.readers.curves import Curve
from seapath.results import described, path_loss_db

DEFAULT_HIGHEST_DUCT_M = 40.0
CONFIDENCE = 0.9
#: Another minimum is a rival unless it is ruled out with this confidence.
_RIVAL_CONFIDENCE = 0.99
#: Minima that are closer are one answer, and an interval that is wider is none.
_APART_M, _WIDEST_M = 1.0, 5.0
#: Within this share of the horizon, a duct moves the lobes no more than a tide or a ship's trim does.
_WELL_INSIDE = 0.5
#: Sea paths scatter by a few dB about a curve. More than this means that the curve is not theirs.
_WORST_SCATTER_DB = 6.0
#: Ducts are first tried a metre apart, and closer above this frequency, where the loss changes faster.
_METRE_STEPS_GHZ, _SHORTEST_STEP_M = 6.0, 0.25
#: Then the steps beside the lowest minima are halved, a few times over.
_HALVINGS, _REFINED_MINIMA = 3, 3
#: Residuals that are worth less than this share of their number follow a pattern.
_PATTERNED_SHARE = 0.2
_LARGEST_OFFSET_DB = 200.0
_RAY_METHODS = ("rays", "shooting")


@dataclass(frozen=True)
class _Search:
    ducts_m: Floats
    used: np.ndarray
    misfit: misfit.Misfit


def fit(
    scenario: Scenario,
    curve: Curve,
    method: str = "pe",
    *,
    offset_db: float | None = None,
    highest_duct_m: float = DEFAULT_HIGHEST_DUCT_M,
) -> xr.Dataset:
    """`duct_height` with its 90 % interval, the `offset` of measured over modelled loss, and the `misfit`.

    The result's scenario is the given one with that duct. If the measurement cannot tell the duct, `decided`
    is false and the attribute `doubts` says why. An `offset_db` that is given is held, not fitted.
    """
    seconds = estimate_seconds(scenario, curve, method, offset_db=offset_db, highest_duct_m=highest_duct_m)
    one_range.check_seconds(seconds, "The fit", "Leave out the nearest points, or lower the highest duct.")
    (method,), measured = register.checked([method]), measured_loss(scenario, curve)
    link = duct_curves.spanning(scenario, measured.range_m)
    search = _search(link, method, measured, _first_ducts_m(link, highest_duct_m), offset_db)

    found = search.misfit
    fine_m, cost = misfit.between_ducts(search.ducts_m, found.cost)
    best_m = round(float(fine_m[cost.argmin()]), 3)
    spans_m = misfit.spans_within(fine_m, cost, found.threshold(CONFIDENCE))
    rivals_m = misfit.spans_within(fine_m, cost, found.threshold(_RIVAL_CONFIDENCE))
    doubts = _doubts(link, measured.range_m[search.used], spans_m, rivals_m, found, highest_duct_m)
    if method in _RAY_METHODS:
        doubts.append("Rays leave out diffraction, which can move their best duct by metres. Use pe.")

    factor_db, remarks = duct_curves.solved(link, method, best_m)
    loss_db = path_loss_db(link, link.range.ranges_m, factor_db)
    notes = [*measured.notes, *one_range.labelled(method, remarks)]
    if blank := np.count_nonzero(~search.used & ~measured.in_null):
        notes.append(left_out(blank, curve.range_m.size, "where the method has no answer for some duct"))
    if found.independent < _PATTERNED_SHARE * np.count_nonzero(search.used):
        notes.append(
            "Neighbouring points miss the curve alike. Something else may shape this measurement, such as "
            "another kind of duct, changing weather or a wrong height, and the interval may be too narrow."
        )
    if not isinstance(scenario.atmosphere, Evaporation):
        notes.append("An evaporation duct takes the place of the scenario's atmosphere.")
    if method != "total":
        notes += one_range.scatter_notes(link, loss_db)

    offset = np.interp(best_m, search.ducts_m, found.offset_db)
    bound_db = math.sqrt(cost.min() + found.threshold(CONFIDENCE))
    variables = {
        "duct_height": described((), best_m, "m", "Duct height that fits best"),
        "duct_height_low": described((), spans_m.min(), "m", "Start of its 90 % interval"),
        "duct_height_high": described((), spans_m.max(), "m", "End of its 90 % interval"),
        "decided": described((), not doubts, "1", "The measurement can tell the duct"),
        "offset": described((), offset, "dB", "Measured minus modelled loss"),
        "scatter": described((), found.scatter_db, "dB", "Robust standard deviation about the fit"),
        "independent_points": described((), found.independent, "1", "Independent points that were used"),
        "trial_duct": described("trial_duct", fine_m, "m", "Duct height"),
        "misfit": described("trial_duct", np.sqrt(cost), "dB", "Robust RMS misfit"),
        "misfit_bound": described((), bound_db, "dB", "Largest misfit within the interval"),
        "range": described("range", link.range.ranges_m, "m", "Range"),
        "path_loss": described(("method", "range"), loss_db[None], "dB", "Path loss with the best duct"),
        "measured_range": described("point", measured.range_m, "m", "Range"),
        "measured_loss": described("point", measured.loss_db, "dB", "Measured path loss"),
        "used": described("point", search.used, "1", "The point was used"),
    }
    settings = {"highest_duct_m": float(highest_duct_m), "offset_fitted": offset_db is None}
    fitted = duct_curves.with_duct(scenario, best_m)
    result = one_range.study_result("fit", fitted, [method], variables, settings, notes)
    return result.assign_attrs(doubts="\n".join(doubts))


def estimate_seconds(
    scenario: Scenario,
    curve: Curve,
    method: str = "pe",
    *,
    offset_db: float | None = None,
    highest_duct_m: float = DEFAULT_HIGHEST_DUCT_M,
) -> float:
    """Roughly how long `fit` takes. It refuses the bad input that `fit` would."""
    (method,) = register.checked([method])
    if method == "p452":
        raise InputError(
            "P.452 ignores the scenario's atmosphere, so it cannot find a duct. Use pe or total."
        )
    if offset_db is not None:
        one_range.checked_number("The offset", offset_db, -_LARGEST_OFFSET_DB, _LARGEST_OFFSET_DB, "dB")
    one_range.checked_number("The highest duct", highest_duct_m, 2 * _WIDEST_M, HIGHEST_DUCT_M, "m")
    link = duct_curves.spanning(scenario, measured_loss(scenario, curve).range_m)
    solves = _first_ducts_m(link, highest_duct_m).size + 2 * _HALVINGS * _REFINED_MINIMA
    return solves * register.estimate_seconds(method, duct_curves.with_duct(link, highest_duct_m / 2))


def _first_ducts_m(link: Scenario, highest_m: float) -> Floats:
    step_m = min(max(_METRE_STEPS_GHZ / link.link.frequency_ghz, _SHORTEST_STEP_M), 1.0)
    return np.linspace(0, highest_m, math.ceil(highest_m / step_m) + 1)


def _search(
    link: Scenario, method: str, measured: MeasuredLoss, ducts_m: Floats, offset_db: float | None
) -> _Search:
    residuals: dict[float, Floats] = {}
    most = ducts_m.size + 2 * _HALVINGS * _REFINED_MINIMA
    for _ in range(_HALVINGS + 1):
        for duct_m in ducts_m.tolist():
            with progress.stage(len(residuals), most):
                residuals[duct_m] = measured.loss_db - duct_curves.loss_db(
                    link, method, duct_m, measured.range_m
                )
        tried_m = np.array(sorted(residuals))
        table = np.stack([residuals[duct_m] for duct_m in tried_m])
        used = np.isfinite(table).all(axis=0) & ~measured.in_null
        check_enough(measured.range_m[used], f"that {register.METHODS[method].phrase} can answer for")
        found = misfit.misfit(table[:, used], offset_db)
        lowest = misfit.minima(found.cost)[:_REFINED_MINIMA]
        beside = np.unique(np.clip([lowest - 1, lowest], 0, tried_m.size - 2))
        ducts_m = (tried_m[beside] + tried_m[beside + 1]) / 2
    return _Search(tried_m, used, found)


def _doubts(
    link: Scenario, range_m: Floats, spans_m: Floats, rivals_m: Floats, found: misfit.Misfit, highest_m: float
) -> list[str]:
    """Why the measurement cannot tell the duct."""
    doubts = []
    if range_m[-1] < _WELL_INSIDE * link.horizon_m and not link.terrain.present:
        doubts.append(
            f"It ends at {range_m[-1] / 1000:.3g} km, well inside the horizon of "
            f"{link.horizon_m / 1000:.3g} km, where a slightly wrong antenna height looks like a duct."
        )
    parted = rivals_m[1:, 0] - rivals_m[:-1, 1] > _APART_M
    if parted.any():
        starts, ends = rivals_m[np.append(True, parted), 0], rivals_m[np.append(parted, True), 1]
        listed = ", ".join(f"{start:.1f} to {end:.1f} m" for start, end in zip(starts, ends, strict=True))
        doubts.append(f"Separate ducts explain it about equally well: {listed}.")
    elif np.ptp(spans_m) > _WIDEST_M:
        doubts.append(
            f"Ducts from {spans_m.min():.1f} to {spans_m.max():.1f} m explain it about equally well."
        )
    if spans_m.max() >= highest_m:
        doubts.append(f"The interval reaches {highest_m:g} m, the highest duct that was tried.")
    if found.scatter_db > _WORST_SCATTER_DB:
        doubts.append(
            f"No duct explains it: it scatters by {found.scatter_db:.1f} dB about the best curve. "
            "Check the frequency, the heights and the antenna."
        )
    return doubts
