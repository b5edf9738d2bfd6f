"""The Dataset of a curve that lists its eigenrays."""

from typing import Any

import numpy as np
import xarray as xr

from raytrace.geometry.locus import Rays
from raytrace.geometry.ragged import places
from seapath import Scenario
from seapath.arrays import Complexes, Floats
from seapath.link import SPEED_OF_LIGHT_M_S
from seapath.notes import Note, info
from seapath.results import amplitude_db, curve, described

#: Rows × ranges of the table of rays, about 160 MB. Rays past it are summed and counted, but not listed.
MAX_LISTED = 2_000_000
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


def count_variables(
    dims: tuple[str, ...], count: np.ndarray, near_caustic: np.ndarray
) -> dict[str, xr.Variable]:
    return {
        "ray_count": described(dims, count, "1", "Rays that arrive"),
        "near_caustic": described(dims, near_caustic, "1", "An amplitude is bounded near a caustic"),
    }


class RayTable:
    """Eigenrays on (row, range). `row_bounces` gives the bounces of each row, in increasing order."""

    def __init__(self, scenario: Scenario, row_bounces: np.ndarray) -> None:
        self._scenario, self._row_bounces, self._ranges_m = scenario, row_bounces, scenario.range.ranges_m
        self._listed = min(row_bounces.size, MAX_LISTED // self._ranges_m.size)
        # A spare last row takes the rays that are not listed.
        self._values = {name: np.full((self._listed + 1, self._ranges_m.size), np.nan) for name in _PER_RAY}
        self._near_caustic = np.zeros(self._ranges_m.size, dtype=bool)
        self._tx_index = 1 + 1e-6 * float(scenario.atmosphere.profile().m_units(scenario.tx_altitude_m))

    def add(self, row: np.ndarray, index: np.ndarray, rays: Rays, bounded_db: Floats, phase: Floats) -> None:
        """`index` is that of each ray's range."""
        self._near_caustic[index[bounded_db < rays.spreading_db]] = True
        path_m = rays.excess_m + self._tx_index * self._ranges_m[index]
        slot = np.minimum(row, self._listed) * self._ranges_m.size + index
        for name, values in {
            "launch_angle": np.degrees(rays.launch),
            "arrival_angle": np.degrees(rays.arrival),
            "grazing_angle": np.degrees(rays.grazing),
            "bounces": self._row_bounces[row],
            "caustics": rays.caustics,
            "optical_excess": rays.excess_m,
            "spreading": rays.spreading_db,
            "bounded_spreading": bounded_db,
            "phase": phase,
            "optical_path": path_m,
            "delay": path_m * (1e9 / SPEED_OF_LIGHT_M_S),
        }.items():
            self._values[name].ravel()[slot] = values

    def result(
        self, field: Complexes, count: np.ndarray, settings: dict[str, Any], notes: list[Note]
    ) -> xr.Dataset:
        if self._listed < self._row_bounces.size:
            text = f"All {self._row_bounces.size:,} rays are summed, but only the first {self._listed:,} are"
            notes = [*notes, info("rays-not-listed", f"{text} listed. With fewer ranges, more are listed.")]
        variables = {
            **count_variables(("range",), count, self._near_caustic),
            **{
                name: described(("ray", "range"), self._values[name][:-1], *_PER_RAY[name])
                for name in _PER_RAY
            },
            "label": described("ray", _labels(self._row_bounces[: self._listed]), "1", "Ray"),
        }
        return curve(self._scenario, "rays", amplitude_db(field), settings, notes, variables).set_coords(
            "label"
        )


def _labels(bounces: np.ndarray) -> np.ndarray:
    """Rows with the same bounces are numbered from the second on: "reflected", "reflected (2)"."""
    labels = [
        {0: "direct", 1: "reflected"}.get(count, f"{count} bounces") + (f" ({repeat + 1})" if repeat else "")
        for count, repeat in zip(bounces.tolist(), places(bounces).tolist(), strict=True)
    ]
    return np.array(labels, dtype=str)
