"""Every speed target, measured in textbook marches.

python -m benchmarks.targets INPUTS [--only PART...]
"""

import argparse
import re
import subprocess
import sys
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

import ductlab
from benchmarks.growth import growth
from benchmarks.interpolation import records_of, sample_within_tolerance
from benchmarks.machine import machine
from benchmarks.measured_links import read_links
from benchmarks.rays import PAPER, variants
from benchmarks.soundings import read_soundings
from benchmarks.timing import Timing, estimate_over_time, first_solve, march_seconds, median, timed
from ductlab.studies import climate, sweep
from ductlab.validation.markdown import table
from seapath import progress
from seapath.bundled import EXAMPLES
from seapath.readers.profiles import read_profile

MANUAL = Path(__file__).parents[1] / "docs" / "methods" / "performance.md"
YEAR = Path("buoys/42040h2015.txt")
BOTH = ("rays", "pe")
#: What the Sweep tab runs when it opens.
DEFAULT_SWEEP = {"link.frequency_ghz": range(1, 13), "atmosphere.duct_height_m": range(0, 31, 2)}
_COMMAND_RUNS = 5
#: With its heading, the most that a table may have.
_TABLE_ROWS = 999_999


@dataclass(frozen=True)
class Measured:
    """A `value` that should be at most its `target`, and the timings behind it."""

    work: str
    value: float
    target: float
    unit: str = "s"
    timings: Sequence[Timing] = ()

    def row(self) -> dict[str, str]:
        return {
            "Work": self.work,
            "Measured": f"{self.value:.3g} {self.unit}",
            "Target": f"{self.target:g}",
            "Met": "yes" if self.value <= self.target else "**no**",
            "Time (s)": f"{median(self.timings).seconds:.3g}" if self.timings else "",
            "Estimate / time": estimate_over_time(self.timings),
        }


def in_marches(work: str, timings: Sequence[Timing], target: float) -> Measured:
    """Its value is in seconds until `measure` has timed the march."""
    return Measured(work, median(timings).seconds, target, "marches", timings)


def links(inputs: Path) -> Iterator[Measured]:
    with_median = [link for link in read_links(inputs / "links") if 50 in link.loss_db]
    timings = [first_solve(link.scenario, ["pe"]) for link in with_median]
    yield in_marches(f"`pe` on the {len(timings)} measured links", timings, 0.4)
    yield in_marches("The slowest of them", [max(timings, key=lambda each: each.seconds)], 2)


def soundings(inputs: Path) -> Iterator[Measured]:
    for name, scenario in read_soundings(inputs / "soundings"):
        # A constant added to M leaves the work alone, and makes the table new to every cache.
        m_units = scenario.atmosphere.m_units
        shifted = ({"atmosphere.m_units": np.add(m_units, shift).tolist()} for shift in (0, 0.01, 0.02))
        timing = median(first_solve(scenario.updated(changes), BOTH) for changes in shifted)
        yield in_marches(f"Rays and PE on `{name}`", [timing], 1.25)


def paper(inputs: Path) -> Iterator[Measured]:
    timing = median(first_solve(each, ["pe"]) for each in variants(PAPER, 201))
    yield in_marches("`pe` on the paper's link", [timing], 1 / 80)


def year(inputs: Path) -> Iterator[Measured]:
    records = records_of(inputs / YEAR)
    seconds, result = timed(partial(climate.climate, PAPER, [records]))
    timing = Timing(seconds, climate.estimate_seconds(PAPER, [records]))
    yield in_marches(f"The year of `{YEAR.name}`", [timing], 40)
    within = sample_within_tolerance(result, records)
    yield Measured(f"Of {within.size} interpolated hours, those past 0.1 dB", 100 * np.mean(~within), 1, "%")


def default_sweep(inputs: Path) -> Iterator[Measured]:
    timing = median(
        Timing(
            timed(partial(sweep.sweep, each, DEFAULT_SWEEP))[0], sweep.estimate_seconds(each, DEFAULT_SWEEP)
        )
        for each in variants(PAPER)
    )
    yield in_marches("The Sweep tab's default study", [timing], 4)


