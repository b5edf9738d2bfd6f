"""The eigenrays of a scenario and their sum, as a Dataset."""

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from raytrace.eigenrays import Eigenrays
from raytrace.table import RayTable
from raytrace.wavefronts.solver import follows_ground, solve_heights, solve_mast
from seapath import Scenario
from seapath.rx_heights import checked_heights_m


def solve(scenario: Scenario, *, rx_heights_m: ArrayLike | None = None) -> xr.Dataset:
    """Every eigenray on (ray, range), and their coherent sum on range.

    A row is one ray, continuous in range and NaN where it does not exist. Rows are in order of bounces.
    `rx_heights_m` takes the place of the scenario's receiver: the sum, `ray_count` and `near_caustic` are
    then on (rx_height, range), and the rays are not listed.
    """
    if rx_heights_m is not None:
        return solve_heights(scenario, checked_heights_m(scenario, rx_heights_m))
    if follows_ground(scenario):
        return solve_mast(scenario)
    eigenrays = Eigenrays(scenario)
    row_of_cell, row_bounces = _rows(eigenrays)
    table, field = RayTable(scenario, row_bounces), np.zeros(scenario.range.count, dtype=complex)
    for batch in eigenrays.batches():
        summed = eigenrays.summed(batch, scenario)
        field[batch.ranges] = summed.field
        table.add(row_of_cell[batch.cell], batch.index, batch.rays, summed.bounded_db, summed.phase)
    return table.result(field, eigenrays.count, eigenrays.settings, eigenrays.notes(field, scenario))


def _rows(eigenrays: Eigenrays) -> tuple[np.ndarray, np.ndarray]:
    """The row of each cell that reaches a range, and the bounces of each row. Nearer rays come first."""
    locus, used = eigenrays.locus, np.flatnonzero(eigenrays.stop > eigenrays.start)
    opens = np.diff(locus.branch[used], prepend=-1) > 0
    bounces = locus.bounces[used[opens]]
    order = np.lexsort((np.minimum.reduceat(eigenrays.start[used], np.flatnonzero(opens)), bounces))
    row_of_cell = np.zeros(locus.branch.size, dtype=int)
    row_of_cell[used] = np.argsort(order)[np.cumsum(opens) - 1]
    return row_of_cell, bounces[order]
