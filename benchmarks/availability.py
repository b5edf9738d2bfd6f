"""Time, memory and interpolation error of a year's availability on a 70 km link.

python -m benchmarks.availability BUOY_FILE [--search]
"""

import argparse
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import psutil
import xarray as xr

import ductlab
from benchmarks.interpolation import SAMPLED_HOURS, records_of
from benchmarks.machine import machine
from benchmarks.timing import cpu_seconds, march_seconds, timed
from ductlab.studies import study_class
from ductlab.studies.hourly.hours import hourly
from seapath import Scenario, progress

#: Its budget is 169 dB.
LINK = Scenario().updated(
    {
        "link": {"frequency_ghz": 5.8, "tx_height_m": 60, "rx_height_m": 60},
        "range.stop_km": 70,
        "budget": {"tx_gain_dbi": 26, "rx_gain_dbi": 26},
    }
)
#: The buoy has no tide and no rain.
WITH_TIDE = LINK.updated({"motion.afloat": "neither", "motion.tide_m": 1})
RAIN = {"rain_rate_001_mm_h": 40}
LIMITS = {"tx_limits_m": (20, 100), "rx_limits_m": (10, 100)}
_NO_BOUNDS = {"humidity_error_percent": 0, "temperature_error_k": 0}


def measured(name: str, scenario: Scenario, records: xr.Dataset, **options: Any) -> xr.Dataset:
    study = study_class("availability").checked({"scenario": scenario, "weather": records} | options)
    march_s, start_s, own, peak = march_seconds(), cpu_seconds(), psutil.Process(), [0]

    def sample(fraction: float) -> None:
        with suppress(psutil.NoSuchProcess):
            peak[0] = max(
                peak[0], sum(each.memory_info().rss for each in (own, *own.children(recursive=True)))
            )

    with progress.listening(sample):
        seconds, result = timed(study.solve)
    print(
        f"{name}: {seconds:.0f} s, or {seconds / march_s:.0f} marches "
        f"({(cpu_seconds() - start_s) / march_s:.0f} of CPU); "
        f"{peak[0] / 1e6:.0f} MB with the workers; estimate {study.estimate_seconds():.0f} s; "
        f"availability {result['availability'].item():.2f} %"
    )
    return result


def interpolation_error(result: xr.Dataset, records: xr.Dataset) -> None:
    hours = np.sort(
        np.random.default_rng(1).permutation(np.flatnonzero(result["interpolated"]))[:SAMPLED_HOURS]
    )
    sample = hourly([records]).isel(time=hours)
    solved = ductlab.availability(LINK, sample, **_NO_BOUNDS)["path_loss"].sel(time=sample["time"])
    errors_db = np.percentile(abs(solved - result["path_loss"]), [50, 90, 100])
    print(
        f"{hours.size} interpolated hours, median, 90th percentile and worst error: {errors_db.round(2)} dB"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("buoy_file", type=Path)
    parser.add_argument("--search", action="store_true", help="search both masts instead, and check the best")
    arguments = parser.parse_args()
    records = records_of(arguments.buoy_file)
    print(machine())
    if arguments.search:
        found = measured("With the search of both masts", LINK, records, **LIMITS)
        best = {f"link.{end}_height_m": found[f"best_pair_{end}_height"].item() for end in ("tx", "rx")}
        own = ductlab.availability(LINK.updated(best), records, **_NO_BOUNDS)["availability"].item()
        print(
            f"{best}: {found['best_pair_availability'].item():.3f} % in the search, and {own:.3f} % by itself"
        )
    else:
        interpolation_error(measured("The record's effects", LINK, records), records)
        measured("With a tide and rain too", WITH_TIDE, records, **RAIN)


if __name__ == "__main__":
    main()
