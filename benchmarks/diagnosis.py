"""How often `ductlab.check` names a planted mistake: python -m benchmarks.diagnosis [--seed N] [--each N]

The curves come from the textbook PE and ray tracer of the tests, which share no code with Ductlab's solvers.
"""

import argparse
import time
from collections import Counter
from functools import cache
from unittest import mock

import numpy as np
import pandas as pd

import ductlab
from benchmarks import textbook
from ductlab.studies.check.causes import CAUSES
from ductlab.studies.check.study import ONLY_NOISE
from pe_compare import methods
from seapath import Scenario
from seapath.results import notes_of
from tests.ductlab.studies.check.student_solvers import split_step, two_rays

FACTOR = "propagation_factor_db"
RIGHT, UNLISTED = "(none)", "(not listed)"
#: These links have level beams.
LISTED = [cause for cause in CAUSES if cause != "beam-tilt"]
#: Frequency, the two heights and the duct. With no duct, the curve is the ray tracer's.
LINKS = ((4.5, 40, 35, 10), (1.5, 40, 35, 20), (9.4, 12, 18, 14), (3, 25, 10, 6), (6, 30, 20, None))
#: The mistakes that the ray tracer cannot make.
WAVES_ONLY = ("duct-height", "upper-boundary", UNLISTED)


def link(ghz: float, tx_m: float, rx_m: float, duct_m: float | None) -> Scenario:
    air = {"duct_height_m": duct_m} if duct_m else {"kind": "standard"}
    ranges = {"start_km": 5, "stop_km": 60 if duct_m else 35, "step_m": 100}
    heights = {"frequency_ghz": ghz, "tx_height_m": tx_m, "rx_height_m": rx_m}
    return Scenario.from_dict({"link": heights, "atmosphere": air, "range": ranges})


def planted(mistake: str, scenario: Scenario, against: str, random: np.random.Generator) -> pd.DataFrame:
    def solved(changes: dict | None = None, **settings: float) -> pd.DataFrame:
        curve = (split_step if against == "pe" else two_rays)(scenario.updated(changes or {}), **settings)
        return curve[curve["range_m"] >= 5000]

    def either_way(least: float, most: float) -> float:
        return random.choice([-1, 1]) * np.exp(random.uniform(np.log(least), np.log(most)))

    def scaled(key: str, least: float, most: float) -> pd.DataFrame:
        table, name = key.split(".")
        return solved({key: getattr(getattr(scenario, table), name) * np.exp(either_way(least, most))})

    curve = solved()
    range_m, factor_db = curve["range_m"], curve[FACTOR]

    def changed(values_db: pd.Series) -> pd.DataFrame:
        return curve.assign(**{FACTOR: values_db})

    unlisted = (
        lambda: changed(factor_db + either_way(3, 10) * (range_m / 60e3) ** random.choice([1, 2])),
        lambda: changed(factor_db + either_way(1.5, 4) * np.sin(range_m / random.uniform(100, 5000))),
        lambda: changed(factor_db + either_way(2, 8) * (range_m > random.uniform(20e3, 45e3))),
        lambda: changed(factor_db * random.uniform(0.65, 0.8)),
        lambda: curve.assign(range_m=range_m + either_way(1000, 3000)),
        lambda: solved({"antenna.elevation_deg": either_way(0.7, 1.5)}),
        lambda: solved(points=int(random.choice([128, 192, 256]))),
        lambda: solved({"atmosphere": {"kind": "surface_duct", "base_height_m": random.uniform(40, 100)}}),
        lambda: solved({"link.polarization": "vertical", "link.rx_height_m": random.uniform(22, 30)}),
    )
    return {
        RIGHT: lambda: curve,
        UNLISTED: lambda: unlisted[random.integers(len(unlisted))](),
        "offset": lambda: changed(factor_db + either_way(1.5, 40)),
        "sign": lambda: changed(-factor_db),
        "ten-log": lambda: changed(factor_db * random.choice([0.5, 0.5, 2])),
        "spreading": lambda: changed(
            factor_db + random.choice([-10, 10]) * np.log10(range_m / random.choice([1, 1e3, 15]))
        ),
        "range-unit": lambda: curve.assign(range_m=range_m * random.choice([1e-3, 1 / 1.852, 1 / 0.3048])),
        "curvature-twice": lambda: solved(gradient=0.157),
        "curvature-missing": lambda: solved(gradient=-0.157 if against == "pe" else -0.118),
        "polarization": lambda: solved({"link.polarization": "vertical"}),
        "antenna-height": lambda: scaled(random.choice(["link.tx_height_m", "link.rx_height_m"]), 0.025, 0.4),
        "frequency": lambda: scaled("link.frequency_ghz", 0.04, 0.6),
        "duct-height": lambda: scaled("atmosphere.duct_height_m", 0.1, 0.6),
        "beamwidth": lambda: solved({"antenna.beamwidth_deg": random.uniform(0.4, 0.9)}),
        "upper-boundary": lambda: solved(
            top_m=random.uniform(100, 220), points=512, absorber=random.uniform(0, 0.02)
        ),
    }[mistake]()


