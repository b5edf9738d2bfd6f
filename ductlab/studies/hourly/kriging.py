"""Path loss between solved cases, with an estimate of its error, by kriging.

The formulas for the variance and for leaving one case out are those of Rasmussen and Williams, "Gaussian
Processes for Machine Learning", sections 2.2 and 5.4.2.
"""

import numpy as np
from scipy.spatial.distance import cdist

from seapath.arrays import Floats

#: The covariance's length over the radius of the solved cases. A long one makes the fit nearly a spline.
_LENGTH_OVER_RADIUS = 3.0
#: Keeps the covariance invertible where two cases coincide.
_NUGGET = 1e-10
#: How well these, the first of the solved cases, are predicted from the rest sets the scale of the error.
_CALIBRATING_CASES = 24
_DB_PER_NEPER = 10 / np.log(10)


def interpolated_db(solved_at: Floats, solved_db: Floats, wanted_at: Floats) -> tuple[Floats, Floats]:
    """The loss on (wanted case, column), and its standard error. The solved cases come nearest first.

    Decibels are smooth in a shadow and power is smooth through a null, so each value takes the surer.
    """
    length = _LENGTH_OVER_RADIUS * np.linalg.norm(solved_at[-1] - solved_at[0]) or 1.0
    lower = np.linalg.cholesky(
        _matern(cdist(solved_at, solved_at) / length) + _NUGGET * np.eye(len(solved_at))
    )
    # The variance is a small difference, whose digits a product with the whole inverse would lose.
    whitening = np.linalg.inv(lower)
    whitened = _matern(cdist(wanted_at, solved_at) / length) @ whitening.T
    weights, inverse = whitened @ whitening, whitening.T @ whitening
    variance = np.maximum(1 - np.sum(whitened**2, axis=1, keepdims=True), 0) + _NUGGET
    first = slice(_CALIBRATING_CASES)

    def fit(values: Floats) -> tuple[Floats, Floats]:
        left_out = (inverse[first] @ values) ** 2 / inverse.diagonal()[first, None]
        return weights @ values, np.sqrt(variance * left_out.mean(axis=0))

    centre_db = solved_db[0]
    change_db, error_db = fit(solved_db - centre_db)
    change, error = fit(np.expm1((centre_db - solved_db) / _DB_PER_NEPER))
    power = np.where(change > -1, 1 + change, np.nan)
    power_error_db = _DB_PER_NEPER * error / power
    by_power = power_error_db < error_db
    return (
        centre_db + np.where(by_power, -_DB_PER_NEPER * np.log(power), change_db),
        np.where(by_power, power_error_db, error_db),
    )


def _matern(distance: Floats) -> Floats:
    """Of order 5/2."""
    return (1 + distance + distance**2 / 3) * np.exp(-distance)
