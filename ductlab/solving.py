"""Solve through one cache, which figures, reports and all of a server's visitors share."""

import os
import threading
from collections.abc import Callable, Hashable, Iterable

import xarray as xr
from cachetools import LRUCache

from ductlab.cases import Case
from pe_compare import methods, pe
from pe_compare.comparison import solve_each
from seapath import Scenario

CACHE_BYTES = int(float(os.environ.get("DUCTLAB_CACHE_MB", "256")) * 2**20)
#: What a Dataset's objects weigh beside its arrays, and how a table's text compares with its key in memory.
_OVERHEAD_BYTES, _KEY_BYTES_PER_CHARACTER = 30_000, 5

_lock = threading.Lock()
_cache: LRUCache[Hashable, xr.Dataset] = LRUCache(
    CACHE_BYTES,
    getsizeof=lambda result: (
        result.nbytes + _OVERHEAD_BYTES + _KEY_BYTES_PER_CHARACTER * len(result.attrs["scenario"])
    ),
)


def _physics(scenario: Scenario, method: str) -> Scenario:
    """Without what changes none of the method's results. No visitor's title gets into another's results."""
    # Absorption stays, since a result holds the path loss too.
    # So does the atmosphere, since a method that ignores it says so.
    kept = ("absorption", "atmosphere")
    unread = [name for name, _ in scenario if name not in kept and not methods.METHODS[method].reads(name)]
    defaults = {name: Scenario.model_fields[name].default for name in ("title", *unread)}
    return scenario.model_copy(update=defaults)


def _cached(key: Hashable, work: Callable[[], xr.Dataset]) -> xr.Dataset:
    with _lock:
        result = _cache.get(key)
    if result is None:
        result = work()
        with _lock:
            if _cache.getsizeof(result) <= CACHE_BYTES / 4:
                _cache[key] = result
    return result


def solve(method: str, scenario: Scenario) -> xr.Dataset:
    scenario = _physics(scenario, method)
    if (source := methods.source_of(method)) != method:
        return methods.derived(method, scenario, solve(source, scenario))
    return _cached((method, scenario), lambda: methods.solve(method, scenario))


def ready(scenario: Scenario, names: Iterable[str]) -> bool:
    """Whether these methods' results are in the cache."""
    with _lock:
        return all((name, _physics(scenario, name)) in _cache for name in map(methods.source_of, names))


def field(scenario: Scenario, ceiling_m: float) -> xr.Dataset:
    """The PE's result with its field in height and range."""
    scenario = _physics(scenario, "pe")
    return _cached((ceiling_m, scenario), lambda: pe.solve(scenario, field=True, field_height_m=ceiling_m))


def case(scenario: Scenario, names: Iterable[str] = methods.DEFAULT_METHODS, name: str = "") -> Case:
    results = solve_each(scenario, names, solve=lambda method: solve(method, scenario))
    return Case.of(scenario, results, name).with_scatter()
