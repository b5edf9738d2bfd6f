import pickle

import numpy as np
import pytest

from seapath import InputError, Scenario, query
from seapath.terrain import MAX_POINTS, Terrain

HILLS = {"terrain.kind": "profile", "terrain.range_km": [0, 10, 60], "terrain.height_m": [400, 0, 100]}


def profile(range_km, height_m):
    return Terrain(kind="profile", range_km=list(range_km), height_m=list(height_m))


def test_masts_stand_on_the_ground_and_the_receiver_follows_it():
    masts = Scenario().updated({**HILLS, "link.heights_above": "ground"})
    assert masts.tx_altitude_m == 440
    assert masts.rx_altitude_m([5000, 60_000, 70_000]).tolist() == [235, 135, 35]
    assert masts.rx_altitude_m([5000, 60_000], [[1], [2]]).tolist() == [[201, 101], [202, 102]]
    level = Scenario().updated({**HILLS, "link.tx_height_m": 440, "link.rx_height_m": 135})
    assert level.rx_altitude_m([5000, 60_000]).tolist() == [135, 135]
    assert masts.horizon_m == level.horizon_m == level.link.horizon_m
    assert query.from_pairs(query.to_pairs(masts)) == (masts, [])


def test_the_longest_profile_compares_by_value_and_a_longer_one_is_refused():
    range_km = np.linspace(0, 500, MAX_POINTS)
    first, second = profile(range_km, range_km), profile(range_km, range_km)
    assert len({first, second, pickle.loads(pickle.dumps(first))}) == 1
    assert first != profile(range_km, range_km[::-1])
    with pytest.raises(InputError, match="100,000 points"):
        Scenario().updated(HILLS | {f"terrain.{key}": [1] * 100_001 for key in ("range_km", "height_m")})


@pytest.mark.parametrize("tolerance_m", [0.5, 10])
def test_thinning_holds_its_error_and_keeps_ridges_and_coasts(tolerance_m):
    height_m = np.maximum(np.random.default_rng(3).normal(0, 0.3, 20_000).cumsum() - 20, 0)
    whole = profile(np.arange(height_m.size) / 100, height_m)
    thin, range_m = whole.thinned(tolerance_m), whole.points_m[0]
    assert len(thin.range_km) < height_m.size / 3
    assert np.abs(thin.ground_height_m(range_m) - height_m).max() <= tolerance_m
    assert max(thin.height_m) == height_m.max()
    assert (height_m == 0).any()
    assert np.array_equal(thin.ground_height_m(range_m) > 0, height_m > 0)


def test_thinning_keeps_a_low_cliff_and_every_tooth_of_a_saw():
    assert profile([0, 1, 2, 2, 3, 4], [5, 5, 5, 6, 6, 6]).thinned(10) == profile([0, 2, 2, 4], [5, 5, 6, 6])
    saw = profile(np.arange(20_001) / 100, 1 + 5.0 * (np.arange(20_001) % 2))
    assert saw.thinned(1) == saw
