"""Each effect against a single solve, a closed form or a Monte Carlo count."""

import io
import math

import numpy as np
import p676
import pytest
import xarray as xr

import ductlab
from ductlab.studies.availability import masts, outages, with_budget
from ductlab.studies.availability.effects import Effects
from ductlab.studies.availability.record_length import RecordLength
from ductlab.studies.availability.tables import percent_text
from ductlab.studies.availability.variation import Variation
from ductlab.studies.execution import running
from ductlab.studies.hourly import similar_hours
from pe_compare import pe, total
from seapath import InputError, Scenario
from seapath.absorption import rain
from seapath.atmosphere.weather import Weather
from seapath.link import Budget
from seapath.output import netcdf_bytes
from seapath.readers.weather import WEATHER_KEYS, read_weather
from seapath.results import notes_of, scenario_of
from tests.notes import codes

LINK = Scenario().updated(
    {"link.frequency_ghz": 9, "link.tx_height_m": 12, "link.rx_height_m": 8, "range.stop_km": 25}
)
ASHORE = LINK.updated({"motion.afloat": "neither"})
#: Without a duct, only troposcatter reaches this far.
FAR = Scenario().updated({"link.frequency_ghz": 1, "range.stop_km": 200})
HOURS = read_weather(
    b"""time,air_temperature_c,sea_temperature_c,relative_humidity_percent,wind_speed_m_s,pressure_hpa,\
rain_mm_h,tide_m
2024-01-31 21:00,8,10,90,4,1010,0,3
2024-01-31 22:00,27,28,70,12,1011,20,1
2024-01-31 23:00,24,25,75,7,1012,0,-1
"""
).value
EXACT_SENSORS = {"humidity_error_percent": 0, "temperature_error_k": 0}


@pytest.fixture(autouse=True)
def in_this_thread(monkeypatch):
    monkeypatch.setattr(running, "START_UP_S", np.inf)
    monkeypatch.setattr(running, "LONGEST_IN_THREAD_S", np.inf)


def air(hour, records=HOURS, **keys):
    return Weather(**{key: records[name].values[hour] for name, key in WEATHER_KEYS.items()} | keys)


def single_db(scenario, hour, changes=(), method=pe, **keys):
    link = scenario.at_range(scenario.range.stop_km).updated(
        {"atmosphere": air(hour, **keys), **dict(changes)}
    )
    return method.solve(link)["path_loss"].item()


def study(scenario, *effects, records=HOURS, **options):
    return ductlab.availability(scenario, records, effects=effects, **EXACT_SENSORS | options)


def bearing(loss_db):
    return Budget(sensitivity_dbm=-130, tx_power_dbm=float(loss_db) - 157)


def repeated(result, hours, start="2024-01-01"):
    """The result's hours in this order, as a longer record."""
    times = np.datetime64(start, "s") + np.arange(len(hours)).astype("timedelta64[h]")
    return result.isel(time=np.asarray(hours)).assign_coords(time=times)


@pytest.fixture(scope="module")
def everything():
    return ductlab.availability(ASHORE, HOURS)


@pytest.fixture(scope="module")
def scatter_alone():
    return {name: study(FAR, name, records=HOURS.isel(time=[0])) for name in ("fading", "scatter-variation")}


def test_with_no_effects_it_is_the_climate_study():
    xr.testing.assert_equal(ductlab.availability(LINK, HOURS, effects=[]), ductlab.climate(LINK, HOURS))


def test_a_dataframe_is_read_like_a_file():
    table = HOURS[list(WEATHER_KEYS)].to_dataframe().rename(columns=WEATHER_KEYS)
    losses_db = [ductlab.climate(LINK, each)["path_loss"].values for each in (table, HOURS)]
    np.testing.assert_allclose(*losses_db)


def test_the_sea_is_as_rough_as_the_wind_at_10_m_makes_it():
    result = study(LINK, "rough-sea", method="pe")
    wind_m_s = result["sea_wind"].values[1]
    # The logarithmic law, for a roughness length of 0.1 to 1 mm.
    assert (
        math.log(10 / 1e-4) / math.log(4 / 1e-4) - 0.01
        < wind_m_s / 12
        < math.log(10 / 1e-3) / math.log(4 / 1e-3)
    )
    rough_db = single_db(LINK, 1, {"sea.wind_speed_m_s": wind_m_s})
    assert result["path_loss"].values[1] == pytest.approx(rough_db, abs=0.05)
    assert abs(rough_db - single_db(LINK, 1, {"sea.wind_speed_m_s": 12})) > 0.2


