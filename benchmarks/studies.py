"""Time and memory of large sweeps, as Markdown.

python -m benchmarks.studies [--quick]
"""

import argparse
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
import psutil
import xarray as xr

from ductlab.studies import sweep
from ductlab.studies.execution.workers import core_count
from ductlab.validation.markdown import table
from seapath import Scenario, progress

SAMPLE_EVERY_S = 0.5
DUCTS_M = np.linspace(0.5, 25, 50)


class Usage:
    """A progress listener that samples this process's memory, and its children's memory and CPU time."""

    def __init__(self) -> None:
        self.process, self.sampled_at = psutil.Process(), 0.0
        self.own = self.child = 0
        self.cpu_s: dict[int, float] = {}

    def __call__(self, fraction: float) -> None:
        if fraction < 1 and time.monotonic() < self.sampled_at + SAMPLE_EVERY_S:
            return
        self.sampled_at = time.monotonic()
        self.own = max(self.own, self.process.memory_info().rss)
        for child in self.process.children(recursive=True):
            with suppress(psutil.NoSuchProcess):
                self.child = max(self.child, child.memory_info().rss)
                self.cpu_s[child.pid] = sum(child.cpu_times()[:2])


def measure(
    name: str, study: Callable[[], xr.Dataset], estimate_s: float
) -> tuple[dict[str, str], xr.Dataset]:
    usage, start = Usage(), time.perf_counter()
    with progress.listening(usage):
        result = study()
    row = {
        "Study": name,
        "Time (s)": f"{time.perf_counter() - start:.1f}",
        "Workers' CPU (s)": f"{sum(usage.cpu_s.values()):.0f}",
        "Estimate (s)": f"{estimate_s:.1f}",
        "Result (MB)": f"{result.nbytes / 1e6:.0f}",
        "Caller's peak (MB)": f"{usage.own / 1e6:.0f}",
        "A worker's peak (MB)": f"{usage.child / 1e6:.0f}" if usage.child else "no workers",
    }
    print(*row.values(), sep=" | ", file=sys.stderr)  # The whole takes minutes.
    return row, result


def measure_sweep(sharing: str, vary: dict[str, Any]) -> dict[str, str]:
    cases = np.prod([len(values) for values in vary.values()])
    row, result = measure(
        f"{cases:,} cases by rays and PE, {sharing}",
        partial(sweep.sweep, Scenario(), vary),
        sweep.estimate_seconds(Scenario(), vary),
    )
    if result["failure"].values.any():
        raise SystemExit(result.attrs["notes"])
    return row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="leave out the sweep of 10,000 cases")
    arguments = parser.parse_args()

    frequencies = {
        "link.frequency_ghz": np.linspace(1.5, 4.5, 10),
        "link.rx_height_m": np.linspace(5, 50, 10),
    }
    rows = [measure_sweep("sharing solutions", frequencies | {"atmosphere.duct_height_m": DUCTS_M[::5]})]
    for count in (20,) if arguments.quick else (20, 200):
        vary = {"atmosphere.duct_height_m": DUCTS_M, "link.tx_height_m": np.linspace(30, 50, count)}
        rows.append(measure_sweep("each solved alone", vary))
    print(f"On {core_count()} cores, with the start of the workers.\n\n{table(rows)}")


if __name__ == "__main__":
    main()
