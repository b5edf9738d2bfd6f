import numpy as np
import pytest
from numpy.testing import assert_allclose

import raytrace
from seapath import InputError, Scenario

UNIFORM = {"kind": "table", "height_m": [0, 5000], "m_units": [330, 330]}
GROWING = {"kind": "stations", "stations": [{"range_km": 0}, {"range_km": 60, "duct_height_m": 25}]}


def ends(paths):
    last = paths.height.count("point") - 1
    return paths.distance.isel(point=last).values, paths.height.isel(point=last).values


@pytest.mark.parametrize(
    ("tx", "rx", "air", "km"),
    [
        (40, 35, {"duct_height_m": 2}, 120),
        (3, 4, {"duct_height_m": 20}, 50),
        (25, 30, {"kind": "surface_duct"}, 140),
        (6, 8, GROWING, 40),
    ],
)
def test_every_eigenray_is_drawn_to_the_receiver(link, tx, rx, air, km):
    scenario = link(tx, rx, air, km=km)
    rays = raytrace.solve(scenario).isel(range=0)
    paths = raytrace.trajectories(scenario, rays.launch_angle)
    distance_m, height_m = ends(paths)
    assert rays.sizes["ray"] > 1
    assert_allclose(distance_m, km * 1000)
    assert_allclose(height_m, rx, atol=0.05)
    assert_allclose((paths.height < 1e-9).sum("point"), rays.bounces)


def test_rays_in_uniform_air_are_straight_and_bounce_sharply(link):
    angles = np.array([-0.3, 0, 0.1])
    paths = raytrace.trajectories(link(40, 35, UNIFORM), angles)
    assert_allclose(
        paths.height, np.abs(40 + paths.distance * np.tan(np.radians(angles))[:, None]), atol=1e-6
    )
    assert paths.height[0].min() == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("air", [{}, GROWING])
def test_rays_end_at_the_ceiling_or_on_the_terrain(link, air):
    hill = {"kind": "profile", "range_km": [10, 12], "height_m": [0, 80]}
    paths = raytrace.trajectories(link(40, 35, air, terrain=hill), [1, -0.1], ceiling_m=100)
    distance_m, height_m = ends(paths)
    assert_allclose(height_m, [100, (distance_m[1] - 10_000) * 0.04], atol=0.01)


@pytest.mark.parametrize(
    "air",
    [
        {"kind": "surface_duct"},
        {
            "kind": "stations",
            "stations": [{"range_km": km, "kind": "surface_duct", "deficit_m_units": km} for km in (20, 30)],
        },
    ],
)
def test_a_level_ray_stays_on_a_ridge(link, air):
    assert_allclose(
        raytrace.trajectories(link(100, 35, air), [0], stop_m=20_000).height.max(), 100, atol=0.02
    )


def test_a_level_ray_leaves_a_kink(link):
    table = {"kind": "table", "height_m": [0, 40, 80], "m_units": [330, 326, 310]}
    air = {"kind": "stations", "stations": [{"range_km": 20, **table}, {"range_km": 30}]}
    _, height_m = ends(raytrace.trajectories(link(40, 35, air), [0], stop_m=10_000))
    assert_allclose(height_m, 40 - 0.1e-6 * 10_000**2 / 2, atol=0.01)


def test_no_angles_give_no_rays():
    assert raytrace.trajectories(Scenario(), []).sizes["ray"] == 0


@pytest.mark.parametrize(("angles", "stop_m"), [([90], None), ([np.nan], None), ([0], 0), ([0], 1e9)])
def test_bad_input_is_named(angles, stop_m):
    with pytest.raises(InputError, match=r"angles|stop_m"):
        raytrace.trajectories(Scenario(), angles, stop_m=stop_m)
