import numpy as np
import pytest
from scipy.integrate import quad

from seapath import InputError, Scenario
from seapath.atmosphere.duct_models import DUCT_MODELS, navslam
from seapath.atmosphere.evaporation import Evaporation
from seapath.atmosphere.refractivity import refractivity, saturation_pressure_hpa
from seapath.atmosphere.weather import Weather, observations, solve_together

KNOT_M_S = 0.514444


def on_a_ship(air_c, sea_c, humidity_percent, knots):
    return Weather(
        model="paulus-jeske",
        air_temperature_c=air_c,
        sea_temperature_c=sea_c,
        relative_humidity_percent=humidity_percent,
        wind_speed_m_s=knots * KNOT_M_S,
        wind_height_m=6,
        air_height_m=6,
    )


@pytest.mark.parametrize(
    ("reading", "published_m"),
    [
        ((0, 15, 10, 1), 3.9),
        ((0, 16, 75, 20), 13.0),
        ((15, 15, 10, 20), 37.0),
        ((15, 16, 75, 20), 14.6),
        ((15, 16, 100, 20), 2.6),
        ((30, 15, 75, 1), 3.6),
    ],
)
def test_paulus_jeske_meets_the_published_cases(reading, published_m):
    weather, heights_m = on_a_ship(*reading), np.linspace(0, 100)
    assert weather.duct_height_m == pytest.approx(published_m, abs=0.1)
    log_linear = Evaporation(duct_height_m=weather.duct_height_m).profile()
    assert weather.profile().m_units(heights_m) == pytest.approx(log_linear.m_units(heights_m))


def test_paulus_jeske_tells_of_its_correction_and_its_limit():
    warm, colder = on_a_ship(26, 25, 75, 10), on_a_ship(24, 25, 75, 10)
    assert warm.duct_height_m == pytest.approx(colder.duct_height_m)
    assert (warm.notes()[0].code, warm.doubt, colder.notes()) == ("stable-air-corrected", None, ())
    assert warm.stability_per_m > 0 > colder.stability_per_m
    dry = on_a_ship(30, 32, 10, 30)
    assert (dry.duct_height_m, dry.notes()[0].code) == (40, "duct-capped")
    assert on_a_ship(24, 25, 75, 0).duct_height_m == on_a_ship(30, 15, 100, 10).duct_height_m == 0


@pytest.mark.parametrize("model", DUCT_MODELS)
@pytest.mark.parametrize("air_c", [21, 25.3])
def test_a_sensor_at_10_m_that_reads_the_models_wind_gives_the_same_duct(model, air_c):
    low = Weather(model=model, air_temperature_c=air_c, wind_speed_m_s=7, wind_height_m=3)
    high = Weather(model=model, air_temperature_c=air_c, wind_speed_m_s=low.wind_10_m_s, wind_height_m=10)
    assert 7.5 < low.wind_10_m_s == pytest.approx(high.wind_10_m_s)
    # Not exactly, since the gusts of unstable air are added to the wind alike at any height.
    assert high.duct_height_m == pytest.approx(low.duct_height_m, abs=0.05)
    assert high.stability_per_m == pytest.approx(low.stability_per_m, rel=0.01)


@pytest.mark.parametrize("model", DUCT_MODELS)
def test_the_duct_height_is_that_of_the_least_m(model):
    random, heights_m = np.random.default_rng(2), np.arange(0, 100, 0.01)
    hours = [
        Weather(model=model, air_temperature_c=air, relative_humidity_percent=humidity, wind_speed_m_s=wind)
        for air, humidity, wind in random.uniform([15, 40, 0], [28, 100, 15], (60, 3))
    ]
    solve_together(hours)
    believed = [hour for hour in hours if not hour.doubt]
    least_m = [heights_m[hour.profile().m_units(heights_m).argmin()] for hour in believed]
    assert len(believed) > 40
    assert [hour.duct_height_m for hour in believed] == pytest.approx(least_m, abs=0.01)


@pytest.mark.parametrize("zeta", [-20, -0.3, 0.05, 1, 50])
def test_navslams_psi_are_the_integrals_of_the_published_phi(zeta):
    def phi_wind(x):
        return (1 - 16 * x) ** -0.25 if x < 0 else 1 + 5 * x * (1 + x) ** (1 / 3) / (1 + 5 / 6.5 * x)

    def phi_heat(x):
        return (1 - 16 * x) ** -0.5 if x < 0 else 1 + (10 * x + 4.5 * x**2) / (1 + 3 * x + x**2)

    for psi, phi in [(navslam.psi_wind, phi_wind), (navslam.psi_heat, phi_heat)]:
        assert psi(np.array(zeta)) == pytest.approx(quad(lambda x, phi=phi: (1 - phi(x)) / x, 0, zeta)[0])


def test_navslam_is_near_coare_in_unstable_air_and_keeps_a_minimum_in_stable_air():
    def heights_m(air_c):
        return [Weather(model=model, air_temperature_c=air_c).duct_height_m for model in ("navslam", "coare")]

    ours, coare = heights_m(22)
    assert ours == pytest.approx(coare, rel=0.1)
    assert np.isfinite(heights_m(27)).tolist() == [True, False]


def test_navslam_joins_the_air_at_the_sensor_to_saturated_air_on_the_sea():
    layer = navslam.surface_layer(observations([Weather(air_temperature_c=25.5, wind_speed_m_s=3)]))
    sea = refractivity(1013.25, 25, 0.98 * saturation_pressure_hpa(25, 1013.25))
    # The profile starts at z0 = 0.15 mm, a little above the model's own roughness length of heat.
    assert layer.m_units(np.zeros(1)) == pytest.approx(sea, abs=1)


def test_a_file_chooses_the_model_and_an_old_one_keeps_coare():
    old = Scenario.from_toml('[atmosphere]\nkind = "weather"')
    chosen = old.updated({"atmosphere.model": "NAVSLaM"})
    assert (old.atmosphere.model, chosen.atmosphere.model) == ("coare", "navslam")
    assert Scenario.from_toml(chosen.to_toml()) == chosen
    with pytest.raises(InputError, match="coare, paulus-jeske, navslam"):
        old.updated({"atmosphere.model": "paulus"})
