"""A climate study's interpolated hours against marches of their own, on several links.

python -m benchmarks.interpolation BUOY_FILE...
"""

import argparse
from pathlib import Path

import numpy as np
import xarray as xr

from ductlab.studies.climate import climate
from ductlab.studies.hourly.hours import hourly
from ductlab.studies.hourly.similar_hours import TOLERANCE_DB, within_tolerance
from ductlab.validation.markdown import table
from seapath import Scenario
from seapath.readers.weather import read_weather
from seapath.results import scenario_of

SAMPLED_HOURS = 300
#: Not the seed of the study's own check.
_SEED = 1
LINKS = {
    "The paper's": {},
    "1.5 GHz, 100 km, 20/10 m": {
        "link.frequency_ghz": 1.5,
        "range.stop_km": 100,
        "link.tx_height_m": 20,
        "link.rx_height_m": 10,
    },
    "10 GHz, 30 km, 10/5 m, sea water": {
        "link.frequency_ghz": 10,
        "range.stop_km": 30,
        "link.tx_height_m": 10,
        "link.rx_height_m": 5,
        "sea.kind": "water",
    },
}


def records_of(path: Path) -> xr.Dataset:
    return read_weather(path.read_bytes()).value


def sample_within_tolerance(result: xr.Dataset, records: xr.Dataset) -> np.ndarray:
    """For a random sample of the interpolated hours, whether the PE's loss is right at every height."""
    interpolated = np.flatnonzero(result["interpolated"].values)
    if not interpolated.size:
        return np.zeros(0, dtype=bool)
    hours = np.sort(np.random.default_rng(_SEED).permutation(interpolated)[:SAMPLED_HOURS])
    sample = hourly([records]).isel(time=hours)
    marched = climate(scenario_of(result), [sample], interpolate=False).sel(time=sample["time"])
    return within_tolerance(result["pe_loss"].values[hours], marched["pe_loss"].values)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("buoy_files", type=Path, nargs="+")
    rows = []
    for path in parser.parse_args().buoy_files:
        records = records_of(path)
        for name, changes in LINKS.items():
            result = climate(Scenario().updated(changes), [records])
            solved, within = (
                int((result["status"] == "solved").sum()),
                sample_within_tolerance(result, records),
            )
            rows.append(
                {
                    "Weather": f"`{path.name}`",
                    "Link": name,
                    "Solved hours": f"{solved:,}",
                    "Marched": f"{solved - int(result['interpolated'].sum()):,}",
                    f"Sampled hours within {TOLERANCE_DB:g} dB": f"{within.sum()} of {within.size}",
                }
            )
    print(table(rows))


if __name__ == "__main__":
    main()
