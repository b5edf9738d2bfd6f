import itertools
import math

import numpy as np
import pytest
from pycoare import coare_36

from seapath import Scenario
from seapath.atmosphere.duct_models import DUCT_MODELS, coare
from seapath.atmosphere.ducts import find_ducts
from seapath.atmosphere.profile import STANDARD_GRADIENT
from seapath.atmosphere.refractivity import refractivity, saturation_pressure_hpa
from seapath.atmosphere.weather import Weather, observations, solve_together
from seapath.schema.fields import keys_of

LIMITS = {name: key.limits for name, key in keys_of(Weather).items() if key.limits}


def over_a_warm_sea(air_minus_sea_k):
    return Weather(air_temperature_c=25 + air_minus_sea_k, sea_temperature_c=25, wind_height_m=5)


def layer_of(weather):
    return coare.surface_layer(observations([weather]))


@pytest.mark.parametrize(("air_minus_sea_k", "expected_m"), [(-3, 9.7), (-1, 10.4), (0, 12.1)])
def test_duct_heights_in_unstable_and_neutral_air(air_minus_sea_k, expected_m):
    weather = over_a_warm_sea(air_minus_sea_k)
    assert weather.duct_height_m == pytest.approx(expected_m, abs=0.1)
    assert weather.notes() == ()
    (duct,) = find_ducts(weather.profile())
    assert (duct.kind, duct.top_m) == ("evaporation", weather.duct_height_m)


def test_a_high_duct_in_stable_air_is_flagged():
    weather = over_a_warm_sea(1)
    assert weather.duct_height_m == pytest.approx(54, abs=1)
    assert weather.notes()[0].code == "duct-implausible"


def test_stable_air_with_no_minimum_has_no_duct_height():
    weather = over_a_warm_sea(2)
    assert math.isnan(weather.duct_height_m)
    assert weather.notes()[0].code == "duct-undefined"


def test_calm_warm_air_is_outside_the_theory():
    assert Weather(air_temperature_c=30, wind_speed_m_s=1).doubt.code == "air-too-stable"


def test_air_that_is_damper_than_the_sea_has_no_duct():
    weather = Weather(air_temperature_c=26, relative_humidity_percent=100, wind_speed_m_s=10)
    assert (weather.duct_height_m, weather.doubt) == (0, None)


@pytest.mark.parametrize("air_minus_sea_k", [-8, -1, 0, 1, 2])
def test_the_layers_follow_similarity_and_end_in_standard_air(air_minus_sea_k):
    weather = over_a_warm_sea(air_minus_sea_k)
    profile, heights = weather.profile(), np.geomspace(0.1, 100, 300)
    assert np.ptp(profile.m_units(heights) - layer_of(weather).m_units(heights)) < 0.05
    bases = profile.bases_m[1:]
    assert profile.gradient(bases * (1 - 1e-12)) == pytest.approx(profile.gradient(bases), abs=1e-6)
    assert profile.gradient([200, 5000]) == pytest.approx(STANDARD_GRADIENT)


def test_the_profile_joins_the_air_at_the_sensor_to_saturated_air_on_the_sea():
    layer = layer_of(Weather(air_height_m=6, wind_speed_m_s=3))
    at_sea, at_sensor = layer.m_units(np.array([0.0, 6.0]))
    pressure = 1013.25 - 6 * 0.115  # Air at 24 °C weighs 0.115 hPa per metre.
    air = refractivity(pressure, 24, 0.75 * saturation_pressure_hpa(24, pressure))
    assert at_sensor == pytest.approx(air + 6 * 0.157, abs=0.2)
    sea = refractivity(1013.25, 25, 0.98 * saturation_pressure_hpa(25, 1013.25))
    assert at_sea == pytest.approx(sea, abs=0.5)


@pytest.mark.parametrize("air_minus_sea_k", [-5, 0, 2])
def test_the_wind_at_10_m_is_coares_own(air_minus_sea_k):
    air_c = 25 + air_minus_sea_k
    own = coare_36([5.0], t=air_c, rh=75, ts=25, p=1013.25, zu=5, zt=4, zq=4, zrf=10, jcool=0)
    assert over_a_warm_sea(air_minus_sea_k).wind_10_m_s == pytest.approx(own.velocities.u_rf[0], rel=1e-4)


def test_scales_match_the_authors_own_code(inputs):
    bulk = np.genfromtxt(inputs / "standards" / "test_35_data.txt", names=True)
    matlab = np.genfromtxt(inputs / "standards" / "test_36_output_matlab_072821.txt", names=True)
    for given, expected in zip(bulk, matlab, strict=True):
        weather = Weather(
            air_temperature_c=given["t"],
            sea_temperature_c=given["ts"] - expected["dter"],
            relative_humidity_percent=given["rh"],
            wind_speed_m_s=given["u"],
            pressure_hpa=given["P"],
            wind_height_m=given["zu"],
            air_height_m=given["zt"],
        )
        layer = layer_of(weather)
        assert layer.temperature_scale_k == pytest.approx(expected["tsr"], abs=2e-4)
        assert layer.humidity_scale * 1000 == pytest.approx(expected["qsr"], rel=0.01)
        assert weather.stability_per_m * given["zu"] == pytest.approx(expected["zet"], rel=0.01)


@pytest.mark.parametrize("model", DUCT_MODELS)
def test_every_corner_of_the_limits_has_a_finite_profile_and_wind(model):
    corners = [
        Weather(model=model, **dict(zip(LIMITS, corner, strict=True)))
        for corner in itertools.product(*LIMITS.values())
    ]
    solve_together(corners)
    for corner in corners:
        assert np.isfinite([*corner.profile().base_m_units, corner.stability_per_m]).all()
        assert corner.wind_speed_m_s / 10 <= corner.wind_10_m_s <= 10 * corner.wind_speed_m_s


def test_weather_is_a_kind_of_atmosphere():
    scenario = Scenario.from_toml('[atmosphere]\nkind = "weather"\nwind_speed_m_s = 30')
    assert Scenario.from_toml(scenario.to_toml()) == scenario
    assert scenario.atmosphere.notes()[0].code == "wind-extrapolated"


def test_hours_solved_together_equal_hours_solved_alone(monkeypatch):
    random = np.random.default_rng(5)
    hours = [
        Weather(model=model, **{name: random.uniform(*ends) for name, ends in LIMITS.items()})
        for model in 15 * list(DUCT_MODELS)
    ]
    alone = [DUCT_MODELS[each.model].ducts(observations([each]))[0].profile for each in hours]
    solve_together(hours)
    for model in list(DUCT_MODELS):
        monkeypatch.setitem(DUCT_MODELS, model, None)
    for hour, expected in zip(hours, alone, strict=True):
        assert hour.model_copy().profile().base_m_units == pytest.approx(expected.base_m_units, abs=1e-8)
