"""Long, noisy tables of M and of terrain."""

import numpy as np
from numpy.testing import assert_allclose

import raytrace
from raytrace.geometry.blocking import blocked_m
from raytrace.launching import launcher
from raytrace.layered import sampling
from seapath.results import notes_of

HEIGHT_M = np.arange(0, 1000, 2.0)


def noisy(from_m=0, deviation=0.7):
    noise = np.random.default_rng(3).normal(0, deviation, HEIGHT_M.size) * (from_m <= HEIGHT_M)
    return {"kind": "table", "height_m": list(HEIGHT_M), "m_units": list(340 + 0.118 * HEIGHT_M + noise)}


def warnings_of(scenario):
    return [note for note in notes_of(raytrace.solve(scenario)) if note.code == "fine-structure"]


def test_wiggles_are_noted_and_the_suggested_smoothing_recovers_the_smooth_air(link):
    scenario = link(40, 35, noisy(), km=(5, 30), step_m=500)
    (note,) = warnings_of(scenario)
    smoothed = scenario.updated({"atmosphere.smoothing_m": float(note.split()[-1].rstrip("."))})
    assert not warnings_of(smoothed)
    clean = raytrace.solve(link(40, 35, {"kind": "standard"}, km=(5, 30), step_m=500)).path_loss
    before, after = (abs(raytrace.solve(each).path_loss - clean).median() for each in (scenario, smoothed))
    assert after < before / 2


def test_wiggles_that_are_faint_or_out_of_reach_are_not_noted(link):
    for air in (noisy(deviation=0.003), noisy(from_m=300), {"kind": "table"}):
        assert not warnings_of(link(40, 35, air, step_m=5000))


def test_interpolating_far_layers_changes_no_ray(link, monkeypatch):
    scenario = link(900, 600, noisy(deviation=0.1), km=(20, 200), step_m=5000)
    grouped = raytrace.solve(scenario)
    monkeypatch.setattr(sampling, "_FAR", np.inf)
    direct = raytrace.solve(scenario)
    assert not np.array_equal(grouped.optical_excess, direct.optical_excess, equal_nan=True)
    assert_allclose(grouped.optical_excess, direct.optical_excess, atol=1e-8, rtol=0)
    assert_allclose(grouped.spreading, direct.spreading, atol=1e-4)


def test_a_long_terrain_stops_rays_where_a_look_at_every_point_does(link):
    range_km = np.linspace(10, 100, 20_000)
    ground_m = 1 + np.abs(np.cumsum(np.random.default_rng(2).normal(0, 1, range_km.size)))
    terrain = {"kind": "profile", "range_km": list(range_km), "height_m": list(ground_m)}
    scenario = link(150, 35, {"kind": "surface_duct"}, km=100, terrain=terrain)
    paths = launcher(scenario, 100_000, 5000)(np.radians(np.linspace(-0.5, 0.1, 40)))
    under = paths.height_at(np.arange(40)[:, None], 1000 * range_km) < ground_m
    assert 0.3 < under.any(axis=1).mean() < 1
    expected_m = np.where(under.any(axis=1), 1000 * range_km[under.argmax(axis=1)], np.inf)
    assert_allclose(blocked_m(paths, scenario.terrain), expected_m, atol=4.51)
