"""How much of a sweep one solution can serve. It follows from what each method's package offers."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from importlib.util import find_spec

import xarray as xr

from pe_compare.methods import METHODS
from seapath import Scenario


@dataclass(frozen=True)
class SharedKey:
    """A key for which `solve` gives many values from one solution."""

    dotted_key: str
    solve: Callable[[Scenario, Sequence[float]], xr.Dataset]


@cache
def shared_key(method: str) -> SharedKey | None:
    """Frequency for a package with a module `frequencies`; else heights, if `solve` takes many."""
    name = METHODS[method].package
    if find_spec(f"{name}.frequencies"):
        return SharedKey("link.frequency_ghz", import_module(f"{name}.frequencies").solve_frequencies)
    package = import_module(name)
    if "rx_heights_m" in inspect.signature(package.solve).parameters:
        return SharedKey("link.rx_height_m", lambda link, heights: package.solve(link, rx_heights_m=heights))
    return None


@cache
def source_of(method: str) -> str:
    """The method that does the solving: `pe` for a package with `from_pe`, or else the method itself."""
    package = import_module(METHODS[method].package)
    return next((other for other in METHODS if hasattr(package, f"from_{other}")), method)


def derived(method: str, scenario: Scenario, solution: xr.Dataset) -> xr.Dataset:
    """A method's result from that of its source."""
    source = source_of(method)
    if source == method:
        return solution
    return getattr(import_module(METHODS[method].package), f"from_{source}")(scenario, solution)


def shapes_field(dotted_key: str, method: str) -> bool:
    """Whether a key can change a method's propagation factor. A method's own table steers it alone."""
    return METHODS[method].reads(dotted_key.partition(".")[0])
