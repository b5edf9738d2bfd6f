"""Several methods on one scenario, in one Dataset."""

from collections.abc import Iterable, Mapping

import numpy as np
import xarray as xr

from pe_compare import methods as register
from pe_compare.agreement import agreement_range_m, statistics_by_zone
from seapath import Scenario, progress
from seapath.results import described, notes_of, provenance, settings_of


def compare(scenario: Scenario, methods: Iterable[str] = ("rays", "pe")) -> xr.Dataset:
    """Path loss and propagation factor on (method, range).

    The first two methods also get their `difference`, its statistics on `zone`, and `agreement_range`.
    """
    return combine(scenario, solve_each(scenario, methods))


def solve_each(scenario: Scenario, methods: Iterable[str]) -> dict[str, xr.Dataset]:
    """Each method's own result."""
    names = register.checked(methods)
    results = {}
    for index, name in enumerate(names):
        with progress.stage(index, len(names)):
            results[name] = register.solve(name, scenario)
    return results


def combine(scenario: Scenario, results: Mapping[str, xr.Dataset]) -> xr.Dataset:
    """The comparison of results that are already solved."""
    ranges = scenario.range.ranges_m
    loss, factor = (
        np.stack([result.variables[name].values for result in results.values()])
        for name in ("path_loss", "propagation_factor")
    )
    free_space = scenario.link.free_space_loss_db(ranges)
    variables = {
        "path_loss": described(("method", "range"), loss, "dB", "Path loss"),
        "propagation_factor": described(("method", "range"), factor, "dB", "Propagation factor"),
        "free_space_loss": described("range", free_space, "dB", "Free-space loss"),
        "horizon": described((), scenario.link.horizon_m, "m", "Radio horizon over a 4/3 Earth"),
    }
    coords = {
        "method": described("method", list(results), "1", "Method"),
        "range": described("range", ranges, "m", "Range"),
    }
    if len(results) > 1:
        first, second, *_ = results
        difference = loss[0] - loss[1]
        zones = statistics_by_zone(ranges, difference, scenario.link.horizon_m)
        coords["zone"] = described("zone", list(zones), "1", "Side of the radio horizon")
        variables["difference"] = described("range", difference, "dB", f"Path loss, {first} minus {second}")
        reach = agreement_range_m(ranges, factor[0], factor[1])
        variables["agreement_range"] = described(
            (), reach, "m", f"Range up to which {first} and {second} agree"
        )
        for name, field, long_name in (
            ("median_difference", "median_db", "Median of the difference"),
            ("median_abs_difference", "median_abs_db", "Median size of the difference"),
            ("p90_abs_difference", "p90_abs_db", "90th percentile of the size of the difference"),
        ):
            variables[name] = described("zone", [getattr(z, field) for z in zones.values()], "dB", long_name)

    settings = {name: settings_of(result) for name, result in results.items()}
    notes = [*scenario.atmosphere.notes()]
    for name, result in results.items():
        notes += [f"{register.METHODS[name].label}: {note}" for note in notes_of(result)]
    return xr.Dataset(variables, coords, provenance(scenario, settings, notes))


def as_columns(comparison: xr.Dataset) -> dict[str, np.ndarray]:
    """The columns of the CSV export."""
    columns = {
        "range_m": comparison["range"].values,
        "free_space_loss_db": comparison["free_space_loss"].values,
    }
    for index, method in enumerate(comparison["method"].values):
        for quantity in ("path_loss", "propagation_factor"):
            columns[f"{method}_{quantity}_db"] = comparison[quantity].values[index]
    return columns