@pytest.mark.parametrize("own_gases", [{}, {"absorption.water_vapour_g_m3": 3}])
def test_gases_are_those_of_the_hours_air_and_are_counted_once(own_gases):
    link = LINK.updated({"link.frequency_ghz": 22, "range.stop_km": 10})
    result = study(link.updated(own_gases), "gases", method="pe", records=HOURS.isel(time=[1]))
    vapour_hpa = 0.70 * 35.8  # from a table of saturated air, at 27 °C
    gases_db = 10 * p676.specific_attenuation(22, 1011 - vapour_hpa, vapour_hpa, 300.15)
    assert result["gas_loss"].item() == pytest.approx(gases_db, abs=0.02)
    assert result["path_loss"].item() == pytest.approx(single_db(link, 1) + gases_db, abs=0.07)


def test_the_records_rain_falls_in_its_own_hours_on_the_scatter_too():
    link = FAR.updated({"link.frequency_ghz": 8, "range.stop_km": 150})
    records = HOURS.isel(time=[0, 1]).copy(deep=True)
    for name in WEATHER_KEYS:
        records[name][1] = records[name][0]
    dry_db, wet_db = study(link, "rain", records=records)["path_loss"].values
    dry, wet = (single_db(link, 0, {"absorption.rain_mm_h": rate}, total) for rate in (0, 20))
    assert wet - dry > 3
    assert wet_db - dry_db == pytest.approx(wet - dry, abs=0.02)


@pytest.mark.parametrize("percent", [1, 0.1, 0.01, 0.001])
def test_a_yearly_rain_rate_gives_p530s_outage(percent):
    result = study(LINK, "rain", records=HOURS.isel(time=[0]), rain_rate_001_mm_h=50)
    # P.530's law under 10 GHz, with its three constants worked out by hand.
    ratio = 0.11248 * percent ** -(0.58308 + 0.05452 * math.log10(percent))
    fade_db = ratio * rain.loss_db(50, 9, 0, np.array([25.0]))[0]
    changed = with_budget(result, bearing(result["path_loss"].item() + fade_db))
    assert 100 - changed["availability"].item() == pytest.approx(percent, rel=0.002)


@pytest.mark.parametrize(("afloat", "tx_m", "rx_m"), [("neither", 10, 6), ("receiver", 10, 8)])
def test_the_tide_lowers_the_antennas_on_shore(afloat, tx_m, rx_m):
    result = study(LINK.updated({"motion.afloat": afloat}), "tide", method="pe")
    np.testing.assert_allclose(result["tide"], [2, 0, -2])
    expected_db = single_db(LINK, 0, {"link.tx_height_m": tx_m, "link.rx_height_m": rx_m})
    assert result["path_loss"].values[0] == pytest.approx(expected_db, abs=0.05)
    assert result["path_loss_by_height"].sel(rx_height=2).isnull().values[0] == (afloat == "neither")


def test_the_scenarios_tide_sinks_the_land_and_the_mast_on_it():
    def island(height_m):
        return {
            "terrain.kind": "profile",
            "terrain.range_km": [0, 0.2, 0.2],
            "terrain.height_m": [height_m, height_m, 0],
        }

    link = ASHORE.updated({"link.frequency_ghz": 3, "link.heights_above": "ground", **island(10)})
    high_water = link.updated({"motion.tide_m": 3, "motion.tide_phase_deg": 90})
    result = study(high_water, "tide", method="pe", records=HOURS.isel(time=[0]))
    expected_db = single_db(link, 0, island(7) | {"link.rx_height_m": 5})
    assert result["path_loss"].item() == pytest.approx(expected_db, abs=0.1)


def test_an_effect_that_cannot_be_counted_is_told():
    def severities(result):
        return {note.code: note.severity for note in notes_of(result)}

    bare = HOURS[list(WEATHER_KEYS)].isel(time=[0])
    assert severities(study(LINK, "tide", records=HOURS.isel(time=[0])))["no-tide"] == "warning"
    assert severities(study(LINK, "rain", records=bare))["no-rain"] == "warning"
    unasked = ductlab.availability(LINK, bare, **EXACT_SENSORS)
    assert severities(unasked)["no-rain"] == severities(unasked)["no-tide"] == "info"
    assert list(unasked["effect"].values) == ["rough-sea", "gases", "scatter-variation", "fading"]
    loss_db = unasked["path_loss"].item()
    assert "hourly-rain-matters" in codes(with_budget(unasked, bearing(loss_db + 5)))
    assert "hourly-rain-matters" not in codes(with_budget(unasked, bearing(loss_db + 60)))
    assert "option-unused" in codes(study(LINK, "gases", records=bare, rice_k_db=10))


