"""The evaporation duct that explains a measurement best, and whether the measurement can tell."""

import math
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, ClassVar

import numpy as np
import xarray as xr
from pydantic import BeforeValidator, ValidationInfo

from ductlab.reading import value_of
from ductlab.studies import one_range
from ductlab.studies.base import PageInputs, Study
from ductlab.studies.fit import duct_curves, misfit
from ductlab.studies.fit.measurement import MeasuredLoss, check_enough, chosen_curve, left_out, measured_loss
from ductlab.studies.options import (
    OnCommand,
    OneMethod,
    OnPage,
    ScenarioOption,
    method_choices,
)
from pe_compare import methods as register
from pe_compare.methods import METHODS, labelled
from seapath import InputError, Scenario, progress
from seapath.arrays import Floats
from seapath.atmosphere.evaporation import HIGHEST_DUCT_M, Evaporation
from seapath.glossary import defined
from seapath.notes import info, warning
from seapath.readers.curves import Curve, read_curves
from seapath.results import described, path_loss_db
from seapath.schema.fields import Number, option, quantity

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
_CORRELATED = warning(
    "correlated-residuals",
    "The residuals are correlated, so the true interval may be wider. Check for another kind of duct, "
    "changing weather or a wrong antenna height.",
)


@dataclass(frozen=True)
class _Search:
    ducts_m: Floats
    used: np.ndarray
    misfit: misfit.Misfit


def _curves(given: Any, info: ValidationInfo) -> tuple[Curve, ...]:
    curves = value_of(given, read_curves, info.context)
    curves = curves if isinstance(curves, tuple) else (curves,)
    if not all(isinstance(each, Curve) for each in curves):
        raise InputError("The measurement must be a path, or what read_curves gave.")
    return curves


class Fit(Study):
    """Find the evaporation duct that best explains a measurement.

    Returns
    -------
    xarray.Dataset
        `duct_height` (m), with its 90 % interval from `duct_height_low` to `duct_height_high`; the `offset`
        (dB) of measured over modelled loss; and the `misfit` (dB) on `trial_duct` (m). Its scenario is the
        given one with that duct. If the measurement cannot determine the duct, `decided` is false and the
        attribute `doubts` says why.

    Examples
    --------
    >>> import ductlab
    >>> fit = ductlab.fit(ductlab.Scenario(), ductlab.EXAMPLES / "measurement.csv")
    >>> round(fit.duct_height.item()), fit.decided.item()
    (10, True)
    """

    tab, label = "Compare", "Fit a duct"
    also_reads = ("radio_climate",)
    other_settings: ClassVar = {"fit_curve": ""}
    suffixes = (".toml", ".nc", ".csv")

    scenario: ScenarioOption
    measurement: Annotated[Any, BeforeValidator(_curves), OnCommand(Path, positional=True)] = option(
        ..., "Measurement", "Loss or received power against range."
    )
    method: Annotated[
        OneMethod,
        OnPage("fit_method", method_choices(lambda each: each.follows_atmosphere and each.kind != "ray")),
    ] = option("pe", "Method", "The method whose curves are fitted. Use total where troposcatter matters.")
    curve: str | None = option(None, "Curve", "The name of the curve to fit, if the file holds several.")
    offset_db: Annotated[Number | None, OnPage("fit_offset_db")] = quantity(
        None,
        -200,
        200,
        "dB",
        "Known offset",
        defined("Offset", "It is 0 for a calibrated link. By default it is fitted."),
    )
    highest_duct_m: Number = quantity(
        40.0,
        2 * _WIDEST_M,
        HIGHEST_DUCT_M,
        "m",
        "Highest duct height",
        "Ducts are tried from 0 to this height.",
    )

    @classmethod
    def given_by_page(cls, page: PageInputs) -> dict[str, Any]:
        if not page.curves:
            raise InputError("A fit needs measured loss or received power. Drop the file on the Files tab.")
        name = curve_to_fit(list(page.curves), page.settings["fit_curve"])
        if name is None:
            raise InputError("Choose the measurement to fit.")
        return {"scenario": page.scenario, "measurement": page.curves[name]}

    def reads(self, key: str) -> bool:
        if key.startswith("budget") and self.measured_curve.quantity == "received_power":
            return True
        return super().reads(key)

    @cached_property
    def measured_curve(self) -> Curve:
        return chosen_curve(self.measurement, self.curve)

    def estimate_seconds(self) -> float:
        if not (method := METHODS[self.method]).follows_atmosphere:
            raise InputError(
                f"{method.label} ignores the atmosphere, so it cannot find a duct. Use pe or total."
            )
        link = duct_curves.spanning(self.scenario, measured_loss(self.scenario, self.measured_curve).range_m)
        solves = _first_ducts_m(link, self.highest_duct_m).size + 2 * _HALVINGS * _REFINED_MINIMA
        return solves * register.estimate_seconds(
            self.method, duct_curves.with_duct(link, self.highest_duct_m / 2)
        )

    def compute(self) -> xr.Dataset:
        one_range.check_seconds(
            self.scenario,
            self.estimate_seconds(),
            "The fit",
            "Leave out the nearest points, or lower the highest duct.",
        )
        scenario, method, measured = (
            self.scenario,
            self.method,
            measured_loss(self.scenario, self.measured_curve),
        )
        link = duct_curves.spanning(scenario, measured.range_m)
        search = _search(link, method, measured, _first_ducts_m(link, self.highest_duct_m), self.offset_db)

        found = search.misfit
        fine_m, cost = misfit.between_ducts(search.ducts_m, found.cost)
        best_m = round(float(fine_m[cost.argmin()]), 3)
        spans_m = misfit.spans_within(fine_m, cost, found.threshold(CONFIDENCE))
        rivals_m = misfit.spans_within(fine_m, cost, found.threshold(_RIVAL_CONFIDENCE))
        doubts = _doubts(link, measured.range_m[search.used], spans_m, rivals_m, found, self.highest_duct_m)
        if METHODS[method].kind == "ray":
            doubts.append("Rays leave out diffraction, which can move their best duct by metres. Use the PE.")

        factor_db, remarks = duct_curves.solved(link, method, best_m)
        loss_db = path_loss_db(link, link.range.ranges_m, factor_db)
        notes = [*measured.notes, *labelled(method, remarks)]
        if blank := np.count_nonzero(~search.used & ~measured.in_null):
            notes.append(
                left_out(
                    blank, self.measured_curve.range_m.size, "where the method has no answer for some duct"
                )
            )
        if found.independent < _PATTERNED_SHARE * np.count_nonzero(search.used):
            notes.append(_CORRELATED)
        if not isinstance(scenario.atmosphere, Evaporation):
            notes.append(
                info("atmosphere-replaced", "An evaporation duct replaces the scenario's atmosphere.")
            )
        if METHODS[method].kind != "statistical":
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
        settings = {"highest_duct_m": self.highest_duct_m, "offset_fitted": self.offset_db is None}
        fitted = duct_curves.with_duct(scenario, best_m)
        result = one_range.study_result(fitted, [method], variables, settings, notes)
        return result.assign_attrs(doubts="\n".join(doubts))


def curve_to_fit(names: list[str], chosen: str) -> str | None:
    """The chosen one of the page's curves, or else the only one. A link loses the letter case of a name."""
    matches = (
        [name for name in names if name == chosen]
        or [name for name in names if name.lower() == chosen]
        or names
    )
    return matches[0] if len(matches) == 1 else None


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
