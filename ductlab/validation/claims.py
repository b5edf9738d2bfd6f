"""What the paper reports, in our words, beside what its equations give. Every verdict is computed."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from ductlab.validation import paper, study
from ductlab.validation.checks import RAYS_MEDIAN_DB, SHOOTING_MEDIAN_DB
from ductlab.validation.study import Results, listed, number, spanned
from pe_compare import methods
from pe_compare.agreement import TOLERANCE_DB
from seapath import Scenario

HOLDS, HOLDS_IN_PART, NOT_REPRODUCED = "holds", "holds in part", "not reproduced"
#: Our reading of "saturates at a few centimetres": under 10 cm, and moving by under 1 mm a kilometre.
FEW_CM = 10.0
SATURATED_CM_PER_KM = 0.1
#: The layers can be judged from a few ranges, which keeps the shooting search short.
SPARSE_SEARCH = {"range.step_m": 5000, "shooting.solution_step_m": 5000}

_BEYOND = slice(1000 * study.HORIZON_KM, None)
_DUCTS = f"the {listed(paper.DUCT_HEIGHTS_M, 'g')} m ducts"


@dataclass(frozen=True)
class Claim:
    statement: str
    paper: str
    ours: str
    verdict: str
    comment: str


def assess() -> list[Claim]:
    """The paper's claims about its two methods, its rays, the duct and its numerics."""
    rays, waves = (study.solve_all(method, paper.cases()) for method in ("rays", "pe"))
    return [*_on_the_methods(rays, waves), *_on_the_rays(rays), *_on_the_duct(rays, waves), _on_the_layers()]


def _verdict(outcomes: Iterable[bool]) -> str:
    held = list(outcomes)
    return HOLDS if all(held) else HOLDS_IN_PART if any(held) else NOT_REPRODUCED


def _share(outcomes: list[bool]) -> str:
    return f"in {sum(outcomes)} of {len(outcomes)} cases"


def _on_the_methods(rays: Results, waves: Results) -> Iterator[Claim]:
    near = study.near_gaps_db(rays, waves)
    yield Claim(
        f"Rays and the PE match closely out to {paper.AGREEMENT_KM:g} km (Fig. 2).",
        "a very close match",
        f"median difference {spanned(near, 2)} dB",
        _verdict(gap <= RAYS_MEDIAN_DB for gap in near),
        f"A median of {RAYS_MEDIAN_DB} dB or less is a match. The two put their nulls a little apart.",
    )
    far = study.median_gaps_db(rays, waves, study.HORIZON_KM, paper.PATH_KM)
    parted = [gap > TOLERANCE_DB for gap in far]
    yield Claim(
        "Beyond the horizon the two methods part (Fig. 2).",
        "a marked difference",
        f"{_share(parted)}; median difference {spanned(far)} dB",
        _verdict(parted),
        f"More than {TOLERANCE_DB:g} dB counts as parting. Ray optics leaves out diffraction and tunnelling.",
    )
    lower = [study.excess_loss_db(waves[case]) < study.excess_loss_db(rays[case]) for case in rays]
    yield Claim(
        "Beyond the horizon the PE tends to give less loss than rays (Fig. 2).",
        "as a rule",
        f"{_share(lower)} at {paper.PATH_KM:g} km",
        _verdict(lower),
        "The paper does not say which is right. Our checks put the PE on the full-wave answer.",
    )
    rising = [bool(np.all(np.diff(result["path_loss"].sel(range=_BEYOND)) > 0)) for result in rays.values()]
    yield Claim(
        "Beyond the horizon the ray loss grows smoothly with range (Fig. 2).",
        "smooth, gentle growth",
        _share(rising),
        _verdict(rising),
        f"Counted where the loss rises at every step from {study.HORIZON_KM:.1f} km on.",
    )
    lowest = paper.DUCT_HEIGHTS_M[0]
    fades = [study.last_fade_km(rays[frequency, lowest]) for frequency in paper.FREQUENCIES_GHZ]
    yield Claim(
        f"Over the {lowest:g} m duct the two rays all but cancel at one range, at both frequencies (Fig. 2).",
        f"about {paper.FADE_KM:g} km",
        f"{listed(fades)} km",
        _verdict(study.range_matches(fade, paper.FADE_KM) for fade in fades),
        "Ours is the farthest dip of each ray curve. A doubled curvature may account for the paper's.",
    )


