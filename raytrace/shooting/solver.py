"""From the rays that the search found to the path loss (Section 2.4)."""

import numpy as np
import xarray as xr

from raytrace.shooting.cost import estimate_seconds
from raytrace.shooting.layers import layer_count
from raytrace.shooting.scope import reason_not_to_apply, traps_rays
from raytrace.shooting.search import LABELS, EigenraySearch
from seapath import Scenario
from seapath.arrays import Floats
from seapath.errors import TooLargeError
from seapath.limits import LONGEST_SOLVE_S
from seapath.link import SPEED_OF_LIGHT_M_S
from seapath.notes import Note, info, warning
from seapath.results import amplitude_db, curve, described, no_answer

METHOD = "shooting"


def solve(scenario: Scenario) -> xr.Dataset:
    """The direct and the reflected ray on (ray, range), and their coherent sum.

    `lost` marks the values that rest on a search range at which the ray was not found.
    """
    if reason := reason_not_to_apply(scenario):
        return no_answer(scenario, METHOD, reason)
    if (seconds := estimate_seconds(scenario)) > LONGEST_SOLVE_S:
        raise TooLargeError(
            f"The shooting search would take about {seconds:,.0f} s, and the limit is {LONGEST_SOLVE_S:g} s. "
            "Raise shooting.solution_step_m, shooting.fan_step_deg, shooting.layer_growth or range.start_km."
        )
    search, ranges = EigenraySearch(scenario), scenario.range.ranges_m
    found = search.arrivals()
    missed = np.isnan(found[0])
    lost = np.array([np.interp(ranges, search.ranges_m, row) > 0 for row in missed])
    launch, arrival, grazing, excess, spreading = (
        np.array([_interpolated(ranges, search.ranges_m, row) for row in field]) for field in found
    )

    present = np.isfinite(launch)
    bounces = np.where(present, np.arange(len(LABELS))[:, None], np.nan)
    optical_path = search.layers.tx_index * ranges + excess
    reflection = np.where(bounces == 1, scenario.surface.reflection(np.sin(np.nan_to_num(grazing, nan=1))), 1)
    pattern = scenario.antenna_amplitude(launch, -arrival)
    wave = np.where(pattern < 0, -reflection, reflection) * np.exp(1j * scenario.link.wavenumber * excess)
    field = np.nansum(np.abs(pattern) * 10 ** (spreading / 20) * wave, axis=0)

    notes = _notes(scenario, search.ranges_m, missed)
    if np.any(present.any(axis=0) & (field == 0)):
        notes.append(info("too-weak", "Some ranges have no value: their rays lie far outside a beam."))

    per_ray = {
        "launch_angle": (np.degrees(launch), "°", "Launch angle"),
        "arrival_angle": (np.degrees(arrival), "°", "Arrival angle"),
        "grazing_angle": (np.degrees(grazing), "°", "Grazing angle"),
        "bounces": (bounces, "1", "Bounces"),
        "optical_excess": (excess, "m", "Optical path less the index at the transmitter times the range"),
        "optical_path": (optical_path, "m", "Optical path"),
        "delay": (1e9 * optical_path / SPEED_OF_LIGHT_M_S, "ns", "Delay"),
        "spreading": (spreading, "dB", "Spreading"),
        "phase": (np.angle(wave), "rad", "Phase"),
        "lost": (lost, "1", "Lost by the search, and so interpolated or missing"),
    }
    result = curve(
        scenario,
        METHOD,
        amplitude_db(field),
        scenario.shooting.model_dump() | {"layers": layer_count(scenario)},
        notes,
        {name: described(("ray", "range"), *entry) for name, entry in per_ray.items()},
    )
    return result.assign_coords(label=("ray", list(LABELS)))


def _interpolated(range_m: Floats, search_m: Floats, values: Floats) -> Floats:
    """Linear between the ranges at which the ray was found, and NaN outside them."""
    known = np.isfinite(values)
    if not known.any():
        return np.full(range_m.size, np.nan)
    return np.interp(range_m, search_m[known], values[known], left=np.nan, right=np.nan)


def _notes(scenario: Scenario, search_m: Floats, missed: np.ndarray) -> list[Note]:
    notes = [
        info(
            "ray-not-found",
            f"The search found no {label} ray at {row.sum():,} of {row.size:,} ranges, the first at "
            f"{search_m[row][0] / 1000:g} km. It is interpolated across gaps and left out elsewhere.",
        )
        for label, row in zip(LABELS, missed, strict=True)
        if row.any()
    ]
    if traps_rays(scenario):
        notes.append(
            warning("trapped-rays", "A duct traps more rays than the two that shooting finds. Use Rays.")
        )
    return notes
