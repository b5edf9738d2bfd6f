"""Links whose full grid would be slow: which grid the PE takes, and its true and stated errors, as Markdown.

python -m benchmarks.hard_links INPUTS [--only PART...] [--every N]

With --every, one link in so many is solved, and one sounding in so many is checked.
The true error needs a very fine march, which is slow.
"""

import argparse
import resource
import sys
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import ductlab
from benchmarks.machine import machine
from benchmarks.ordinary_links import ordinary_links
from benchmarks.reference import fine_march
from benchmarks.soundings import read_soundings
from benchmarks.timing import cpu_timed
from ductlab.validation.markdown import table
from pe_compare import methods
from pe_compare.pe import accuracy
from pe_compare.total.scatter import scatter_loss_db
from seapath import InputError, Scenario, results

LONG_LINK = {"link.tx_height_m": 30, "link.rx_height_m": 30, "antenna.beamwidth_deg": 8, "range.stop_km": 200}
FREQUENCIES_GHZ = (3.5, 9.4)

Rows = Iterator[dict[str, str]]


def _true_error_db(scenario: Scenario, total: Any) -> np.ndarray:
    ranges_m = scenario.range.ranges_m
    scatter_db = results.propagation_factor_db(scenario, ranges_m, scatter_loss_db(scenario))
    power = 10 ** (np.interp(ranges_m, *fine_march.march(scenario)) / 10) + np.nan_to_num(
        10 ** (scatter_db / 10)
    )
    return np.abs(total["propagation_factor"].values - 10 * np.log10(power))


def soundings(inputs: Path, every: int) -> Rows:
    """`total` through each real sounding. Errors are those of the soundings that took a reduced grid."""
    found = [each for _, each in read_soundings(inputs / "soundings")][1:]
    for frequency_ghz in FREQUENCIES_GHZ:
        links = [each.updated(LONG_LINK | {"link.frequency_ghz": frequency_ghz}) for each in found]
        totals = [methods.solve("total", each) for each in links]
        reduced = [pair for pair in zip(links, totals, strict=True) if "error_estimate" in pair[1]]
        errors = []
        for link, total in reduced[::every]:
            stated_db = results.settings_of(total)["estimated_error_db"]
            errors.append([*np.nanquantile(_true_error_db(link, total), [0.5, 0.9]), stated_db])
            print(frequency_ghz, np.round(errors[-1], 3), file=sys.stderr)
        median_db, p90_db, stated = np.transpose(errors)
        yield {
            "GHz": f"{frequency_ghz:g}",
            "Soundings": str(len(links)),
            "Reduced": str(len(reduced)),
            "Checked": str(len(errors)),
            "Worst median error (dB)": f"{median_db.max():.2f}",
            "Worst 90th percentile (dB)": f"{p90_db.max():.2f}",
            "That over the stated error, at most": f"{(p90_db / stated).max():.2f}",
        }


def _outcome(link: Scenario) -> str:
    """The severity of the note on a reduced grid, or "full", or "none" where there is no answer."""
    try:
        notes = results.notes_of(methods.solve("total", link))
    except InputError:
        return "none"
    if any(each.code == "pe-unstable" for each in notes):
        return "none"
    return next((each.severity for each in notes if each.code == accuracy.CODE), "full")


def ordinary(inputs: Path, every: int) -> Rows:
    cases: dict[str, list[tuple[float, str]]] = {"Sea": [], "Terrain": []}
    for name, link in list(ordinary_links(inputs))[::every]:
        seconds, outcome = cpu_timed(partial(_outcome, link))
        cases["Terrain" if link.terrain.present else "Sea"].append((seconds, outcome))
        print(f"{name}: {seconds:.1f} s, {outcome}", file=sys.stderr)
    for path, each in cases.items():
        times, outcomes = zip(*each, strict=True)
        yield {
            "Path": path,
            "Links": str(len(each)),
            "Refused or unstable": str(outcomes.count("none")),
            "Full grid": str(outcomes.count("full")),
            "Reduced": str(outcomes.count("info")),
            "Reduced, with a warning": str(outcomes.count("warning")),
            "Median CPU time (s)": f"{np.median(times):.2f}",
            "Slowest (s)": f"{max(times):.0f}",
        }


PARTS = {part.__name__: part for part in (soundings, ordinary)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("inputs", type=Path, help="the folder that docs/methods/performance.md describes")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--every", type=int, default=1)
    options = parser.parse_args()
    warnings.simplefilter("ignore", ductlab.FileWarning)
    ductlab.compare(Scenario(), ["rays", "total"])  # Imports are no part of a solve.
    print(machine())
    for name in options.only:
        print(f"\n{table(list(PARTS[name](options.inputs, options.every)))}", flush=True)
    print(f"\nThe process peaked at {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000:.0f} MB.")


if __name__ == "__main__":
    main()