@pytest.mark.parametrize("margin_db", [-3, 0, 10, 25])
def test_scatter_alone_fades_as_rayleigh_about_its_median(scatter_alone, margin_db):
    result = scatter_alone["fading"]
    changed = with_budget(result, bearing(result["path_loss"].item() + margin_db))
    down = 1 - math.exp(-math.log(2) * 10 ** (-margin_db / 10))
    assert 100 - changed["availability"].item() == pytest.approx(100 * down, rel=0.002)


@pytest.mark.parametrize("percent", [1, 30, 50, 90, 99.9])
def test_scatter_varies_as_total_has_it_for_each_share_of_the_year(scatter_alone, percent):
    level_db = total.scatter_loss_db(
        FAR.at_range(200).updated({"radio_climate.time_percent": percent})
    ).item()
    changed = with_budget(scatter_alone["scatter-variation"], bearing(level_db))
    assert changed["availability"].item() == pytest.approx(percent, abs=0.02 * min(percent, 100 - percent))


@pytest.mark.parametrize("rice_k_db", [None, 6])
def test_a_field_with_varying_scatter_is_down_as_often_as_a_monte_carlo_count(rice_k_db):
    link, random, draws = FAR.at_range(200), np.random.default_rng(0), 400_000
    percents = np.linspace(0.25, 99.75, 200)
    levels_db = [
        total.scatter_loss_db(link.updated({"radio_climate.time_percent": p})).item() for p in percents
    ]
    median_db, variation = (
        np.median(levels_db),
        Variation.of(link, Effects(("scatter-variation", "fading"), rice_k_db)),
    )
    fading = 0 if rice_k_db is None else 1 / (1 + 10 ** (rice_k_db / 10))

    def gaussian(mean_power):
        return np.sqrt(mean_power / 2) * (random.normal(size=draws) + 1j * random.normal(size=draws))

    for field_db in median_db + np.array([-12, -7, 0]):
        power, scatter = 10 ** (-field_db / 10), 10 ** (-random.choice(levels_db, draws) / 10)
        field = np.sqrt(power * (1 - fading)) + gaussian(power * fading) + gaussian(scatter / math.log(2))
        counted = np.mean(-20 * np.log10(abs(field)) > median_db - 6)
        losses_db = np.full(3, field_db), np.full(3, median_db)
        assert variation.outage(*losses_db, median_db - 6)[0] == pytest.approx(counted, abs=0.003)
        assert variation.hours_down(*losses_db, median_db - 6) == pytest.approx(3 * counted, abs=0.01)


def test_the_rayleigh_bound_fades_the_whole_field():
    result = study(LINK.updated({"range.stop_km": 15}), "fading", records=HOURS.isel(time=[0]))
    changed = with_budget(result, bearing(result["path_loss"].item() + 10))
    assert changed["availability"] == 100
    assert changed["rayleigh_availability"].item() == pytest.approx(100 * math.exp(-0.1), abs=0.001)


def test_each_cost_is_the_step_between_two_studies(everything):
    budget = bearing(everything["path_loss"].values[1] - 0.3)
    result, names = with_budget(everything, budget), list(everything["effect"].values)
    link = ASHORE.updated({"budget": budget.model_dump()})
    steps = [study(link, *names[:count])["availability"].item() for count in range(len(names) + 1)]
    assert len(names) == 6 and steps[0] - steps[-1] > 30
    np.testing.assert_allclose(result["effect_cost"], -np.diff(steps), atol=0.01)
    assert result["effect_hours_down"].sel(effect="rain") == 1
    assert "Rain caused 1 of" in ductlab.summary(result)


def test_the_bounds_cover_sensors_that_err_either_way():
    result = ductlab.availability(LINK, HOURS.isel(time=[0]), method="pe", effects=["fading"])
    weaker_db, stronger_db = (
        single_db(LINK, 0, relative_humidity_percent=90 + 3 * sign, sea_temperature_c=10 - 0.3 * sign)
        for sign in (1, -1)
    )
    assert weaker_db - 0.3 > result["path_loss"].item() > stronger_db + 0.3
    for limit_db, expected in [
        (weaker_db + 0.1, 3),
        (weaker_db - 0.1, 2),
        (stronger_db + 0.1, 1),
        (stronger_db - 0.1, 0),
    ]:
        changed = with_budget(result, bearing(limit_db))
        figures = [changed[f"availability{name}"].item() for name in ("_upper_bound", "", "_lower_bound")]
        assert figures == [100] * expected + [0] * (3 - expected)


