"""Several methods on one scenario, in one Dataset."""

from collections.abc import Callable, Iterable, Mapping
from functools import cache, partial

import numpy as np
import xarray as xr

from pe_compare import methods as register
from pe_compare.agreement import agreement_range_m, share_within, statistics_by_zone
from pe_compare.total import scatter
from pe_compare.total.beyond_horizon import BeyondHorizon
from seapath import Scenario
from seapath.arrays import Floats
from seapath.results import described, no_answer, notes_of, provenance, settings_of


def compare(scenario: Scenario, methods: Iterable[str] = register.DEFAULT_METHODS) -> xr.Dataset:
    """Solve a link by several methods, and say how the first two differ.

    Parameters
    ----------
    scenario : ductlab.Scenario
        The link.
    methods : list of str
        Their names.

    Returns
    -------
    xarray.Dataset
        That of `ductlab.compare`, but with the dimension `method` in place of `solver`.

    Examples
    --------
    Select a method with a dictionary, since xarray keeps the keyword `method` for itself.

    >>> import pe_compare, seapath
    >>> both = pe_compare.compare(seapath.Scenario())
    >>> round(both.path_loss.sel({"method": "pe", "range": 60_000}).item())
    145
    """
    return combine(scenario, solve_each(scenario, methods))


def solve_each(
    scenario: Scenario,
    methods: Iterable[str],
    rx_heights_m: Floats | None = None,
    solve: Callable[[str], xr.Dataset] | None = None,
) -> dict[str, xr.Dataset]:
    """Each method's own result, or the reason why it has none. `solve` may take solutions from a cache."""
    solution = cache(solve or partial(register.solve, scenario=scenario, rx_heights_m=rx_heights_m))
    return register.each_method(
        methods,
        lambda name: register.derived(name, scenario, solution(register.source_of(name))),
        lambda name, reason: no_answer(scenario, name, reason, rx_heights_m),
    )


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
        "horizon": described((), scenario.horizon_m, "m", "Radio horizon over a 4/3 Earth"),
    }
    coords = {
        "method": described("method", list(results), "1", "Method"),
        "range": described("range", ranges, "m", "Range"),
    }
    if len(results) > 1:
        first, second, *_ = results
        difference = loss[0] - loss[1]
        zones = statistics_by_zone(ranges, difference, scenario.horizon_m)
        coords["zone"] = described("zone", list(zones), "1", "Side of the radio horizon")
        variables["difference"] = described("range", difference, "dB", f"Path loss, {first} minus {second}")
        reach = agreement_range_m(ranges, factor[0], factor[1])
        variables["agreement_range"] = described(
            (), reach, "m", f"Range up to which {first} and {second} agree"
        )
        variables["agreement_share"] = described(
            (), share_within(difference), "1", f"Share of the ranges at which {first} and {second} agree"
        )
        for name, field, long_name in (
            ("median_difference", "median_db", "Median of the difference"),
            ("median_abs_difference", "median_abs_db", "Median size of the difference"),
            ("p90_abs_difference", "p90_abs_db", "90th percentile of the size of the difference"),
        ):
            variables[name] = described("zone", [getattr(z, field) for z in zones.values()], "dB", long_name)

    variables |= _beyond_horizon(scenario, results)

    settings = {name: settings_of(result) for name, result in results.items()}
    notes = scenario.notes()
    for name, result in results.items():
        notes += register.labelled(name, notes_of(result))
    return xr.Dataset(variables, coords, provenance(scenario, settings, notes))


def _beyond_horizon(scenario: Scenario, results: Mapping[str, xr.Dataset]) -> dict[str, xr.Variable]:
    """Where troposcatter and ducting first matter beside a wave solver, and the last loss with them."""
    trust = {name: each.trust for name, each in register.METHODS.items() if name in results and each.trust}
    if not trust:
        return {}
    wave = results[max(trust, key=trust.__getitem__)]
    # A `total` that release 0.2 stored has no ducting.
    beyond = BeyondHorizon.of(scenario, with_ducting="ducting_loss" in wave or "pe_loss" not in wave)
    found = {}
    if np.isfinite(onset_m := scatter.scatter_onset_m(scenario, wave, beyond.scatter_db)):
        found["scatter_range"] = described((), onset_m, "m", "First range at which troposcatter matters")
    if (ducted_m := scenario.range.ranges_m[beyond.ducted(wave)]).size:
        found["ducting_range"] = described((), ducted_m[0], "m", "First range at which passing ducts matter")
    if found:
        last_db = beyond.total_db(wave)[-1]
        found["last_total_loss"] = described((), last_db, "dB", "Path loss by total at the last range")
    return found
