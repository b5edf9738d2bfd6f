"""The split-step PE and the referee share no numerics, so each checks the other."""

from itertools import product

import numpy as np
import pytest

from pe_compare import modes, pe, references
from seapath import Scenario

SEAS = {
    "conductor": {"kind": "conductor"},
    "sea": {"kind": "water", "temperature_c": 20, "salinity_psu": 35},
    "lake": {"kind": "water", "relative_permittivity": 80, "conductivity_s_per_m": 0.01},
}
KINDS = ("standard", "evaporation", "surface_duct", "elevated_duct", "table", "weather")
CASES = list(product(KINDS, SEAS, ("horizontal", "vertical")))


def random_atmosphere(kind, random):
    uniform = random.uniform
    steps_m, sea_c = uniform(10, 60, 6), uniform(5, 30)
    return {
        "standard": {},
        "evaporation": {"duct_height_m": uniform(0, 40)},
        "surface_duct": {"base_height_m": uniform(0, 150), "deficit_m_units": uniform(18, 45)},
        "elevated_duct": {"base_height_m": uniform(150, 400), "deficit_m_units": uniform(3, 17)},
        "table": {
            "height_m": np.cumsum([0, *steps_m]).tolist(),
            "m_units": np.cumsum([330, *steps_m * uniform(-0.2, 0.3, steps_m.size)]).tolist(),
            "evaporation_duct_height_m": max(0, uniform(-15, 15)),
        },
        "weather": {
            "sea_temperature_c": sea_c,
            "air_temperature_c": sea_c + uniform(-4, 0.3),
            "relative_humidity_percent": uniform(60, 95),
            "wind_speed_m_s": uniform(2, 15),
        },
    }[kind] | {"kind": kind}


def random_scenario(kind, sea, polarization):
    random = np.random.default_rng(CASES.index((kind, sea, polarization)))

    def spread(low, high):
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    beamwidth_deg = spread(1, 10)
    return Scenario.from_dict(
        {
            "link": {
                "frequency_ghz": spread(0.1, 20),
                "tx_height_m": spread(3, 100),
                "rx_height_m": spread(3, 100),
                "polarization": polarization,
            },
            "range": {"start_km": spread(3, 10), "stop_km": spread(30, 100), "step_m": 100},
            "antenna": {
                "pattern": "isotropic" if random.random() < 0.25 else "gaussian",
                "beamwidth_deg": beamwidth_deg,
                "elevation_deg": beamwidth_deg * random.uniform(-0.4, 0.4),
            },
            "atmosphere": random_atmosphere(kind, random),
            "sea": SEAS[sea],
        }
    )


def largest_difference_db(scenario):
    referee, marched = (solver.solve(scenario).propagation_factor.values for solver in (modes, pe))
    assert np.isfinite(referee).all()
    return references.largest_difference_db(scenario.range.ranges_m, referee, marched)


@pytest.mark.parametrize(("kind", "sea", "polarization"), CASES)
def test_they_agree_on_random_scenarios(kind, sea, polarization):
    assert largest_difference_db(random_scenario(kind, sea, polarization)) < 0.15


@pytest.mark.parametrize("sea", SEAS)
@pytest.mark.parametrize("polarization", ["horizontal", "vertical"])
def test_they_agree_over_a_rough_sea(sea, polarization):
    link = {"frequency_ghz": 1, "polarization": polarization}
    tables = {"link": link, "atmosphere": {"duct_height_m": 20}, "sea": SEAS[sea] | {"wind_speed_m_s": 12}}
    assert largest_difference_db(Scenario.from_dict(tables)) < 0.15


@pytest.mark.parametrize(
    "name", ["paper-1.5ghz-2m", "paper-1.5ghz-20m", "paper-4.5ghz-10m", "vertical-sea-3ghz"]
)
def test_beyond_the_horizon_the_pe_falls_as_the_first_mode(name):
    scenario = references.scenario(name).updated({"range.start_km": 80, "range.stop_km": 100})
    range_km = scenario.range.ranges_m / 1000
    # A mode spreads in two dimensions and free space in three, which gains 10 log10(r).
    modal_db = pe.solve(scenario).propagation_factor.values - 10 * np.log10(range_km)
    slope = np.polynomial.polynomial.polyfit(range_km, modal_db, 1)[1]
    assert -slope == pytest.approx(float(modes.solve(scenario).attenuation.sel(mode=1)), rel=0.01)
