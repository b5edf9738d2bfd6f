"""`python -m benchmarks.corners`: the corners of the scenario limits, each solved or refused under 2 GB.

Finishing them all would take about a day. A seeded sample runs for the second in which a refusal is due, and
some of those still at work then run to their end. A corner fails by any error but a refusal, by an overflow,
by an unstable PE, by an infinite value, or by a gap with no reason given.
"""

import argparse
import itertools
import math
import multiprocessing
import random
import resource
import sys
import time
import traceback
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ductlab.validation.markdown import table
from pe_compare import methods
from pe_compare.pe.gaps import DIVERGED
from seapath import InputError, Scenario, progress
from seapath.results import notes_of

MEMORY_CAP_BYTES = 2 * 2**30
REFUSAL_SECONDS = 1.0

_LAYER = {"base_height_m": 0, "thickness_m": 1, "deficit_m_units": 150}
_STILL = {
    "air_temperature_c": 50,
    "sea_temperature_c": -2,
    "relative_humidity_percent": 1,
    "wind_speed_m_s": 0,
}
_DUCTS = [{"range_km": 0, "duct_height_m": 0}, {"range_km": 500, "duct_height_m": 60}]
_AXES: dict[str, list[dict[str, Any]]] = {
    "link": [
        {"frequency_ghz": ghz, "tx_height_m": tx, "rx_height_m": rx, "polarization": polarization}
        for ghz, tx, rx, polarization in itertools.product(
            (0.1, 40), (0.5, 10_000), (0.5, 10_000), ("horizontal", "vertical")
        )
    ],
    "range": [
        {"start_km": start, "stop_km": stop, "step_m": step}
        for start, stop, step in ((0.01, 0.01, 10), (0.01, 2, 0.01), (0.01, 500, 2.5), (500, 500, 100_000))
    ],
    "antenna": [
        {"pattern": "isotropic"},
        {"beamwidth_deg": 0.1},
        {"beamwidth_deg": 0.1, "elevation_deg": -30},
        {"beamwidth_deg": 90, "elevation_deg": 30},
    ],
    "atmosphere": [
        {"duct_height_m": 0},
        {"duct_height_m": 60},
        {"kind": "surface_duct", **_LAYER},
        {"kind": "elevated_duct", **_LAYER, "base_height_m": 5000, "thickness_m": 1000},
        {"kind": "weather", **_STILL},
        {"kind": "stations", "stations": _DUCTS},
    ],
    "sea": [
        {"kind": "conductor"},
        {"kind": "water", "relative_permittivity": 2, "conductivity_s_per_m": 0, "wind_speed_m_s": 30},
    ],
    "terrain": [
        {},
        {"kind": "profile", "range_km": [0.005, 0.005, 250, 1000], "height_m": [0, 0.4, 5000, 0]},
    ],
}


@dataclass(frozen=True)
class Attempt:
    kind: str  # solved, refused, stopped or failed
    seconds: float
    peak_mb: float


def corners() -> Iterator[Scenario]:
    for tables in itertools.product(*_AXES.values()):
        try:
            yield Scenario.from_dict(dict(zip(_AXES, tables, strict=True)))
        except InputError:
            continue


def _cap_memory() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP_BYTES, MEMORY_CAP_BYTES))


def _attempt(method: str, patience_s: float, scenario: Scenario) -> Attempt:
    """A result counts if it is finite wherever it is not NaN, says why for any NaN, and never overflowed."""
    started = time.perf_counter()

    def stop_in_time(_: float) -> None:
        if time.perf_counter() > started + patience_s:
            raise progress.Cancelled

    try:
        with progress.listening(stop_in_time), warnings.catch_warnings(action="error"):
            result = methods.solve(method, scenario)
        loss = result["path_loss"].values
        if np.isinf(loss).any() or (np.isnan(loss).any() and not notes_of(result)):
            raise ArithmeticError("the loss is not finite, and no note says why")
        if DIVERGED in notes_of(result):
            raise ArithmeticError("the march diverged")
        kind = "solved"
    except progress.Cancelled:
        kind = "stopped"
    except InputError:
        kind = "refused"
    except Exception:
        print(method, scenario.used_tables(), traceback.format_exc(limit=-2), file=sys.stderr)
        kind = "failed"
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return Attempt(kind, time.perf_counter() - started, peak_mb)


def survey(method: str, scenarios: list[Scenario], slow: int) -> dict[str, str]:
    with multiprocessing.Pool(initializer=_cap_memory) as pool:
        outcomes = pool.map(partial(_attempt, method, REFUSAL_SECONDS), scenarios, chunksize=1)
        stopped = [index for index, each in enumerate(outcomes) if each.kind == "stopped"]
        chosen = random.Random(0).sample(stopped, min(slow, len(stopped)))
        finish = partial(_attempt, method, math.inf)
        for index, outcome in zip(chosen, pool.imap(finish, (scenarios[i] for i in chosen)), strict=True):
            outcomes[index] = outcome
    solved, refused, unfinished, failed = (
        [each.seconds for each in outcomes if each.kind == kind]
        for kind in ("solved", "refused", "stopped", "failed")
    )
    row = {
        "Method": f"`{method}`",
        "Solved": f"{len(solved):,}",
        "Refused": f"{len(refused):,}",
        "Accepted, and stopped": f"{len(unfinished):,}",
        "Failed": f"{len(failed):,}",
        "Slowest refusal (s)": f"{max(refused, default=0):.2f}",
        "Slowest solution (s)": f"{max(solved, default=0):.0f}",
        "Peak memory (MB)": f"{max(each.peak_mb for each in outcomes):.0f}",
    }
    print(*row.values(), sep=" | ", file=sys.stderr)  # The whole takes minutes.
    return row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--methods", default=",".join(methods.METHODS))
    parser.add_argument("--sample", type=int, default=400, help="corners to try")
    parser.add_argument("--slow", type=int, default=4, help="slow corners to finish, for each method")
    options = parser.parse_args()
    every = list(corners())
    scenarios = random.Random(0).sample(every, min(options.sample, len(every)))
    print(f"{len(scenarios):,} of {len(every):,} corners.\n")
    print(table(survey(name, scenarios, options.slow) for name in methods.checked(options.methods)))


if __name__ == "__main__":
    main()
