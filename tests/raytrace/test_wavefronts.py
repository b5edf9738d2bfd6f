"""Many heights and masts, against the tracers of one height and against geometry."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import raytrace
from raytrace.cost import estimate_seconds
from raytrace.frequencies import solve_frequencies
from seapath import InputError, Scenario
from seapath.output import netcdf_bytes
from tests.notes import codes

UNIFORM = {"kind": "table", "height_m": [0, 5000], "m_units": [330, 330]}
CHANGING = {
    "kind": "stations",
    "stations": [{"range_km": 0, "duct_height_m": 8}, {"range_km": 60, "duct_height_m": 14}],
}
HILL = {"kind": "profile", "range_km": [8, 10, 12, 15, 20], "height_m": [0, 30, 5, 80, 0]}


def amplitude(result):
    return 10 ** (result.propagation_factor / 20)


@pytest.mark.parametrize(
    ("tx", "air", "tables"),
    [
        (40, {"duct_height_m": 2}, {}),
        (40, {"kind": "standard"}, {}),
        (20, {"kind": "weather"}, {"sea": {"kind": "water", "wind_speed_m_s": 8}}),
        (25, {"kind": "surface_duct"}, {"km": (5, 120)}),
        (40, CHANGING, {}),
        (40, {}, {"terrain": {"kind": "edges", "range_km": [20], "height_m": [15]}}),
        (10_000, {"kind": "standard"}, {"km": (100, 450)}),
    ],
)
def test_many_heights_equal_each_height_alone_away_from_caustics(link, tx, air, tables):
    scenario, heights_m = link(tx, 35, air, step_m=1700, **tables), [90, 3, 40]
    together = raytrace.solve(scenario, rx_heights_m=heights_m)
    assert together.path_loss.dims == together.near_caustic.dims == ("rx_height", "range")
    for height_m in heights_m:
        alone = raytrace.solve(scenario.updated({"link.rx_height_m": height_m}))
        row = together.sel(rx_height=height_m)
        assert_array_equal(row.ray_count, alone.ray_count)
        plain = ~(row.near_caustic | alone.near_caustic)
        assert plain.mean() > 0.5
        assert_allclose(amplitude(row)[plain], amplitude(alone)[plain], rtol=0.003, atol=0.003)


def test_a_cut_marks_and_bounds_its_caustics(link):
    cut = raytrace.solve(
        link(10, 15, {"duct_height_m": 40}, km=25, ghz=20), rx_heights_m=np.arange(1, 30, 0.01)
    )
    folds = np.flatnonzero(np.abs(np.diff(cut.ray_count[:, 0])) == 2)
    assert folds.size
    assert (cut.near_caustic[folds] | cut.near_caustic[folds + 1].values).all()
    assert cut.propagation_factor.max() < 20
    assert netcdf_bytes(cut)


def test_a_mast_sees_what_straight_lines_see(link):
    scenario = link(60, 4, UNIFORM, km=(5.03, 25), step_m=100, terrain=HILL)
    result = raytrace.solve(scenario.updated({"link.heights_above": "ground"}))
    range_m, x = result.range.values[:, None], np.arange(0, 25_000, 5.0)
    rx_m, ground_m = scenario.terrain.ground_height_m(range_m) + 4, scenario.terrain.ground_height_m(x)
    field = 0
    for row, sign in enumerate((1, -1)):
        rise_m = sign * rx_m - 60
        seen = ((np.abs(60 + rise_m * x / range_m) >= ground_m) | (x > range_m)).all(axis=1)
        assert 0 < seen.mean() < 1
        expected_deg = np.where(seen, np.degrees(np.arctan(rise_m / range_m))[:, 0], np.nan)
        assert_allclose(result.launch_angle[row], expected_deg, atol=1e-5)
        path_m = 1.00033 * np.hypot(range_m, rise_m)[:, 0]
        field = field + sign * seen * np.exp(1j * scenario.link.wavenumber * path_m)
    assert result.label.values.tolist() == ["direct", "reflected"]
    assert_allclose(amplitude(result).fillna(0), np.abs(field), atol=0.002)
    assert "ray-shadow" in codes(result)


def test_masts_equal_the_same_antennas_given_above_the_sea(link):
    coasts = {"kind": "profile", "range_km": [0, 0.1, 19.9, 20], "height_m": [50, 0, 0, 30]}
    above_sea = link(60, 38, {}, km=20, terrain=coasts)
    masts = above_sea.updated({"link.heights_above": "ground", "link.tx_height_m": 10, "link.rx_height_m": 8})
    expected = raytrace.solve(above_sea)
    assert expected.ray_count.item() == 2
    assert_array_equal(raytrace.solve(masts).delay, expected.delay)
    cut = raytrace.solve(masts, rx_heights_m=[8])
    assert cut.path_loss.item() == pytest.approx(expected.path_loss.item(), abs=0.02)
    assert raytrace.trajectories(masts, [0.1]).height[0, 0] == 60


def test_a_mast_has_a_curve_at_each_frequency_and_a_cost(link):
    scenario = link(60, 4, {}, km=(5, 25), terrain=HILL).updated({"link.heights_above": "ground"})
    assert_array_equal(solve_frequencies(scenario, [1, 4.5]).path_loss[1], raytrace.solve(scenario).path_loss)
    assert estimate_seconds(scenario, np.arange(1, 2000)) > 2 * estimate_seconds(scenario) > 0


def test_a_mast_behind_a_wall_gets_no_ray(link):
    wall = {"kind": "profile", "range_km": [1, 2, 10], "height_m": [900, 50, 0]}
    result = raytrace.solve(
        link(40, 5, {}, km=(5, 10), terrain=wall).updated({"link.heights_above": "ground"})
    )
    assert result.sizes["ray"] == 0
    assert result.path_loss.isnull().all()


@pytest.mark.parametrize("heights_m", [[], [[1, 2]], [5, 0.1], [np.nan], "low"])
def test_bad_heights_are_refused(heights_m):
    with pytest.raises(InputError, match="rx_heights_m"):
        raytrace.solve(Scenario(), rx_heights_m=heights_m)
