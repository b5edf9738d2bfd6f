"""A hypothesis about the paper's figures: that the Earth's curvature entered its rays twice."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from ductlab.added_gradient import with_gradient
from ductlab.validation import paper, study
from ductlab.validation.checks import RAYS_MEDIAN_DB
from ductlab.validation.study import Results, listed, number
from pe_compare import methods
from seapath import Scenario
from seapath.atmosphere.profile import STANDARD_GRADIENT

#: Rays are lost only far out, so a short search shows where.
FAR_SEARCH = {"range.start_km": 40, "range.step_m": 1000, "shooting.solution_step_m": 1000}


@dataclass(frozen=True)
class Hypothesis:
    """`explains` and `leaves_unexplained` hold a sentence for each of the `rows`."""

    summary: str
    explains: list[str]
    leaves_unexplained: list[str]
    rows: list[dict[str, str]]


@dataclass(frozen=True)
class _Observation:
    quantity: str
    reported: str
    as_written: str
    doubled: str
    explained: bool

    @property
    def row(self) -> dict[str, str]:
        return {
            "Quantity": self.quantity,
            "Paper": self.reported,
            "Equations as written": self.as_written,
            "Curvature doubled": self.doubled,
            "Explained": "yes" if self.explained else "no",
        }

    @property
    def sentence(self) -> str:
        return f"{self.quantity}: {self.as_written} becomes {self.doubled}; the paper has {self.reported}."


def curved_twice(scenario: Scenario) -> Scenario:
    return with_gradient(scenario, paper.CURVATURE_GRADIENT)


def hypothesis() -> Hypothesis:
    """What doubling the curvature does to each figure that the paper reports."""
    cases = paper.cases()
    doubled = study.solve_all("rays", {case: curved_twice(scenario) for case, scenario in cases.items()})
    observations = [*_figures(study.solve_all("rays", cases), doubled), _lost_ray()]
    explains = [item.sentence for item in observations if item.explained]
    unexplained = [item.sentence for item in observations if not item.explained]
    gaps = study.near_gaps_db(doubled, study.solve_all("pe", cases))
    if max(gaps) > RAYS_MEDIAN_DB:
        unexplained.append(
            f"Up to {paper.AGREEMENT_KM:g} km such rays differ by a median of {study.spanned(gaps)} dB from "
            "a PE that counts the curvature once, so the paper's close match needs the doubling in both."
        )
    summary = (
        f"M already holds the Earth's curvature, the {paper.CURVATURE_GRADIENT} h of the paper's Eq. (2). "
        f"Adding it to Eq. (1) again is easily done, and would account for {len(explains)} of the "
        f"{len(observations)} findings of the paper below. This is a hypothesis: we have not seen the "
        "authors' code."
    )
    return Hypothesis(summary, explains, unexplained, [item.row for item in observations])


def _figures(as_written: Results, doubled: Results) -> Iterator[_Observation]:
    def figure(quantity: str, reported: float, once: float, twice: float, unit: str) -> _Observation:
        matches = study.loss_matches if unit == "dB" else study.range_matches
        ours = f"{number(once)} {unit}", f"{number(twice)} {unit}"
        return _Observation(quantity, f"{reported:g} {unit}", *ours, matches(twice, reported))

    for frequency in paper.FREQUENCIES_GHZ:
        case = (frequency, paper.DUCT_HEIGHTS_M[0])
        once, twice = (study.last_fade_km(results[case]) for results in (as_written, doubled))
        yield figure(f"Last fade, {study.case_name(case)}", paper.FADE_KM, once, twice, "km")
    for case, reported_db in paper.EXCESS_LOSS_DB.items():
        once, twice = (study.excess_loss_db(results[case]) for results in (as_written, doubled))
        quantity = f"Loss above free space at {paper.PATH_KM:g} km, {study.case_name(case)}"
        yield figure(quantity, reported_db, once, twice, "dB")
    shrink = math.sqrt(STANDARD_GRADIENT / (STANDARD_GRADIENT + paper.CURVATURE_GRADIENT))
    yield figure("Radio horizon", paper.HORIZON_KM, study.HORIZON_KM, shrink * study.HORIZON_KM, "km")


def _lost_ray() -> _Observation:
    """Whether the paper's own search loses the direct ray first, over the lowest duct."""
    duct_m = paper.DUCT_HEIGHTS_M[0]
    scenario = Scenario().updated({"atmosphere.duct_height_m": duct_m, **FAR_SEARCH})
    once, twice = (study.reach_km(methods.solve("shooting", s)) for s in (scenario, curved_twice(scenario)))
    return _Observation(
        f"Reach of the direct and the reflected ray in the paper's search, {duct_m:g} m duct",
        "the direct ray ending first",
        f"{listed(once, 'g')} km",
        f"{listed(twice, 'g')} km",
        bool(twice[0] < twice[1]),
    )
