"""The Dataset and the coherent sum, against closed forms and wave solutions."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import raytrace
from ductlab.validation import closed_forms
from pe_compare import modes, references
from raytrace import cost, table
from raytrace.frequencies import solve_frequencies
from seapath import Scenario, progress
from seapath.output import netcdf_bytes
from seapath.results import notes_of
from tests.notes import codes

STRONG_DUCT = {"kind": "surface_duct"}


def median_difference_db(factor_db, other_db):
    return np.median(np.abs(np.asarray(factor_db) - np.asarray(other_db)))


def sum_db(result, phase):
    return 20 * np.log10(np.abs((10 ** (result.bounded_spreading / 20) * np.exp(1j * phase)).sum("ray")))


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"link.polarization": "vertical", "sea.kind": "water", "sea.wind_speed_m_s": 10},
        {"antenna.pattern": "gaussian", "antenna.beamwidth_deg": 1, "antenna.elevation_deg": 0.3},
    ],
)
def test_a_flat_earth_gives_two_rays(changes):
    scenario = closed_forms.flat_earth().updated(changes)
    assert_allclose(
        raytrace.solve(scenario).propagation_factor, closed_forms.two_rays_db(scenario), atol=0.01
    )


@pytest.mark.parametrize("name", [name for name in references.names() if name.startswith("paper")])
def test_rays_agree_with_waves_to_30_km_in_the_papers_cases(name):
    rays = raytrace.solve(references.scenario(name)).propagation_factor.sel(range=slice(0, 30_000))
    assert median_difference_db(rays, references.table(name)["propagation_factor_db"][: rays.size]) < 0.5


@pytest.mark.parametrize(
    ("ghz", "duct_m", "excess_loss_db"),
    [(1.5, 2, 31.2), (1.5, 10, 8.6), (1.5, 20, -0.1), (4.5, 2, 25.0), (4.5, 10, 1.2), (4.5, 20, 5.9)],
)
def test_the_converged_loss_at_60_km(link, ghz, duct_m, excess_loss_db):
    result = raytrace.solve(link(40, 35, {"duct_height_m": duct_m}, km=60, ghz=ghz))
    assert -result.propagation_factor.item() == pytest.approx(excess_loss_db, abs=0.06)


def test_only_the_right_sign_of_the_caustic_phase_matches_the_modes(link):
    scenario = link(60, 90, STRONG_DUCT, km=(50, 120), ghz=20)
    rays, wave_db = raytrace.solve(scenario), modes.solve(scenario).propagation_factor
    assert_allclose(sum_db(rays, rays.phase), rays.propagation_factor, atol=1e-9)
    assert median_difference_db(rays.propagation_factor, wave_db) < 1.5
    assert median_difference_db(sum_db(rays, rays.phase + np.pi * rays.caustics), wave_db) > 3


def test_only_the_right_sign_of_the_fresnel_phase_matches_the_modes(link):
    scenario = link(80, 60, STRONG_DUCT, km=(2, 6), step_m=20, ghz=0.4, sea={"kind": "water"})
    scenario = scenario.updated({"link.polarization": "vertical"})
    rays, wave_db = raytrace.solve(scenario), modes.solve(scenario).propagation_factor
    fresnel = np.angle(scenario.surface.reflection(np.sin(np.radians(rays.grazing_angle.fillna(0).values))))
    assert median_difference_db(rays.propagation_factor, wave_db) < 0.1
    assert median_difference_db(sum_db(rays, rays.phase - 2 * fresnel * rays.bounces), wave_db) > 1


@pytest.mark.parametrize(("tx", "rx"), [(10, 15), (12, 12)], ids=["folds", "cusps"])
def test_caustics_are_marked_and_bounded_near_the_wave_solution(link, tx, rx):
    scenario = link(tx, rx, {"duct_height_m": 40}, km=(10, 40), step_m=10, ghz=20)
    rays, wave_db = raytrace.solve(scenario), modes.solve(scenario).propagation_factor
    focused = (rays.spreading > 15).any("ray")
    assert focused.any()
    assert rays.near_caustic[focused].all()
    assert np.abs(rays.propagation_factor - wave_db)[focused].max() < 5
    assert_array_equal(rays.near_caustic, (rays.bounded_spreading < rays.spreading).any("ray"))


def test_the_false_caustics_of_a_faintly_kinked_table_add_up_to_one_ray(link):
    height = np.arange(0, 101, 10.0)
    air = {"kind": "table", "height_m": list(height), "m_units": list(330 + 0.118 * height)}
    smooth = raytrace.solve(link(80, 80, air, km=(20, 60), step_m=2))
    air["m_units"] = list(air["m_units"] + 0.03 * (-1.0) ** np.arange(height.size))
    kinked = raytrace.solve(link(80, 80, air, km=(20, 60), step_m=2))
    tripled = kinked.ray_count == 4
    assert kinked.spreading.max() > 10
    assert np.abs(kinked.propagation_factor - smooth.propagation_factor)[tripled].max() < 2


def test_the_papers_link_has_two_continuous_rays():
    result = raytrace.solve(Scenario())
    assert result.label.values.tolist() == ["direct", "reflected"]
    assert result.spreading.notnull().all()
    assert not result.near_caustic.any()
    assert not notes_of(result)
    assert_allclose(result.delay * 0.299792458, result.optical_path)
    assert all("units" in each.attrs for each in result.data_vars.values())
    assert netcdf_bytes(result)


def test_past_the_horizon_of_standard_air_the_receiver_is_in_shadow(link):
    result = raytrace.solve(link(40, 35, {"kind": "standard"}))
    horizon_m = sum(np.sqrt(2 * height * 1.00034 / 0.118e-6) for height in (40, 35))
    assert_array_equal(np.isnan(result.path_loss), result.range > horizon_m)
    assert codes(result) == ["ray-shadow"]
    assert "50.5 to 60 km" in notes_of(result)[0]


def test_a_single_range_equals_that_range_of_a_curve(link):
    curve, single = (raytrace.solve(link(6, 8, {"duct_height_m": 15}, km=km)) for km in ((5, 90), 26))
    assert single.sizes["ray"] == curve.ray_count.sel(range=26_000)
    assert single.path_loss.item() == pytest.approx(curve.path_loss.sel(range=26_000).item(), abs=1e-4)


def test_rays_that_are_not_listed_are_still_summed(link, monkeypatch):
    scenario = link(3, 4, {"duct_height_m": 30})
    whole = raytrace.solve(scenario)
    monkeypatch.setattr(table, "MAX_LISTED", 5 * scenario.range.count)
    cut = raytrace.solve(scenario)
    assert_array_equal(whole.ray_count, whole.phase.count("ray"))
    assert_array_equal(cut.path_loss, whole.path_loss)
    assert_array_equal(cut.phase, whole.phase[:5])
    assert "rays-not-listed" in codes(cut)


@pytest.mark.parametrize("terrain", [{}, {"kind": "edges", "range_km": [20], "height_m": [3]}])
def test_one_trace_serves_every_frequency(link, terrain):
    sea = {"kind": "water", "wind_speed_m_s": 8}
    scenario = link(
        6, 8, {"duct_height_m": 15}, km=(5, 30), sea=sea, terrain=terrain, absorption={"enabled": True}
    )
    both = solve_frequencies(scenario, [3, 22])
    single = raytrace.solve(scenario.updated({"link.frequency_ghz": 22}))
    assert_allclose(both.path_loss.sel(frequency=22), single.path_loss, atol=1e-9)


def test_a_solve_can_be_cancelled():
    def cancel(_):
        raise progress.Cancelled

    with progress.listening(cancel), pytest.raises(progress.Cancelled):
        raytrace.solve(Scenario())


def test_the_cost_tells_a_heavy_scenario_from_a_light_one(link):
    assert cost.estimate_seconds(Scenario()) < 0.1
    assert cost.estimate_seconds(link(0.5, 0.5, {"duct_height_m": 60}, km=(5, 500))) > 2
