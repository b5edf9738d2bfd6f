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
    """Solve a link by one method.

    Parameters
    ----------
    scenario : Scenario
        The link.
    method : str
        "rays", "pe", "modes", "shooting", "total" or "p452".
    **options
        The method's own, such as `field` and `rx_heights_m`. See `pe_compare.pe.solve`, `raytrace.solve` and
        `pe_compare.modes.solve`.

    Returns
    -------
    xarray.Dataset
        `path_loss` and `propagation_factor` (dB) on `range` (m), with whatever else the method finds. Where
        it has no answer they are NaN, and `summary` says why.

    Examples
    --------
    >>> import ductlab
    >>> result = ductlab.solve(ductlab.Scenario(), "pe")
    >>> round(result.path_loss.sel(range=60_000).item())
    145
    """
    (name,) = register.checked([method])
    result = register.METHODS[name].module().solve(checked_scenario(scenario), **options)
    return result.assign_attrs(note_attributes([*scenario.notes(), *notes_of(result)]))


def compare(scenario: Scenario, methods: Iterable[str] = ("rays", "pe")) -> xr.Dataset:
    """Solve a link by several methods, and say how the first two differ.

    Parameters
    ----------
    scenario : Scenario
        The link.
    methods : list of str
        Any of the methods of `solve`. One that is refused gives NaN and a note, and the others keep their
        answers.

    Returns
    -------
    xarray.Dataset
        `path_loss` and `propagation_factor` (dB) on (`solver`, `range`), with ranges in m. `difference` (dB)
        is the first method's loss minus the second's, with its statistics on `zone`. They agree up to
        `agreement_range` (m), and at `agreement_share` (0 to 1) of the ranges. Where troposcatter matters,
        or ducting does, there are `scatter_range` or `ducting_range` (m), and `last_total_loss` (dB).

    Examples
    --------
    Select a method with `solver=`. xarray keeps the word `method` for itself.

    >>> import ductlab
    >>> both = ductlab.compare(ductlab.Scenario(), methods=["rays", "pe"])
    >>> round(both.path_loss.sel(solver="rays", range=60_000).item())
    142
    >>> round(both.agreement_range.item() / 1000)
    49
    """
    return with_solver_dimension(comparison.compare(checked_scenario(scenario), methods))
