"""Print a table of data/reference, made by methods and code that Ductlab does not use."""

import argparse
import sys
import tomllib
from pathlib import Path

import numpy as np

from benchmarks.reference.eigenrays import ray_rows
from benchmarks.reference.elements import wave_table
from benchmarks.reference.growing_duct import split_step_table


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.reference", description=__doc__)
    parser.add_argument(
        "scenario", type=Path, help="a file that states every key, as those in data/reference do"
    )
    parser.add_argument("--rays-km", type=float, nargs="+", help="list the eigenrays at these ranges instead")
    parser.add_argument("--order", type=int, default=12, help="of the spectral elements")
    arguments = parser.parse_args()
    case = tomllib.loads(arguments.scenario.read_text(encoding="utf-8"))
    if arguments.rays_km:
        table = np.array([row for km in arguments.rays_km for row in ray_rows(case, 1e3 * km)]).reshape(-1, 5)
        header = "range_m,launch_angle_deg,bounces,spreading_db,optical_excess_m"
        np.savetxt(sys.stdout, table, "%.0f,%.7f,%d,%.3f,%.6f", header=header, comments="")
    else:
        table = (
            split_step_table(case) if "stations" in case["atmosphere"] else wave_table(case, arguments.order)
        )
        np.savetxt(sys.stdout, table, "%.0f,%.3f", header="range_m,propagation_factor_db", comments="")


if __name__ == "__main__":
    main()
