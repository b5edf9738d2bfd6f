"""Each method against the reference curves, PyWaveProp's curves, the eigenray tables and closed forms."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import xarray as xr

from ductlab.validation import closed_forms
from pe_compare import methods, references
from seapath import InputError, Scenario, progress
from seapath.arrays import Floats
from seapath.schema.messages import quoted

#: For the standard atmosphere or an evaporation duct over a conductor, and for any other path.
IDEAL_LIMITS_DB = {"pe": 0.05, "modes": 0.02}
GENERAL_LIMITS_DB = {"pe": 0.1, "modes": 0.05}
#: How far PyWaveProp's own curves are from the references. It is added to a method's limit.
PYWAVEPROP_ERROR_DB = 0.025
PYWAVEPROP_ERROR_EXCEPTIONS_DB = {"surface-duct-3ghz": 0.14}
#: Medians, because ray optics shifts the nulls and the shooting search stops 1 cm from the receiver.
RAYS_MEDIAN_DB = 0.5
SHOOTING_MEDIAN_DB = 0.1
#: Ray sums are judged out to this share of the radio horizon, which is 30 km on the paper's link.
RAY_OPTICS_SHARE = 0.6
#: With an antenna inside an evaporation duct, ray optics itself is off by more than the median allowed.
PAST_RAY_OPTICS = ("trapped-10ghz", "growing-duct-9.4ghz")
#: A column of the eigenray tables: its variable, unit, limit, and units to one of the column's.
EIGENRAY_LIMITS = {
    "launch_angle_deg": ("launch_angle", "°", 1e-5, 1.0),
    "spreading_db": ("spreading", "dB", 0.02, 1.0),
    "optical_excess_m": ("optical_excess", "mm", 0.02, 1000.0),
}


@dataclass(frozen=True)
class Check:
    case: str
    method: str
    against: str
    measure: str
    value: float
    limit: float
    unit: str

    @property
    def passed(self) -> bool:
        """NaN, which is a missing answer, fails."""
        return bool(self.value <= self.limit)

    @property
    def row(self) -> dict[str, str]:
        return {
            "Case": self.case,
            "Method": self.method,
            "Against": self.against,
            "Measure": self.measure,
            "Value": f"{self.value:.2g} {self.unit}",
            "Limit": f"{self.limit:.3g} {self.unit}",
            "Result": "pass" if self.passed else "FAIL",
        }


@dataclass(frozen=True)
class _ClosedForm:
    against: str
    scenario: Callable[[], Scenario]
    factor_db: Callable[[Scenario], Floats]
    limits_db: dict[str, float]


_CLOSED_FORMS = {
    "flat-earth": _ClosedForm(
        "two rays", closed_forms.flat_earth, closed_forms.two_rays_db, {"rays": 0.02, **IDEAL_LIMITS_DB}
    ),
    "smooth-sphere": _ClosedForm(
        "Airy modes", closed_forms.smooth_sphere, closed_forms.airy_modes_db, IDEAL_LIMITS_DB
    ),
    "knife-edge": _ClosedForm(
        "Fresnel integrals", closed_forms.knife_edge, closed_forms.fresnel_edge_db, {"pe": 0.3}
    ),
}


def case_names() -> list[str]:
    return [*references.names(), *_CLOSED_FORMS]


def run_checks(*, shooting: bool = False, cases: Iterable[str] | None = None) -> list[Check]:
    """Run the checks of the named cases, or of all. `shooting` adds the paper's method, which is slow."""
    known = case_names()
    names = known if cases is None else list(cases)
    if unknown := [name for name in names if name not in known]:
        raise InputError(f"There is no case {quoted(unknown[0])}. The cases are {', '.join(known)}.")
    checks: list[Check] = []
    for index, name in enumerate(names):
        with progress.stage(index, len(names)):
            checks += (_closed_form_checks if name in _CLOSED_FORMS else _reference_checks)(name, shooting)
    return checks


