"""Many frequencies from one trace: the rays are the same, and only their sum differs."""

from collections.abc import Iterable

import numpy as np
import xarray as xr

from raytrace.eigenrays import Eigenrays
from seapath import Scenario, progress
from seapath.results import amplitude_db, described, path_loss_db, provenance


def solve_frequencies(scenario: Scenario, frequencies_ghz: Iterable[float]) -> xr.Dataset:
    """Path loss and propagation factor on (frequency, range), equal to those of `solve` at each frequency."""
    tuned = [scenario.updated({"link.frequency_ghz": float(frequency)}) for frequency in frequencies_ghz]
    eigenrays = Eigenrays(scenario)
    ranges_m = eigenrays.ranges_m
    field = np.zeros((len(tuned), ranges_m.size), dtype=complex)
    for batch in eigenrays.batches():
        for row, each in zip(field, tuned, strict=True):
            progress.report(batch.progress)
            row[batch.ranges] = eigenrays.summed(batch, each).field
    factor_db = amplitude_db(field)
    loss_db = [path_loss_db(each, ranges_m, row) for each, row in zip(tuned, factor_db, strict=True)]
    dims = ("frequency", "range")
    return xr.Dataset(
        {
            "path_loss": described(dims, np.reshape(loss_db, field.shape), "dB", "Path loss"),
            "propagation_factor": described(dims, factor_db, "dB", "Propagation factor"),
        },
        coords={
            "frequency": described(
                "frequency", [each.link.frequency_ghz for each in tuned], "GHz", "Frequency"
            ),
            "range": described("range", ranges_m, "m", "Range"),
        },
        attrs={"method": "rays", **provenance(scenario, eigenrays.settings, eigenrays.notes(field))},
    )
