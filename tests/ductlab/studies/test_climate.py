import io

import numpy as np
import pytest
import xarray as xr

from ductlab.studies.climate import climate, estimate_seconds, with_budget
from ductlab.studies.execution import running
from ductlab.studies.hourly import similar_hours
from pe_compare import pe, total
from pe_compare.pe.gaps import DIVERGED
from seapath import InputError, Scenario
from seapath.atmosphere.weather import Weather
from seapath.link import Budget
from seapath.output import netcdf_bytes
from seapath.readers.weather import read_weather
from seapath.results import note_attributes, notes_of, scenario_of
from tests.notes import codes

#: A low duct, a high one, no humidity, a gap, stable air, a hurricane, and a middling duct with no pressure.
RECORDS = read_weather(
    b"""time,air_temperature_c,sea_temperature_c,relative_humidity_percent,wind_speed_m_s,pressure_hpa
2024-01-31 21:00,8,10,90,4,1010
2024-01-31 22:00,27,28,60,8,1011
2024-01-31 23:00,27,28,,8,1012
2024-02-01 01:00,27,25,75,5,1013
2024-02-01 02:00,27,28,75,55,1014
2024-02-01 03:00,24,25,75,5,
"""
).value


@pytest.fixture(scope="module")
def result():
    return climate(Scenario(), [RECORDS], wind_height_m=5)


def bearing(loss_db):
    return Budget(sensitivity_dbm=Budget().lossless_power_dbm - loss_db)


def test_every_hour_is_accounted_for(result):
    assert list(result["status"].values) == ["solved"] * 2 + ["missing"] * 2 + ["flagged"] * 2 + ["solved"]
    for name in ("duct_height", "path_loss"):
        np.testing.assert_array_equal(result[name].notnull(), result["status"] == "solved")
    notes = {note.code: note for note in notes_of(result)}
    assert "3 solved, 2 missing, 2 flagged, 0 failed" in notes["hour-counts"]
    assert notes["hours-unsolved"].severity == "warning"
    assert {"hour-flagged", "hour-outside-limits", "standard-pressure"} <= notes.keys()


def test_the_default_budget_is_warned_of_until_one_is_set(result):
    own = with_budget(result, bearing(150))
    assert "hourly-needs-budget" in codes(result)
    assert "hourly-needs-budget" not in codes(own)
    assert "hourly-needs-budget" in codes(with_budget(own, scenario_of(result).budget))


def test_availability_and_its_bounds_follow_the_budget(result):
    low_duct_db, *others_db = result["path_loss"].dropna("time").values
    assert low_duct_db > max(others_db) + 1
    budget = bearing(float(low_duct_db) - 0.5)
    changed = with_budget(result, budget)
    assert changed["availability"].item() == pytest.approx(100 * 2 / 3)
    assert changed["availability_lower_bound"].item() == pytest.approx(100 * 2 / 7)
    assert changed["availability_upper_bound"].item() == pytest.approx(100 * 6 / 7)
    assert changed["monthly_availability"].to_series().to_dict() == {1: 50, 2: 100}
    assert changed["availability_by_height"].sel(rx_height=35) == changed["availability"]
    assert scenario_of(changed).budget == budget
    xr.testing.assert_identical(changed, climate(Scenario(budget=budget), [RECORDS], wind_height_m=5))


def test_a_long_link_lives_on_scatter_that_follows_the_budgets_gains():
    far, hours = Scenario().updated({"range.stop_km": 400}), [RECORDS.isel(time=[0])]
    dishes = Budget(tx_gain_dbi=45, rx_gain_dbi=45, tx_power_dbm=70)
    result = with_budget(climate(far, hours), dishes)
    xr.testing.assert_identical(result, climate(far.updated({"budget": dishes.model_dump()}), hours))
    air = Weather(air_temperature_c=8, sea_temperature_c=10, relative_humidity_percent=90, wind_speed_m_s=4)
    single = total.solve(Scenario(atmosphere=air, budget=dishes).at_range(400))
    assert result["path_loss"].item() == pytest.approx(single["path_loss"].item(), abs=0.01)
    assert result["availability"] == 100
    assert "hourly-scatter-constant" in codes(result) and "no-field-is-down" not in codes(result)

    alone = with_budget(climate(far, hours, method="pe"), dishes)
    assert alone["availability"] == 0
    assert any(note.code == "left-out" and "troposcatter," in note for note in notes_of(alone))
    with pytest.raises(InputError, match="one of total, pe"):
        estimate_seconds(far, hours, method="rays")


