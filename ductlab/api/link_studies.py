"""Studies of one link: a cut, the map of where rays hold, the channel, fading, diversity and a fit."""

from collections.abc import Iterable

import xarray as xr
from numpy.typing import ArrayLike

from ductlab.api.problem import checked_scenario
from ductlab.api.results import with_solver_dimension
from ductlab.figures.ray_paths import ceiling_for
from ductlab.studies import cut as cut_study
from ductlab.studies import error_map as map_study
from seapath import Scenario


def cut(
    scenario: Scenario,
    range_km: float | None = None,
    heights_m: ArrayLike | None = None,
    methods: Iterable[str] = ("rays", "pe"),
) -> xr.Dataset:
    """`path_loss` and `propagation_factor` on (`solver`, `rx_height`), by default at the last range."""
    return with_solver_dimension(cut_study.cut(checked_scenario(scenario), range_km, heights_m, methods))


def error_map(scenario: Scenario, ceiling_m: float | None = None) -> xr.Dataset:
    """Rays minus the PE as `difference`, with `shadow` and `near_caustic`, on (`height`, `range`)."""
    top_m = ceiling_for(checked_scenario(scenario)) if ceiling_m is None else ceiling_m
    return with_solver_dimension(map_study.error_map(checked_scenario(scenario), top_m))
