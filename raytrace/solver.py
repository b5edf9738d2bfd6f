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
    """Find every eigenray, and their coherent sum.

    Parameters
    ----------
    scenario : ductlab.Scenario
        The link.
    rx_heights_m : array_like, optional
        Heights in m, in place of the scenario's receiver. The sum, `ray_count` and `near_caustic` are then on
        (`rx_height`, `range`), and the rays are not listed.

    Returns
    -------
    xarray.Dataset
        On `range` (m): `path_loss` and `propagation_factor` (dB), `ray_count` and `near_caustic`. On (`ray`,
        `range`): `launch_angle`, `arrival_angle` and `grazing_angle` (degrees), `bounces`, `caustics`,
        `spreading` and `bounded_spreading` (dB), `optical_path` and `optical_excess` (m), `phase` (rad) and
        `delay` (ns). A row is one ray, continuous in range and NaN where it does not exist. Rows are in order
        of bounces.

    Examples
    --------
    >>> import raytrace, seapath
    >>> rays = raytrace.solve(seapath.Scenario())
    >>> rays.launch_angle.sel(range=20_000).values.round(2).tolist()
    [-0.07, -0.23]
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
