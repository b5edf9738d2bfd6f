"""Links whose full grid would be slow: times in textbook marches, and true and stated errors, as Markdown.

python -m benchmarks.hard_links INPUTS [--only PART...] [--every N]

Times are processor time. With --every, one case in so many is solved, and one sounding in so many is checked.
"""

import argparse
import resource
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import ductlab
from benchmarks.machine import machine
from benchmarks.ordinary_links import ordinary_links
from benchmarks.reference import fine_march
from benchmarks.soundings import read_soundings
from benchmarks.timing import cpu_timed, march_seconds
from ductlab.validation.markdown import table
from pe_compare import methods, references
from pe_compare.pe import accuracy
from pe_compare.total.scatter import scatter_loss_db
from seapath import InputError, Scenario, results

LONG_LINK = {"link.tx_height_m": 30, "link.rx_height_m": 30, "antenna.beamwidth_deg": 8, "range.stop_km": 200}
#: The most marches that a sounding may take, by frequency in GHz, and that an ordinary link may.
SOUNDING_TARGETS, ORDINARY_TARGET = {3.5: 5, 9.4: 20}, 30
#: The march is timed again after this much work, since the machine's speed drifts.
RETIME_S = 20.0

Rows = Iterator[dict[str, str]]


def in_marches(works: Iterable[Callable[[], Any]]) -> Iterator[tuple[float, Any]]:
    """The time of each piece of work, and its result or its refusal."""
    since_s = np.inf
    for work in works:
        if since_s > RETIME_S:
            march_s, since_s = march_seconds(), 0.0
        try:
            seconds, result = cpu_timed(work)
        except InputError as error:
            seconds, result = 0.0, error
        since_s += seconds
        yield seconds / march_s, result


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
    for frequency_ghz, target in SOUNDING_TARGETS.items():
        links = [each.updated(LONG_LINK | {"link.frequency_ghz": frequency_ghz}) for each in found]
        marches, totals = zip(
            *in_marches(partial(methods.solve, "total", each) for each in links), strict=True
        )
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
            "Median (marches)": f"{np.median(marches):.1f}",
            "Worst (marches)": f"{max(marches):.1f}",
            "Target": str(target),
            "Checked": str(len(errors)),
            "Worst median error (dB)": f"{median_db.max():.2f}",
            "Worst 90th percentile (dB)": f"{p90_db.max():.2f}",
            "That over the stated error, at most": f"{(p90_db / stated).max():.2f}",
        }


def ordinary(inputs: Path, every: int) -> Rows:
    names, links = zip(*list(ordinary_links(inputs))[::every], strict=True)
    cases: dict[str, list[tuple[float, str]]] = {"Sea": [], "Terrain": []}
    solved = in_marches(partial(methods.solve, "total", each) for each in links)
    for name, link, (marches, result) in zip(names, links, solved, strict=True):
        notes = [] if isinstance(result, InputError) else results.notes_of(result)
        outcome = next((each.severity for each in notes if each.code == accuracy.CODE), "full")
        if isinstance(result, InputError) or any(each.code == "pe-unstable" for each in notes):
            outcome = "none"
        cases["Terrain" if link.terrain.present else "Sea"].append((marches, outcome))
        print(f"{name}: {marches:.1f} marches, {outcome}", file=sys.stderr)
    for path, each in cases.items():
        times, outcomes = zip(*each, strict=True)
        yield {
            "Path": path,
            "Links": str(len(each)),
            "Refused or unstable": str(outcomes.count("none")),
            "Full grid": str(outcomes.count("full")),
            "Reduced": str(outcomes.count("info")),
            "Reduced, with a warning": str(outcomes.count("warning")),
            "Median (marches)": f"{np.median(times):.2f}",
            "Worst (marches)": f"{max(times):.0f}",
            "Target": str(ORDINARY_TARGET),
        }


def slow_cases(inputs: Path, every: int) -> Rows:
    growing = references.scenario("growing-duct-9.4ghz")
    sounding = dict(read_soundings(inputs / "soundings"))["14061619.OAX"]
    duct = {
        "link.frequency_ghz": 9.4,
        "link.tx_height_m": 10,
        "link.rx_height_m": 8,
        "atmosphere.duct_height_m": 25,
    }
    works = {
        "`pe` in a duct that grows along the path": partial(methods.solve, "pe", growing),
        "`rays` in that duct": partial(methods.solve, "rays", growing),
        "Fading by rays in a 25 m duct at 9.4 GHz": partial(
            ductlab.fading, Scenario().updated(duct), methods="rays"
        ),
        "The channel at 10 GHz and 90 km through a sounding": partial(
            ductlab.channel, sounding.updated({"link.frequency_ghz": 10, "range.stop_km": 90})
        ),
    }
    for name, (marches, result) in zip(works, in_marches(works.values()), strict=True):
        yield {"Work": name, "Marches": "refused" if isinstance(result, InputError) else f"{marches:.2g}"}


PARTS = {part.__name__: part for part in (soundings, ordinary, slow_cases)}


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
