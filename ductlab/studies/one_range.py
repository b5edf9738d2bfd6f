"""What the studies of a single link share: their range, their limits, and the form of their results."""

from collections.abc import Iterable, Mapping, Sequence
from importlib import import_module
from typing import Any

import numpy as np
import xarray as xr

from pe_compare import methods as register
from pe_compare.total import scatter
from seapath import InputError, Scenario
from seapath.arrays import Floats
from seapath.errors import TooLargeError
from seapath.limits import LONGEST_SOLVE_S
from seapath.link import Range
from seapath.results import described, provenance
from seapath.schema.fields import keys_of
from seapath.schema.messages import quoted
from seapath.terrain.notes import terrain_notes

#: The methods that give the field's phase.
COHERENT_METHODS = ("rays", "pe")
#: Reading many heights adds to the PE's time this many times that of one height, but a long march hides it.
_HEIGHTS_COST, _MAX_HEIGHTS_S = 3, 0.15


def checked_number(name: str, value: Any, low: float, high: float, unit: str = "") -> float:
    """`name` opens the sentence that refuses it."""
    if isinstance(value, bool) or not isinstance(value, int | float | np.number) or not low <= value <= high:
        limits = f"{low:,.10g} to {high:,.10g} {unit}".rstrip()
        raise InputError(f"{name} must be a number from {limits}; got {quoted(value)}.")
    return float(value)


def at_range(scenario: Scenario, range_km: float | None) -> Scenario:
    """By default at the last range."""
    limits = keys_of(Range)["stop_km"].limits
    assert limits
    chosen_km = scenario.range.stop_km if range_km is None else range_km
    return scenario.at_range(checked_number("The range", chosen_km, *limits, "km"))


def coherent_methods(methods: Iterable[str], study: str) -> tuple[str, ...]:
    names = register.checked(methods)
    if others := [name for name in names if name not in COHERENT_METHODS]:
        raise InputError(f"{study} needs the field's phase, which rays and pe give and {others[0]} does not.")
    return names


def check_seconds(seconds: float, work: str, remedy: str) -> None:
    if seconds > LONGEST_SOLVE_S:
        raise TooLargeError(
            f"{work} would take about {seconds:,.0f} s, and the limit is {LONGEST_SOLVE_S:g} s. {remedy}"
        )


def heights_seconds(method: str, link: Scenario, heights_m: Floats) -> float:
    """Roughly how long one solution for these increasing heights takes, by a method that has one."""
    if method in ("rays", "modes"):
        return import_module(f"{register.METHODS[method].package}.cost").estimate_seconds(link, heights_m)
    top_s = register.estimate_seconds(method, link.updated({"link.rx_height_m": float(heights_m[-1])}))
    return top_s + min(_HEIGHTS_COST * top_s, _MAX_HEIGHTS_S)


def labelled(method: str, notes: Iterable[str]) -> list[str]:
    return [f"{register.METHODS[method].label}: {note}" for note in notes]


def scatter_rivals(link: Scenario, loss_db: np.ndarray, heights_m: np.ndarray | None = None) -> bool:
    """Whether troposcatter comes near this loss, which broadcasts against it. A blank is no field."""
    scatter_db = scatter.scatter_loss_db(link, heights_m)
    return bool(np.any(scatter_db <= np.nan_to_num(loss_db, nan=np.inf) + scatter.MATTERS_WITHIN_DB))


def scatter_notes(link: Scenario, loss_db: np.ndarray, heights_m: np.ndarray | None = None) -> list[str]:
    """A warning where troposcatter rivals this coherent loss."""
    if not scatter_rivals(link, loss_db, heights_m):
        return []
    return [
        f"Troposcatter is left out, and it comes within {scatter.MATTERS_WITHIN_DB:g} dB of this field or "
        "exceeds it: a real link has less loss there, and fades at random. The method total counts its mean."
    ]


def study_result(
    study: str,
    scenario: Scenario,
    methods: Sequence[str],
    variables: Mapping[str, xr.Variable],
    settings: Mapping[str, Any],
    notes: Iterable[str],
) -> xr.Dataset:
    """A variable that is named as its dimension becomes a coordinate."""
    # A study may reach past the scenario's own last range, and so past its terrain.
    beyond = settings.get("range_km", 0) > scenario.range.stop_km
    farther = terrain_notes(scenario.terrain, settings["range_km"]) if beyond else []
    all_notes = dict.fromkeys([*scenario.notes(), *farther, *notes])
    return xr.Dataset(
        variables,
        {"method": described("method", list(methods), "1", "Method")},
        {"study": study, **provenance(scenario, settings, all_notes)},
    )
