"""From a scenario to a Dataset."""

from dataclasses import asdict

import numpy as np
import xarray as xr

from pe_compare.itu import cost, scope
from pe_compare.itu.conditions import Conditions
from pe_compare.itu.ground import ground_of
from pe_compare.itu.paths import PathProfiles
from pe_compare.itu.prediction import predict
from seapath import Scenario, results
from seapath.arrays import Floats
from seapath.errors import TooLargeError
from seapath.limits import LONGEST_SOLVE_S


def paths_of(scenario: Scenario, range_m: Floats, rx_altitude_m: Floats) -> PathProfiles:
    """The scenario's paths to receivers that are above the ground."""
    ground, distance_km = ground_of(scenario.terrain, scenario.range.ranges_m[-1] / 1000), range_m / 1000
    return PathProfiles(
        ground=ground,
        radius_km=Conditions.of(scenario).radius_km,
        distance_km=distance_km,
        tx_m=scenario.tx_altitude_m,
        rx_m=rx_altitude_m,
        rx_ground_m=scenario.terrain.ground_height_m(range_m),
        coasts_km=ground.coasts_km(distance_km),
    )


def solve(scenario: Scenario) -> xr.Dataset:
    """Find the loss by ITU-R P.452 that is not exceeded for `radio_climate.time_percent` of a year.

    Each range is a path of its own. The gases are the Recommendation's, whether or not absorption is on.

    Parameters
    ----------
    scenario : ductlab.Scenario
        The link. Its radio climate takes the place of its atmosphere.

    Returns
    -------
    xarray.Dataset
        On `range` (m): `path_loss` and `propagation_factor`, and each mechanism's own `line_of_sight_loss`,
        `diffraction_loss`, `troposcatter_loss` and `ducting_loss`, all in dB.

    Examples
    --------
    >>> import pe_compare, seapath
    >>> round(pe_compare.itu.solve(seapath.Scenario().at_range(60)).path_loss.item())
    167
    """
    if reason := scope.reason_not_to_apply(scenario):
        return results.no_answer(scenario, "p452", reason)
    if cost.estimate_seconds(scenario) > LONGEST_SOLVE_S:
        raise TooLargeError(
            "P.452 would take too long for so many ranges over this terrain. Raise range.step_m."
        )
    ranges_m, conditions = scenario.range.ranges_m, Conditions.of(scenario)
    altitude_m = scenario.rx_altitude_m(ranges_m)
    in_air = altitude_m > scenario.terrain.ground_height_m(ranges_m)
    if not in_air.any():
        return results.no_answer(scenario, "p452", scope.INSIDE_TERRAIN)
    paths = paths_of(scenario, ranges_m[in_air], altitude_m[in_air])
    losses = predict(paths, conditions)

    def on_ranges(values: Floats, units: str, long_name: str) -> xr.Variable:
        spread = np.full(ranges_m.size, np.nan)
        spread[in_air] = values
        return results.described("range", spread, units, long_name)

    rain_db = scenario.absorption.rain_db(scenario.link, ranges_m[in_air])
    variables = {
        "line_of_sight_loss": on_ranges(
            losses.line_of_sight_db + rain_db, "dB", "Loss with nothing in the way"
        ),
        "diffraction_loss": on_ranges(losses.diffraction_db + rain_db, "dB", "Loss by diffraction alone"),
        "troposcatter_loss": on_ranges(losses.troposcatter_db + rain_db, "dB", "Loss by troposcatter alone"),
        "ducting_loss": on_ranges(losses.ducting_db + rain_db, "dB", "Loss by ducts and layers alone"),
        "angular_distance": on_ranges(
            paths.sight.angular_distance_mrad, "mrad", "Angle between horizon rays"
        ),
        "sea_share": on_ranges(paths.sea_share, "1", "Share of the path over the sea"),
    }
    loss_db = on_ranges(losses.overall_db + rain_db, "dB", "Path loss").values
    notes = [scope.INSIDE_TERRAIN] * (not in_air.all()) + [*scope.extrapolations(scenario)]
    notes += scope.omissions(scenario, paths.sight.elevations_mrad)
    settings = {"edition": "P.452-18", "profile_points": paths.ground.range_km.size, **asdict(conditions)}
    factor_db = results.propagation_factor_db(scenario, ranges_m, loss_db)
    return results.curve(scenario, "p452", factor_db, settings, notes, variables)
