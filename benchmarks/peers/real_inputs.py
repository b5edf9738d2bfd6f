"""The PE beside PyWaveProp on one real sounding and one real terrain path, as Markdown.

python -m benchmarks.peers.real_inputs INPUTS PEERS_FOLDER
"""

import argparse
import time
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

import ductlab
from benchmarks import convergence
from benchmarks.machine import machine
from benchmarks.peers.environment import Peers
from ductlab.validation.markdown import table
from pe_compare import pe, references
from seapath import Scenario

SOUNDING, RADIAL = "eurec4a_L1.nc", "Velas, São Jorge, 240°"
#: PyWaveProp gives a value at each of its steps, and these ranges are among them.
RANGES = {"range.step_m": 100}
#: Beyond the low western end of Pico, where PyWaveProp's receiver at one altitude is ours on a mast.
BEYOND_LAND = {"range.start_km": 35, "link.heights_above": "sea", "link.tx_height_m": 50}
#: The quickest setting found that meets the tolerance, and a finer one that shows where it converges.
COARSE = {
    "top_m": 100,
    "pade": [5, 6],
    "range_step_m": 100,
    "height_step_m": 1 / 3,
    "boundary_tolerance": 3e-5,
}
FINE = COARSE | {"range_step_m": 50, "height_step_m": 0.1}


def race(
    name: str, scenario: Scenario, peers: Peers, settings: list[dict[str, Any]]
) -> Iterator[dict[str, str]]:
    """Differences are from our own finer grid, away from its nulls."""
    ranges_m, start_s = scenario.range.ranges_m, time.process_time()
    own_db = pe.solve(scenario)["propagation_factor"].values
    own_s = time.process_time() - start_s
    runs = {"Ductlab `pe`": (own_s, ranges_m, own_db)}
    for each in settings:
        label = f"PyWaveProp, {each['range_step_m']} m by {each['height_step_m']:.2g} m"
        runs[label] = peers.run("pywaveprop", scenario, each)
    finer_db = pe.solve(scenario, refinement=convergence.REFINEMENT)["propagation_factor"].values
    counted = references.away_from_nulls(ranges_m, finer_db)
    for label, (seconds, at_m, factor_db) in runs.items():
        apart_db = np.abs(np.interp(ranges_m, at_m, factor_db) - finer_db)[counted]
        yield {
            "Input": name,
            "Solver": label,
            "90th percentile (dB)": f"{np.quantile(apart_db, 0.9):.3f}",
            "Largest (dB)": f"{apart_db.max():.3f}",
            "Time (s)": f"{seconds:.3g}",
            "Time over ours": f"{seconds / own_s:.0f}",
        }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("inputs", type=Path, help="the folder that docs/methods/performance.md describes")
    parser.add_argument("peers", type=Path, help="the peers' environment, which is made there if need be")
    options = parser.parse_args()
    warnings.simplefilter("ignore", ductlab.FileWarning)
    peers = Peers(options.peers)
    sounding = dict(convergence.soundings(options.inputs, 1))[SOUNDING].updated(RANGES)
    radial = dict(convergence.radials(options.inputs, 16))[RADIAL].updated(RANGES | BEYOND_LAND)
    pe.solve(Scenario())  # Imports are no part of a solve.
    rows = [*race("Sounding", sounding, peers, [COARSE]), *race("Terrain", radial, peers, [COARSE, FINE])]
    print(f"{machine()}\n\n{table(rows)}")


if __name__ == "__main__":
    main()
