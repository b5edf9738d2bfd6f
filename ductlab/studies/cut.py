"""Loss against receiver height at one range, by any method."""

import math
from collections.abc import Iterable
from functools import cache
from importlib import import_module
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from ductlab.studies import one_range
from pe_compare import methods as register
from pe_compare import total
from seapath import Scenario, progress
from seapath.arrays import Floats
from seapath.errors import TooLargeError
from seapath.limits import LONGEST_SOLVE_S
from seapath.link import HIGHEST_ANTENNA_M
from seapath.results import curve, described, notes_of, settings_of
from seapath.rx_heights import checked_heights_m

MAX_HEIGHTS = 20_000
#: These give every height from one solution. The others solve each height anew.
_ALL_AT_ONCE = ("rays", "pe", "modes", "total")
_LOWEST_M, _LEAST_TOP_M, _TOP_PER_RECEIVER = 1.0, 40.0, 2.5
_STEPS_M = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50)
#: Unless heights are given: a smooth curve, with this many heights to a lobe where the limit allows.
_DEFAULT_HEIGHTS, _MAX_DEFAULT_HEIGHTS, _HEIGHTS_PER_LOBE = 200, 2000, 16


def cut(
    scenario: Scenario,
    range_km: float | None = None,
    heights_m: ArrayLike | None = None,
    methods: Iterable[str] = ("rays", "pe"),
    *,
    with_scatter: bool = False,
) -> xr.Dataset:
    """Path loss and propagation factor on (method, rx_height), by default at the last range.

    A method that refuses the work gives its reason in place of a curve, unless all of them refuse.
    `with_scatter` adds the method `total` if troposcatter comes near the PE's field.
    """
    link, heights, names = _checked(scenario, range_km, heights_m, methods)
    solved = cache(lambda name: _solve(name, link, heights))
    results, refusals = {}, []
    for index, name in enumerate(names):
        try:
            with progress.stage(index, len(names)):
                results[name] = total.from_pe(link, solved("pe")) if name == "total" else solved(name)
        except TooLargeError as refusal:
            refusals.append(str(refusal))
            blank = np.full((heights.size, 1), np.nan)
            results[name] = curve(link, name, blank, {}, [str(refusal)], rx_heights_m=heights)
    if len(refusals) == len(names):
        raise TooLargeError("\n".join(refusals))
    if with_scatter and "pe" in names and "total" not in names:
        scatter_db = total.scatter_loss_db(link, heights)
        if total.scatter.matters(total.scatter.coherent_loss_db(link, results["pe"]), scatter_db).any():
            results["total"], names = total.from_pe(link, results["pe"]), (*names, "total")

    notes = [note for name, result in results.items() for note in one_range.labelled(name, notes_of(result))]
    if "total" not in names and (wave := next((name for name in ("pe", "modes") if name in names), None)):
        notes += one_range.scatter_notes(link, results[wave]["path_loss"].values, heights)
    if np.diff(heights).max(initial=0) > lobe_m(link) / 2:
        notes.append(f"The lobes are about {lobe_m(link):.2g} m apart, so these heights step over some.")

    def stacked(name: str, long_name: str) -> xr.Variable:
        values = np.stack([result.variables[name].values[:, 0] for result in results.values()])
        return described(("method", "rx_height"), values, "dB", long_name)

    free_space_db = link.link.free_space_loss_db(link.range.ranges_m[0])
    variables = {
        "rx_height": described("rx_height", heights, "m", "Receiver height"),
        "path_loss": stacked("path_loss", "Path loss"),
        "propagation_factor": stacked("propagation_factor", "Propagation factor"),
        "free_space_loss": described((), free_space_db, "dB", "Free-space loss"),
    }
    settings = {"range_km": link.range.stop_km} | {name: settings_of(each) for name, each in results.items()}
    return one_range.study_result("cut", scenario, names, variables, settings, notes)


def estimate_seconds(
    scenario: Scenario,
    range_km: float | None = None,
    heights_m: ArrayLike | None = None,
    methods: Iterable[str] = ("rays", "pe"),
) -> float:
    """Roughly how long `cut` takes. A method that would be refused takes no time."""
    link, heights, names = _checked(scenario, range_km, heights_m, methods)
    seconds = [_seconds(name, link, heights) for name in names]
    return sum(each for each in seconds if each <= LONGEST_SOLVE_S)


def _checked(
    scenario: Scenario, range_km: float | None, heights_m: ArrayLike | None, methods: Iterable[str]
) -> tuple[Scenario, Floats, tuple[str, ...]]:
    link = one_range.at_range(scenario, range_km)
    given: Any = _usual_heights_m(link) if heights_m is None else heights_m
    given = [given] if np.isscalar(given) else given
    heights = np.unique(checked_heights_m(link, given))
    if heights.size > MAX_HEIGHTS:
        raise TooLargeError(f"A cut takes up to {MAX_HEIGHTS:,} heights; got {heights.size:,}.")
    return link, heights, register.checked(methods)


def lobe_m(link: Scenario) -> float:
    """From one null to the next in height, for two rays over a flat Earth."""
    return link.link.wavelength_m * 1000 * link.range.stop_km / (2 * link.link.tx_height_m)


def _usual_heights_m(link: Scenario) -> Floats:
    """Round heights to well above the receiver, and the receiver's own."""
    own_m = link.link.rx_height_m
    top_m = min(max(20 * math.ceil(_TOP_PER_RECEIVER * own_m / 20), _LEAST_TOP_M), HIGHEST_ANTENNA_M)
    wanted_m = min(top_m / _DEFAULT_HEIGHTS, lobe_m(link) / _HEIGHTS_PER_LOBE)
    allowed = [step for step in _STEPS_M if top_m / step <= _MAX_DEFAULT_HEIGHTS]
    step_m = max((step for step in allowed if step <= wanted_m), default=allowed[0])
    heights_m = (step_m * np.arange(1, round(top_m / step_m) + 1)).round(6)
    return np.union1d(heights_m[heights_m >= _LOWEST_M], own_m)


def _at_height(link: Scenario, height_m: float) -> Scenario:
    return link.updated({"link.rx_height_m": float(height_m)})


def _seconds(method: str, link: Scenario, heights_m: Floats) -> float:
    if method in _ALL_AT_ONCE:
        return one_range.heights_seconds(method, link, heights_m)
    return heights_m.size * register.estimate_seconds(method, _at_height(link, heights_m[-1]))


def _solve(method: str, link: Scenario, heights_m: Floats) -> xr.Dataset:
    """On (rx_height, range)."""
    if method in _ALL_AT_ONCE:
        return import_module(register.METHODS[method].package).solve(link, rx_heights_m=heights_m)
    one_range.check_seconds(
        _seconds(method, link, heights_m), f"Solving {heights_m.size:,} heights one by one", "Ask for fewer."
    )
    results = []
    for index, height_m in enumerate(heights_m):
        with progress.stage(index, heights_m.size):
            results.append(register.solve(method, _at_height(link, height_m)))
    factor_db = np.stack([result.variables["propagation_factor"].values for result in results])
    notes = dict.fromkeys(note for result in results for note in notes_of(result))
    return curve(link, method, factor_db, settings_of(results[-1]), notes, rx_heights_m=heights_m)
