"""Whether a user's curve agrees with Ductlab's, and which mistake explains it if not."""

import math
from dataclasses import replace
from typing import Annotated, Any, ClassVar

import numpy as np
import pandas as pd
import xarray as xr
from pydantic import AfterValidator, BeforeValidator
from scipy.ndimage import median_filter

from ductlab.studies import one_range
from ductlab.studies.base import PageInputs, Study
from ductlab.studies.check import diagnosis, eigenrays
from ductlab.studies.check.causes import CAUSES
from ductlab.studies.check.diagnosis import Explanation
from ductlab.studies.check.difference import DENSE_POINTS, MIN_POINTS, Difference, Reference, usable
from ductlab.studies.check.submission import submission_of
from ductlab.studies.fit.study import curve_to_fit
from ductlab.studies.options import OneMethod, OnPage, ScenarioOption, method_choices
from pe_compare import methods
from pe_compare.methods import METHODS, labelled
from seapath import InputError, Scenario
from seapath.arrays import true_runs
from seapath.notes import Note, info, warning
from seapath.readers.curves import Curve
from seapath.results import described, note_attributes, notes_of
from seapath.schema.fields import Number, option, quantity
from seapath.schema.messages import quoted

REFERENCES = method_choices(lambda method: method.kind != "statistical")
_MAX_POINTS = 20_000
#: A diagnosis that would take longer is left out, and the curves are still compared.
_LONGEST_DIAGNOSIS_S = 240.0
#: A curve that has values over less of the scenario's ranges is only partly checked.
_WHOLE = 0.8
ONLY_NOISE = info("only-noise", "Apart from its random noise, the curve is within the tolerance.")
_TOO_SPARSE = warning(
    "too-few-points",
    f"With under {DENSE_POINTS} points to compare, neither noise nor reflections from the top of a PE's grid "
    "can be recognised. Check again with the field at every range step.",
)


def checked_reference(name: str) -> str:
    if name not in REFERENCES.values():
        raise InputError(f"A curve is checked against {', '.join(REFERENCES.values())}; got {name}.")
    return name


