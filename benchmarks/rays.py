"""Time the ray tracer on real inputs, against the textbook march and against its own estimate.

python -m benchmarks.rays LINKS_FOLDER PROFILE...
"""

import argparse
import statistics
import time
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import ductlab
import raytrace
from benchmarks import textbook
from benchmarks.measured_links import read_links
from raytrace.cost import estimate_seconds
from seapath import InputError, Scenario

HEIGHTS_M = 0.5 * np.arange(1, 201)
PAPER = Scenario()


def report(name: str, scenarios: list[Scenario], march_s: float, heights_m: np.ndarray | None = None) -> None:
    """Each scenario is solved once. A refusal is an answer too, and is counted."""
    seconds, estimating_s, ratios, refused = [], [], [], 0
    for scenario in scenarios:
        start = time.process_time()
        estimate_s = estimate_seconds(scenario, rx_heights_m=heights_m)
        estimated = time.process_time()
        try:
            raytrace.solve(scenario, rx_heights_m=heights_m)
        except InputError:
            refused += 1
        seconds.append(time.process_time() - estimated)
        estimating_s.append(estimated - start)
        ratios.append(estimate_s / seconds[-1])
    median_s = statistics.median(seconds)
    print(
        f"| {name} | {1000 * median_s:.0f} | {1000 * max(seconds):.0f} | {median_s / march_s:.3f} "
        f"| {statistics.median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f}) "
        f"| {1000 * max(estimating_s):.0f} | {refused} |",
        flush=True,
    )


def variants(scenario: Scenario, count: int = 3) -> list[Scenario]:
    """New scenarios of nearly the same cost. Only the first pays for writing a long table into its result."""
    return [
        scenario.updated({"link.tx_height_m": scenario.link.tx_height_m + 0.01 * i}) for i in range(count)
    ]


def profiles(paths: list[Path]) -> Iterator[tuple[str, Scenario]]:
    for path in paths:
        try:
            table = ductlab.read_profile(path).value
        except InputError:
            print(f"| {path.name} | not read without a choice |")
        else:
            yield f"{path.name}, {len(table.height_m)} levels", PAPER.updated({"atmosphere": table})


def noisy(levels: int) -> Scenario:
    height_m = np.linspace(0, 2000, levels)
    m_units = 340 + 0.118 * height_m + np.random.default_rng(0).normal(0, 0.5, levels)
    table = {"kind": "table", "height_m": height_m.tolist(), "m_units": m_units.tolist()}
    return PAPER.updated({"atmosphere": table})


def island(points: int) -> Scenario:
    range_km = np.linspace(20, 40, points)
    height_m = 8 * np.sin(np.pi * (range_km - 20) / 20) ** 2 * (1.2 + np.sin(5 * range_km))
    terrain = {"kind": "profile", "range_km": range_km.tolist(), "height_m": height_m.tolist()}
    return PAPER.updated({"terrain": terrain})


def on_masts(link: Scenario) -> Scenario:
    return link.updated({"link.heights_above": "ground", "link.tx_height_m": 50, "link.rx_height_m": 10})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("links", type=Path)
    parser.add_argument("profiles", type=Path, nargs="*")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", UserWarning)  # What a reader says of a file is not timed here.
    raytrace.solve(PAPER.at_range(20))  # Imports are no part of a solve.
    start = time.process_time()
    textbook.march(PAPER)
    march_s = time.process_time() - start
    print(f"One textbook march: {march_s:.2f} s\n")
    print("| Work | Median, ms | Worst, ms | Marches | Estimate / time | Estimating, ms | Refused |")
    print("| --- " * 7 + "|")
    report("The paper's link", variants(PAPER, 9), march_s)
    report("Its cut: 200 heights at 45 km", variants(PAPER.at_range(45), 9), march_s, HEIGHTS_M)
    report(
        "Its map: 200 heights, 551 ranges", variants(PAPER.updated({"range.step_m": 100})), march_s, HEIGHTS_M
    )
    for name, scenario in profiles(arguments.profiles):
        report(name, variants(scenario), march_s)
    for levels in (1000, 10_000):
        report(f"Noise on {levels:,} levels", variants(noisy(levels)), march_s)
    for levels in (1000, 10_000):
        high = noisy(levels).updated({"link.tx_height_m": 1900, "link.rx_height_m": 1500})
        report(f"The same {levels:,} levels, from 1,900 to 1,500 m", variants(high), march_s)
    for points in (10_000, 100_000):
        report(f"An island of {points:,} points", variants(island(points)), march_s)
    links = [link.scenario for link in read_links(arguments.links)]
    report(f"{len(links)} links, at their last range", links, march_s)
    curves = [link.updated({"range.start_km": 1, "range.step_m": 100}) for link in links[::4]]
    report(f"{len(curves)} of them, each 100 m", curves, march_s)
    report("The same, on masts of 50 and 10 m", list(map(on_masts, curves)), march_s)


if __name__ == "__main__":
    main()
