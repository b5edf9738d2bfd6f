"""Time of 360 radials of 60 km at 3 GHz from a coast of the Azores, as Markdown.

python -m benchmarks.coverage N38W028.hgt.zip N38W029.hgt.zip [--every 15]

With --every, only every so many radials are solved, in this process, and their CPU time is scaled to 360.
"""

import argparse
import time
from pathlib import Path

import numpy as np

import ductlab
from benchmarks.machine import machine
from benchmarks.timing import march_seconds
from ductlab.studies import coverage
from ductlab.studies.execution import running
from ductlab.validation.markdown import table
from seapath import Scenario
from seapath.readers.elevation import ElevationModel, open_elevation
from seapath.results import settings_of

#: Horta faces Pico's 2,300 m across a channel; Velas has Pico on one side and its own cliffs on the other.
SITES = {"Horta, Faial": (38.53, -28.625), "Velas, São Jorge": (38.679, -28.207)}
CHOICES = {"uncovered": "sea"}
CHECKED_AZIMUTHS_DEG = (0, 105, 210, 300)


def scenario_at(lat_deg: float, lon_deg: float) -> Scenario:
    sites = {"tx_lat_deg": lat_deg, "tx_lon_deg": lon_deg}
    link = {"frequency_ghz": 3, "heights_above": "ground"}
    return Scenario().updated({"sites": sites, "link": link, "range.stop_km": 60})


def single_link_db(base: Scenario, model: ElevationModel, azimuth_deg: float) -> np.ndarray:
    """Made from two sites as a user would, with nothing of the study's."""
    assert base.sites.tx
    rx = base.sites.tx.moved(azimuth_deg, 1000 * base.range.stop_km)
    link = base.updated({"sites.rx_lat_deg": rx.lat_deg, "sites.rx_lon_deg": rx.lon_deg})
    terrain = ductlab.read_elevation(model, link, **CHOICES).value
    return ductlab.solve(link.updated({"terrain": terrain}), "total")["path_loss"].values


def measure(name: str, files: list[Path], every: int) -> dict[str, str]:
    base, azimuths = scenario_at(*SITES[name]), np.arange(0, 360, every)
    clock = time.perf_counter if every == 1 else time.process_time
    start, model = clock(), open_elevation(files)
    result = coverage.coverage(base, model, azimuths, choices=CHOICES)
    seconds, loss = (clock() - start) * 360 / azimuths.size, result["path_loss"]
    checked = loss.sel(azimuth=list(CHECKED_AZIMUTHS_DEG), method="nearest")
    alone = [single_link_db(base, model, azimuth) for azimuth in checked["azimuth"].values.tolist()]
    return {
        "Site": name,
        "Time (s)" if every == 1 else "CPU for 360 (s)": f"{seconds:.0f}",
        "Marches": f"{seconds / march_seconds():.0f}",
        "Estimate of the time (s)": f"{coverage.estimate_seconds(base, model, choices=CHOICES):.0f}",
        "Radials solved": f"{settings_of(result)['distinct_radials']} of {azimuths.size}",
        "Failed": str(np.count_nonzero(result["failure"].values)),
        "Blank (%)": f"{100 * float(loss.isnull().mean()):.1f}",
        "From the single link (dB)": f"{np.nanmax(np.abs(checked.values - alone)):.1g}",
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tiles", nargs="+", type=Path, help="SRTM's N38W028 and N38W029")
    parser.add_argument("--every", type=int, default=1, help="degrees between the radials of a sample")
    arguments = parser.parse_args()
    if arguments.every > 1:
        running.START_UP_S = running.LONGEST_IN_THREAD_S = 1e9  # no workers, whose CPU would go uncounted
    rows = [measure(name, arguments.tiles, arguments.every) for name in SITES]
    print(f"{machine()}\n\n{table(rows)}")


if __name__ == "__main__":
    main()