class Check(Study):
    """Check your own solver's curve, and name its mistake.

    Returns
    -------
    xarray.Dataset
        `verdict` is "agrees", "explained" or "unexplained".
        If explained, `cause` names the mistake; causes that the curve cannot tell apart are
        joined by " or ". `finding` gives the mistake's size, or where the curves differ. `median_db` and
        `p90_db` are of the size of the difference, outside the nulls.

    Examples
    --------
    >>> import ductlab
    >>> link = ductlab.standard_cases()["04-two-rays"]
    >>> result = ductlab.check(link, ductlab.solve(link).path_loss + 3)
    >>> result.verdict, result.cause
    ('explained', 'offset')
    """

    tab, label = "Validation", "Check a curve"
    other_settings: ClassVar = {"check_curve": ""}

    scenario: ScenarioOption
    curve: Annotated[Any, BeforeValidator(lambda given, info: submission_of(given, info.context))] = option(
        ..., "Curve", "Loss or propagation factor against range, or a table of eigenrays."
    )
    against: Annotated[OneMethod, AfterValidator(checked_reference), OnPage("check_against", REFERENCES)] = (
        option("pe", "Check against", "Use pe or modes for a wave solver, and rays for a ray tracer.")
    )
    tolerance_db: Annotated[Number, OnPage("check_tolerance_db")] = quantity(
        0.5, 0.01, 20, "dB", "Tolerance", "The curve agrees if 90 % of its points are this close."
    )
    column: str | None = option(None, "Column", "The name of the curve to check, if the file holds several.")

    @classmethod
    def given_by_page(cls, page: PageInputs) -> dict[str, Any]:
        if not page.curves:
            raise InputError("A check needs your solver's curve. Drop its file on the Files tab.")
        if (name := curve_to_fit(list(page.curves), page.settings["check_curve"])) is None:
            raise InputError("Choose the curve to check.")
        return {"scenario": page.scenario, "curve": page.curves[name]}

    @property
    def _searched_by(self) -> str:
        """The modes are too slow for a hundred trials, and the PE gives the same curves."""
        kind = METHODS[self.against].kind
        return next(name for name in REFERENCES.values() if METHODS[name].kind == kind)

    def _diagnosis_seconds(self) -> float:
        return diagnosis.SOLVES * methods.estimate_seconds(self._searched_by, self.scenario)

    def estimate_seconds(self) -> float:
        seconds = self._diagnosis_seconds()
        return methods.estimate_seconds(self.against, self.scenario) + seconds * (
            seconds < _LONGEST_DIAGNOSIS_S
        )

    def compute(self) -> xr.Dataset:
        return self._of_eigenrays() if isinstance(self.curve, pd.DataFrame) else self._of_curve()

    def _chosen_curve(self) -> Curve:
        chosen = [each for each in self.curve if (self.column or each.name).lower() == each.name.lower()]
        if len(chosen) != 1:
            names = ", ".join(quoted(each.name) for each in self.curve)
            raise InputError(f"Name the curve to check, with column= or --column. The file holds {names}.")
        curve = chosen[0]
        known = np.flatnonzero(np.isfinite(curve.values_db))
        if (count := np.unique(curve.range_m[known]).size) < MIN_POINTS:
            has = f"has values at only {count}" if count else "has no finite value"
            raise InputError(f"A check needs values at {MIN_POINTS} or more ranges, and the curve {has}.")
        known = known[:: known.size // _MAX_POINTS + 1]
        return replace(curve, range_m=curve.range_m[known], values_db=curve.values_db[known])

    def _of_curve(self) -> xr.Dataset:
        scenario, curve, reference = self.scenario, self._chosen_curve(), Reference(self.against)
        found = reference.difference(scenario, curve)
        comparable = found.count >= MIN_POINTS
        agrees = comparable and found.p90_db <= self.tolerance_db
        notes, explained = labelled(self.against, found.notes), []
        if not agrees and self._diagnosis_seconds() >= _LONGEST_DIAGNOSIS_S:
            text = "No cause was tried, since this link is too slow to solve. Check a shorter or simpler one."
            notes.append(warning("diagnosis-too-slow", text))
        elif not agrees:
            search = reference if self._searched_by == self.against else Reference(self._searched_by)
            explained = diagnosis.explanations(search, scenario, curve, found, self.tolerance_db)
        if not (comparable or explained):
            raise InputError(_why_not_comparable(scenario, curve, found))

        variables = _points("", found.range_m, found.theirs_db, found.ours_db, found.counted)
        if explained and (left := explained[0].left):
            # What the mistake leaves unexplained, laid on the right curve.
            blank = Curve("", left.range_m, left.theirs_db, "propagation_factor")
            right_db = reference.difference(scenario, blank).ours_db
            mended_db = np.where(left.counted, right_db + left.theirs_db - left.ours_db, np.nan)
            variables |= _points("mended_", left.range_m, mended_db, right_db, left.counted)
            variables["mended_p90_db"] = described(
                (), left.p90_db, "dB", "90th percentile without the mistake"
            )
        else:
            notes += _coverage_notes(scenario, curve, found)
        if agrees and (apart := _stretches(found, 4 * self.tolerance_db)):
            text = (
                f"The curves still differ by over {4 * self.tolerance_db:g} dB {apart}. Look at the figure."
            )
            notes.append(warning("local-difference", text))
        verdict, finding = "agrees", ""
        if not (agrees or explained):
            verdict, (finding, only_noise) = "unexplained", _without_cause(found, self.tolerance_db)
            notes += [ONLY_NOISE] * only_noise
            notes += [_TOO_SPARSE] * (found.count < min(DENSE_POINTS, scenario.range.count / 2))
        return self._result(self.against, verdict, explained, finding, found.loss_db, variables, notes)

    def _of_eigenrays(self) -> xr.Dataset:
        table = eigenrays.checked_table(self.curve, self.scenario)
        rays = eigenrays.paired(self.scenario, table, self.tolerance_db)
        agrees = bool(rays["matched"].all())
        explained = [] if agrees else diagnosis.of_eigenrays(self.scenario, table, self.tolerance_db)
        missing, extra = (int(rays[f"{whose}_angle_deg"].isna().sum()) for whose in ("their", "our"))
        wrong = int((~rays["matched"]).sum()) - missing - extra
        finding = f"Missing rays: {missing}. Rays that should not exist: {extra}. Rays that differ: {wrong}."
        variables = {f"ray_{name}": xr.Variable("ray", column.to_numpy()) for name, column in rays.items()}
        errors_db = rays["spreading_db"].dropna().to_numpy()
        verdict, finding = ("agrees", "") if agrees else ("unexplained", finding)
        return self._result("rays", verdict, explained, finding, errors_db, variables, [])

    def _result(
        self,
        method: str,
        verdict: str,
        explained: list[Explanation],
        finding: str,
        difference_db: np.ndarray,
        variables: dict[str, xr.Variable],
        notes: list[Note],
    ) -> xr.Dataset:
        median_db, p90_db = (
            np.percentile(np.abs(difference_db), [50, 90]) if difference_db.size else [np.nan] * 2
        )
        variables |= {
            "median_db": described((), median_db, "dB", "Median size of the difference"),
            "p90_db": described((), p90_db, "dB", "90th percentile of its size"),
        }
        causes = list(dict.fromkeys(each.cause for each in explained))
        if explained:
            told = "; or ".join(dict.fromkeys(each.finding for each in explained))
            verdict, finding = "explained", f"{told[0].upper()}{told[1:]}."
        settings = {"against": method, "tolerance_db": self.tolerance_db}
        result = one_range.study_result(self.scenario, [method], variables, settings, notes)
        # Both solvers have the same surface, so it need not be a real one.
        return result.assign_attrs(
            note_attributes([note for note in notes_of(result) if note.code != "vertical-on-conductor"]),
            verdict=verdict,
            cause=" or ".join(causes),
            finding=finding,
            remedy=" ".join(CAUSES[cause].remedy for cause in causes),
        )


def _points(
    prefix: str, range_m: np.ndarray, theirs_db: np.ndarray, ours_db: np.ndarray, counted: np.ndarray
) -> dict[str, xr.Variable]:
    columns = {
        "range": (range_m, "m", "Range"),
        "factor": (theirs_db, "dB", "Propagation factor of the curve"),
        "reference_factor": (ours_db, "dB", "Propagation factor of the reference"),
        "difference": (np.where(counted, ours_db - theirs_db, np.nan), "dB", "Loss minus the reference's"),
    }
    return {prefix + name: described(prefix + "point", *column) for name, column in columns.items()}


def _span_km(range_m: Any) -> str:
    return f"from {range_m[0] / 1000:.4g} to {range_m[-1] / 1000:.4g} km"


def _why_not_comparable(scenario: Scenario, curve: Curve, found: Difference) -> str:
    if (count := np.unique(found.range_m).size) < MIN_POINTS:
        return (
            f"The curve runs {_span_km(curve.range_m)}, "
            f"and the scenario {_span_km(scenario.range.ranges_m)}. "
            + (f"They overlap at only {count} ranges" if count else "They do not overlap in range")
            + f", and a check needs {MIN_POINTS}."
        )
    return " ".join(
        [
            f"Only {found.count} of the curve's points can be compared, and a check needs {MIN_POINTS}.",
            "The others are in a null or in deep shadow, or the reference has no value there.",
            *found.notes,
        ]
    )


def _coverage_notes(scenario: Scenario, curve: Curve, found: Difference) -> list[Note]:
    outside = np.count_nonzero(~usable(scenario, curve))
    text = (
        f"{found.count:,} points are compared. Left out are {outside:,} outside the scenario's ranges, and "
        f"{found.range_m.size - found.count:,} in a null, at a caustic, or where the reference has no value."
    )
    notes = [info("points-compared", text)]
    if np.ptp(compared_m := found.range_m[found.counted]) < _WHOLE * np.ptp(scenario.range.ranges_m):
        text = f"The curve is checked only {_span_km(compared_m)}. Nothing is known of the other ranges."
        notes.append(warning("partly-checked", text))
    return notes


def _stretches(found: Difference, limit_db: float) -> str:
    """Where the difference is mostly over a limit, for a twentieth of the points or more, in words."""
    beyond = median_filter(np.abs(found.loss_db), 2 * (found.count // 40) + 3, mode="mirror") > limit_db
    apart = found.range_m[found.counted][true_runs(beyond) - np.array([0, 1])]
    return " and ".join(map(_span_km, apart if len(apart) <= 3 else [apart.ravel()]))


def _without_cause(found: Difference, tolerance_db: float) -> tuple[str, bool]:
    """The finding for a curve that no listed mistake explains, and whether it only has some noise."""
    if found.is_random and max(found.systematic_db, found.worst_stretch_db) <= tolerance_db:
        return (
            f"The difference changes at random from point to point, with a standard deviation of "
            f"{found.noise_db:.1f} dB. The curve agrees within {math.ceil(10 * found.p90_db) / 10:g} dB."
        ), bool(found.noise_db <= diagnosis.MAX_NOISE_DB)
    beyond = found.loss_db[np.abs(found.loss_db) > tolerance_db]
    share = np.mean(beyond > 0)
    how = "too high" if share > 0.8 else "too low" if share < 0.2 else "too high and too low by turns"
    worst = np.argmax(np.abs(found.loss_db))
    return (
        f"The loss is {how} {_stretches(found, tolerance_db) or 'in short stretches'}, by up to "
        f"{abs(found.loss_db[worst]):.1f} dB at {found.range_m[found.counted][worst] / 1000:.4g} km."
    ), False
