"""The troposcatter that reaches a scenario's receivers, and where it matters beside the PE."""

import math
from collections.abc import Iterator

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from pe_compare.itu.conditions import Conditions
from pe_compare.itu.paths import PathProfiles
from pe_compare.itu.solver import paths_of
from pe_compare.itu.troposcatter import WATER_VAPOUR_G_M3, troposcatter_db
from pe_compare.pe.gaps import FLOOR_DB
from seapath import Scenario, progress, results
from seapath.arrays import Floats

#: Scatter matters from this far under the PE's field, where it adds `MATTERS_DB`, or 0.4 dB, to it.
MATTERS_WITHIN_DB = 10.0
MATTERS_DB = 10 * math.log10(1 + 10 ** (-MATTERS_WITHIN_DB / 10))
#: The scatter's power rises from nothing over this angle between the horizon rays, about 4 km of sea.
FADE_IN_MRAD = 0.5
#: Bounds the memory for many receivers over terrain.
_PATHS_AT_ONCE = 100_000


def scatter_loss_db(scenario: Scenario, rx_heights_m: ArrayLike | None = None) -> Floats:
    """Find the path loss by troposcatter alone.

    Parameters
    ----------
    scenario : ductlab.Scenario
        The link.
    rx_heights_m : array_like, optional
        Heights in m, in place of the scenario's receiver.

    Returns
    -------
    numpy.ndarray
        The loss in dB on range, or on (receiver height, range). NaN inside the horizon.

    Examples
    --------
    >>> import pe_compare, seapath
    >>> round(pe_compare.total.scatter_loss_db(seapath.Scenario().at_range(200)).item())
    213
    """
    ranges_m, conditions = scenario.range.ranges_m, Conditions.of(scenario)
    tx_elevation_mrad, angle_mrad = horizon_angles_mrad(scenario, rx_heights_m)
    beams = horizon_amplitude(scenario, tx_elevation_mrad, angle_mrad)
    lit_db = results.amplitude_db(onset_amplitude(angle_mrad) * beams)
    absorbed_db = scenario.absorption.rain_db(scenario.link, ranges_m)
    if scenario.absorption.enabled:
        absorbed_db = absorbed_db + conditions.gases_db_per_km(WATER_VAPOUR_G_M3) * ranges_m / 1000
    return troposcatter_db(ranges_m / 1000, angle_mrad, conditions) + absorbed_db - lit_db


def horizon_angles_mrad(scenario: Scenario, rx_heights_m: ArrayLike | None = None) -> tuple[Floats, Floats]:
    """The elevation of the transmitter's horizon, and the scatter angle, which is 0 or less in sight."""
    ranges_m, radius_km = scenario.range.ranges_m, Conditions.of(scenario).radius_km
    altitude_m = rx_altitudes_m(scenario, rx_heights_m)
    if not scenario.terrain.present:
        tx_mrad, rx_mrad = (
            -np.sqrt(2000 * each / radius_km) for each in (scenario.tx_altitude_m, altitude_m)
        )
        return tx_mrad, ranges_m / radius_km + tx_mrad + rx_mrad

    tx_mrad, angle_mrad = np.zeros((2, *altitude_m.shape))
    in_air = altitude_m > scenario.terrain.ground_height_m(ranges_m)
    for some, paths in paths_in_batches(scenario, altitude_m, in_air):
        tx_mrad.flat[some] = paths.sight.elevations_mrad[0]
        angle_mrad.flat[some] = paths.sight.angular_distance_mrad * paths.sight.blocked
    return tx_mrad, angle_mrad


def rx_altitudes_m(scenario: Scenario, rx_heights_m: ArrayLike | None) -> Floats:
    heights_m = None if rx_heights_m is None else np.asarray(rx_heights_m, dtype=float)[:, None]
    return scenario.rx_altitude_m(scenario.range.ranges_m, heights_m)


def paths_in_batches(
    scenario: Scenario, altitude_m: Floats, chosen: np.ndarray
) -> Iterator[tuple[np.ndarray, PathProfiles]]:
    """The flat indices of some of the chosen receivers, and P.452's paths to them."""
    ranges_m, indices = scenario.range.ranges_m, np.flatnonzero(chosen)
    for start in range(0, indices.size, _PATHS_AT_ONCE):
        progress.report(start / indices.size)
        some = indices[start : start + _PATHS_AT_ONCE]
        yield some, paths_of(scenario, ranges_m[some % ranges_m.size], altitude_m.flat[some])


