"""The curve against closed forms."""

import numpy as np
import pytest

from pe_compare import references
from pe_compare.modes import cost, plan, solve
from pe_compare.modes.antennas import Antennas
from pe_compare.modes.integration import field
from pe_compare.modes.refinement import SecondPassBudget
from seapath import Scenario

FLAT_EARTH = {"kind": "table", "height_m": [0, 20_000], "m_units": [0, 0]}
SEA = {"kind": "water"}
LAKE = {"kind": "water", "relative_permittivity": 80, "conductivity_s_per_m": 0.01}
ISOTROPIC = {"pattern": "isotropic"}


def two_rays_db(scenario):
    link, x = scenario.link, scenario.range.ranges_m

    def ray(climb_m):
        length = np.hypot(x, climb_m)
        return np.sqrt(x / length) * np.exp(1j * link.wavenumber * length), climb_m / length

    direct, sine = ray(link.rx_height_m - link.tx_height_m)
    image, grazing = ray(link.rx_height_m + link.tx_height_m)
    pattern, reflection = scenario.antenna.amplitude, scenario.surface.reflection(grazing)
    return 20 * np.log10(np.abs(pattern(sine) * direct + pattern(-grazing) * reflection * image))


@pytest.mark.parametrize(
    ("polarization", "sea", "antenna", "start_km"),
    [
        ("horizontal", {}, ISOTROPIC, 0.05),
        ("vertical", {}, ISOTROPIC, 0.05),
        ("vertical", LAKE, ISOTROPIC, 0.1),
        ("horizontal", SEA, {"beamwidth_deg": 40, "elevation_deg": -20}, 0.1),
        ("vertical", SEA, {"beamwidth_deg": 10, "elevation_deg": 3}, 0.5),
        ("horizontal", {"wind_speed_m_s": 10}, ISOTROPIC, 0.5),
        ("vertical", {**SEA, "wind_speed_m_s": 7}, ISOTROPIC, 0.5),
    ],
)
def test_two_rays_over_a_flat_earth(polarization, sea, antenna, start_km):
    scenario = Scenario.from_dict(
        {
            "link": {"frequency_ghz": 3, "tx_height_m": 20, "rx_height_m": 45, "polarization": polarization},
            "range": {"start_km": start_km, "stop_km": 2, "step_m": 3},
            "atmosphere": FLAT_EARTH,
            "antenna": antenna,
            "sea": sea,
        }
    )
    amplitudes = [10 ** (db / 20) for db in (solve(scenario).propagation_factor, two_rays_db(scenario))]
    # On a rough sea the blur of the grazing angle, which rays do not have, is worth 0.005 at 2 km.
    np.testing.assert_allclose(*amplitudes, atol=0.01 if scenario.sea.wind_speed_m_s else 0.002)


@pytest.mark.parametrize(("polarization", "sea"), [("horizontal", {}), ("vertical", {}), ("vertical", SEA)])
def test_an_aperture_that_reaches_the_sea_keeps_its_pattern(polarization, sea):
    """Far enough for the surface wave, which two rays leave out, to have gone."""
    scenario = Scenario.from_dict(
        {
            "link": {
                "frequency_ghz": 0.3,
                "tx_height_m": 2,
                "rx_height_m": 3000,
                "polarization": polarization,
            },
            "range": {"start_km": 100, "stop_km": 200, "step_m": 2000},
            "antenna": {"beamwidth_deg": 4, "elevation_deg": 1},
            "atmosphere": FLAT_EARTH,
            "sea": sea,
        }
    )
    np.testing.assert_allclose(solve(scenario).propagation_factor, two_rays_db(scenario), atol=0.02)


def test_an_aperture_across_a_sharp_layer_is_settled():
    layer = {"kind": "surface_duct", "base_height_m": 160, "thickness_m": 3, "deficit_m_units": 150}
    link = {"frequency_ghz": 0.3, "tx_height_m": 3, "rx_height_m": 20}
    ranges = {"start_km": 40, "step_m": 200}
    tables = {"link": link, "range": ranges, "atmosphere": layer, "antenna": {"beamwidth_deg": 0.12}}
    assert solve(Scenario.from_dict(tables)).error_estimate.median() < 0.01


def test_a_breath_of_wind_is_the_smooth_sea():
    scenario = references.scenario("vertical-sea-3ghz")
    breath = solve(scenario.updated({"sea.wind_speed_m_s": 0.01}))
    np.testing.assert_allclose(breath.path_loss, solve(scenario).path_loss, atol=1e-5)


def test_a_rough_sea_puts_no_floor_under_the_shadow():
    scenario = references.scenario("standard-3ghz-deep-shadow").updated({"range.stop_km": 130})
    rough = solve(scenario.updated({"sea.wind_speed_m_s": 10})).propagation_factor
    assert rough[-1] == pytest.approx(solve(scenario).propagation_factor[-1], abs=3)


def test_a_rough_sea_adds_no_energy_near_low_antennas():
    low = {"link.tx_height_m": 5, "link.rx_height_m": 5, "link.frequency_ghz": 1, "sea.wind_speed_m_s": 20}
    near = {"range.start_km": 0.2, "range.stop_km": 3, "antenna.pattern": "isotropic"}
    assert solve(Scenario().updated(low | near)).propagation_factor.max(skipna=False) < 6


def test_the_estimate_covers_the_reflections_that_are_left_out():
    random = np.random.default_rng(1)
    height_m = np.arange(0, 1500, 30.0)
    m_units = 330 + 0.118 * height_m + random.normal(0, 0.5, height_m.size)
    scenario = Scenario.from_dict(
        {
            "link": {"frequency_ghz": 1, "tx_height_m": 10, "rx_height_m": 10},
            "range": {"start_km": 25, "stop_km": 50, "step_m": 250},
            "atmosphere": {"kind": "table", "height_m": height_m.tolist(), "m_units": m_units.tolist()},
        }
    )
    every_kink = plan.WavenumberIntegral.of(
        Antennas.of(scenario), scenario.range.ranges_m, plan.FINE, faintest=1e-12
    )
    result = solve(scenario)
    actual = np.abs(result.propagation_factor.values - 20 * np.log10(np.abs(field(every_kink)[0])))
    assert every_kink.reflections.omitted == 0
    assert 0 < actual.max() < result.error_estimate.max() < 0.05


def test_second_passes_share_one_budget(monkeypatch):
    monkeypatch.setattr(cost, "seconds_of", sum)
    budget, each_s = SecondPassBudget(), 0.9 * cost.SECOND_PASS_SECONDS
    assert not budget.spend_on([2 * each_s])
    paid = sum(budget.spend_on([each_s]) for _ in range(20))
    assert paid == cost.ALL_SECOND_PASSES_SECONDS // each_s
