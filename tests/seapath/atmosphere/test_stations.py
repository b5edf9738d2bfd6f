import numpy as np
import pytest

from seapath import Scenario
from seapath.atmosphere.ducts import find_ducts
from seapath.atmosphere.evaporation import Evaporation
from seapath.atmosphere.trilinear import ElevatedDuct

HEIGHTS = np.linspace(0, 1000, 401)


def between(near, far):
    stations = [{"range_km": 10, **near}, {"range_km": 30, **far}]
    return Scenario.from_dict({"atmosphere": {"kind": "stations", "stations": stations}}).atmosphere


def sampled(base_height_m):
    m_units = ElevatedDuct(base_height_m=base_height_m).profile().m_units(HEIGHTS)
    return {"kind": "table", "height_m": HEIGHTS.tolist(), "m_units": m_units.tolist()}


@pytest.mark.parametrize(("range_km", "duct_m"), [(0, 8), (10, 8), (15, 11), (30, 20), (99, 20)])
def test_the_duct_height_is_interpolated_and_held_beyond_the_ends(range_km, duct_m):
    profile = between({"duct_height_m": 8}, {"duct_height_m": 20}).profile(range_km * 1000)
    assert profile.m_units(HEIGHTS) == pytest.approx(
        Evaporation(duct_height_m=duct_m).profile().m_units(HEIGHTS)
    )


@pytest.mark.parametrize("far", [{"kind": "elevated_duct", "base_height_m": 600}, sampled(600)])
@pytest.mark.parametrize("near", [{"kind": "elevated_duct", "base_height_m": 200}, sampled(200)])
def test_a_layer_moves_at_full_strength_instead_of_fading(near, far):
    (duct,) = find_ducts(between(near, far).profile(20_000))
    assert (duct.layer_base_m, duct.top_m, duct.strength_m_units) == pytest.approx((400, 450, 15))


KINDS = [{"kind": kind} for kind in ("evaporation", "standard", "surface_duct", "weather")]
KINDS += [{"kind": "surface_duct", "base_height_m": 0}, sampled(300) | {"evaporation_duct_height_m": 9}]


@pytest.mark.parametrize("far", KINDS)
@pytest.mark.parametrize("near", KINDS)
def test_the_profile_is_continuous_at_stations_of_any_kind(near, far):
    air = between(near, far)
    for station_m, beside_m in ((10_000, 10_000.01), (30_000, 29_999.99)):
        assert air.profile(beside_m).m_units(HEIGHTS) == pytest.approx(
            air.profile(station_m).m_units(HEIGHTS), abs=1e-3
        )
    assert air.varies_with_range == (near != far)


def test_one_duct_is_joined_beneath_all_the_tables():
    table = {"kind": "table", "height_m": [0, 100], "m_units": [330, 342]}
    stations = [table | {"range_km": 0}, table | {"range_km": 30}]
    scenario = Scenario.from_dict({"atmosphere": {"kind": "stations", "stations": stations}})
    joined = scenario.updated({"atmosphere.evaporation_duct_height_m": 9})
    assert joined.atmosphere.evaporation_duct_height_m == 9
    uneven = joined.updated({"atmosphere.stations.1.evaporation_duct_height_m": 5})
    assert uneven.atmosphere.evaporation_duct_height_m is None
