"""Loss against receiver height at one range, by any method."""

import math
from functools import cached_property
from typing import Annotated, Any

import numpy as np
import xarray as xr

from ductlab.studies import one_range
from ductlab.studies.base import PageInputs, Study
from ductlab.studies.one_range import lobe_m
from ductlab.studies.options import (
    VALUES_HELP,
    Methods,
    OnPage,
    RangeKm,
    ScenarioOption,
    Values,
)
from pe_compare import methods as register
from pe_compare.comparison import solve_each
from pe_compare.methods import METHODS, labelled
from seapath import Scenario
from seapath.arrays import Floats
from seapath.errors import TooLargeError
from seapath.limits import time_limit_s
from seapath.link import HIGHEST_ANTENNA_M
from seapath.notes import warning
from seapath.results import described, notes_of, settings_of
from seapath.rx_heights import checked_heights_m
from seapath.schema.fields import option

MAX_HEIGHTS = 20_000
_LOWEST_M, _LEAST_TOP_M, _TOP_PER_RECEIVER = 1.0, 40.0, 2.5
_STEPS_M = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50)
#: Unless heights are given: a smooth curve, with this many heights to a lobe where the limit allows.
_DEFAULT_HEIGHTS, _MAX_CHOSEN_HEIGHTS, _HEIGHTS_PER_LOBE = 200, 2000, 16


class Cut(Study):
    """Find the loss against receiver height at one range.

    Returns
    -------
    xarray.Dataset
        `path_loss` and `propagation_factor` (dB) on (`solver`, `rx_height`), with heights in m.
        `receiver_loss` (dB) is each method's loss at the scenario's own receiver.

    Examples
    --------
    >>> import ductlab
    >>> cut = ductlab.cut(ductlab.Scenario(), range_km=50, heights_m=[10, 20, 30, 40])
    >>> cut.path_loss.sel(solver="pe").values.round().tolist()
    [147.0, 142.0, 140.0, 138.0]
    """

    tab, label = "Compare", "Against height"
    also_reads = ("radio_climate",)

    scenario: ScenarioOption
    range_km: RangeKm
    heights_m: Annotated[Values, OnPage("cut_heights")] = option(
        None, "Heights (m)", f"Of the receiver, in m. {VALUES_HELP} By default up to well above the receiver."
    )
    methods: Methods
    with_scatter: bool = option(
        False, "With troposcatter", "Add the method total where troposcatter matters."
    )

    @classmethod
    def given_by_page(cls, page: PageInputs) -> dict[str, Any]:
        methods = [name for name in page.methods if not METHODS[name].slow]
        return {"scenario": page.scenario, "methods": methods, "with_scatter": True}

    @cached_property
    def link(self) -> Scenario:
        return one_range.at_range(self.scenario, self.range_km)

    @cached_property
    def heights(self) -> Floats:
        given: Any = _default_heights_m(self.link) if self.heights_m is None else self.heights_m
        heights = np.unique(
            checked_heights_m(self.link, np.atleast_1d(given) if np.isscalar(given) else given)
        )
        if heights.size > MAX_HEIGHTS:
            raise TooLargeError(f"A cut takes up to {MAX_HEIGHTS:,} heights; got {heights.size:,}.")
        return heights

    def estimate_seconds(self) -> float:
        """A method that would be refused takes no time."""
        seconds = [register.estimate_seconds(name, self.link, self.heights) for name in self.methods]
        return sum(each for each in seconds if each <= time_limit_s(self.scenario))

    def compute(self) -> xr.Dataset:
        link, heights = self.link, self.heights
        solved_m = np.union1d(heights, link.link.rx_height_m)
        results = solve_each(link, self.methods, solved_m)
        notes = []
        if not any(
            METHODS[name].kind == "statistical" and METHODS[name].follows_atmosphere for name in results
        ):
            wave = next((name for name in results if METHODS[name].kind == "wave"), None)
            notes = one_range.scatter_notes(link, results[wave]["path_loss"].values, solved_m) if wave else []
        if notes and self.with_scatter and register.source_of("total") in results:
            results["total"], notes = (
                register.derived("total", link, results[register.source_of("total")]),
                [],
            )
        notes += [note for name, result in results.items() for note in labelled(name, notes_of(result))]
        if one_range.misses_lobes(link, heights):
            text = (
                f"The lobes are about {lobe_m(link):.2g} m apart, so these heights miss some. Use a smaller "
                "step."
            )
            notes.append(warning("heights-too-coarse", text))

        def at(heights_m: Any, name: str) -> Floats:
            rows = solved_m.searchsorted(heights_m)
            return np.stack([result.variables[name].values[rows, 0] for result in results.values()])

        dims, free_space_db = ("method", "rx_height"), link.link.free_space_loss_db(link.range.ranges_m[0])
        variables = {
            "rx_height": described("rx_height", heights, "m", "Receiver height"),
            "path_loss": described(dims, at(heights, "path_loss"), "dB", "Path loss"),
            "propagation_factor": described(
                dims, at(heights, "propagation_factor"), "dB", "Propagation factor"
            ),
            "receiver_loss": described(
                "method", at(link.link.rx_height_m, "path_loss"), "dB", "Path loss at the receiver"
            ),
            "free_space_loss": described((), free_space_db, "dB", "Free-space loss"),
        }
        settings = {"range_km": link.range.stop_km} | {
            name: settings_of(each) for name, each in results.items()
        }
        return one_range.study_result(self.scenario, list(results), variables, settings, notes)


def _default_heights_m(link: Scenario) -> Floats:
    """Round heights to well above the receiver, and the receiver's own."""
    own_m = link.link.rx_height_m
    top_m = min(max(20 * math.ceil(_TOP_PER_RECEIVER * own_m / 20), _LEAST_TOP_M), HIGHEST_ANTENNA_M)
    wanted_m = min(top_m / _DEFAULT_HEIGHTS, lobe_m(link) / _HEIGHTS_PER_LOBE)
    allowed = [step for step in _STEPS_M if top_m / step <= _MAX_CHOSEN_HEIGHTS]
    step_m = max((step for step in allowed if step <= wanted_m), default=allowed[0])
    heights_m = (step_m * np.arange(1, round(top_m / step_m) + 1)).round(6)
    return np.union1d(heights_m[heights_m >= _LOWEST_M], own_m)