class _Case:
    """One scenario, solved once by each method. The slow shooting search stops where its checks do."""

    def __init__(self, name: str, scenario: Scenario) -> None:
        self.name, self.scenario = name, scenario
        self._results: dict[str, xr.Dataset] = {}

    @cached_property
    def _near(self) -> Scenario:
        near_km = math.floor(RAY_OPTICS_SHARE * self.scenario.link.horizon_m / 1000)
        return self.scenario.updated({"range.stop_km": min(near_km, self.scenario.range.stop_km)})

    def result(self, method: str) -> xr.Dataset:
        if method not in self._results:
            with progress.stage(len(self._results), len(methods.METHODS)):
                self._results[method] = methods.solve(
                    method, self._near if method == "shooting" else self.scenario
                )
        return self._results[method]

    def factor_db(self, method: str) -> Floats:
        return self.result(method)["propagation_factor"].values

    def largest(self, method: str, against: str, expected_db: Floats, limit_db: float) -> Check:
        ranges = self.scenario.range.ranges_m
        value = references.largest_difference_db(ranges, expected_db, self.factor_db(method))
        return Check(self.name, method, against, "largest difference", value, limit_db, "dB")

    def median(self, method: str, against: str, expected_db: Floats, limit_db: float) -> Check:
        near = slice(self._near.range.count)
        value = float(np.median(np.abs(self.factor_db(method)[near] - expected_db[near])))
        measure = f"median difference up to {self._near.range.stop_km:g} km"
        return Check(self.name, method, against, measure, value, limit_db, "dB")


def _closed_form_checks(name: str, shooting: bool) -> Iterator[Check]:
    form = _CLOSED_FORMS[name]
    case = _Case(name, form.scenario())
    expected = form.factor_db(case.scenario)
    for method, limit in form.limits_db.items():
        yield case.largest(method, form.against, expected, limit)
    if shooting and "rays" in form.limits_db:
        yield case.median("shooting", form.against, expected, SHOOTING_MEDIAN_DB)


def _reference_checks(name: str, shooting: bool) -> Iterator[Check]:
    case = _Case(name, scenario := references.scenario(name))
    ideal = scenario.sea.kind == "conductor" and scenario.atmosphere.kind in ("evaporation", "standard")
    wave = references.table(name)["propagation_factor_db"]
    for method, limit in (IDEAL_LIMITS_DB if ideal else GENERAL_LIMITS_DB).items():
        if method == "modes" and scenario.varies_with_range:
            continue
        yield case.largest(method, "reference curve", wave, limit)
        if name in references.names("pywaveprop"):
            peer = references.table(name, "pywaveprop")["propagation_factor_db"]
            peer_error = PYWAVEPROP_ERROR_EXCEPTIONS_DB.get(name, PYWAVEPROP_ERROR_DB)
            yield case.largest(method, "PyWaveProp", peer, limit + peer_error)
    if name in references.names("rays"):
        yield from _eigenray_checks(case)
    if name not in PAST_RAY_OPTICS:
        yield case.median("rays", "reference curve", wave, RAYS_MEDIAN_DB)
        if shooting:
            yield case.median("shooting", "reference curve", wave, RAYS_MEDIAN_DB)
            yield case.median("shooting", "rays", case.factor_db("rays"), SHOOTING_MEDIAN_DB)


def _eigenray_checks(case: _Case) -> Iterator[Check]:
    """Each listed ray is paired with the nearest in launch angle of those that bounce as often."""
    table, rays = references.table(case.name, "rays"), case.result("rays")
    errors = {column: np.full(table.size, math.nan) for column in EIGENRAY_LIMITS}
    for index, row in enumerate(table):
        here = rays.sel(range=row["range_m"])
        distance = abs(here["launch_angle"] - row["launch_angle_deg"]).where(
            here["bounces"] == row["bounces"]
        )
        if distance.notnull().any():
            nearest = here.isel(ray=np.nanargmin(distance.values))
            for column, (variable, *_) in EIGENRAY_LIMITS.items():
                errors[column][index] = abs(float(nearest[variable]) - row[column])
    for column, (variable, unit, limit, scale) in EIGENRAY_LIMITS.items():
        measure = f"largest error of {variable.replace('_', ' ')}"
        yield Check(
            case.name, "rays", "eigenray table", measure, scale * float(errors[column].max()), limit, unit
        )
