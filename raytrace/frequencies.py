"""Many frequencies from one trace: the rays are the same, and only their sum differs."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import xarray as xr

from raytrace.eigenrays import Eigenrays
from raytrace.wavefronts.solver import follows_ground, solve_mast
from seapath import Scenario, progress
from seapath.arrays import Floats
from seapath.notes import Note
from seapath.results import amplitude_db, described, notes_of, path_loss_db, provenance, settings_of

#: The propagation factor on (frequency, range), with its settings and notes.
_Curves = tuple[Floats, dict[str, Any], list[Note]]


def solve_frequencies(scenario: Scenario, frequencies_ghz: Iterable[float]) -> xr.Dataset:
    """Path loss and propagation factor on (frequency, range), equal to those of `solve` at each frequency."""
    tuned = [scenario.updated({"link.frequency_ghz": float(frequency)}) for frequency in frequencies_ghz]
    ranges_m, solver = scenario.range.ranges_m, _one_by_one if follows_ground(scenario) else _from_one_trace
    factor_db, settings, notes = solver(scenario, tuned)
    loss_db = [path_loss_db(each, ranges_m, row) for each, row in zip(tuned, factor_db, strict=True)]
    dims = ("frequency", "range")
    return xr.Dataset(
        {
            "path_loss": described(dims, np.reshape(loss_db, factor_db.shape), "dB", "Path loss"),
            "propagation_factor": described(dims, factor_db, "dB", "Propagation factor"),
        },
        coords={
            "frequency": described(
                "frequency", [each.link.frequency_ghz for each in tuned], "GHz", "Frequency"
            ),
            "range": described("range", ranges_m, "m", "Range"),
        },
        attrs={"method": "rays", **provenance(scenario, settings, notes)},
    )


def _from_one_trace(scenario: Scenario, tuned: list[Scenario]) -> _Curves:
    eigenrays = Eigenrays(scenario)
    field = np.zeros((len(tuned), scenario.range.count), dtype=complex)
    for batch in eigenrays.batches():
        for row, each in zip(field, tuned, strict=True):
            progress.report(batch.progress)
            row[batch.ranges] = eigenrays.summed(batch, each).field
    # The lowest frequency has the widest Fresnel zone, and so the most to warn of.
    lowest = min(tuned, key=lambda each: each.link.frequency_ghz, default=scenario)
    return amplitude_db(field), eigenrays.settings, eigenrays.notes(field, lowest)


def _one_by_one(scenario: Scenario, tuned: list[Scenario]) -> _Curves:
    """For a mast that follows the ground, whose fan is as wide as the frequency's Fresnel zone."""
    factor_db, settings, notes = np.empty((len(tuned), scenario.range.count)), {}, []
    for index, each in enumerate(tuned):
        with progress.stage(index, len(tuned)):
            result = solve_mast(each)
        factor_db[index], settings = result["propagation_factor"].values, settings_of(result)
        notes += notes_of(result)
    return factor_db, settings, list(dict.fromkeys(notes))