def test_a_year_gives_its_worst_month_outages_causes_and_margins():
    result = study(LINK)
    weak, _, usual = result["path_loss"].values
    hours = np.full(8784, 2)
    hours[[100, 102, 103]] = hours[8100:8144] = 0
    year = repeated(result, hours).copy(deep=True)
    year["status"][101] = "missing"
    year = with_budget(year, bearing((weak + usual) / 2))
    assert (year["outage_count"], year["longest_outage"], year["worst_month"]) == (3, 44, 12)
    assert year["worst_month_availability"].item() == pytest.approx(100 * 700 / 744)
    margins = year["fade_margin"].sel(percent=[99, 99.9, 99.99])
    np.testing.assert_allclose(margins, [0, weak - usual, np.nan], atol=0.02)
    assert "hourly-too-short-for-level" in codes(year) and "hourly-months-missing" not in codes(year)
    told = ductlab.summary(year)
    assert "of the time" in told and "second antenna" in told
    assert (
        "47 of 47 hours down had a duct under" in told and "December" in told and "2024-12-03 12:00" in told
    )


def test_a_budget_for_the_margin_gives_the_availability_with_fading_too(scatter_alone):
    year = with_budget(repeated(scatter_alone["fading"], [0] * 6000), Budget())
    np.testing.assert_allclose(
        year["fade_margin"].sel(percent=[99, 99.9]),
        -10 * np.log10(np.log([0.99, 0.999]) / -math.log(2)),
        atol=0.02,
    )
    enough = with_budget(year, bearing(year["loss_not_exceeded"].sel(percent=99.9)))
    assert 99.9 <= enough["availability"] < 99.901


def test_a_short_or_gappy_or_sparse_record_gets_a_message_and_not_the_figure(everything):
    assert everything["worst_month_availability"].isnull() and everything["fade_margin"].isnull().all()
    assert {"hourly-too-short-for-year", "hourly-too-short-for-level"} <= set(codes(everything))
    answer, *details = ductlab.summary(everything).splitlines()
    assert answer.endswith("of the solved hours.")
    assert not any("second antenna" in line for line in details)

    def told(hours, solved=1.0, step=1):
        times = np.datetime64("2024-01-01T00") + step * np.arange(hours).astype("timedelta64[h]")
        month = times.astype("datetime64[M]").astype(int) % 12 + 1
        return {
            note.code for note in RecordLength(times, np.arange(hours) % 10 < 10 * solved, month).notes((99,))
        }

    assert told(8784) == set()
    assert told(4000) == {"months-missing"}
    assert told(8784, solved=0.4) == {"record-too-gappy", "too-short-for-year"}
    assert told(1464, step=6) == {"too-sparse-for-outages"}


def test_ducts_are_blamed_only_where_they_tell_the_hours_down_from_the_rest():
    duct_m = np.random.default_rng(0).uniform(0, 30, 2000)
    assert outages.ducts_to_blame(duct_m, duct_m < 2) == (0, 2)
    assert outages.ducts_to_blame(duct_m, abs(duct_m - 15) < 2) == (13, 17)
    assert outages.ducts_to_blame(duct_m, duct_m > 25) == (25, math.inf)
    assert outages.ducts_to_blame(duct_m, np.arange(2000) % 10 == 0) is None


def test_a_link_that_ever_fails_is_not_said_to_work_for_100_percent():
    shown = list(map(percent_text, (100, 99.99996, 99.9886, 99.46, 97.43, 0)))
    assert shown == ["100", "over 99.999", "99.989", "99.46", "97.4", "0.0"]


