"""Our solvers beside their peers at equal accuracy on the paper's link, and at ten times the size.

python -m benchmarks.solvers [--peers FOLDER] [--quick]

Times are CPU time on one thread. Ours run from the scenario to the Dataset, with the choice of grid. The
peers' leave out starting Python and importing. The ray tracers run with an isotropic antenna.
"""

import argparse
import time
import timeit
import tracemalloc
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline
from threadpoolctl import threadpool_limits

from benchmarks import textbook
from benchmarks.machine import machine
from benchmarks.peers.environment import Peers
from benchmarks.rays import variants
from ductlab.validation.markdown import table
from pe_compare import methods, references
from seapath import Scenario
from seapath.arrays import Floats
from seapath.errors import TooLargeError
from seapath.results import amplitude_db

CASE = "paper-4.5ghz-10m"
ROUNDS, FIRST_SOLVES = 3, 3

PYWAVEPROP_DEFAULTS = {"top_m": 100}
PYWAVEPROP_TUNED = {"top_m": 50, "pade": [5, 6], "range_step_m": 100, "height_step_m": 0.25}
#: Most of its time goes on the transparent boundary, whose own tolerance is 1e-11. Of about 45 settings
#: tried, none was clearly faster within 0.1 dB.
PYWAVEPROP_FASTEST = PYWAVEPROP_TUNED | {"height_step_m": 1 / 3, "boundary_tolerance": 3e-5}
#: No setting tried came within 0.2 dB at every range, so BELLHOP is not timed at equal accuracy.
BELLHOP = {"top_m": 50, "first_level_m": 0.2, "levels": 100, "fan_deg": [-0.9, 0], "beams": 1000, "step_m": 2}

#: Just under the paper's link, so that ten times its frequency or range is within the scenario's limits.
SCALING_BASE = {"link.frequency_ghz": 4, "range.stop_km": 50}
SCALINGS = {
    "4 GHz, 50 km, antennas at 40 and 35 m": {},
    "Range × 10": {"range.stop_km": 500},
    "Frequency × 10": {"link.frequency_ghz": 40},
    "Heights × 10": {"link.tx_height_m": 400, "link.rx_height_m": 350},
}

Row = dict[str, str]


@dataclass(frozen=True)
class Run:
    name: str
    seconds: float
    range_m: Floats
    factor_db: Floats


def processor_seconds(work: Callable[[], object]) -> float:
    """With one thread it is the wall time of a quiet machine."""
    return timeit.Timer(work, timer=time.process_time).timeit(1)


def solver_seconds(method: str, scenario: Scenario) -> float:
    """The median of first solves."""
    new = variants(scenario, FIRST_SOLVES + 1)[1:]
    return float(np.median([processor_seconds(partial(methods.solve, method, each)) for each in new]))


def our_run(method: str, scenario: Scenario) -> Run:
    result = methods.solve(method, scenario)
    curve = result["range"].values, result["propagation_factor"].values
    return Run(f"Ductlab `{method}`", solver_seconds(method, scenario), *curve)


def textbook_run(scenario: Scenario) -> Run:
    march = partial(textbook.march, scenario)
    return Run("Textbook march", processor_seconds(march), *march())


def peer_run(peers: Peers, name: str, scenario: Scenario, settings: dict[str, Any]) -> Run:
    return Run(name, *peers.run(name.split(",")[0].lower(), scenario, settings))


def median_of_rounds(runners: list[Callable[[], Run]]) -> list[Run]:
    """They take turns, so that a busy spell of the machine does not fall on one alone."""
    rounds = [[runner() for runner in runners] for _ in range(ROUNDS)]
    return [
        replace(runs[0], seconds=float(np.median([run.seconds for run in runs])))
        for runs in zip(*rounds, strict=True)
    ]


def duration(seconds: float) -> str:
    return f"{1000 * seconds:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def race(runs: list[Run], range_m: Floats, expected_db: Floats) -> Iterator[Row]:
    """Each run's error, and its time as a multiple of the first's."""
    for run in runs:
        # Power is smooth through a null, so a solver is not blamed for stepping between these ranges.
        power = CubicSpline(run.range_m, np.nan_to_num(10 ** (run.factor_db / 10)))
        factor_db = amplitude_db(power(range_m)) / 2
        yield {
            "Solver": run.name,
            "Largest error": f"{references.largest_difference_db(range_m, expected_db, factor_db):.3f} dB",
            "Median error": f"{np.median(np.abs(factor_db - expected_db)):.3f} dB",
            "Time": duration(run.seconds),
            f"Time over that of {runs[0].name}": f"{run.seconds / runs[0].seconds:,.1f}",
        }


def beside_peers(peers: Peers | None, quick: bool) -> Iterator[str]:
    scenario = references.scenario(CASE).updated({"range.step_m": textbook.RANGE_STEP_M})
    isotropic = scenario.updated({"antenna.pattern": "isotropic"})
    wave_runners = [
        *(partial(our_run, m, scenario) for m in ("pe", "modes")),
        partial(textbook_run, scenario),
    ]
    ray_runners = [partial(our_run, m, isotropic) for m in ("rays", "shooting")]
    if peers:
        for name, settings in (("fastest found", PYWAVEPROP_FASTEST), ("tuned grid", PYWAVEPROP_TUNED)):
            wave_runners.append(partial(peer_run, peers, f"PyWaveProp, {name}", scenario, settings))
        ray_runners.append(partial(peer_run, peers, "BELLHOP", isotropic, BELLHOP))
    runs = median_of_rounds([*wave_runners, *ray_runners])
    waves, rays = runs[: len(wave_runners)], runs[len(wave_runners) :]
    if peers and not quick:
        waves.append(peer_run(peers, "PyWaveProp, defaults", scenario, PYWAVEPROP_DEFAULTS))
    reference = references.table(CASE)
    yield "Wave solvers, against the reference curve:"
    yield table(race(waves, reference["range_m"], reference["propagation_factor_db"]))
    yield f"Ray tracers at all {scenario.range.count:,} ranges, against `rays`:"
    yield table(race(rays, rays[0].range_m, rays[0].factor_db))


def time_and_memory(method: str, scenario: Scenario) -> str:
    try:
        seconds = solver_seconds(method, scenario)
    except TooLargeError:
        return "refused"
    tracemalloc.start()
    methods.solve(method, scenario)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return f"{duration(seconds)}, {peak / 1e6:.1f} MB"


def scaling() -> Iterator[Row]:
    for name, changes in SCALINGS.items():
        scenario = Scenario().updated(SCALING_BASE | changes)
        yield {"Path": name} | {f"`{m}`": time_and_memory(m, scenario) for m in ("rays", "pe", "modes")}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peers", type=Path, help="the peers' environment, which is made there if need be")
    parser.add_argument("--quick", action="store_true", help="leave out PyWaveProp's slow defaults")
    options = parser.parse_args()
    peers = Peers(options.peers) if options.peers else None
    show = partial(print, sep="\n\n", end="\n\n", flush=True)
    with threadpool_limits(1):
        show(f"Measured on {machine()}", "### Beside the peers", *beside_peers(peers, options.quick))
        show("### Ten times the size", table(scaling()))


if __name__ == "__main__":
    main()
