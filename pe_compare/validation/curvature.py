"""A hypothesis about the paper's figures: that the Earth's curvature entered its rays twice."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from pe_compare.validation import paper, study
from pe_compare.validation.checks import RAYS_MEDIAN_DB
from pe_compare.validation.study import Results, number
from seapath import Scenario
from seapath.atmosphere.evaporation import Evaporation
from seapath.atmosphere.profile import STANDARD_GRADIENT, Profile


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
    unit: str
    reported: float
    as_written: float
    doubled: float
    matches: Callable[[float, float], bool]

    @property
    def explained(self) -> bool:
        return self.matches(self.doubled, self.reported)

    @property
    def row(self) -> dict[str, str]:
        return {
            "Quantity": self.quantity,
            "Paper": f"{self.reported:g} {self.unit}",
            "Equations as written": f"{number(self.as_written)} {self.unit}",
            "Curvature doubled": f"{number(self.doubled)} {self.unit}",
            "Explained": "yes" if self.explained else "no",
        }

    @property
    def sentence(self) -> str:
        return (
            "{Quantity} moves from {Equations as written} to {Curvature doubled}, and the paper has {Paper}."
        ).format_map(self.row)


class _CurvedTwice(Evaporation):
    def profile(self, range_m: float = 0.0) -> Profile:
        once = super().profile(range_m)
        return replace(once, slope=once.slope + paper.CURVATURE_GRADIENT)


def curved_twice(scenario: Scenario) -> Scenario:
    """An evaporation-duct scenario with the curvature added to M again. No scenario file can say this."""
    return scenario.model_copy(update={"atmosphere": _CurvedTwice(**scenario.atmosphere.model_dump())})


def hypothesis() -> Hypothesis:
    """What doubling the curvature does to each figure that the paper reports."""
    cases = paper.cases()
    doubled = study.solve_all("rays", {case: curved_twice(scenario) for case, scenario in cases.items()})
    observations = list(_observations(study.solve_all("rays", cases), doubled))
    explains = [item.sentence for item in observations if item.explained]
    unexplained = [item.sentence for item in observations if not item.explained]
    gaps = study.near_gaps_db(doubled, study.solve_all("pe", cases))
    if max(gaps) > RAYS_MEDIAN_DB:
        unexplained.append(
            f"Up to {paper.AGREEMENT_KM:g} km, such rays differ from a PE that counts the curvature once by a "
            f"median of {study.spanned(gaps)} dB, so the paper's close match needs the same doubling in both tools."
        )
    summary = (
        f"M already holds the Earth's curvature, the {paper.CURVATURE_GRADIENT} h of the paper's Eq. (2). Adding "
        f"it to Eq. (1) again is an easy slip, and would account for {len(explains)} of the {len(observations)} "
        "figures that the paper's text reports. This is a hypothesis: we have not seen the authors' code."
    )
    return Hypothesis(summary, explains, unexplained, [item.row for item in observations])


def _observations(as_written: Results, doubled: Results) -> Iterator[_Observation]:
    for frequency in paper.FREQUENCIES_GHZ:
        case = (frequency, paper.DUCT_HEIGHTS_M[0])
        once, twice = (study.last_fade_km(results[case]) for results in (as_written, doubled))
        quantity = f"The last fade ({study.case_name(case)})"
        yield _Observation(quantity, "km", paper.FADE_KM, once, twice, study.range_matches)
    for case, reported_db in paper.EXCESS_LOSS_DB.items():
        once, twice = (study.excess_loss_db(results[case]) for results in (as_written, doubled))
        quantity = f"Loss above free space at the last range ({study.case_name(case)})"
        yield _Observation(quantity, "dB", reported_db, once, twice, study.loss_matches)
    once = Scenario().link.horizon_m / 1000
    twice = once * math.sqrt(STANDARD_GRADIENT / (STANDARD_GRADIENT + paper.CURVATURE_GRADIENT))
    yield _Observation("The radio horizon", "km", paper.HORIZON_KM, once, twice, study.range_matches)
