"""Solve one link."""

from collections.abc import Iterable
from typing import Any

import xarray as xr

from ductlab.results import with_solver_dimension
from ductlab.studies.options import checked_scenario
from pe_compare import comparison
from pe_compare import methods as register
from seapath import Scenario
from seapath.results import note_attributes, notes_of


def solve(scenario: Scenario, method: str = "pe", **options: Any) -> xr.Dataset:
    """One method's `path_loss` and `propagation_factor` on `range`, with whatever else the method finds.

    `options` are the method's own, such as the PE's `field=True` and `rx_heights_m`.
    """
    (name,) = register.checked([method])
    result = register.METHODS[name].module().solve(checked_scenario(scenario), **options)
    return result.assign_attrs(note_attributes([*scenario.notes(), *notes_of(result)]))


def compare(scenario: Scenario, methods: Iterable[str] = ("rays", "pe")) -> xr.Dataset:
    """`path_loss` and `propagation_factor` on (`solver`, `range`), and how the first two methods differ."""
    return with_solver_dimension(comparison.compare(checked_scenario(scenario), methods))
