"""Layered air, against the references, closed forms and an independent integration of the ray equations."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import raytrace
from pe_compare import references
from seapath.atmosphere.profile import ROUGHNESS_LENGTH_M
from seapath.errors import TooLargeError
from tests.notes import codes

ANGLE_DEG, SPREADING_DB, EXCESS_M = 1e-5, 0.02, 2e-5


def table(height_m, m_units, **more):
    return {"kind": "table", "height_m": list(height_m), "m_units": list(m_units), **more}


def sounding(seed, count):
    rng = np.random.default_rng(seed)
    height = np.linspace(0, 200, count)
    return table(height, 340 + 0.118 * height - np.clip(height - 90, 0, 40) / 2 + rng.normal(0, 0.3, count))


CASES = {
    "trapped": (6, 8, {"duct_height_m": 15}),
    "one antenna in the duct": (30, 4, {"duct_height_m": 12}),
    "equal heights in the duct": (9, 9, {"duct_height_m": 25}),
    "antenna at the duct top": (20, 12, {"duct_height_m": 20}),
    "no duct": (40, 35, {"duct_height_m": 0}),
    "antennas on table points": (100, 150, {"kind": "surface_duct"}),
    "elevated duct": (290, 320, {"kind": "elevated_duct"}),
    "uniform layer": (30, 45, table([0, 20, 50, 70], [330, 332, 332, 322])),
    "two ducts": (25, 35, table([0, 30, 45, 80, 110], [330, 334, 331, 336, 320])),
    "joined duct": (7, 15, table([0, 60, 90], [330, 337, 320], evaporation_duct_height_m=12)),
    "weather": (5, 7, {"kind": "weather", "relative_humidity_percent": 60}),
    "noisy sounding": (70, 55, sounding(1, 40)),
}


@pytest.mark.parametrize("name", references.names("rays"))
def test_every_reference_ray_is_found(name):
    result = raytrace.solve(references.scenario(name))
    for wanted in references.table(name, "rays"):
        rays = result.sel(range=wanted["range_m"])
        ray = rays.isel(ray=np.nanargmin(np.abs(rays.launch_angle.values - wanted["launch_angle_deg"])))
        assert ray.bounces == wanted["bounces"]
        assert float(ray.launch_angle) == pytest.approx(wanted["launch_angle_deg"], abs=ANGLE_DEG)
        assert float(ray.spreading) == pytest.approx(wanted["spreading_db"], abs=SPREADING_DB)
        assert float(ray.optical_excess) == pytest.approx(wanted["optical_excess_m"], abs=EXCESS_M)


@pytest.mark.parametrize("name", CASES)
def test_listed_rays_solve_the_ray_equations(name, link, shoot):
    range_m, nudge = 27_000, 1e-9
    scenario = link(*CASES[name], km=range_m / 1000)
    rays = raytrace.solve(scenario).isel(range=0)
    for row in {0, rays.sizes["ray"] // 2}:
        ray = rays.isel(ray=row)
        angle = math.radians(ray.launch_angle)
        height_m, q, excess_m, bounces, _ = shoot(scenario, angle, range_m)
        width_m = (shoot(scenario, angle + nudge, range_m)[0] - height_m) / nudge
        assert abs(math.degrees((height_m - scenario.link.rx_height_m) / width_m)) < ANGLE_DEG
        assert float(ray.arrival_angle) == pytest.approx(math.degrees(q), rel=1e-3)
        assert float(ray.spreading) == pytest.approx(
            10 * math.log10(range_m / abs(width_m)), abs=SPREADING_DB
        )
        assert float(ray.optical_excess) == pytest.approx(excess_m, abs=EXCESS_M)
        assert ray.bounces == bounces
        assert (width_m < 0) == (bounces + ray.caustics) % 2


@pytest.mark.parametrize("name", CASES)
def test_any_ray_that_meets_the_receiver_is_listed(name, link, shoot):
    angles = (8e-3, 1.1e-3, -1.7e-3, -7e-3)
    met = [(angle, *each) for angle in angles for each in shoot(link(*CASES[name]), angle, 30_000)[-1]]
    met = [each for each in met if each[1] > 10]
    assert met
    for angle, range_m, bounces in met:
        rays = raytrace.solve(link(*CASES[name], km=range_m / 1000))
        same = np.abs(rays.launch_angle - math.degrees(angle)) < ANGLE_DEG
        assert rays.bounces.values[same.values].tolist() == [bounces]


def test_rays_are_reciprocal(link):
    there, back = (
        raytrace.solve(link(*ends, sounding(3, 300), km=(5, 150))) for ends in ((20, 75), (75, 20))
    )
    assert there.ray_count.max() > 10
    assert_allclose(back.launch_angle, -there.arrival_angle, atol=1e-9)
    assert_allclose(back.optical_path, there.optical_path, atol=1e-7, rtol=0)
    assert_allclose(back.spreading, there.spreading, atol=1e-6)


@pytest.mark.parametrize(("tx", "rx"), [(3000, 0.5), (20, 20), (2000, 3000)])
def test_uniform_air_gives_straight_lines_at_any_angle(link, tx, rx):
    result = raytrace.solve(link(tx, rx, table([0, 5000], [0, 0]), km=(0.01, 30), step_m=7))
    range_m, climb_m = result.range.values, np.array([[rx - tx], [-rx - tx]])
    angle = np.arctan2(climb_m, range_m)
    assert_allclose(result.launch_angle, np.degrees(angle), atol=ANGLE_DEG)
    assert_allclose(result.optical_path, np.hypot(range_m, climb_m), atol=EXCESS_M, rtol=0)
    assert_allclose(result.spreading, 10 * np.log10(np.cos(angle)), atol=SPREADING_DB)
    assert_allclose(result.grazing_angle[1], -np.degrees(angle[1]), atol=ANGLE_DEG)


@pytest.mark.parametrize("duct_m", [0.01, 2])
def test_both_skimming_rays_last_to_500_km_and_fade_at_the_rate_of_the_minimum(link, duct_m):
    result = raytrace.solve(link(40, 35, {"duct_height_m": duct_m}, km=(5, 500)))
    assert result.label.values.tolist() == ["direct", "reflected"]
    assert (result.ray_count == 2).all()
    near, far = result.spreading.sel(range=[400_000, 500_000]).values.T
    rate = np.array([1, 0.5]) * math.sqrt(0.125e-6 / duct_m)  # the reflected ray skims twice
    assert_allclose(far - near, 10 * math.log10(5 / 4) - 10 * math.log10(math.e) * rate * 100_000, rtol=1e-3)


def test_antennas_on_the_minimum_are_joined_by_a_level_ray(link):
    top_m, rate = 10 - ROUGHNESS_LENGTH_M, math.sqrt(0.125e-6 / 10 / 1.00033)
    direct = raytrace.solve(link(top_m, top_m, {"duct_height_m": 10})).isel(ray=0)
    assert_allclose(direct.launch_angle, 0, atol=ANGLE_DEG)
    grown = rate * direct.range.values
    assert_allclose(direct.spreading, 10 * np.log10(grown / np.sinh(grown)), atol=SPREADING_DB)


def test_the_endless_rays_on_a_ridge_are_cut_off_with_a_note(link):
    result = raytrace.solve(link(100, 100, {"kind": "surface_duct"}, km=20))
    assert 20 < result.ray_count.item() < 200
    assert "rays-on-maximum" in codes(result)


def test_too_many_rays_are_refused(link):
    with pytest.raises(TooLargeError, match=r"Raise range\.step_m"):
        raytrace.solve(link(0.5, 0.5, {"duct_height_m": 60}, km=(5, 500), step_m=10))
