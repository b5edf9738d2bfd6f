import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from raytrace.shooting import layers
from raytrace.shooting.layers import Layers
from raytrace.shooting.ray import Ray
from seapath import Scenario

RANGES_M = np.linspace(500, 60_000, 120)


def test_the_default_layers_are_the_papers():
    heights = Layers(Scenario()).height_m
    assert heights.size == pytest.approx(461_500, abs=50)
    assert np.diff(heights).max() == pytest.approx(1e-3, rel=0.02)


@pytest.mark.parametrize("duct_m", [2, 50])
def test_blocks_give_what_every_layer_gives(duct_m, monkeypatch):
    scenario = Scenario().updated({"atmosphere.duct_height_m": duct_m})
    blocks = Layers(scenario)
    monkeypatch.setattr(layers, "layers_per_block", lambda count: 1)
    singles = Layers(scenario)
    for launch in np.radians([-0.8, -0.1635, -0.1615, -0.0710, -0.03, 0.0, 0.01]):
        quick, full = (Ray(medium, launch).passing(RANGES_M) for medium in (blocks, singles))
        np.testing.assert_allclose(quick.height_m, full.height_m, rtol=0, atol=1e-5)
        np.testing.assert_allclose(quick.optical_excess_m, full.optical_excess_m, rtol=0, atol=1e-7)
        np.testing.assert_array_equal(quick.bounces, full.bounces)


@pytest.mark.parametrize("launch_deg", [-0.05, 0.0, 0.08])
def test_a_ray_trapped_aloft_follows_the_ray_equation(launch_deg):
    air = {"kind": "table", "height_m": [0, 50, 90], "m_units": [330, 336, 328]}
    scenario = Scenario.from_dict({"atmosphere": air})
    profile, launch = scenario.atmosphere.profile(), math.radians(launch_deg)
    p = (1 + 1e-6 * profile.m_units(40)) * math.cos(launch)

    def slopes(_, state):
        m = 1 + 1e-6 * np.interp(state[0], air["height_m"], air["m_units"])
        return state[1], 1e-6 * (0.12 if state[0] < 50 else -0.2) * m / p**2

    exact = solve_ivp(slopes, (0, 60e3), [40, math.tan(launch)], t_eval=RANGES_M, rtol=1e-11, atol=1e-13)
    passage = Ray(Layers(scenario), launch).passing(RANGES_M)
    np.testing.assert_allclose(passage.height_m, exact.y[0], rtol=0, atol=1e-3)
    np.testing.assert_allclose(np.tan(passage.angle_rad), exact.y[1], rtol=0, atol=1e-7)
    assert not passage.bounces.any()


def test_a_ray_bounces_and_leaves_through_the_ceiling():
    air = {"kind": "table", "height_m": [0, 200], "m_units": [330, 330]}
    ray = Ray(Layers(Scenario.from_dict({"atmosphere": air})), -math.atan(0.01))
    passage = ray.passing(np.array([1000.0, 5000.0, 15_000.0]))
    np.testing.assert_allclose(passage.height_m, [30, 10, np.inf], atol=1e-6)
    np.testing.assert_array_equal(passage.bounces, [0, 1, 1])