def test_the_search_of_both_masts_finds_what_single_solves_do():
    link, limits = LINK.updated({"link.frequency_ghz": 3}), {"tx_limits_m": "8,9", "rx_limits_m": [4, 5]}
    heights_m = [(tx_m, rx_m) for tx_m in (8, 8.5, 9) for rx_m in (4, 4.5, 5)]
    loss_db = np.array(
        [
            [single_db(link, hour, {"link.tx_height_m": tx_m, "link.rx_height_m": rx_m}) for hour in range(3)]
            for tx_m, rx_m in heights_m
        ]
    )
    budget = bearing(np.sort(loss_db[:, 0])[3:5].mean())
    result = study(link.updated({"budget": budget.model_dump()}), method="pe", **limits)
    expected = 100 * (loss_db <= budget.max_path_loss_db).mean(axis=1)
    assert np.ptp(expected) > 30
    np.testing.assert_allclose(result["availability_by_masts"].values.ravel(), expected)
    assert (result["best_pair_tx_height"], result["best_pair_rx_height"]) == (9, 5)
    assert "the transmitter's highest and the receiver's highest" in ductlab.summary(result)
    curves = {each.label: each.dimension_values(1) for each in ductlab.plot(result, "masts")}
    np.testing.assert_allclose(curves["Transmitter 9 m"], expected[-3:], atol=0.01)
    other = with_budget(result, bearing(150))
    assert "availability_by_masts" not in other and "hourly-search-outdated" in codes(other)


def test_a_search_with_few_solutions_gives_its_best_pair_as_a_study_of_that_pair_does(monkeypatch):
    monkeypatch.setattr(similar_hours, "FIRST_HOURS", 60)
    monkeypatch.setattr(similar_hours, "CHECKED_HOURS", 5)
    monkeypatch.setattr(masts, "_SOLUTIONS_PER_TX_HEIGHT", 1)
    hours = repeated(HOURS[list(WEATHER_KEYS)], [2] * 40)
    hours["relative_humidity"] = "time", np.linspace(50, 98, 40)
    link = LINK.updated({"link.frequency_ghz": 2, "budget": bearing(142).model_dump()})
    found = study(link, records=hours, tx_limits_m=[4, 12], rx_limits_m=[4, 8])
    assert "search-approximate" in codes(found) and 10 < found["availability"] < 90
    assert (found["best_pair_tx_height"], found["best_pair_rx_height"]) == (12, 8)
    assert found["best_pair_availability"].item() == pytest.approx(found["availability"].item())


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ({"effects": ["fog"]}, "fog"),
        ({"effects": 3}, "list of names"),
        ({"tx_limits_m": [80, 20]}, "lowest and its highest"),
        ({"rx_limits_m": 20}, "lowest and its highest"),
        ({"duct_model": "other"}, "navslam"),
    ],
)
def test_a_bad_option_is_named(options, named):
    with pytest.raises(InputError, match=named):
        ductlab.availability(LINK, HOURS, **options)


def test_the_duct_model_is_the_scenarios_unless_another_is_given():
    link = LINK.updated({"atmosphere": Weather(model="paulus-jeske")})
    for options, model in (({}, "paulus-jeske"), ({"duct_model": "navslam"}, "navslam")):
        result = study(link, method="pe", records=HOURS.isel(time=[2]), **options)
        assert result["path_loss"].item() == pytest.approx(single_db(LINK, 2, model=model), abs=0.05)


def test_the_result_survives_netcdf_and_is_a_report(everything, tmp_path):
    saved = xr.load_dataset(io.BytesIO(netcdf_bytes(everything)))
    xr.testing.assert_identical(with_budget(saved, scenario_of(saved).budget), everything)
    ductlab.save_report(saved, tmp_path / "report.html")
    assert "What each effect costs" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_interpolated_hours_match_their_own_solves_and_resume_alike(tmp_path, monkeypatch):
    monkeypatch.setattr(similar_hours, "FIRST_HOURS", 60)
    monkeypatch.setattr(similar_hours, "CHECKED_HOURS", 10)
    hours, random = repeated(HOURS[list(WEATHER_KEYS)], [2] * 130), np.random.default_rng(0)
    for name in ("relative_humidity", "wind_speed"):
        hours[name] = hours[name] * random.uniform(0.8, 1.25, 130)
    link = ASHORE.updated({"link.frequency_ghz": 2, "motion.tide_m": 1})
    quick = ductlab.availability(link, hours, checkpoint=tmp_path)
    full = study(link, *quick["effect"].values, records=hours.isel(time=slice(25)), interpolate=False)
    assert quick["interpolated"][:25].sum() > 10
    assert abs(quick["path_loss"] - full["path_loss"]).max() < 0.4
    assert abs(quick["pe_loss_before"] - full["pe_loss_before"]).max() < 2
    monkeypatch.setattr(pe, "solve", None)
    xr.testing.assert_identical(ductlab.availability(link, hours, checkpoint=tmp_path), quick)
