"""The PE's full grid against a much finer one, on real soundings and real terrain, as Markdown.

python -m benchmarks.convergence INPUTS [--only PART...] [--every 4]
"""

import argparse
import sys
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

import ductlab
from benchmarks import azores
from benchmarks.measured_links import read_links
from benchmarks.soundings import read_soundings
from ductlab.validation.markdown import table
from pe_compare import pe, references
from seapath import Scenario
from seapath.arrays import Floats

#: It halves the steps, doubles the band and the absorber, and holds echoes that are eight times fainter.
REFINEMENT = 2.0
#: The finer grid is not run for a field that is this far under what counts.
HOPELESS_DB = 10.0
#: A link's receiver is moved along its path, from this share of it on.
FIRST_SHARE, RANGES = 0.1, 500

Cases = Iterator[tuple[str, Scenario]]


def soundings(inputs: Path, every: int) -> Cases:
    """All of them, on the paper's link."""
    return read_soundings(inputs / "soundings")


def links(inputs: Path, every: int) -> Cases:
    """All of them, at their one range."""
    return ((link.name, link.scenario) for link in read_links(inputs / "links"))


def paths(inputs: Path, every: int) -> Cases:
    """Some of the links, with the receiver's mast moved along the ground."""
    for name, scenario in list(links(inputs, every))[::every]:
        link, stop_km = scenario.link, scenario.range.stop_km
        tx_foot_m, rx_foot_m = scenario.terrain.ground_height_m(np.array([0, 1000 * stop_km])).tolist()
        masts = {"tx_height_m": link.tx_height_m - tx_foot_m, "rx_height_m": link.rx_height_m - rx_foot_m}
        ranges = {"start_km": FIRST_SHARE * stop_km, "step_m": 1000 * (1 - FIRST_SHARE) * stop_km / RANGES}
        changes = {f"link.{key}": value for key, value in (masts | {"heights_above": "ground"}).items()}
        yield name, scenario.updated(changes | {f"range.{key}": value for key, value in ranges.items()})


def radials(inputs: Path, every: int) -> Cases:
    model = azores.elevation(inputs)
    for name, site in azores.SITES.items():
        base = azores.scenario_at(*site)
        for azimuth_deg in range(0, 360, 15 * every):
            yield f"{name}, {azimuth_deg}°", azores.radial(base, model, azimuth_deg, base.range.stop_km)


#: The cases of each part, and the dB within which nine of their ranges in ten should lie.
PARTS: dict[str, tuple[Callable[[Path, int], Cases], float]] = {
    "soundings": (soundings, 0.1),
    "links": (links, 0.5),
    "paths": (paths, 0.5),
    "radials": (radials, 0.5),
}


def differences_db(scenario: Scenario) -> Floats:
    """At the ranges away from the finer curve's nulls. A blank that the finer grid fills is infinite."""
    scenario = scenario.updated({"pe.full_accuracy": True})
    own = pe.solve(scenario)["propagation_factor"].values
    if not (own > references.FLOOR_DB - HOPELESS_DB).any():
        return np.empty(0)
    finer = pe.solve(scenario, refinement=REFINEMENT)["propagation_factor"].values
    counted = references.away_from_nulls(scenario.range.ranges_m, finer)
    return np.nan_to_num(np.abs(own - finer)[counted], nan=np.inf)


def measure(part: str, inputs: Path, every: int) -> dict[str, str]:
    cases, tolerance_db = PARTS[part]
    found = []
    for name, scenario in cases(inputs, every):
        if (apart_db := differences_db(scenario)).size:
            found.append(apart_db)
            print(
                f"{part}, {name}: {_ninth_decile(apart_db):.3f} dB, {apart_db.size} ranges", file=sys.stderr
            )
    pooled, deciles = np.concatenate(found), np.array([_ninth_decile(each) for each in found])
    return {
        "Part": part,
        "Cases": str(len(found)),
        "Ranges": f"{pooled.size:,}",
        "Tolerance (dB)": f"{tolerance_db:g}",
        "Ranges within it": f"{100 * np.mean(pooled <= tolerance_db):.1f} %",
        "Cases with 90 % within it": str(np.count_nonzero(deciles <= tolerance_db)),
        "90th percentile of all (dB)": f"{_ninth_decile(pooled):.3f}",
        "Of the worst case (dB)": f"{deciles.max():.3f}",
    }


def _ninth_decile(apart_db: Floats) -> float:
    return float(np.quantile(apart_db, 0.9, method="higher"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("inputs", type=Path, help="the folder that docs/methods/performance.md describes")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--every", type=int, default=4, help="take one in so many paths and radials")
    options = parser.parse_args()
    warnings.simplefilter("ignore", ductlab.FileWarning)
    print(table([measure(part, options.inputs, options.every) for part in options.only]))


if __name__ == "__main__":
    main()
