"""Where rays hold: their path loss minus the PE's, over range and height."""

import numpy as np
import xarray as xr

import raytrace
from ductlab.studies import one_range
from pe_compare import methods, pe
from raytrace import cost as ray_cost
from seapath import Scenario, progress
from seapath.arrays import Floats
from seapath.link import HIGHEST_ANTENNA_M
from seapath.results import described, notes_of, settings_of

METHODS = ("rays", "pe")
#: About a cell for every third pixel of a figure.
_RANGES, _HEIGHTS = 240, 100
#: Keeps the lowest cell's centre at the lowest height that a receiver may have.
_LEAST_CELL_M, _LOWEST_CEILING_M = 1.0, 5.0
#: The map costs the PE about this many times the curve at its top.
_MAP_COST = 10


def error_map(scenario: Scenario, ceiling_m: float) -> xr.Dataset:
    """`difference`, `shadow` and `near_caustic` on (height, range), and each method's `path_loss`.

    It covers the scenario's ranges, and heights above the sea up to `ceiling_m`.
    """
    link, heights_m = _grid(scenario, ceiling_m)
    with progress.stage(0, 2):
        waves = pe.solve(link, rx_heights_m=heights_m)
    with progress.stage(1, 2):
        rays = raytrace.solve(link, rx_heights_m=heights_m)
    ranges_m, dims = link.range.ranges_m, ("height", "range")
    in_air = heights_m[:, None] > link.terrain.ground_height_m(ranges_m)
    loss_db = np.stack([rays["path_loss"].values, waves["path_loss"].values])
    variables = {
        "height": described("height", heights_m, "m", "Height above the sea"),
        "range": described("range", ranges_m, "m", "Range"),
        "path_loss": described(("method", *dims), loss_db, "dB", "Path loss"),
        "difference": described(dims, loss_db[0] - loss_db[1], "dB", "Path loss, rays minus pe"),
        "shadow": described(dims, (rays["ray_count"].values == 0) & in_air, "1", "No ray arrives"),
        "near_caustic": described(dims, rays["near_caustic"].values, "1", "A ray is near a caustic"),
    }
    notes = [*one_range.labelled("rays", notes_of(rays)), *one_range.labelled("pe", notes_of(waves))]
    settings = {"ceiling_m": float(ceiling_m), "rays": settings_of(rays), "pe": settings_of(waves)}
    return one_range.study_result("error_map", scenario, METHODS, variables, settings, notes)


def estimate_seconds(scenario: Scenario, ceiling_m: float) -> float:
    """Roughly how long `error_map` takes. Each solver refuses what is past its own limit."""
    link, heights_m = _grid(scenario, ceiling_m)
    top = link.updated({"link.rx_height_m": float(heights_m[-1])})
    return ray_cost.estimate_seconds(link, heights_m) + _MAP_COST * methods.estimate_seconds("pe", top)


def _grid(scenario: Scenario, ceiling_m: float) -> tuple[Scenario, Floats]:
    """The link with the map's ranges and with heights above the sea, and the cells' central heights."""
    one_range.checked_number("The ceiling", ceiling_m, _LOWEST_CEILING_M, HIGHEST_ANTENNA_M, "m")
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
