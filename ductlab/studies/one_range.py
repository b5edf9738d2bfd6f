"""What the studies of a single link share: their range, their limits, and the form of their results."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from pe_compare.total import scatter
from pe_compare.total.beyond_horizon import BeyondHorizon
from seapath import Scenario
from seapath.arrays import Floats
from seapath.errors import TooLargeError
from seapath.limits import LONGEST_SOLVE_S, time_limit_s
from seapath.notes import Note, warning
from seapath.results import described, provenance
from seapath.terrain.notes import terrain_notes


def at_range(scenario: Scenario, range_km: float | None) -> Scenario:
    """By default at the last range."""
    return scenario.at_range(range_km or scenario.range.stop_km)


def retuned(link: Scenario, frequencies_ghz: Floats) -> list[Scenario]:
    return [link.updated({"link.frequency_ghz": frequency}) for frequency in frequencies_ghz.tolist()]


def lobe_m(link: Scenario) -> float:
    """From one null to the next in height, for two rays over a flat Earth."""
    return link.link.wavelength_m * 1000 * link.range.stop_km / (2 * link.link.tx_height_m)


def misses_lobes(link: Scenario, heights_m: Floats) -> bool:
    return bool(np.diff(heights_m).max(initial=0) > lobe_m(link) / 2)


def check_seconds(link: Scenario, seconds: float, work: str, remedy: str) -> None:
    if seconds > time_limit_s(link):
        raise TooLargeError(
            f"{work} would take about {seconds:,.0f} s, and the limit is {LONGEST_SOLVE_S:g} s. {remedy}"
        )


def scatter_matters(link: Scenario, loss_db: np.ndarray, heights_m: np.ndarray | None = None) -> bool:
    """Anywhere beside this loss, in which a blank is no field. Passing ducts count with the scatter."""
    scatter_db = BeyondHorizon.of(link, heights_m).loss_db
    return bool(np.any(scatter.matters(np.nan_to_num(loss_db, nan=np.inf), scatter_db)))


def scatter_notes(link: Scenario, loss_db: np.ndarray, heights_m: np.ndarray | None = None) -> list[Note]:
    cause = "Troposcatter" + " with passing ducts" * (link.radio_climate.time_percent < 50)
    text = (
        f"{cause} is left out, but it comes within {scatter.MATTERS_WITHIN_DB:g} dB of this field or "
        "exceeds it. A real link has less loss there, and fades at random. PE + scatter gives its mean loss."
    )
    return [warning("scatter-left-out", text)] * scatter_matters(link, loss_db, heights_m)


def study_result(
    scenario: Scenario,
    methods: Sequence[str],
    variables: Mapping[str, xr.Variable],
    settings: Mapping[str, Any],
    notes: Iterable[Note],
) -> xr.Dataset:
    """A variable that is named as its dimension becomes a coordinate."""
    # A study may reach past the scenario's own last range, and so past its terrain.
    beyond = settings.get("range_km", 0) > scenario.range.stop_km
    farther = terrain_notes(scenario.terrain, settings["range_km"]) if beyond else []
    coords = {"method": described("method", list(methods), "1", "Method")}
    return xr.Dataset(
        variables, coords, provenance(scenario, settings, [*scenario.notes(), *farther, *notes])
    )
