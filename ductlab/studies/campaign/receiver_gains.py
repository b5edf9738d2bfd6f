"""Constant errors of single receivers, which no number of hours averages away."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ductlab.studies.campaign.scores import mean_with_margin
from seapath.arrays import Floats

#: A receiver's mean residual shows such an error if it is this large, and clear of chance.
_LEAST_DB, _CONFIDENCE = 0.2, 0.99
#: The duct and the offset absorb most of the errors, which are taken to be this many times what is seen.
_HIDDEN = 2.5
#: Where the loss changes by less than this with the duct, the neighbouring hours hold the duct in place.
_FLAT_DB_PER_M = 0.3


@dataclass(frozen=True)
class GainErrors:
    #: Their likely size, or 0 if the log shows none.
    size_db: float
    #: What errors of 1 dB would do: to each hour's duct, and to the offset.
    duct_m_per_db: Floats
    offset_per_db: float

    @classmethod
    def of(cls, residual_db: Floats, slope_db_per_m: Floats, fits_offset: bool) -> Self:
        """By least squares about the fit, from values on (hour, receiver) that are NaN without a reading."""
        known, slope = ~np.isnan(residual_db), np.nan_to_num(slope_db_per_m + 0 * residual_db)
        pull = slope / (np.sum(slope**2, axis=1, keepdims=True) + _FLAT_DB_PER_M**2)
        # What is left of each receiver's error once the ducts have followed it goes into the offset.
        left = known.sum(axis=0) - slope.sum(axis=1) @ pull
        offset = left / left.sum() if fits_offset and known.any() else np.zeros(left.size)
        duct = np.linalg.norm(pull - np.outer(pull.sum(axis=1), offset), axis=1)

        means_db, margins_db = np.transpose(
            [mean_with_margin(each[:, None], _CONFIDENCE) for each in residual_db.T]
        )
        shows = np.any(np.abs(means_db) > np.maximum(margins_db, _LEAST_DB))
        size_db = _HIDDEN * float(np.sqrt(np.nanmean(means_db**2))) if shows else 0.0
        return cls(size_db, duct, float(np.linalg.norm(offset)))
