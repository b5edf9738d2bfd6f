"""A link's loss at a measurement's ranges, for any height of the evaporation duct."""

import math
from functools import lru_cache

import numpy as np
from scipy.interpolate import CubicSpline

from pe_compare import methods
from pe_compare.pe.gaps import FLOOR_DB
from seapath import Scenario
from seapath.arrays import Floats
from seapath.notes import Note
from seapath.results import notes_of, path_loss_db

#: The two rays' phases part by this much from one solved range to the next, at the nearest range.
_PHASE_STEP_RAD = 0.4
_MIN_RANGES, _MAX_RANGES = 300, 20_000
_SHORTEST_STEP_M = 0.01


def with_duct(scenario: Scenario, duct_m: float) -> Scenario:
    return scenario.updated({"atmosphere.kind": "evaporation", "atmosphere.duct_height_m": float(duct_m)})


def spanning(scenario: Scenario, range_m: Floats) -> Scenario:
    """The link on even ranges from the first of these to the last, close enough to follow its lobes."""
    link, first_m, last_m = scenario.link, float(range_m[0]), float(range_m[-1])
    rad_per_m = 2 * link.wavenumber * scenario.tx_altitude_m * scenario.rx_altitude_m(first_m) / first_m**2
    steps = min(max(math.ceil((last_m - first_m) * rad_per_m / _PHASE_STEP_RAD), _MIN_RANGES), _MAX_RANGES)
    step_m = max((last_m - first_m) / steps, _SHORTEST_STEP_M)
    ranges = {"range.start_km": first_m / 1000, "range.stop_km": last_m / 1000, "range.step_m": step_m}
    return scenario.updated(ranges | {"title": None, "budget": None, "atmosphere": None})


@lru_cache(maxsize=256)
def solved(link: Scenario, method: str, duct_m: float) -> tuple[Floats, tuple[Note, ...]]:
    """The propagation factor at the link's ranges, and the notes. Kept, for a fit with other options."""
    result = methods.solve(method, with_duct(link, duct_m))
    factor_db = result.variables["propagation_factor"].values
    if "below_floor" in result.variables:
        factor_db = np.where(
            np.isnan(factor_db) & result.variables["below_floor"].values, FLOOR_DB, factor_db
        )
    return factor_db.astype(np.float32), tuple(notes_of(result))


def loss_db(link: Scenario, method: str, duct_m: float, range_m: Floats) -> Floats:
    """NaN where the method has no answer."""
    return loss_between_ranges_db(link, solved(link, method, duct_m)[0], range_m)


def loss_between_ranges_db(link: Scenario, factor_db: Floats, range_m: Floats) -> Floats:
    """From the factor at the link's ranges. Power is interpolated, since it is smooth through a null."""
    solved_m, power = link.range.ranges_m, 10 ** (factor_db.astype(float) / 10)
    straight = np.interp(range_m, solved_m, power)
    curved = CubicSpline(solved_m, np.nan_to_num(power))(range_m)
    # Beside a gap or a cliff the spline rings, and may go negative.
    trusted = np.abs(curved - straight) < straight / 2
    return path_loss_db(link, range_m, 10 * np.log10(np.where(trusted, curved, straight)))
