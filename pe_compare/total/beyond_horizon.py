"""What a year's air carries beyond the horizon: troposcatter, and at times P.452's ducts and layers."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from pe_compare.itu.conditions import Conditions
from pe_compare.itu.prediction import bounded_ducting_db, short_path_weight, surface_gases_db_per_km
from pe_compare.total import scatter
from seapath import Scenario, results
from seapath.arrays import Floats

#: Ducting counts in full up to this share of the time, at which long-term interference is judged.
#: From there it fades out, since at 50 % the scenario's own atmosphere stands for the year.
FULL_DUCTING_PERCENT = 20.0
_NEPERS_PER_DB = math.log(10) / 10


@dataclass(frozen=True)
class BeyondHorizon:
    """Path losses for the radio climate's share of the time, on range or on (rx_height, range)."""

    scenario: Scenario
    #: Each is NaN where it does not count.
    scatter_db: Floats
    ducting_db: Floats
    #: Of the two together.
    loss_db: Floats

    @classmethod
    def of(cls, scenario: Scenario, rx_heights_m: ArrayLike | None = None, with_ducting: bool = True) -> Self:
        scatter_db = scatter.scatter_loss_db(scenario, rx_heights_m)
        rarity = math.log(50 / scenario.radio_climate.time_percent) / math.log(50 / FULL_DUCTING_PERCENT)
        if rarity <= 0 or not with_ducting:
            return cls(scenario, scatter_db, np.full(scatter_db.shape, np.nan), scatter_db)
        tx_mrad, angle_mrad = scatter.horizon_angles_mrad(scenario, rx_heights_m)
        onset = scatter.onset_amplitude(angle_mrad)
        beams = scatter.horizon_amplitude(scenario, tx_mrad, angle_mrad)
        ducting_db = _ducting_db(scenario, rx_heights_m, angle_mrad > 0) - results.amplitude_db(beams)
        # The weight acts on decibels, as in P.452's own blend: a share of a far greater power is a step.
        weight = min(rarity, 1) * onset**2 * (1 - short_path_weight(scenario.range.ranges_m / 1000))
        stronger_db = np.nan_to_num(scatter_db - ducting_db + results.amplitude_db(onset), nan=-np.inf)
        gain_db = np.logaddexp(0, _NEPERS_PER_DB * stronger_db) / _NEPERS_PER_DB
        return cls(scenario, scatter_db, ducting_db, scatter_db - weight * gain_db)

    def total_db(self, wave: xr.Dataset) -> Floats:
        """With a wave solver's field. A passing duct replaces the scenario's air, so the stronger counts."""
        usual_db = scatter.summed_db(self.scenario, wave, self.scatter_db)
        known = np.isfinite(scatter.summed_db(self.scenario, wave, self.loss_db))
        return np.where(known, np.fmin(usual_db, self.loss_db), np.nan)

    def ducted(self, wave: xr.Dataset) -> np.ndarray:
        """Where ducting lowers the loss enough to matter."""
        usual_db = scatter.summed_db(self.scenario, wave, self.scatter_db)
        return self.total_db(wave) < np.nan_to_num(usual_db, nan=np.inf) - scatter.MATTERS_DB


def _ducting_db(scenario: Scenario, rx_heights_m: ArrayLike | None, beyond: np.ndarray) -> Floats:
    """Between isotropic antennas, and NaN in sight. Like the scatter, it has gases if absorption is on."""
    conditions, loss_db = Conditions.of(scenario), np.full(beyond.shape, np.nan)
    for some, paths in scatter.paths_in_batches(
        scenario, scatter.rx_altitudes_m(scenario, rx_heights_m), beyond
    ):
        gases_db = surface_gases_db_per_km(paths.sea_share, conditions) * paths.distance_km
        loss_db.flat[some] = bounded_ducting_db(paths, conditions) + gases_db * scenario.absorption.enabled
    return loss_db + scenario.absorption.rain_db(scenario.link, scenario.range.ranges_m)
