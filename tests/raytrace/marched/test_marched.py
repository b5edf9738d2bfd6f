"""Paths that change with range, against layered air, geometry, the ray equations and the PE."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import solve_ivp

import raytrace
from pe_compare import pe
from seapath import Scenario
from seapath.atmosphere.stations import Stations
from seapath.errors import TooLargeError
from seapath.results import notes_of, settings_of
from tests.notes import codes

UNIFORM = {"kind": "table", "height_m": [0, 5000], "m_units": [330, 330]}


def stations(near, far, km=60):
    return {"kind": "stations", "stations": [{"range_km": 0, **near}, {"range_km": km, **far}]}


def in_order(result, name):
    order = np.argsort((result.launch_angle + 10 * result.bounces).values, axis=0)
    return np.take_along_axis(result[name].values, order, axis=0)


@pytest.mark.parametrize(
    ("tx", "rx", "air", "stop_km"),
    [
        (40, 35, {"duct_height_m": 2}, 60),
        (30, 30, {"duct_height_m": 10}, 60),
        (6, 8, {"duct_height_m": 15}, 40),
        (25, 30, {"kind": "surface_duct"}, 120),
        (20, 12, {"kind": "weather"}, 40),
    ],
)
def test_identical_stations_give_the_layered_rays(link, monkeypatch, tx, rx, air, stop_km):
    scenario = link(tx, rx, stations(air, air, 25), km=(5, stop_km), step_m=500, sea={"kind": "water"})
    layered = raytrace.solve(scenario)
    monkeypatch.setattr(Stations, "varies_with_range", True)
    marched = raytrace.solve(scenario)
    assert [settings_of(each)["tracer"] for each in (layered, marched)] == ["layered", "marched"]
    assert_array_equal(marched.ray_count, layered.ray_count)
    assert_array_equal(marched.label, layered.label)
    tolerances = {"spreading": 0.05, "launch_angle": 1e-5, "optical_excess": 2e-5, "grazing_angle": 1e-3}
    for name, tolerance in {**tolerances, "caustics": 0}.items():
        assert_allclose(
            in_order(marched, name), in_order(layered, name), atol=tolerance, rtol=0, err_msg=name
        )
    turned = np.exp(1j * in_order(marched, "phase")) - np.exp(1j * in_order(layered, "phase"))
    assert np.nanmax(np.abs(turned)) < 0.01


def test_rays_under_a_rising_layer_solve_the_ray_equations(link):
    layers = ({"kind": "surface_duct", "base_height_m": base, "thickness_m": base / 2} for base in (60, 120))
    scenario, range_m = link(40, 80, stations(*layers), km=45), 45_000

    def height_m(angle):
        def rates(x, state):
            z = abs(state[0])  # the sea is a mirror
            profile = scenario.atmosphere.profile(x)
            return math.tan(state[1]), np.sign(state[0]) * profile.gradient(z) / (1e6 + profile.m_units(z))

        return abs(solve_ivp(rates, (0, range_m), [40, angle], rtol=1e-9, atol=(1e-7, 1e-12)).y[0, -1])

    ray = raytrace.solve(scenario).isel(range=0, ray=0)
    lower, upper = (height_m(math.radians(ray.launch_angle) + nudge) for nudge in (-2e-6, 2e-6))
    assert (lower + upper) / 2 == pytest.approx(80, abs=0.05)
    assert float(ray.spreading) == pytest.approx(
        10 * math.log10(range_m * 4e-6 / abs(upper - lower)), abs=0.1
    )


def test_rays_agree_with_the_pe_on_a_gently_changing_duct(link):
    scenario = link(40, 35, stations({"duct_height_m": 8}, {"duct_height_m": 14}), km=(5, 25))
    difference = raytrace.solve(scenario).propagation_factor - pe.solve(scenario).propagation_factor
    assert np.median(np.abs(difference)) < 0.5


def test_changing_weather_has_one_direct_and_one_reflected_ray(link):
    air = stations({"kind": "weather"}, {"kind": "weather", "relative_humidity_percent": 65})
    assert raytrace.solve(link(25, 20, air, km=(5, 25))).label.values.tolist() == ["direct", "reflected"]


@pytest.mark.parametrize(
    "terrain",
    [
        {"kind": "edges", "range_km": [10], "height_m": [30]},
        {"kind": "profile", "range_km": [9.9, 10, 10.1], "height_m": [0, 30, 0]},
    ],
)
def test_terrain_casts_its_geometric_shadow(link, terrain):
    result = raytrace.solve(link(50, 10, UNIFORM, km=(5.025, 30), step_m=50, terrain=terrain))
    range_m = result.range.values
    # At the crest, each straight ray (the reflected one aimed at the receiver's image) must be 30 m up.
    for row, aim_m in enumerate((10, -10)):
        seen = (range_m < 9_930) | (np.abs(50 + (aim_m - 50) * 10_000 / range_m) > 30)
        clear_of_slope = np.abs(range_m - 9_950) > 60
        rows = result.launch_angle.values[(result.bounces == row).any("range").values]
        assert_array_equal(np.isfinite(rows).any(axis=0)[clear_of_slope], seen[clear_of_slope])
    assert_array_equal(np.isnan(result.path_loss), result.ray_count == 0)
    assert codes(result) == ["rays-end-on-terrain", "ray-shadow"]
    assert "19.975 km" in notes_of(result)[-1]


def test_a_wall_leaves_no_ray_at_all(link):
    wall = {"kind": "profile", "range_km": [1, 2], "height_m": [900, 900]}
    result = raytrace.solve(link(40, 35, {}, km=(5, 10), terrain=wall))
    assert result.sizes["ray"] == 0
    assert result.path_loss.isnull().all()


def test_too_many_arrivals_are_refused_before_any_ray_is_marched(monkeypatch):
    monkeypatch.delattr("raytrace.marched.tubes.Fan")
    ducts = [{"range_km": 0, "duct_height_m": 0}, {"range_km": 500, "duct_height_m": 60}]
    tables = {
        "link": {"tx_height_m": 0.5, "rx_height_m": 0.5},
        "range": {"stop_km": 500, "step_m": 2.5},
        "atmosphere": {"kind": "stations", "stations": ducts},
    }
    with pytest.raises(TooLargeError, match="rays arrive at each"):
        raytrace.solve(Scenario.from_dict(tables))


def test_rays_caught_by_a_growing_duct_do_not_stop_the_march(link):
    air = stations({"kind": "standard"}, {"duct_height_m": 20})
    air["stations"][0]["range_km"] = 25
    assert raytrace.solve(link(45, 25, air, km=(5, 150))).ray_count.sel(range=slice(0, 30_000)).all()


def test_skimming_rays_that_the_march_loses_are_owned_up_to(link):
    far_edge = {"kind": "edges", "range_km": [900], "height_m": [1]}
    result = raytrace.solve(link(10, 8, {"duct_height_m": 0.5}, km=(5, 80), terrain=far_edge))
    assert result.spreading.isel(ray=0).min() < -45
    assert result.ray_count[-1] == 0
    assert "skimming-rays" in codes(result)


def test_too_many_bounces_are_refused(link):
    air = stations({"duct_height_m": 60}, {"duct_height_m": 50})
    with pytest.raises(TooLargeError, match=r"Reduce range\.stop_km"):
        raytrace.solve(link(0.5, 0.5, air, km=(5, 500)))
