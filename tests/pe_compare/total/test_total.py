import numpy as np
import pytest

import ductlab
from pe_compare import compare, itu, pe, total
from seapath import Scenario, results
from seapath.errors import TooLargeError
from seapath.notes import warning
from tests.notes import codes

LINK = Scenario.from_toml("""
link = {frequency_ghz = 3, tx_height_m = 30, rx_height_m = 20}
range = {stop_km = 150, step_m = 100}
atmosphere.kind = "standard"
absorption.enabled = true
budget = {tx_gain_dbi = 0, rx_gain_dbi = 0}
""")
ISOTROPIC = LINK.updated({"antenna.pattern": "isotropic"})
ISLAND = {"kind": "profile", "range_km": [20, 22, 24], "height_m": [0, 60, 0]}


@pytest.fixture(scope="module")
def field():
    return pe.solve(LINK)


def test_it_is_the_pe_in_sight_the_scatter_under_the_floor_and_their_powers_between(field):
    result = total.from_pe(LINK, field)
    near = {"range": slice(0, LINK.horizon_m)}
    assert result["path_loss"].sel(near).values == pytest.approx(field["path_loss"].sel(near).values)
    assert np.isnan(result["pe_loss"][-1])
    assert result["path_loss"][-1].item() == pytest.approx(204.68, abs=0.1)
    powers = (10 ** (-result[part].fillna(np.inf) / 10) for part in ("pe_loss", "troposcatter_loss"))
    assert result["path_loss"].values == pytest.approx(-10 * np.log10(sum(powers)).values)
    assert results.notes_of(result) == []


def test_even_beside_a_weak_field_it_joins_without_a_step():
    scenario = LINK.updated({"range": {"start_km": 40, "stop_km": 50, "step_m": 1}})
    weak = results.curve(scenario, "pe", np.full(scenario.range.count, -60.0), {})
    factor = total.from_pe(scenario, weak)["propagation_factor"]
    assert factor[0] == pytest.approx(-60)
    assert factor[-1] > -55
    assert np.abs(factor.diff("range")).max() < 0.01


@pytest.mark.parametrize("terrain", [None, ISLAND])
def test_the_scatter_is_that_of_p452(terrain):
    budget = {"tx_gain_dbi": 40, "rx_gain_dbi": 40}
    changes = {"terrain": terrain, "budget": budget, "range.start_km": 60, "radio_climate.time_percent": 10}
    scenario = ISOTROPIC.updated(changes)
    assert total.scatter_loss_db(scenario) == pytest.approx(
        itu.solve(scenario)["troposcatter_loss"].values, abs=0.01
    )


def test_the_scatter_takes_the_pattern_at_the_horizon_the_gains_and_the_fading():
    far = ISOTROPIC.at_range(150)
    dip_deg = np.degrees(np.sqrt(2 * 30 / (6371e3 * 157 / 112)))

    def extra_db(changes):
        return (total.scatter_loss_db(far.updated(changes)) - total.scatter_loss_db(far)).item()

    half_power = {"pattern": "gaussian", "elevation_deg": 1 - dip_deg}
    assert extra_db({"antenna": half_power}) == pytest.approx(3.01, abs=0.01)
    assert extra_db({"budget": {"tx_gain_dbi": 45, "rx_gain_dbi": 45}}) == pytest.approx(7.15, abs=0.01)
    assert extra_db({"radio_climate.time_percent": 90}) == pytest.approx(8.8, abs=0.1)


def test_of_the_budget_only_the_gains_move_the_scatter_and_they_count_as_shown():
    untouched = LINK.updated({"budget": None}).at_range(150)
    scatter_db = total.scatter_loss_db(untouched)
    assert total.scatter_loss_db(untouched.updated({"budget.sensitivity_dbm": -80})) == scatter_db
    coupling_db = 0.051 * (np.exp(0.055 * 30) - 1)
    assert scatter_db - total.scatter_loss_db(LINK.at_range(150)) == pytest.approx(coupling_db)


