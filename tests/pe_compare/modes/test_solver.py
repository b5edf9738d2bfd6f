from dataclasses import replace

import numpy as np
import pytest
import xarray as xr

from pe_compare import references
from pe_compare.modes import cost, plan, solve
from seapath import Scenario, progress
from seapath.errors import TooLargeError
from seapath.output import netcdf_bytes
from seapath.results import notes_of
from tests.notes import codes

CASES = [name for name in references.names() if not references.scenario(name).varies_with_range]
#: The references are settled to 0.001 dB and rounded to 0.001 dB.
REFERENCE_ERROR_DB = 0.0015


def against_reference(name):
    """The actual and the estimated error, away from nulls."""
    table, result = references.table(name), solve(references.scenario(name))
    counted = references.away_from_nulls(table["range_m"], table["propagation_factor_db"])
    actual = np.abs(result.propagation_factor.values - table["propagation_factor_db"])
    return actual[counted], result.error_estimate.values[counted], result


@pytest.mark.parametrize("name", CASES)
def test_matches_the_reference_within_its_own_estimate(name):
    actual, estimated, result = against_reference(name)
    assert actual.max() < 0.02
    assert np.all(actual < estimated + REFERENCE_ERROR_DB)
    assert notes_of(result) == []


def test_a_spoilt_mesh_shows_in_the_estimate_and_the_notes(monkeypatch):
    monkeypatch.setattr(plan, "FINE", replace(plan.FINE, step=6.0))
    monkeypatch.setattr(plan, "COARSE", replace(plan.COARSE, step=8.5))
    actual, estimated, result = against_reference("trapped-10ghz")
    assert 0.01 < np.nanmax(actual) < np.nanmax(estimated)
    assert "weak-field-error" in codes(result)


def test_swapping_isotropic_antennas_changes_nothing():
    scenario = references.scenario("surface-duct-3ghz").updated({"antenna.pattern": "isotropic"})
    forth, back = (
        solve(scenario.updated({"link.tx_height_m": tx, "link.rx_height_m": rx, "range.start_km": 40}))
        for tx, rx in ((12, 170), (170, 12))
    )
    np.testing.assert_allclose(forth.propagation_factor, back.propagation_factor, atol=0.005)


def test_one_range_equals_the_same_range_of_a_curve():
    alone = solve(Scenario().updated({"range.start_km": 42, "range.stop_km": 42}))
    in_curve = solve(Scenario()).path_loss.sel(range=42_000)
    assert float(alone.path_loss[0]) == pytest.approx(float(in_curve), abs=1e-3)


def test_ranges_in_the_near_field_have_no_value_and_a_reason():
    near = {"link.frequency_ghz": 0.1, "antenna.pattern": "isotropic", "range.start_km": 0.01}
    result = solve(Scenario().updated({**near, "range.stop_km": 1}))
    assert np.isnan(result.path_loss[0])
    assert np.isfinite(result.path_loss.sel(range=slice(300, None))).all()
    assert "too-steep" in codes(result)


def test_a_receiver_far_outside_the_beam_has_no_value_and_a_reason():
    result = solve(Scenario().updated({"link.rx_height_m": 400, "range.start_km": 1, "range.stop_km": 1.2}))
    assert np.isnan(result.path_loss).all()
    assert "too-weak" in codes(result)


def test_does_not_apply_over_terrain():
    scenario = Scenario.from_dict({"terrain": {"kind": "edges", "range_km": [20], "height_m": [50]}})
    result = solve(scenario)
    assert np.isnan(result.path_loss).all()
    assert codes(result) == ["not-applicable"]
    assert cost.estimate_seconds(scenario) == 0


def test_does_not_apply_to_antennas_among_the_waves():
    result = solve(
        Scenario().updated({"link.tx_height_m": 2, "link.rx_height_m": 3, "sea.wind_speed_m_s": 25})
    )
    assert np.isnan(result.path_loss).all()
    assert codes(result) == ["not-applicable"]


def test_refuses_work_past_its_limit():
    link = {"frequency_ghz": 40, "tx_height_m": 3000, "rx_height_m": 3000}
    with pytest.raises(TooLargeError, match="reduce the frequency"):
        solve(Scenario.from_dict({"link": link, "antenna": {"pattern": "isotropic"}}))


def test_progress_only_rises():
    fractions = []
    with progress.listening(fractions.append):
        solve(Scenario())
    assert fractions == sorted(fractions)
    assert 0.8 < fractions[-1] <= 1


def test_survives_netcdf(tmp_path):
    result, path = solve(Scenario()), tmp_path / "modes.nc"
    path.write_bytes(netcdf_bytes(result))
    xr.testing.assert_identical(xr.load_dataset(path, engine="h5netcdf"), result)


@pytest.mark.parametrize("name", ["paper-4.5ghz-10m", "vertical-sea-400mhz", "surface-duct-3ghz"])
def test_many_heights_equal_the_reference_and_each_height_alone(name):
    scenario = references.scenario(name).updated({"range.start_km": 30, "range.stop_km": 50})
    rx_m, tx_m = scenario.link.rx_height_m, scenario.link.tx_height_m
    result = solve(scenario, rx_heights_m=[150, rx_m, 1, tx_m, rx_m])
    table = references.table(name)
    expected_db = table["propagation_factor_db"][np.isin(table["range_m"], result.range)]
    assert (
        references.largest_difference_db(
            result.range.values, expected_db, result.propagation_factor[1].values
        )
        < 0.02
    )
    for row in (0, 2, 3):
        alone = solve(scenario.updated({"link.rx_height_m": float(result.rx_height[row])}))
        np.testing.assert_allclose(result.path_loss[row], alone.path_loss, atol=0.02)


def test_many_heights_over_terrain_are_blank_with_the_reason():
    edge = {"kind": "edges", "range_km": [9], "height_m": [20]}
    result = solve(Scenario().updated({"terrain": edge}), rx_heights_m=[5, 10])
    assert result.path_loss.sizes["rx_height"] == 2
    assert result.path_loss.isnull().all()
    assert codes(result) == ["not-applicable"]