def onset_amplitude(angle_mrad: Floats) -> Floats:
    """From 0 at the horizon to 1 a little beyond it, so that no curve has a step there."""
    return np.sin(np.pi / 2 * np.clip(angle_mrad / FADE_IN_MRAD, 0, 1))


def horizon_amplitude(scenario: Scenario, tx_elevation_mrad: Floats, angle_mrad: Floats) -> Floats:
    """The product of both antennas' patterns at their horizons, from `horizon_angles_mrad`."""
    arc_mrad = scenario.range.ranges_m / Conditions.of(scenario).radius_km
    rx_elevation_mrad = angle_mrad - arc_mrad - tx_elevation_mrad
    return scenario.antenna_amplitude(tx_elevation_mrad / 1000, rx_elevation_mrad / 1000)


def below_floor(pe_result: xr.Dataset) -> np.ndarray:
    """Where the PE is blank only because its field is too weak. A refused solve has no such place."""
    if "below_floor" not in pe_result.variables:
        return np.zeros(pe_result.variables["propagation_factor"].shape, dtype=bool)
    return pe_result.variables["below_floor"].values.astype(bool)


def coherent_loss_db(scenario: Scenario, result: xr.Dataset) -> Floats:
    """A wave solver's loss with this scenario's absorption, and inf under its floor. Of `total`, the PE's."""
    if "pe_loss" in result.variables:
        loss_db = result.variables["pe_loss"].values
    else:
        factor_db = result.variables["propagation_factor"].values
        loss_db = results.path_loss_db(scenario, scenario.range.ranges_m, factor_db)
    return np.where(below_floor(result), np.inf, loss_db)


def matters(loss_db: Floats, scatter_db: Floats) -> np.ndarray:
    """Where the scatter comes near a field, or passes it. A loss of inf is no field, and NaN is unknown."""
    return scatter_db <= loss_db + MATTERS_WITHIN_DB


def floor_loss_db(scenario: Scenario) -> Floats:
    """The loss at the PE's numerical floor."""
    return results.path_loss_db(scenario, scenario.range.ranges_m, np.array(FLOOR_DB))


def summed_db(scenario: Scenario, pe_result: xr.Dataset, scatter_db: Floats) -> Floats:
    """The loss of the two powers together. Any blank of the PE's other than its floor stays blank.

    Under its floor the PE's field is unknown, not absent. So is the sum, if the scatter is as weak.
    """
    unknown = below_floor(pe_result) & ~(scatter_db <= floor_loss_db(scenario))
    power = 10 ** (coherent_loss_db(scenario, pe_result).astype(float) / -10)
    power = np.where(unknown, np.nan, power + np.nan_to_num(10 ** (scatter_db / -10)))
    return -results.amplitude_db(np.sqrt(power))


def scatter_onset_m(scenario: Scenario, pe_result: xr.Dataset, scatter_db: Floats | None = None) -> float:
    """Find the first range at which troposcatter matters beside the PE's field.

    Parameters
    ----------
    scenario : ductlab.Scenario
        The link.
    pe_result : xarray.Dataset
        From `pe_compare.pe.solve`, on `range`.
    scatter_db : numpy.ndarray, optional
        From `scatter_loss_db`, if it is already at hand.

    Returns
    -------
    float
        The range in m, or NaN if there is none.

    Examples
    --------
    >>> import pe_compare, seapath
    >>> link = seapath.Scenario().updated({"range.stop_km": 200})
    >>> round(pe_compare.total.scatter_onset_m(link, pe_compare.pe.solve(link)) / 1000)
    131
    """
    scatter_db = scatter_loss_db(scenario) if scatter_db is None else scatter_db
    where = matters(coherent_loss_db(scenario, pe_result), scatter_db)
    where &= np.isfinite(summed_db(scenario, pe_result, scatter_db))
    return float(scenario.range.ranges_m[where.argmax()]) if where.any() else math.nan
