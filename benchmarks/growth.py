"""How time and memory grow with the size of a user's input."""

import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import xarray as xr
from scipy.interpolate import CubicSpline

from benchmarks.rays import PAPER, island, noisy
from benchmarks.timing import Timing, estimate_over_time, first_solve, median, timed
from ductlab.studies import climate
from ductlab.studies.hourly.hours import hourly
from pe_compare import methods
from seapath import Scenario

FACTOR = 10
SOLVERS = ("rays", "pe")
LEVELS = TERRAIN_POINTS = 1000
#: Marching each hour of a year takes minutes, so that row takes fewer.
MARCHED_HOURS = 100


def _resampled(levels: int) -> Scenario:
    """Noisy air with 400 independent levels, as a finer instrument would report it: to 0.01 M-unit."""
    air = noisy(400).atmosphere
    height_m = np.linspace(0, air.height_m[-1], levels)
    m_units = CubicSpline(air.height_m, air.m_units)(height_m).round(2)
    return PAPER.updated(
        {"atmosphere": {"kind": "table", "height_m": height_m.tolist(), "m_units": m_units.tolist()}}
    )


def _peak_mb(work: Callable[[], object]) -> float:
    tracemalloc.start()
    work()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 1e6


def _solver(method: str, scenario_of_size: Callable[[int], Scenario], size: int) -> tuple[Timing, float]:
    *for_time, for_memory = (scenario_of_size(size - fewer) for fewer in range(4))  # Each is new.
    timing = median(first_solve(scenario, [method]) for scenario in for_time)
    return timing, _peak_mb(partial(methods.solve, method, for_memory))


def _hours(hours: xr.Dataset, interpolate: bool, size: int) -> tuple[Timing, float]:
    """Spread over the whole record, so that both sizes meet the same seasons."""
    sample = [hours.isel(time=slice(None, None, hours.sizes["time"] // size)).isel(time=slice(size))]
    study = partial(climate.climate, PAPER, sample, interpolate=interpolate)
    timing = Timing(timed(study)[0], climate.estimate_seconds(PAPER, sample, interpolate=interpolate))
    return timing, _peak_mb(study)


def growth(records: xr.Dataset) -> Iterator[dict[str, str]]:
    hours = hourly([records])
    inputs = [
        *((f"Levels of the same air, `{m}`", LEVELS, partial(_solver, m, _resampled)) for m in SOLVERS),
        *((f"Levels, each with its own noise, `{m}`", LEVELS, partial(_solver, m, noisy)) for m in SOLVERS),
        *((f"Terrain points, `{m}`", TERRAIN_POINTS, partial(_solver, m, island)) for m in SOLVERS),
        ("Hours, interpolated", hours.sizes["time"] // FACTOR, partial(_hours, hours, True)),
        ("Hours, each marched", MARCHED_HOURS, partial(_hours, hours, False)),
    ]
    for name, size, measure in inputs:
        (small, small_mb), (large, large_mb) = measure(size), measure(FACTOR * size)
        yield {
            "Input": name,
            "Sizes": f"{size:,} and {FACTOR * size:,}",
            "Time (s)": f"{small.seconds:.3g} and {large.seconds:.3g}",
            "Time grows by": f"{large.seconds / small.seconds:.1f}",
            "Memory (MB)": f"{small_mb:.1f} and {large_mb:.1f}",
            "Memory grows by": f"{large_mb / small_mb:.1f}",
            "Estimate / time": f"{estimate_over_time([small])} and {estimate_over_time([large])}",
        }
