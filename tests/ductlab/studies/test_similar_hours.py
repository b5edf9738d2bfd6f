"""The interpolation and its error control, on fields whose every hour is known in closed form."""

import numpy as np
import pytest

from ductlab.studies.hourly import similar_hours
from ductlab.studies.hourly.similar_hours import SimilarHours, allowed_db

HEIGHTS = np.linspace(0.05, 1, 40)
AIR = np.random.default_rng(1).normal(size=(2000, 2)) * [1, 0.2]
SHAPES = np.pad(AIR, ((0, 0), (0, 8)))


def two_modes_db(beat):
    """Two modes whose phases part by `beat` radians for each unit of air, so that nulls wander in height."""
    first, second = AIR.T[..., None]
    field = np.sin(2 * HEIGHTS) + np.sin(7 * HEIGHTS) * np.exp(1j * beat * (first + second**2) + second)
    return 150 - 3 * first - 20 * np.log10(abs(field))


def study(true_db, failing=None):
    loss_db, failed = np.full_like(true_db, np.nan), np.zeros(len(true_db), dtype=bool)
    similar, asked = SimilarHours(SHAPES, loss_db, failed), []
    for hours, _ in similar.rounds():
        loss_db[hours], asked = true_db[hours], asked + hours
        failed[hours] = False if failing is None else failing[hours]
    interpolated = similar.nearest >= 0
    assert sorted(asked) == list(np.flatnonzero(~interpolated))
    return np.where(interpolated[:, None], similar.interpolated_db, loss_db), interpolated


@pytest.mark.parametrize(("beat", "least_share"), [(1, 0.75), (6, 0.3), (300, 0)])
def test_a_field_that_turns_faster_gets_more_solves_and_no_more_error(beat, least_share):
    true_db = two_modes_db(beat)
    loss_db, interpolated = study(true_db)
    assert interpolated.mean() >= least_share
    away_from_nulls = true_db < true_db.min(axis=1, keepdims=True) + 15
    assert np.mean(np.max(abs(loss_db - true_db) * away_from_nulls, axis=1) < 0.1) > 0.995


def test_the_check_catches_errors_that_the_estimate_misses(monkeypatch):
    fit = similar_hours.interpolated_db

    def overconfident(*arguments):
        loss_db, error_db = fit(*arguments)
        return loss_db, error_db / 300

    monkeypatch.setattr(similar_hours, "interpolated_db", overconfident)
    true_db = two_modes_db(6)
    assert similar_hours.within_tolerance(study(true_db)[0], true_db).mean() > 0.98


def test_blanks_keep_their_kind_and_failures_are_never_interpolated_over():
    true_db, failing = two_modes_db(1), AIR[:, 0] > 1.5
    true_db[:, 0] = np.nan
    true_db[true_db > 166] = np.inf
    true_db[failing] = np.nan
    loss_db, interpolated = study(true_db, failing)
    assert interpolated.any() and not interpolated[failing].any()
    np.testing.assert_array_equal(np.isnan(loss_db), np.isnan(true_db))
    assert np.mean((np.isinf(loss_db) == np.isinf(true_db)).all(axis=1)) > 0.995


def test_the_tolerance_widens_in_a_null_and_not_on_a_slope():
    null, slope = allowed_db(np.array([[140.0, 175, 140], [200, 170, 140]]))
    np.testing.assert_allclose(null, [0.1, 1, 0.1])
    np.testing.assert_allclose(slope, 0.1)