def _on_the_rays(rays: Results) -> Iterator[Claim]:
    # Rays do not depend on frequency.
    ducts = [rays[paper.FREQUENCIES_GHZ[0], duct] for duct in paper.DUCT_HEIGHTS_M]
    counts = [int(result["launch_angle"].count("ray").max()) for result in ducts]
    yield Claim(
        "With both antennas above the duct, no trapped ray arrives: only a direct and a reflected one.",
        "2 rays",
        f"at most {max(counts)} rays at any range",
        _verdict(count <= 2 for count in counts),
        "The tracer looks for every eigenray, trapped ones included.",
    )
    low_direct, low_reflected, *_ = study.reach_km(ducts[0])
    high_direct, high_reflected, *_ = study.reach_km(ducts[-1])
    yield Claim(
        f"Over the {paper.DUCT_HEIGHTS_M[0]:g} m duct the reflected ray outlasts the direct ray (Fig. 3).",
        "the direct ray ends first",
        f"direct to {low_direct:g} km, reflected to {low_reflected:g} km",
        _verdict([low_direct < low_reflected]),
        "Above a duct both rays exist at any range, so a ray that ends was probably lost by the search.",
    )
    yield Claim(
        f"Over the {paper.DUCT_HEIGHTS_M[-1]:g} m duct both rays last the whole path (Fig. 3).",
        f"both reach {paper.PATH_KM:g} km",
        f"direct to {high_direct:g} km, reflected to {high_reflected:g} km",
        _verdict([high_direct == high_reflected == paper.PATH_KM]),
        "Their launch angles close in on that of the ray that skims the top of the duct.",
    )
    beyond = [result.sel(range=_BEYOND) for result in ducts]
    stronger = [float((result["spreading"][1] > result["spreading"][0]).mean()) for result in beyond]
    yield Claim(
        "Beyond the horizon the reflected ray spreads less than the direct ray (Fig. 3).",
        "always",
        f"at {listed((100 * share for share in stronger), '.0f')} % of those ranges",
        _verdict(held for share in stronger for held in (share > 0, share == 1)),
        f"For {_DUCTS}.",
    )
    gaps_cm = [100 * abs(result["optical_excess"][1] - result["optical_excess"][0]) for result in beyond]
    last_cm = [float(gap[-1]) for gap in gaps_cm]
    drifts = [1000 * abs(float(gap.differentiate("range")[-1])) for gap in gaps_cm]
    yield Claim(
        "The two paths' difference levels off at a few centimetres, more for a higher duct (Fig. 3).",
        "a few cm at most",
        f"{listed(last_cm)} cm at {paper.PATH_KM:g} km, changing by {spanned(drifts, 2)} cm/km",
        _verdict([max(last_cm) < FEW_CM, max(drifts) < SATURATED_CM_PER_KM, last_cm == sorted(last_cm)]),
        f"For {_DUCTS}. Read as under {FEW_CM:g} cm and {SATURATED_CM_PER_KM:g} cm/km.",
    )


def _on_the_duct(rays: Results, waves: Results) -> Iterator[Claim]:
    yield Claim(
        "The link's line-of-sight range in a normal atmosphere.",
        f"about {paper.HORIZON_KM:g} km",
        f"{study.HORIZON_KM:.1f} km",
        _verdict([study.range_matches(study.HORIZON_KM, paper.HORIZON_KM)]),
        "Ours is the radio horizon over a 4/3 Earth. The paper does not say how it found its figure.",
    )
    no_duct = {
        case: scenario.updated({"atmosphere.kind": "standard"}) for case, scenario in paper.cases().items()
    }
    gains = [
        float((result["path_loss"] - waves[case]["path_loss"]).sel(range=_BEYOND).min())
        for case, result in study.solve_all("pe", no_duct).items()
    ]
    yield Claim(
        "Beyond the horizon a duct strengthens the signal (Fig. 4).",
        "consistently",
        f"least gain {spanned(gains)} dB, by case",
        _verdict(gain > 0 for gain in gains),
        "By the PE, against the standard atmosphere, in which no ray arrives there.",
    )
    for case, reported_db in paper.EXCESS_LOSS_DB.items():
        ours_db = study.excess_loss_db(rays[case])
        yield Claim(
            f"Ray loss above free space at {paper.PATH_KM:g} km: {study.case_name(case)} (Fig. 4).",
            f"around {reported_db:g} dB",
            f"{number(ours_db)} dB",
            _verdict([study.loss_matches(ours_db, reported_db)]),
            f"The PE gives {number(study.excess_loss_db(waves[case]))} dB.",
        )
    lower, higher = paper.DUCT_HEIGHTS_M[-2:]
    near = slice(1000 * paper.AGREEMENT_KM)
    worse = [
        100 * float((rays[f, higher]["path_loss"] > rays[f, lower]["path_loss"]).sel(range=near).mean())
        for f in paper.FREQUENCIES_GHZ
    ]
    yield Claim(
        f"Within {paper.AGREEMENT_KM:g} km a higher duct moves the fades, and may be worse (Fig. 4).",
        "not always better",
        f"{higher:g} m is worse than {lower:g} m at {listed(worse, '.0f')} % of ranges",
        _verdict(share > 0 for share in worse),
        f"At {listed(paper.FREQUENCIES_GHZ, 'g')} GHz.",
    )


def _on_the_layers() -> Claim:
    scenario = Scenario().updated(SPARSE_SEARCH)
    layered, converged = (
        methods.solve(method, scenario)["spreading"].values for method in ("shooting", "rays")
    )
    error_db = float(np.abs(layered - converged).max())
    return Claim(
        "Layers graded with s = 1e-5 are thin enough for the rays to converge.",
        "converged",
        f"spreading within {error_db:.3f} dB of the converged tracer's",
        _verdict([error_db <= SHOOTING_MEDIAN_DB]),
        "We read exp(s i) − 1 as the height of boundary i: only so are the layers as thin as the paper says.",
    )
