"""The overall prediction (§4.6): each mechanism's loss, and their blend."""

from dataclasses import dataclass

import numpy as np

from pe_compare.itu import troposcatter
from pe_compare.itu.conditions import EARTH_RADIUS_KM, Conditions
from pe_compare.itu.diffraction import diffraction_db
from pe_compare.itu.ducting import anomalous_percent, ducting_db
from pe_compare.itu.paths import PathProfiles
from seapath.arrays import Floats

#: The effective radius that is exceeded for β0 % of the time: Eq. (6b).
_ANOMALOUS_RADIUS_KM = 3 * EARTH_RADIUS_KM


@dataclass(frozen=True, kw_only=True)
class Losses:
    """Basic transmission losses that are not exceeded for the share of the time, gases included."""

    overall_db: Floats
    line_of_sight_db: Floats
    diffraction_db: Floats
    troposcatter_db: Floats
    ducting_db: Floats


def predict(paths: PathProfiles, conditions: Conditions) -> Losses:
    """For up to 50 % of the time."""
    percent, distance_km = conditions.time_percent, paths.distance_km
    beta0 = anomalous_percent(paths, conditions.latitude_deg)
    gases_db_per_km = surface_gases_db_per_km(paths.sea_share, conditions)

    slant_km, spreading_db, focusing_db = _line_of_sight(paths, conditions)
    free_db = spreading_db + gases_db_per_km * slant_km
    sight_db = free_db + focusing_db * np.log10(percent / 50)

    # Diffraction, from the median Earth toward the anomalous one: Eqs. (41) to (44).
    rarity = np.where(percent > beta0, _normal_deviate(percent) / _normal_deviate(beta0), 1)
    median_db = shadow_db = diffraction_db(paths, conditions, paths.radius_km)
    if percent < 50:
        shadow_db = median_db + rarity * (diffraction_db(paths, conditions, _ANOMALOUS_RADIUS_KM) - median_db)
    diffracted_db = sight_db + shadow_db

    # The least loss in sight, where only the land's share of the diffraction remains: Eq. (60).
    enhanced_db = focusing_db * np.log10(np.minimum(percent, beta0) / 50) + (1 - paths.sea_share) * shadow_db
    least_db = free_db + median_db + rarity * (enhanced_db - median_db)

    ducted_db = ducting_db(paths, conditions, beta0) + gases_db_per_km * distance_km
    scattered_db = troposcatter.troposcatter_db(distance_km, paths.sight.angular_distance_mrad, conditions)
    scattered_db += conditions.gases_db_per_km(troposcatter.WATER_VAPOUR_G_M3) * distance_km

    # Ducting counts on long paths, and gives way to line of sight on clear ones: Eqs. (58) to (64).
    capped_db = np.minimum(_at_least(ducted_db, sight_db), diffracted_db)
    beyond_db = capped_db + (diffracted_db - capped_db) * short_path_weight(distance_km)
    blended_db = beyond_db + (least_db - beyond_db) * _step_down(0.8 * paths.sight.lifts[0] / 0.3)
    per_db = np.log(10) / 5
    return Losses(
        overall_db=-np.logaddexp(-per_db * scattered_db, -per_db * blended_db) / per_db,
        line_of_sight_db=sight_db,
        diffraction_db=diffracted_db,
        troposcatter_db=scattered_db,
        ducting_db=ducted_db,
    )


def bounded_ducting_db(paths: PathProfiles, conditions: Conditions) -> Floats:
    """The loss by ducts and layers as the blend takes it, no less than in sight. It is without the gases."""
    _, spreading_db, focusing_db = _line_of_sight(paths, conditions)
    ducted_db = ducting_db(paths, conditions, anomalous_percent(paths, conditions.latitude_deg))
    return _at_least(ducted_db, spreading_db + focusing_db * np.log10(conditions.time_percent / 50))


def short_path_weight(distance_km: Floats) -> Floats:
    """From 1 on a path too short for ducts to count, to 0 on a long one: Eq. (59)."""
    return _step_down(0.5 * (distance_km - 20) / 20)


def _line_of_sight(paths: PathProfiles, conditions: Conditions) -> tuple[Floats, Floats, Floats]:
    """The slant range, its free-space loss, and the focusing for each decade of time: Eqs. (8) to (12)."""
    slant_km = np.hypot(paths.distance_km, (paths.tx_m - paths.rx_m) / 1000)
    focusing_db = 2.6 * (1 - np.exp(-0.1 * np.sum(paths.horizons_km, axis=0)))
    return slant_km, 92.4 + 20 * np.log10(conditions.frequency_ghz * slant_km), focusing_db


def _at_least(ducted_db: Floats, sight_db: Floats) -> Floats:
    """Eq. (61)."""
    return 2.5 * np.logaddexp(ducted_db / 2.5, sight_db / 2.5)


def _step_down(x: Floats) -> Floats:
    return (1 - np.tanh(3 * x)) / 2


def surface_gases_db_per_km(sea_share: Floats, conditions: Conditions) -> Floats:
    """With the vapour of Eq. (9a). A parabola through three values stands in for a line sum at each range."""
    shares = [0, 0.5, 1]
    known = [conditions.gases_db_per_km(7.5 + 2.5 * share) for share in shares]
    return np.polyval(np.polyfit(shares, known, 2), sea_share).astype(float)


def _normal_deviate(percent: Floats | float) -> Floats:
    """The Recommendation's own approximation (Attachment 3 to Annex 1), which its test cases follow."""
    t = np.sqrt(-2 * np.log(np.asarray(percent) / 100))
    return t - np.polyval([0.010328, 0.802853, 2.515516698], t) / np.polyval(
        [0.001308, 0.189269, 1.432788, 1], t
    )
