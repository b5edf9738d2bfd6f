"""How long usual work takes: the table that opens docs/methods/performance.md.

python -m benchmarks.speed INPUTS [--only PART... | --write-docs] [--cpu]

Every run has an input of its own, so that no cache serves it.
"""

import argparse
import subprocess
import sys
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import ductlab
from benchmarks import availability, azores, campaign, manual
from benchmarks.hard_links import LONG_LINK
from benchmarks.interpolation import records_of
from benchmarks.link_studies import Trial
from benchmarks.machine import machine
from benchmarks.measured_links import read_links
from benchmarks.rays import PAPER, variants
from benchmarks.soundings import read_soundings
from benchmarks.timing import cpu_seconds
from ductlab.studies import study_class
from ductlab.validation.markdown import table
from pe_compare import methods
from pe_compare.comparison import compare
from seapath import Scenario
from seapath.bundled import EXAMPLES, REFERENCE

YEAR = Path("buoys/42040h2015.txt")
#: Every case has its own duct or transmitter, so none shares a solution.
SWEEP = {"atmosphere.duct_height_m": np.linspace(0.5, 25, 50), "link.tx_height_m": np.linspace(30, 50, 20)}


class Job(NamedTuple):
    run: Callable[[], object]
    estimate_s: Callable[[], float] = lambda: np.nan


Rows = Iterator[tuple[str, list[Job]]]


def solving(scenarios: Sequence[Scenario], *names: str) -> list[Job]:
    """One method's own result, or the comparison of several."""

    def estimate_s(scenario: Scenario) -> float:
        return sum(methods.estimate_seconds(name, scenario) for name in names)

    solve = partial(compare, methods=names) if len(names) > 1 else partial(methods.solve, *names)
    return [Job(partial(solve, each), partial(estimate_s, each)) for each in scenarios]


def studying(scenarios: Sequence[Scenario], name: str, **options: Any) -> list[Job]:
    studies = [study_class(name).checked({"scenario": each} | options) for each in scenarios]
    return [Job(study.solve, study.estimate_seconds) for study in studies]


def paper(inputs: Path) -> Rows:
    for name in ("rays", "pe", "modes", "shooting", "p452"):
        yield f"The paper's link by `{name}`", solving(variants(PAPER, 5), name)


def soundings(inputs: Path) -> Rows:
    found = [each for _, each in read_soundings(inputs / "soundings")][1:]
    yield "That link through real soundings, by `rays` and `pe`", solving(found, "rays", "pe")
    long_links = [each.updated(LONG_LINK | {"link.frequency_ghz": 9.4}) for each in found]
    yield "200 km through them at 9.4 GHz, by `total`", solving(long_links, "total")


def links(inputs: Path) -> Rows:
    measured = [link.scenario for link in read_links(inputs / "links")]
    yield "Measured links of 66 to 499 km with their terrain, by `total`", solving(measured[::2], "total")


def link_studies(inputs: Path) -> Rows:
    for name in ("cut", "error_map", "channel", "fading"):
        yield f"`{name}` on the paper's link", studying(variants(PAPER), name)
    measurement = Trial("paper-4.5ghz-10m").measurement(0)
    yield "`fit` of a duct to 551 points", studying(variants(PAPER), "fit", measurement=measurement)
    wrong_duct = REFERENCE / "paper-4.5ghz-20m.wave.csv"
    yield "`check` of a curve with a mistake", studying(variants(PAPER), "check", curve=wrong_duct)


def long_studies(inputs: Path) -> Rows:
    yield "`sweep` of 1,000 cases by `rays` and `pe`", studying([PAPER], "sweep", vary=SWEEP)
    year = [records_of(inputs / YEAR)]
    yield "`climate` from a buoy's year", studying([PAPER], "climate", weather=year)
    yield (
        "`availability` from that year, 70 km at 5.8 GHz",
        studying([availability.LINK], "availability", weather=year),
    )
    link, random = campaign.LINKS[0], np.random.default_rng(0)
    log, weather, _ = campaign.weather_campaign(link, "coare", campaign.MONTH_HOURS, 60, random)
    month = studying([campaign.scenario(link)], "campaign", measurement=log, weather=weather)
    yield "`campaign` of a month of minutes at three heights, with weather", month
    coasts = [azores.scenario_at(*site) for site in azores.SITES.values()]
    options = {"dem": azores.elevation(inputs), "azimuths_deg": range(0, 360, 10), "choices": azores.CHOICES}
    yield "`coverage` of 36 radials of 60 km among mountains", studying(coasts, "coverage", **options)


def command(inputs: Path) -> Rows:
    arguments = [Path(sys.executable).with_name("ductlab"), "run", EXAMPLES / "paper.toml"]
    run = partial(subprocess.run, arguments, check=True, capture_output=True)
    yield "`ductlab run paper.toml`, with Python's start", [Job(run)] * 5


PARTS = {part.__name__: part for part in (paper, soundings, links, link_studies, long_studies, command)}


def _rounded(seconds: float) -> str:
    return f"{float(f'{seconds:.2g}'):g}"


def measure(inputs: Path, parts: Sequence[str], cpu: bool) -> str:
    clock, rows, ratios = cpu_seconds if cpu else time.perf_counter, [], []
    compare(PAPER.at_range(20), list(methods.METHODS))  # Imports are no part of a solve.
    for work, jobs in (row for part in parts for row in PARTS[part](inputs)):
        seconds = []
        for job in jobs:
            start_s = clock()
            job.run()
            seconds.append(clock() - start_s)
        # The estimates come last, so that they warm no cache.
        ratios.append(np.median(np.divide([job.estimate_s() for job in jobs], seconds)))
        figures = {"Median (s)": _rounded(np.median(seconds)), "Slowest (s)": _rounded(max(seconds))}
        rows.append({"Work": work, "Runs": str(len(jobs))} | figures)
        print(*rows[-1].values(), f"estimate / time {ratios[-1]:.1f}", sep=" | ", file=sys.stderr)
    if cpu:
        return f"{table(rows)}\n\nCPU time, summed over the cores, on {machine()}"
    estimates = (
        f"Ductlab's own estimates were {np.nanmin(ratios):.1f} to {np.nanmax(ratios):.1f} times these."
    )
    return f"{table(rows)}\n\nTime by the clock on {machine()} {estimates}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("inputs", type=Path, help="the folder that docs/methods/performance.md describes")
    parser.add_argument("--cpu", action="store_true", help="measure CPU time, as suits a busy machine")
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    choice.add_argument("--write-docs", action="store_true", help="also put the table into the page")
    options = parser.parse_args()
    warnings.simplefilter("ignore", ductlab.FileWarning)
    print(output := measure(options.inputs, options.only, options.cpu))
    if options.write_docs:
        manual.rewrite("performance.md", "speed", output)


if __name__ == "__main__":
    main()
