"""Where rays hold: their path loss minus the PE's, over range and height."""

from functools import cached_property
from typing import Annotated, ClassVar

import numpy as np
import xarray as xr

from ductlab.figures.ray_paths import ceiling_for
from ductlab.studies import one_range
from ductlab.studies.base import Study
from ductlab.studies.options import (
    OnPage,
    ScenarioOption,
)
from pe_compare import methods
from pe_compare.comparison import solve_each
from pe_compare.methods import DEFAULT_METHODS, labelled
from seapath import Scenario
from seapath.arrays import Floats
from seapath.link import HIGHEST_ANTENNA_M
from seapath.results import described, notes_of, settings_of
from seapath.schema.fields import Number, quantity

#: About a cell for every third pixel of a figure.
_RANGES, _HEIGHTS = 240, 100
#: Keeps the lowest cell's centre at the lowest height that a receiver may have.
_LEAST_CELL_M, _LOWEST_CEILING_M = 1.0, 5.0


class ErrorMap(Study):
    """Map the difference between rays and the PE over range and height.

    Returns
    -------
    xarray.Dataset
        On (`height`, `range`), both in m: `difference` (dB), the loss by rays minus that by the PE; `shadow`,
        true where no ray arrives; and `near_caustic`. `path_loss` (dB) has both methods, on `solver`.

    Examples
    --------
    >>> import ductlab
    >>> errors = ductlab.error_map(ductlab.Scenario(), ceiling_m=60)
    >>> round(errors.difference.sel(height=35, range=60_000, method="nearest").item())
    -3
    """

    tab, label = "Rays and field", "Where rays hold"
    other_settings: ClassVar = {"range_km": ""}  # A click opens the cut there.

    scenario: ScenarioOption
    ceiling_m: Annotated[Number | None, OnPage("ceiling_m")] = quantity(
        None,
        _LOWEST_CEILING_M,
        HIGHEST_ANTENNA_M,
        "m",
        "Show up to",
        "The top of the map. By default that of the ray plot.",
    )

    @cached_property
    def top_m(self) -> float:
        return self.ceiling_m or min(ceiling_for(self.scenario), HIGHEST_ANTENNA_M)

    def estimate_seconds(self) -> float:
        link, heights_m = _grid(self.scenario, self.top_m)
        return sum(methods.estimate_seconds(name, link, heights_m) for name in DEFAULT_METHODS)

    def compute(self) -> xr.Dataset:
        link, heights_m = _grid(self.scenario, self.top_m)
        results = solve_each(link, DEFAULT_METHODS, heights_m)
        rays, waves = results.values()
        ranges_m, dims = link.range.ranges_m, ("height", "range")
        in_air = heights_m[:, None] > link.terrain.ground_height_m(ranges_m)
        loss_db = np.stack([rays["path_loss"].values, waves["path_loss"].values])
        refused = np.zeros(in_air.shape, dtype=bool)
        shadow = (rays["ray_count"].values == 0) & in_air if "ray_count" in rays else refused
        near_caustic = rays["near_caustic"].values if "near_caustic" in rays else refused
        variables = {
            "height": described("height", heights_m, "m", "Height above the sea"),
            "range": described("range", ranges_m, "m", "Range"),
            "path_loss": described(("method", *dims), loss_db, "dB", "Path loss"),
            "difference": described(dims, loss_db[0] - loss_db[1], "dB", "Path loss, rays minus pe"),
            "shadow": described(dims, shadow, "1", "No ray arrives"),
            "near_caustic": described(dims, near_caustic, "1", "A ray is near a caustic"),
        }
        notes = [note for name, result in results.items() for note in labelled(name, notes_of(result))]
        settings = {"ceiling_m": self.top_m} | {name: settings_of(each) for name, each in results.items()}
        return one_range.study_result(self.scenario, DEFAULT_METHODS, variables, settings, notes)


def _grid(scenario: Scenario, ceiling_m: float) -> tuple[Scenario, Floats]:
    """The link with the map's ranges and with heights above the sea, and the cells' central heights."""
    rows = min(_HEIGHTS, int(ceiling_m / _LEAST_CELL_M))
    stop_km = scenario.range.stop_km
    # A link that is solved at one range still has a path to map.
    start_km = scenario.range.start_km if scenario.range.count > 1 else max(stop_km / 10, 0.01)
    changes = {
        "link.heights_above": "sea",
        "link.tx_height_m": scenario.tx_altitude_m,
        "range.start_km": start_km,
        "range.step_m": max(1000 * (stop_km - start_km) / (_RANGES - 1), 0.01),
    }
    return scenario.updated(changes), (np.arange(rows) + 0.5) * ceiling_m / rows
