"""Results for a mast that follows the ground, and for many heights at once."""

import numpy as np
import xarray as xr

from raytrace.coherent import gap_notes, ray_fields, sum_by
from raytrace.fine_structure import fine_structure_notes
from raytrace.geometry.ragged import places
from raytrace.table import MAX_LISTED, RayTable, count_variables
from raytrace.wavefronts.arrivals import WavefrontArrivals
from raytrace.wavefronts.fan import FAINTEST_DB
from seapath import Scenario
from seapath.arrays import Floats
from seapath.errors import TooLargeError
from seapath.notes import info
from seapath.results import amplitude_db, curve
from seapath.rx_heights import HEIGHT_DIMS


def follows_ground(scenario: Scenario) -> bool:
    """Whether the receiver's height above the sea changes from range to range."""
    return bool(np.ptp(scenario.rx_altitude_m(scenario.range.ranges_m)))


def solve_mast(scenario: Scenario) -> xr.Dataset:
    """Rays with the same bounces take their rows in order of launch angle, range by range."""
    ranges_m = scenario.range.ranges_m
    arrivals = WavefrontArrivals(scenario, np.array([scenario.link.rx_height_m]))
    count, batches, keys = np.zeros(ranges_m.size, dtype=int), [], []
    for batch in arrivals.batches():
        count += np.bincount(batch.range_index, minlength=count.size)
        if count.sum() > MAX_LISTED:
            raise TooLargeError(
                f"Over {MAX_LISTED:,} rays arrive at a receiver that follows the ground. "
                "Raise range.step_m or reduce range.stop_km."
            )
        group = batch.bounces * count.size + batch.range_index
        order = np.lexsort((-batch.rays.launch, group))
        keys.append(batch.bounces * MAX_LISTED)
        keys[-1][order] += places(group[order])
        batches.append(batch)

    rows = np.unique(np.concatenate([np.empty(0, dtype=int), *keys]))
    table, field = RayTable(scenario, rows // MAX_LISTED), np.zeros(count.size, dtype=complex)
    for batch, key in zip(batches, keys, strict=True):
        amplitude, phase = ray_fields(scenario, batch.rays, batch.bounded_db)
        field += sum_by(batch.range_index, amplitude, phase, count.size)
        table.add(np.searchsorted(rows, key), batch.range_index, batch.rays, batch.bounded_db, phase)
    notes = [*fine_structure_notes(scenario), *arrivals.notes, *gap_notes(ranges_m, count, field)]
    return table.result(field, count, arrivals.settings, notes)


def solve_heights(scenario: Scenario, heights_m: Floats) -> xr.Dataset:
    """The curves, `ray_count` and `near_caustic` on (rx_height, range)."""
    ranges_m, (distinct_m, row) = scenario.range.ranges_m, np.unique(heights_m, return_inverse=True)
    arrivals, shape = WavefrontArrivals(scenario, distinct_m), (ranges_m.size, distinct_m.size)
    field, count, near_caustic = (np.zeros(shape, dtype=each) for each in (complex, int, bool))
    for batch in arrivals.batches():
        receiver = np.ravel_multi_index((batch.range_index, batch.height_index), shape)
        amplitude, phase = ray_fields(scenario, batch.rays, batch.bounded_db)
        np.add.at(field.ravel(), receiver, amplitude * np.exp(1j * phase))
        np.add.at(count.ravel(), receiver, 1)
        near_caustic.ravel()[receiver[batch.bounded_db < batch.rays.spreading_db]] = True
    field, count, near_caustic = (each.T[row] for each in (field, count, near_caustic))

    notes = [*fine_structure_notes(scenario, heights_m), *arrivals.notes]
    if shadowed := np.count_nonzero(count == 0):
        text = f"No ray stronger than −{-FAINTEST_DB:g} dB arrives at {shadowed:,} of {count.size:,} points"
        notes.append(info("ray-shadow", f"{text} (shadow zone)."))
    if faint := np.count_nonzero((field == 0) & (count > 0)):
        notes.append(info("too-weak", f"The rays at {faint:,} points are too weak to give a value."))
    counts = count_variables(HEIGHT_DIMS, count, near_caustic)
    return curve(scenario, "rays", amplitude_db(field), arrivals.settings, notes, counts, heights_m)