def test_toward_a_high_horizon_the_loss_is_physical_or_blank_with_its_reason():
    hill = {"kind": "profile", "range_km": [1, 3, 5], "height_m": [0, 700, 0]}
    scenario = LINK.updated({"terrain": hill, "range": {"start_km": 10, "stop_km": 20, "step_m": 1000}})
    result = total.solve(scenario)
    assert total.scatter_loss_db(scenario).min() > 500  # which the Gaussian beam's tail gives
    assert result["below_floor"].all()
    assert result[["path_loss", "troposcatter_loss"]].to_dataarray().isnull().all()
    assert {"too-weak-to-compute", "beam-off-horizon"} <= set(codes(result))


def test_only_the_floor_is_filled_by_the_scatter(field):
    failed = field.assign(
        propagation_factor=field["propagation_factor"] * np.nan, below_floor=field["below_floor"] & False
    )
    for blank in (failed, results.no_answer(LINK, "pe", warning("method-refused", "Refused."))):
        assert total.from_pe(LINK, blank)["path_loss"].isnull().all()
    result = total.solve(LINK.updated({"terrain": ISLAND, "link.frequency_ghz": 0.5, "range.stop_km": 40}))
    assert np.isnan(result["path_loss"].sel(range=22_000))
    assert "inside-terrain" in codes(result)


@pytest.mark.parametrize("terrain", [None, ISLAND])
def test_many_heights_are_each_height_alone(terrain):
    scenario = LINK.updated({"terrain": terrain, "link.frequency_ghz": 0.5, "range.start_km": 100})
    together = total.from_pe(scenario, pe.solve(scenario, rx_heights_m=[5, 80]))
    alone = total.solve(scenario.updated({"link.rx_height_m": 80}))
    assert together["path_loss"].sel(rx_height=80).values == pytest.approx(alone["path_loss"].values, abs=0.1)


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"radio_climate.time_percent": 1}, "ducting-left-out"),
        ({"radio_climate.time_percent": 99}, "scatter-only-varies"),
        ({"antenna.elevation_deg": 3}, "beam-off-horizon"),
        ({"radio_climate.n0": 210}, "climate-unusual"),
    ],
)
def test_what_it_leaves_out_gets_a_note(changes, code):
    assert code in codes(total.solve(LINK.updated(changes)))


@pytest.mark.parametrize("methods", ["rays,pe", "total", "p452,total"])
def test_the_verdict_tells_of_the_scatter_whether_or_not_it_was_asked_for(field, methods):
    onset_m = total.scatter_onset_m(LINK, field)
    margin_db = total.from_pe(LINK, field)["troposcatter_loss"] - field["path_loss"]
    assert margin_db.sel(range=onset_m) <= 10 < margin_db.sel(range=onset_m - 100)
    said = ductlab.summary(compare(LINK, methods))
    assert f"field at {onset_m / 1000:.3g} km" in said
    assert said.startswith(f"At 150 km the path loss is {total.from_pe(LINK, field)['path_loss'][-1]:.1f} dB")


def test_p452_keeps_its_answer_when_the_pe_is_refused():
    too_fine = LINK.updated({"pe.range_step_m": 0.1, "pe.height_step_m": 0.001})
    with pytest.raises(TooLargeError):
        pe.solve(too_fine)
    result = compare(too_fine, "total,p452")
    assert result["path_loss"].loc["total"].isnull().all()
    assert result["path_loss"].loc["p452"].values == pytest.approx(itu.solve(LINK)["path_loss"].values)
    assert "method-refused" in codes(result)


def test_the_papers_link_hears_nothing_of_scatter():
    assert np.isnan(total.scatter_onset_m(Scenario(), pe.solve(Scenario())))
    assert "scatter" not in ductlab.summary(compare(Scenario()))
