"""P.452 through a scenario, with nothing from outside the project."""

import numpy as np
import pytest

from pe_compare import itu
from pe_compare.itu.ground import ground_of
from pe_compare.itu.sight import Sightlines
from seapath import Scenario
from seapath.results import notes_of
from seapath.terrain import Terrain
from tests.notes import codes

SEA = Scenario.from_toml("""
link = {frequency_ghz = 3, tx_height_m = 30, rx_height_m = 20}
range = {start_km = 10, stop_km = 300, step_m = 10000}
atmosphere.kind = "standard"
antenna.pattern = "isotropic"
budget = {tx_gain_dbi = 0, rx_gain_dbi = 0}
""")
RANGE_KM = np.linspace(0, 120, 1201)
HEIGHT_M = np.maximum(150 * np.sin(RANGE_KM / 9 + 0.3) + np.random.default_rng(1).normal(0, 8, 1201), 0)


def over(range_km, height_m, kind="profile", **changes):
    terrain = {"kind": kind, "range_km": list(range_km), "height_m": list(height_m)}
    return SEA.updated({"terrain": terrain, "range.stop_km": 120, "link.heights_above": "ground", **changes})


@pytest.mark.parametrize(
    ("percent", "by_km"),
    [
        (50, {20: 128.12, 60: 175.33, 150: 204.68, 300: 221.41}),
        (10, {150: 162.99, 300: 185.48}),
        (1, {150: 142.52}),
    ],
)
def test_a_sea_path_matches_the_itus_program(percent, by_km):
    result = itu.solve(SEA.updated({"radio_climate.time_percent": percent}))
    ours = result["path_loss"].sel(range=[1000 * km for km in by_km]).values
    assert ours == pytest.approx(list(by_km.values()), abs=0.05)
    assert notes_of(result) == []


def test_a_curve_is_its_ranges_solved_one_by_one():
    scenario = over(RANGE_KM, HEIGHT_M, **{"radio_climate.time_percent": 3, "range.step_m": 7777})
    curve = itu.solve(scenario)
    for range_m in curve["range"].values:
        alone = itu.solve(scenario.at_range(range_m / 1000)).to_dataarray().values[:, 0]
        assert alone == pytest.approx(curve.sel(range=range_m).to_dataarray().values, abs=1e-6)


def test_the_loss_is_reciprocal_over_hills():
    changes = {"radio_climate.time_percent": 1, "range.start_km": 120}
    there = itu.solve(over(RANGE_KM, HEIGHT_M, **changes))
    changes |= {"link.tx_height_m": 20, "link.rx_height_m": 30}
    back = itu.solve(over(RANGE_KM, HEIGHT_M[::-1], **changes))
    assert there.to_dataarray().values == pytest.approx(back.to_dataarray().values, abs=1e-6)


def test_horizons_from_the_hull_are_those_of_trying_every_point():
    distance_km, radius_km = RANGE_KM[2:], 8500
    sight = Sightlines((RANGE_KM, HEIGHT_M), radius_km, distance_km, (70.0, HEIGHT_M[2:] + 10))
    for path, end_km in enumerate(distance_km):
        x, h = RANGE_KM[1 : path + 2], HEIGHT_M[1 : path + 2]
        bulged_m = h + 500 * x * (end_km - x) / radius_km
        assert sight.tx_horizon[path] == 1 + np.argmax((bulged_m - 70) / x)
        assert sight.rx_horizon[path] == 1 + np.argmax((bulged_m - HEIGHT_M[path + 2] - 10) / (end_km - x))


def test_a_knife_edge_at_grazing_costs_its_6_db_and_bullingtons_correction():
    bulge_m = 500 * 1 * 1 / (6371 * 157 / (157 - 45))
    changes = {"link.rx_height_m": 30, "range.start_km": 2, "range.stop_km": 2}
    result = itu.solve(over([1], [30 - bulge_m], "edges", **changes))
    expected_db = 6.03 + (1 - np.exp(-6.03 / 6)) * 10.04
    assert (result["diffraction_loss"] - result["line_of_sight_loss"]).item() == pytest.approx(
        expected_db, abs=0.01
    )


def test_zones_and_coasts_come_from_the_terrain():
    plain = Terrain(kind="profile", range_km=[0, 3, 3, 20, 20, 150, 150], height_m=[5, 5, 0, 0, 50, 50, 0])
    ground, distance_km = ground_of(plain, 200.0), np.array([2.0, 10, 24, 200])
    assert ground.sea_share(distance_km) == pytest.approx([0, 0.7, 17 / 24, 67 / 200], abs=1e-6)
    assert ground.longest_km(~ground.sea, distance_km) == pytest.approx([2, 3, 4, 130])
    assert ground.longest_km(ground.inland, distance_km) == pytest.approx([0, 0, 0, 30], abs=0.11)
    assert np.array(ground.coasts_km(distance_km)) == pytest.approx(
        np.array([[np.inf, 3, 3, 3], [np.inf, 0, 4, 0]])
    )


def test_the_gases_count_once_whether_absorption_is_on_or_off_and_rain_adds():
    dry, wet = (
        SEA.updated(changes) for changes in ({"absorption.enabled": True}, {"absorption.rain_mm_h": 20})
    )
    off, on, rainy = (itu.solve(each) for each in (SEA, dry, wet))
    assert on["path_loss"].values == pytest.approx(off["path_loss"].values)
    assert rainy["propagation_factor"].values == pytest.approx(on["propagation_factor"].values)
    assert (rainy["path_loss"] > on["path_loss"]).all()


@pytest.mark.parametrize(
    ("changes", "code", "blank"),
    [
        ({"radio_climate.time_percent": 90}, "time-above-50", 30),
        (
            {"terrain": {"kind": "profile", "range_km": [15, 20, 25], "height_m": [0, 99, 0]}},
            "inside-terrain",
            1,
        ),
        ({"radio_climate.n0": 210}, "climate-unusual", 0),
        ({"link.rx_height_m": 10_000}, "antenna-aloft", 0),
        ({"budget": {"tx_gain_dbi": 60, "rx_gain_dbi": 60}}, "coupling-extrapolated", 0),
        ({"atmosphere.kind": "evaporation"}, "atmosphere-ignored", 0),
        ({"antenna": {"pattern": "gaussian", "elevation_deg": 5}}, "pattern-ignored", 0),
    ],
)
def test_what_is_outside_its_scope_gets_a_note(changes, code, blank):
    result = itu.solve(SEA.updated(changes))
    assert code in codes(result)
    assert result["path_loss"].isnull().sum() == blank


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(30))
def test_the_corners_of_the_scenario_give_numbers(seed):
    pick = np.random.default_rng(seed).choice
    stop_km = pick([0.01, 0.3, 500])
    changes = {
        "link.frequency_ghz": pick([0.1, 40]),
        "link.tx_height_m": pick([0.5, 10_000]),
        "link.rx_height_m": pick([0.5, 10_000]),
        "link.polarization": pick(["horizontal", "vertical"]),
        "radio_climate": {"time_percent": pick([0.001, 50]), "delta_n": pick([0, 150])},
        "range.start_km": 0.01,
        "range.stop_km": stop_km,
        "range.step_m": 10 * stop_km,
    }
    range_km = np.sort(pick([0, 0.005, 0.01, 0.1, 0.25, 100, 500, 900], 5))
    scenario = over(range_km, pick([0, 1, 9000], 5), pick(["profile", "edges"]), **changes)
    assert np.isfinite(itu.solve(scenario)["path_loss"]).all()
