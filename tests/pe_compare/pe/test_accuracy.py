"""Reduced grids. The time allowed is cut, so that small links stand in for those that take hours."""

import numpy as np
import pytest

import ductlab
from pe_compare import methods, pe, total
from pe_compare.pe import accuracy
from pe_compare.pe.gaps import FLOOR_DB
from seapath import Scenario, progress
from seapath.errors import TooLargeError
from seapath.limits import LONGEST_SOLVE_S, shared_by
from seapath.results import notes_of, settings_of
from tests.notes import codes

FULL = {"pe.full_accuracy": True}


def sounding(top_m=1500, noise_m_units=0.5, seed=0):
    height_m = np.arange(0.0, top_m, 10)
    noise = np.random.default_rng(seed).normal(0, noise_m_units, height_m.size) * (height_m > 100)
    return {
        "kind": "table",
        "height_m": height_m.tolist(),
        "m_units": (340 + 0.118 * height_m + noise).tolist(),
    }


def link(air, frequency_ghz=1.0, stop_km=120, **tables):
    return Scenario.from_dict(
        {
            "link": {
                "frequency_ghz": frequency_ghz,
                "tx_height_m": 30,
                "rx_height_m": 20,
                "heights_above": "ground",
            },
            "antenna": {"beamwidth_deg": 8},
            "range": {"stop_km": stop_km, "step_m": 200},
            "atmosphere": air,
            **tables,
        }
    )


def hills(stop_km):
    range_km = np.linspace(10, stop_km, 300)
    height_m = 60 + 50 * np.sin(range_km) + np.random.default_rng(1).normal(0, 2, range_km.size)
    return {
        "kind": "profile",
        "range_km": range_km.tolist(),
        "height_m": height_m.tolist(),
        "ground": "medium",
    }


def moving_layer(stop_km):
    ends = [
        {"range_km": km, "kind": "elevated_duct", "base_height_m": base_m}
        for km, base_m in ((0, 500), (stop_km, 700))
    ]
    return {"kind": "stations", "stations": ends}


def accuracy_note(result):
    (note,) = (each for each in notes_of(result) if each.code == "reduced-accuracy")
    return note


@pytest.fixture
def hurried(monkeypatch):
    monkeypatch.setattr(accuracy, "FIRST_S", 0.02)
    monkeypatch.setattr(accuracy, "ALL_S", 0)


@pytest.mark.parametrize(
    "scenario",
    [
        link(sounding(), 2),
        link(sounding(500), 0.6, 50, terrain=hills(50)),
        link(moving_layer(120), 3),
        link({"kind": "standard"}, 3, 40, terrain=hills(40)),
    ],
    ids=["sounding", "sounding over terrain", "stations", "terrain"],
)
def test_a_reduced_grid_errs_by_no_more_than_it_states(hurried, scenario):
    reduced, full = pe.solve(scenario), pe.solve(scenario.updated(FULL))
    assert "reduced-accuracy" in codes(reduced)
    assert "reduced-accuracy" not in codes(full)
    assert "error_estimate" not in full
    error_db = abs(reduced["path_loss"] - full["path_loss"]).dropna("range")
    assert 0.01 < error_db.quantile(0.9) <= settings_of(reduced)["estimated_error_db"]
    assert (error_db <= reduced["error_estimate"] + 0.05).mean() > 0.9


def test_in_sight_a_reduced_grid_keeps_its_accuracy(hurried):
    scenario = link(sounding(), 2)
    reduced, full = (pe.solve(each)["propagation_factor"] for each in (scenario, scenario.updated(FULL)))
    assert 0 < abs(reduced - full).where(full > -10).max() < 0.05


def test_a_layer_above_both_grids_counts_in_the_error(hurried):
    """Neither grid holds its reflection, so their difference alone would show no error."""
    layer = {"kind": "elevated_duct", "base_height_m": 2500, "thickness_m": 5, "deficit_m_units": 60}
    scenario = link(layer, 1.5, 150).at_range(150)
    reduced, full = pe.solve(scenario), pe.solve(scenario.updated(FULL))
    assert settings_of(reduced)["max_height_m"] < 2500
    assert reduced["below_floor"].item()
    assert 30 < full["propagation_factor"].item() - FLOOR_DB < reduced["error_estimate"].item()
    assert accuracy_note(reduced).severity == "warning"


def test_a_hillside_too_steep_for_both_grids_counts_in_the_error(hurried, monkeypatch, inputs):
    """Neither reflects the beam up the hill, so their difference alone is far less than their error."""
    monkeypatch.setattr(accuracy, "FULL_GRID_ALLOWANCE", 1)
    sites = {"tx_lat_deg": 38.53, "tx_lon_deg": -28.625, "rx_lat_deg": 38.589, "rx_lon_deg": -28.7}
    scenario = Scenario().updated({"sites": sites, "link.frequency_ghz": 3, "link.heights_above": "ground"})
    faial = ductlab.read_elevation(inputs / "dem/N38W029.SRTMGL3.hgt.zip", scenario).value
    scenario = scenario.updated({"terrain": faial, "range.stop_km": 9})
    reduced = pe.solve(scenario)
    true_db = abs(reduced["path_loss"] - pe.solve(scenario.updated(FULL))["path_loss"])
    assert (true_db > reduced["error_estimate"]).mean() < 1 - accuracy.STATED_SHARE
    monkeypatch.setattr(accuracy, "SLOPE_ERROR", 0)
    assert (true_db > pe.solve(scenario)["error_estimate"]).mean() > 0.3


def test_an_error_that_matters_gets_a_finer_grid(hurried, monkeypatch):
    scenario = link({"kind": "standard"}, 3, 40, terrain=hills(40))
    assert accuracy_note(pe.solve(scenario)).severity == "warning"
    monkeypatch.setattr(accuracy, "ALL_S", 10)
    assert "reduced-accuracy" not in codes(pe.solve(scenario))


def test_an_error_that_troposcatter_hides_is_no_warning(hurried, monkeypatch):
    monkeypatch.setattr(accuracy, "FIRST_S", 0.1)
    scenario = link(sounding(4000, noise_m_units=0.002), 2, 200)
    alone = pe.solve(scenario)
    summed = total.solver.from_pe(scenario, alone)
    assert settings_of(alone)["estimated_error_db"] > 1 > settings_of(summed)["estimated_error_db"]
    assert accuracy_note(alone).severity == accuracy_note(summed).severity == "info"


def test_a_link_that_would_take_hours_is_quick_unless_full_accuracy_is_asked_for():
    scenario = link(sounding(10_000, 1), 9.4, 200)
    usual_s = methods.estimate_seconds("pe", scenario)
    assert usual_s < 3
    with shared_by(80):
        assert methods.estimate_seconds("pe", scenario) < usual_s / 3
    assert methods.estimate_seconds("pe", scenario.updated(FULL)) > LONGEST_SOLVE_S
    with pytest.raises(TooLargeError, match="full_accuracy"):
        pe.solve(scenario, refinement=1.1)

    def cancel(fraction):
        if 0 < fraction < 1e-4:  # smaller steps than the pilot's, so the full march has begun
            raise progress.Cancelled

    with progress.listening(cancel), pytest.raises(progress.Cancelled):
        pe.solve(scenario.updated(FULL))
