"""The eigenrays of a scenario and their sum, as a Dataset."""

import numpy as np
import xarray as xr

from raytrace.eigenrays import Eigenrays
from raytrace.ragged import places
from seapath import Scenario
from seapath.link import SPEED_OF_LIGHT_M_S
from seapath.results import amplitude_db, curve, described

#: Rows × ranges of the table of rays, about 160 MB. Rays past it are summed and counted, but not listed.
MOST_LISTED = 2_000_000
_PER_RAY = {
    "launch_angle": ("°", "Launch angle"),
    "arrival_angle": ("°", "Arrival angle"),
    "grazing_angle": ("°", "Grazing angle"),
    "bounces": ("1", "Bounces"),
    "caustics": ("1", "Caustics touched"),
    "optical_excess": ("m", "Optical excess"),
    "spreading": ("dB", "Spreading"),
    "bounded_spreading": ("dB", "Spreading, bounded near caustics"),
    "phase": ("rad", "Phase"),
    "optical_path": ("m", "Optical path"),
    "delay": ("ns", "Delay"),
}


def solve(scenario: Scenario) -> xr.Dataset:
    """Every eigenray on (ray, range), and their coherent sum on range.

    A row is one ray, continuous in range and NaN where it does not exist. Rows are in order of bounces.
    """
    eigenrays = Eigenrays(scenario)
    ranges_m = eigenrays.ranges_m
    row_of_cell, row_bounces = _rows(eigenrays)
    listed = min(row_bounces.size, MOST_LISTED // ranges_m.size)
    # The table has a spare last row, which takes the rays that are not listed.
    table = {name: np.full((listed + 1, ranges_m.size), np.nan) for name in _PER_RAY}
    field, near_caustic = np.zeros(ranges_m.size, dtype=complex), np.zeros(ranges_m.size, dtype=bool)
    tx_index = 1 + 1e-6 * float(scenario.atmosphere.profile().m_units(scenario.link.tx_height_m))
    for batch in eigenrays.batches():
        rays, summed = batch.rays, eigenrays.summed(batch, scenario)
        field[batch.ranges] = summed.field
        near_caustic[batch.index[summed.bounded_db < rays.spreading_db]] = True
        path_m = rays.excess_m + tx_index * batch.range_m
        slot = np.minimum(row_of_cell[batch.cell], listed) * ranges_m.size + batch.index
        for name, values in {
            "launch_angle": np.degrees(rays.launch),
            "arrival_angle": np.degrees(rays.arrival),
            "grazing_angle": np.degrees(rays.grazing),
            "bounces": eigenrays.locus.bounces[batch.cell],
            "caustics": rays.caustics,
            "optical_excess": rays.excess_m,
            "spreading": rays.spreading_db,
            "bounded_spreading": summed.bounded_db,
            "phase": summed.phase,
            "optical_path": path_m,
            "delay": path_m * (1e9 / SPEED_OF_LIGHT_M_S),
        }.items():
            table[name].ravel()[slot] = values

    notes = eigenrays.notes(field)
    if listed < row_bounces.size:
        notes.append(
            f"All {row_bounces.size:,} rays are summed, but only the first {listed:,} are listed; "
            "fewer ranges would list more."
        )
    variables = {
        "ray_count": described("range", eigenrays.count, "1", "Rays that arrive"),
        "near_caustic": described("range", near_caustic, "1", "An amplitude is bounded near a caustic"),
        **{name: described(("ray", "range"), table[name][:-1], *_PER_RAY[name]) for name in _PER_RAY},
        "label": described("ray", _labels(row_bounces[:listed]), "1", "Ray"),
    }
    result = curve(scenario, "rays", amplitude_db(field), eigenrays.settings, notes, variables)
    return result.set_coords("label")


def _rows(eigenrays: Eigenrays) -> tuple[np.ndarray, np.ndarray]:
    """The row of each cell that reaches a range, and the bounces of each row. Nearer rays come first."""
    locus, used = eigenrays.locus, np.flatnonzero(eigenrays.stop > eigenrays.start)
    opens = np.diff(locus.branch[used], prepend=-1) > 0
    bounces = locus.bounces[used[opens]]
    order = np.lexsort((np.minimum.reduceat(eigenrays.start[used], np.flatnonzero(opens)), bounces))
    row_of_cell = np.zeros(locus.branch.size, dtype=int)
    row_of_cell[used] = np.argsort(order)[np.cumsum(opens) - 1]
    return row_of_cell, bounces[order]


def _labels(bounces: np.ndarray) -> np.ndarray:
    """Rows with the same bounces are numbered from the second on: "reflected", "reflected (2)"."""
    labels = [
        {0: "direct", 1: "reflected"}.get(count, f"{count} bounces") + (f" ({repeat + 1})" if repeat else "")
        for count, repeat in zip(bounces.tolist(), places(bounces).tolist(), strict=True)
    ]
    return np.array(labels, dtype=str)
