"""Fit the constants of `pe_compare.pe.work.SECONDS` to timed marches, and say how close the present ones are.

python -m benchmarks.work_model INPUTS
"""

import argparse
import warnings
from functools import partial
from pathlib import Path

import numpy as np
from scipy.optimize import nnls

import ductlab
from benchmarks.ordinary_links import ordinary_links
from benchmarks.timing import cpu_timed, march_seconds
from pe_compare.pe import work
from pe_compare.pe.march.propagator import Propagator
from pe_compare.pe.march.receivers import Receivers
from pe_compare.pe.request import FieldRequest

LINKS, SECONDS_EACH, MODEL_MARCH_S = 70, 0.5, 0.5


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("inputs", type=Path, help="the folder that docs/methods/performance.md describes")
    warnings.simplefilter("ignore", ductlab.FileWarning)
    rows, times_s, marches_s = [], [], []
    for index, (_, scenario) in enumerate(ordinary_links(parser.parse_args().inputs, LINKS)):
        if index % 20 == 0:
            marches_s.append(march_seconds())
        heights_m = np.linspace(5, 50, 30) if index % 8 == 0 else None
        plan = work.Plan.of(FieldRequest.of(scenario, heights_m)).within(SECONDS_EACH)
        propagator = Propagator(
            scenario, plan.grid, Receivers(plan.request, plan.grid.heights, with_phase=False)
        )
        times_s.append(
            cpu_timed(partial(propagator.propagate, plan.grid.segments, propagator.transmitter()))[0]
        )
        rows.append(work.operations(plan.request, plan.grid).ravel())
    shares = np.array(rows) / np.array(times_s)[:, None] * np.median(marches_s) / MODEL_MARCH_S
    scale = np.maximum(shares.max(axis=0), 1)
    fitted = nnls(shares / scale, np.ones(len(rows)))[0] / scale
    for name, (fixed, each) in zip(work.SECONDS, fitted.reshape(-1, 2), strict=True):
        print(f"{name}: {fixed:.2g}, {each:.2g}")
    for name, constants in ("Fitted", fitted), ("Present", np.ravel(list(work.SECONDS.values()))):
        print(
            f"{name} model over time: least, median, most",
            np.quantile(shares @ constants, [0, 0.5, 1]).round(2),
        )


if __name__ == "__main__":
    main()