def test_the_best_height_is_the_most_available_and_then_the_least_lossy(result):
    worst_db = result["path_loss_by_height"].max("time")
    just_enough = with_budget(result, bearing(worst_db.min().item() + 1e-4))
    assert just_enough["best_rx_height"] == worst_db.idxmin()
    ample = with_budget(result, bearing(230))
    assert ample["best_rx_height"] == result["path_loss_by_height"].mean("time").idxmin()


def test_the_result_survives_netcdf(result):
    saved = xr.load_dataset(io.BytesIO(netcdf_bytes(result)))
    xr.testing.assert_identical(saved, result)
    assert with_budget(saved, bearing(100))["availability"] == 0


def test_failed_hours_are_recorded_and_a_checkpoint_needs_no_solver(result, tmp_path, monkeypatch):
    climate(Scenario(), [RECORDS], wind_height_m=5, checkpoint=tmp_path)
    monkeypatch.setattr(pe, "solve", None)
    xr.testing.assert_identical(climate(Scenario(), [RECORDS], wind_height_m=5, checkpoint=tmp_path), result)

    other = climate(Scenario(), [RECORDS], wind_height_m=6, checkpoint=tmp_path)
    assert np.count_nonzero(other["status"] == "failed") == 3
    assert other["availability"].isnull() and other["best_rx_height"].isnull()
    assert (other["availability_lower_bound"], other["availability_upper_bound"]) == (0, 100)
    assert "hours-unsolved" in codes(other)


def test_a_link_with_no_field_is_down_and_has_no_best_height():
    buried = {"terrain.kind": "profile", "terrain.range_km": [5, 5, 7], "terrain.height_m": [0, 90, 90]}
    result = climate(Scenario().updated(buried | {"range.stop_km": 6}), [RECORDS.isel(time=[0])])
    assert result["availability"] == 0
    assert result["best_rx_height"].isnull()
    assert "no-field-is-down" in codes(result)


def test_a_bad_sensor_height_is_refused_before_any_work():
    with pytest.raises(InputError, match="air_height_m must be a number from 1 to 60 m"):
        estimate_seconds(Scenario(), [RECORDS], air_height_m=0)


def test_a_link_that_the_pe_would_refuse_in_every_hour_is_refused_at_once():
    with pytest.raises(InputError, match="Each hour would take"):
        climate(Scenario().updated({"pe.range_step_m": 0.1, "pe.height_step_m": 0.001}), [RECORDS])


def test_a_sample_of_a_real_year_has_the_gulfs_usual_duct(inputs):
    year = read_weather((inputs / "buoys" / "42040h2015.txt").read_bytes()).value
    sample = climate(Scenario(), [year.isel(time=slice(None, None, 73))])
    assert sample["duct_height"].median().item() == pytest.approx(11, abs=0.7)
    assert list(sample["month"].values) == list(range(1, 13))


def test_an_hour_whose_march_diverges_is_failed_and_not_down(monkeypatch):
    solve = pe.solve

    def diverge(scenario, **options):
        return (solve(scenario, **options) * np.nan).assign_attrs(note_attributes([DIVERGED]))

    monkeypatch.setattr(pe, "solve", diverge)
    result = climate(Scenario(), [RECORDS.isel(time=[0])])
    assert list(result["status"].values) == ["failed"]
    assert np.isnan(result["availability"])


def test_interpolated_hours_match_their_own_solves_and_resume_alike(tmp_path, monkeypatch):
    monkeypatch.setattr(similar_hours, "FIRST_HOURS", 60)
    monkeypatch.setattr(similar_hours, "CHECKED_HOURS", 10)
    monkeypatch.setattr(running, "START_UP_S", np.inf)
    random, count = np.random.default_rng(0), 150
    hours = RECORDS.isel(time=[1] * count).assign_coords(time=np.arange(count).astype("datetime64[h]"))
    for name in ("relative_humidity", "wind_speed"):
        hours[name] = hours[name] * random.uniform(0.8, 1.4, count)
    link = Scenario().updated({"link.frequency_ghz": 1.5})
    quick = climate(link, [hours], checkpoint=tmp_path)
    full = climate(link, [hours], interpolate=False, checkpoint=tmp_path)
    assert quick["interpolated"].sum() > 50 and not full["interpolated"].any()
    assert abs(quick["path_loss_by_height"] - full["path_loss_by_height"]).max() < 0.1
    assert "hours-interpolated" in codes(quick)
    xr.testing.assert_identical(climate(link, [hours], checkpoint=tmp_path), quick)
