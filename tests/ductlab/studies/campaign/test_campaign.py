"""Campaigns whose signal comes from an independent march."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy.interpolate import CubicSpline

import ductlab
from benchmarks.reference import campaigns
from ductlab.studies.campaign import noise_floor, scores
from ductlab.studies.campaign.hourly_models import weather_by_hour
from pe_compare import pe
from seapath import InputError, Scenario
from tests.notes import codes

LINK = Scenario().updated({"link.frequency_ghz": 5.8, "link.tx_height_m": 8}).at_range(30)
HEIGHTS_M, HOURS, HIGHEST = (4, 10, 20), 48, {"highest_duct_m": 30}
#: It rises from no duct, and then jumps.
TRUE_M = np.concatenate([np.linspace(0, 14, 30), 24 + np.sin(np.arange(18) / 3)])
MINUTES = np.arange(0, 60 * HOURS, 10)


@cache
def true_db(ghz=5.8):
    """On (sample, height)."""
    ducts_m = np.linspace(0, 26, 40)
    solved_db = campaigns.log_linear_db(LINK.updated({"link.frequency_ghz": ghz}), ducts_m, HEIGHTS_M)
    return CubicSpline(ducts_m, solved_db)(TRUE_M).repeat(6, axis=0)


def noisy(loss_db):
    return np.random.default_rng(0).normal(loss_db, 1)


def errors_m(run, true_m=TRUE_M):
    return np.abs(run["fitted_duct_height"].values - true_m)


def test_three_heights_give_the_duct_and_an_unknown_offset_through_a_jump_and_a_gap(tmp_path):
    log = campaigns.log(MINUTES, noisy(true_db()) + 23, HEIGHTS_M)
    log = log[~log["time"].dt.hour.isin([5, 6])].sample(frac=1, random_state=0)
    log["time"] = log["time"].dt.tz_localize("UTC").dt.tz_convert("Asia/Tokyo")
    run = ductlab.campaign(LINK, log, **HIGHEST)
    gap = np.isin(np.arange(HOURS) % 24, [5, 6])
    assert run["time"][0] == campaigns.START
    assert ((run["status"] == "no data") == gap).all()
    assert (errors_m(run)[~gap] < 1).mean() > 0.95
    assert run["offset"] == pytest.approx(23, abs=0.3)
    held = (run["fitted_duct_height_low"] <= TRUE_M) & (run["fitted_duct_height_high"] >= TRUE_M)
    assert held[~gap].mean() > 0.8

    ductlab.save_result(run, tmp_path / "run.nc")
    assert ductlab.summary(ductlab.open_result(tmp_path / "run.nc")) == ductlab.summary(run)
    ductlab.save_result(run, tmp_path / "run.csv")
    saved_m = pd.read_csv(tmp_path / "run.csv")["fitted_duct_height_m"]
    np.testing.assert_allclose(saved_m, run["fitted_duct_height"], atol=1e-6)


def test_one_height_leaves_hours_undecided_with_the_truth_among_their_candidates():
    run = ductlab.campaign(
        LINK, campaigns.log(MINUTES, noisy(true_db()[:, 2:]), HEIGHTS_M[2:]), offset_db=0, **HIGHEST
    )
    undecided = run["status"].values == "undecided"
    assert undecided.sum() > 10
    assert np.isnan(errors_m(run)[undecided]).all()
    assert errors_m(run)[~undecided].max() < 2
    listed = (run["candidate_low"].values - 0.1 <= TRUE_M[:, None]) & (
        run["candidate_high"].values >= TRUE_M[:, None]
    )
    assert listed[undecided].any(axis=1).all()


def test_two_frequencies_in_a_dataset_of_received_power_with_a_noise_floor():
    link = LINK.updated({"budget.tx_power_dbm": 40, "link.rx_height_m": 10})
    power_dbm = link.budget.lossless_power_dbm - noisy(np.array([true_db(ghz)[:, 1] for ghz in (3.0, 5.8)]))
    floor_dbm = np.quantile(power_dbm, 0.12).round()
    coords = {
        "frequency": ("frequency", [3000, 5800], {"units": "MHz"}),
        "time": campaigns.START + pd.to_timedelta(MINUTES, "min"),
    }
    power = (("frequency", "time"), power_dbm.clip(floor_dbm), {"units": "dBm"})
    run = ductlab.campaign(link, xr.Dataset({"received_power": power}, coords), offset_db=0, **HIGHEST)
    assert run["frequency_ghz"].values.tolist() == [3, 5.8]
    assert run["at_noise_floor"][0].all()
    assert run["status"][0] == "undecided"
    assert run["candidate_low"][0, 0] < 0.1
    assert np.nanmax(errors_m(run)) < 2
    assert (errors_m(run) < 1).mean() > 0.6


def test_a_track_over_a_rough_sea_and_an_island_follows_the_scenario():
    """Only the PE has these, so it makes the signal too. The last range is inside the island."""
    link = LINK.updated(
        {
            "link.frequency_ghz": 3,
            "link.rx_height_m": 10,
            "terrain.kind": "profile",
            "sea.kind": "water",
            "sea.wind_speed_m_s": 12,
        }
        | {
            "range.start_km": 10,
            "range.step_m": 1000,
            "terrain.range_km": [0, 29, 30, 31],
            "terrain.height_m": [0, 0, 15, 0],
        }
    )
    curves = [pe.solve(link.updated({"atmosphere.duct_height_m": duct_m}))["path_loss"] for duct_m in (4, 7)]
    rows = {"loss_db": np.nan_to_num(np.ravel(curves), nan=150), "range_km": np.tile(np.arange(10, 31), 2)}
    times = campaigns.START + pd.to_timedelta(np.r_[0:21, 60:81], "min")
    run = ductlab.campaign(link, pd.DataFrame(rows, times), highest_duct_m=10)
    assert errors_m(run, [4, 7]).max() < 0.3
    assert "samples-left-out" in codes(run)


def test_a_receiver_with_a_wrong_gain_is_noticed_and_widens_the_intervals():
    log = campaigns.log(MINUTES, noisy(true_db() + np.array([0, 2, 0])), HEIGHTS_M)
    run = ductlab.campaign(LINK, log, **HIGHEST)
    assert "receivers-differ" in codes(run)
    missed = (run["fitted_duct_height_low"] > TRUE_M) | (run["fitted_duct_height_high"] < TRUE_M)
    assert missed.mean() < 0.2


def test_a_log_of_another_link_decides_nothing():
    loss_db = true_db() + np.array([25, -20, 0])
    run = ductlab.campaign(LINK, campaigns.log(MINUTES, noisy(loss_db), HEIGHTS_M), offset_db=0, **HIGHEST)
    assert "poor-fit" in codes(run)
    assert run["fitted_duct_height"].isnull().all()


@cache
def from_weather(model):
    weather = campaigns.weather(np.random.default_rng(4), HOURS)
    ducts_m, loss_db = campaigns.from_weather(LINK, weather, model, HEIGHTS_M)
    log = campaigns.log(60 * np.arange(HOURS), np.random.default_rng(0).normal(loss_db, 0.3), HEIGHTS_M)
    return log, weather, ducts_m


@pytest.mark.filterwarnings("error::ductlab.FileWarning")
@pytest.mark.parametrize("model", ["navslam", "paulus-jeske"])
def test_the_model_that_made_a_campaign_is_first_and_its_own_duct_is_found(model, tmp_path):
    log, weather, true_m = from_weather(model)
    log.merge(weather).to_csv(path := tmp_path / "both.csv", index=False)
    run = ductlab.campaign(LINK, path, path if model == "navslam" else None, offset_db=0, **HIGHEST)
    own = run.sel(model=model, condition="all hours")
    assert own["rank"] == 1
    assert run.attrs["best_model"] in (model, "")
    assert run["contender"].sel(model="paulus-jeske") == (model == "paulus-jeske")
    assert (float(own["bias"]), float(own["rms_error"])) == pytest.approx((0, 0.3), abs=0.08)
    assert (errors_m(run, true_m) < 0.5).mean() > 0.9
    assert "clocks-shifted" not in codes(run)
    ductlab.save_report(run, tmp_path / "report.html")
    assert "by stability and by wind" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_shifted_clocks_are_found_and_name_no_best_model():
    log, weather, _ = from_weather("paulus-jeske")
    run = ductlab.campaign(LINK, log, weather, offset_db=0, clock_shift_h=8, highest_duct_m=10)
    assert "clocks-shifted" in codes(run)
    assert "moved by -8 h" in run.attrs["notes"]
    assert "clock shift to +0 h" in run.attrs["notes"]
    assert run.attrs["best_model"] == ""


def test_weather_that_the_signal_follows_at_no_shift_is_not_blamed_on_the_clocks(inputs):
    link = Scenario.from_file(ductlab.EXAMPLES / "campaign.toml")
    log = pd.read_csv(ductlab.EXAMPLES / "campaign-log.csv", comment="#", parse_dates=["time_utc"])
    log["time_utc"] -= pd.DateOffset(years=9)
    run = ductlab.campaign(link, log, inputs / "buoys/42040h2015.txt", highest_duct_m=20)
    assert {"clocks-shifted", "no-model-follows"} & set(codes(run)) == {"no-model-follows"}


def test_a_log_that_is_vertical_over_a_conductor_is_warned_of():
    log = campaigns.log(MINUTES[:12], true_db()[:12], HEIGHTS_M).assign(polarization="vertical")
    assert "vertical-on-conductor" in codes(ductlab.campaign(LINK, log, highest_duct_m=10))


def test_receivers_that_respond_alike_need_the_offset():
    link, heights_m = LINK.updated({"link.frequency_ghz": 2}).at_range(40), (3, 6, 9)
    knots_m, ducts_m = np.linspace(0, 26, 14), np.random.default_rng(0).uniform(2, 25, 200)
    loss_db = CubicSpline(knots_m, campaigns.log_linear_db(link, knots_m, heights_m))(ducts_m)
    log = campaigns.log(60 * np.arange(200), noisy(loss_db), heights_m)
    assert "offset-uncertain" in codes(ductlab.campaign(link, log))
    calibrated = ductlab.campaign(link, log, offset_db=0)
    assert "offset-uncertain" not in codes(calibrated) and (errors_m(calibrated, ducts_m) < 2).mean() > 0.9


def test_weather_of_other_dates_is_refused_with_both_spans():
    log, weather, _ = from_weather("paulus-jeske")
    spans = "2024-06-01 00:00 to 2024-06-02 23:00, and the weather from 2024-06-11 00:00 to 2024-06-12 23:00"
    with pytest.raises(InputError, match=spans):
        ductlab.campaign(LINK, log, weather.assign(time=weather["time"] + pd.Timedelta(days=10)))


def test_a_fit_at_one_range_points_to_the_campaign(tmp_path):
    (tmp_path / "fixed.csv").write_text("range_km,loss_db\n" + "35,150\n" * 20)
    with pytest.raises(InputError, match=r"at 1 range\. .* ductlab campaign"):
        ductlab.fit(LINK, tmp_path / "fixed.csv")
    with pytest.raises(InputError) as refusal:
        ductlab.fit(LINK, ductlab.EXAMPLES / "campaign-log.csv")
    assert str(refusal.value).count("a log for the campaign study") == 1


def test_weather_is_interpolated_to_the_samples_but_not_across_a_long_gap():
    def at(*minutes):
        return np.datetime64("2024-06-01T00:00") + np.array(minutes, "timedelta64[m]")

    names = "air_temperature", "sea_temperature", "relative_humidity", "wind_speed", "pressure"
    records = xr.Dataset({name: ("time", [10.0, 16, 30]) for name in names}, {"time": at(0, 180, 900)})
    times = at(60, 90, 200, 400, 880)
    found = weather_by_hour([records], times, np.unique(times.astype("datetime64[h]")))
    np.testing.assert_allclose(found[:, 0], [12.5, 16, np.nan, 30])


def test_a_noise_floor_is_told_from_a_steady_signal():
    random, receiver = np.random.default_rng(0), np.arange(3000) % 2
    signal_dbm = np.linspace(-125, -70, 3000) + 5 * receiver

    def at_floor(readings_dbm, stated=None, sensitivity=np.nan):
        return noise_floor.at_floor(readings_dbm, receiver, stated, sensitivity)

    np.testing.assert_array_equal(at_floor(signal_dbm.clip(-100)), signal_dbm <= -100)
    with_noise_dbm = random.normal(10 * np.log10(10 ** (signal_dbm / 10) + 1e-10), 1)
    for found in (at_floor(with_noise_dbm), at_floor(with_noise_dbm, np.full(3000, -100))):
        assert found[signal_dbm < -100].mean() > 0.99
        assert not found[signal_dbm > -88].any()
    two_ducts_dbm = random.normal(np.repeat([-95, -70], 1500) + 5 * receiver, 1).round()
    assert not at_floor(two_ducts_dbm).any()
    assert not at_floor(random.normal(signal_dbm, 1), sensitivity=-90).any()


@pytest.mark.parametrize("memory_h", [0.01, 12])
def test_an_interval_holds_the_mean_of_correlated_hours_nine_times_in_ten(memory_h):
    random = np.random.default_rng(0)
    found = [scores.mean_with_margin(campaigns.wandering(random, 500, memory_h)[:, None]) for _ in range(500)]
    assert np.mean([abs(mean) < margin for mean, margin in found]) == pytest.approx(0.9, abs=0.04)