def commands(inputs: Path) -> Iterator[Measured]:
    program = Path(sys.executable).with_name("ductlab")
    for arguments, target in (["--help"], 0.4), (["run", "paper.toml"], 1.75):
        run = partial(subprocess.run, [program, *arguments], cwd=EXAMPLES, check=True, capture_output=True)
        timings = [Timing(timed(run)[0]) for _ in range(_COMMAND_RUNS)]
        yield in_marches(f"`ductlab {' '.join(arguments)}`", timings, target)


def large_table(inputs: Path) -> Iterator[Measured]:
    """Work can be cancelled only where it reports progress."""
    rows = (f"{height:.3f},{340 + 0.118 * height:.4f}" for height in np.linspace(1, 6000, _TABLE_ROWS))
    content = "\n".join(["height_m,m_units", *rows]).encode()
    moments_s = [time.perf_counter()]
    with progress.listening(lambda fraction: moments_s.append(time.perf_counter())):
        read_profile(content)
    moments_s.append(time.perf_counter())
    work, whole = "Longest wait to cancel reading a million lines", Timing(moments_s[-1] - moments_s[0])
    yield Measured(work, np.diff(moments_s).max(), 1, timings=[whole])


def page(inputs: Path) -> Iterator[Measured]:
    from benchmarks.load import beside_validation
    from benchmarks.page import slider_ratio, validation_seconds  # Only this part needs a browser.

    first_s, filled_s = np.transpose([validation_seconds() for _ in range(3)])
    yield Measured("The Validation tab's first text", float(np.median(first_s)), 1)
    yield in_marches("The Validation tab, filled", list(map(Timing, filled_s)), 8)
    beside, alone = beside_validation().T
    work = "Ten visitors' 95th percentile beside a Validation tab, over that with none"
    yield Measured(work, float(np.median(beside / alone)), 1.5, "times")
    yield Measured("Slider to paint, over the bare page", slider_ratio(), 1.3, "times")


PARTS: dict[str, Callable[[Path], Iterator[Measured]]] = {
    part.__name__: part
    for part in (links, soundings, paper, year, default_sweep, commands, large_table, page)
}


def measure(inputs: Path, names: Sequence[str]) -> Iterator[str]:
    """Paragraphs of Markdown. The march is timed before and after each part, since the machine drifts."""
    first_solve(PAPER.at_range(20), BOTH)  # Imports are no part of a solve.
    rows, marches_s = [], [march_seconds()]
    for part in (part for name, part in PARTS.items() if name in names):
        figures = list(part(inputs))
        marches_s.append(march_seconds())
        for figure in figures:
            unit_s = float(np.mean(marches_s[-2:])) if figure.unit == "marches" else 1.0
            rows.append(replace(figure, value=figure.value / unit_s).row())
            print(*rows[-1].values(), sep=" | ", file=sys.stderr)  # The whole takes minutes.
    yield f"Measured on {machine()}"
    if rows:
        yield f"A march took {np.median(marches_s):.2f} s."
        yield table(rows)
    if "growth" in names:
        yield table(growth(records_of(inputs / YEAR)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("inputs", type=Path, help="the folder that docs/methods/performance.md describes")
    parser.add_argument(
        "--only", nargs="+", choices=[*PARTS, "growth"], help="print these parts, and write none"
    )
    options = parser.parse_args()
    warnings.simplefilter("ignore", ductlab.FileWarning)
    output = "\n\n".join(measure(options.inputs, options.only or [*PARTS, "growth"]))
    print(output)
    if not options.only:
        between_marks = r"(?s)(?<=<!-- targets -->\n).*(?=\n<!-- end of targets -->)"
        MANUAL.write_text(re.sub(between_marks, output, MANUAL.read_text("utf-8")), "utf-8")


if __name__ == "__main__":
    main()
