"""The closed forms judge the solvers, so they are held to limits that are known without any solver."""

import numpy as np
import pytest
from scipy.special import fresnel

from ductlab.validation import closed_forms
from pe_compare import references


def test_two_rays_are_the_textbook_sine():
    scenario = closed_forms.flat_earth()
    link, ranges = scenario.link, scenario.range.ranges_m
    sine = 2 * np.abs(np.sin(link.wavenumber * link.tx_height_m * link.rx_height_m / ranges))
    np.testing.assert_allclose(10 ** (closed_forms.two_rays_db(scenario) / 20), sine, atol=0.01)


def test_airy_modes_match_the_deep_shadow_reference():
    name = "standard-3ghz-deep-shadow"
    # The reference has a 2° beam, which is 0.05 dB down toward the horizon; the series is isotropic.
    scenario = references.scenario(name).updated({"range.start_km": 30})
    table = references.table(name)[-scenario.range.count :]
    difference = references.largest_difference_db(
        table["range_m"], table["propagation_factor_db"], closed_forms.airy_modes_db(scenario)
    )
    assert difference < 0.06


def test_an_edge_of_no_height_leaves_the_two_rays():
    scenario = closed_forms.knife_edge().updated({"terrain.height_m": [0]})
    ranges, expected = scenario.range.ranges_m, closed_forms.two_rays_db(scenario)
    assert references.largest_difference_db(ranges, expected, closed_forms.fresnel_edge_db(scenario)) < 0.01


def test_far_from_the_sea_an_edge_gives_one_fresnel_integral():
    raised = {"link.tx_height_m": 2920, "link.rx_height_m": 2840, "terrain.height_m": [2860]}
    scenario = closed_forms.knife_edge().updated(raised)
    ranges = scenario.range.ranges_m
    clearance = 2860 - (2920 - 80 * 10_000 / ranges)
    nu = clearance * np.sqrt(2 * ranges / (scenario.link.wavelength_m * 10_000 * (ranges - 10_000)))
    assert (nu[0], nu[-1]) == pytest.approx((3, -2), abs=0.1)
    sine, cosine = fresnel(nu)
    single = np.hypot(0.5 - cosine, 0.5 - sine) / np.sqrt(2)
    np.testing.assert_allclose(10 ** (closed_forms.fresnel_edge_db(scenario) / 20), single, atol=0.005)