def as_a_user_has_it(curve: pd.DataFrame, scenario: Scenario, random: np.random.Generator) -> pd.DataFrame:
    """A quarter are noisy and a quarter sparse, and some have a gap."""
    kind = random.choice(["plain", "plain", "noisy", "sparse"])
    if kind == "noisy":
        curve = curve.assign(
            **{FACTOR: curve[FACTOR] + random.normal(0, random.uniform(0.05, 0.6), len(curve))}
        )
    elif kind == "sparse":
        curve = curve.sample(int(random.integers(25, 80)), random_state=random).sort_index()
    if random.random() < 0.2:
        start = random.integers(len(curve))
        curve = curve.assign(
            **{FACTOR: curve[FACTOR].mask(np.abs(np.arange(len(curve)) - start) < len(curve) / 20)}
        )
    return curve


def outcome(mistake: str, verdict: str, cause: str) -> str:
    if verdict != "explained":
        return verdict
    named = cause.split(" or ")
    return "named wrongly" if mistake not in named else "named" if len(named) == 1 else "named with another"


def marches() -> float:
    """A diagnosis on the paper's link, in processor time."""
    scenario, times = Scenario(), []
    curve = split_step(scenario.updated({"link.rx_height_m": 34}))
    ductlab.check(scenario, split_step(scenario))
    for work in 3 * [lambda: textbook.march(scenario), lambda: ductlab.check(scenario, curve)]:
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return float(np.median(times[1::2]) / np.median(times[::2]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=2)
    parser.add_argument("--each", type=int, default=16, help="curves for each cause")
    arguments = parser.parse_args()
    print(f"A diagnosis on the paper's link takes {marches():.1f} marches.\n")
    random, rows = np.random.default_rng(arguments.seed), []
    with mock.patch.object(methods, "solve", cache(methods.solve)):
        for index, numbers in enumerate(LINKS):
            scenario, against = link(*numbers), "pe" if numbers[-1] else "rays"
            for mistake in [*LISTED, RIGHT, RIGHT, UNLISTED, UNLISTED, UNLISTED]:
                links = len(LINKS) - (mistake in WAVES_ONLY)
                for _ in range(index, arguments.each * (index < links), links):
                    curve = as_a_user_has_it(planted(mistake, scenario, against, random), scenario, random)
                    if mistake != "range-unit" and random.random() < 0.5:
                        loss_db = scenario.link.free_space_loss_db(curve["range_m"]) - curve[FACTOR]
                        curve = curve[["range_m"]].assign(path_loss_db=loss_db)
                    result = ductlab.check(scenario, curve, against)
                    noise = ", only noise" * (ONLY_NOISE in notes_of(result))
                    rows.append(
                        (
                            mistake,
                            result.cause or result.verdict + noise,
                            outcome(mistake, result.verdict, result.cause),
                        )
                    )
            methods.solve.cache_clear()  # type: ignore[attr-defined]

    print("| Planted | Curves | Told |\n| --- | --- | --- |")
    for mistake in [*LISTED, RIGHT, UNLISTED]:
        told = Counter(said for each, said, _ in rows if each == mistake)
        print(
            f"| {mistake} | {told.total()} | {', '.join(f'{said}: {n}' for said, n in told.most_common())} |"
        )
    for label, group in (("With a listed mistake", LISTED), ("Right", [RIGHT]), ("Not listed", [UNLISTED])):
        counts = Counter(each for mistake, _, each in rows if mistake in group)
        shares = ", ".join(f"{name} {n} ({n / counts.total():.1%})" for name, n in counts.most_common())
        print(f"\n{label}, {counts.total()} curves: {shares}.")


if __name__ == "__main__":
    main()
