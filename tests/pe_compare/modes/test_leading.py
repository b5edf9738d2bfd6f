import numpy as np
import pytest
from scipy.special import ai_zeros, airy

from pe_compare import references
from pe_compare.modes import solve
from seapath import Scenario
from seapath.atmosphere.profile import STANDARD_GRADIENT
from tests.notes import codes

DB_PER_NEPER = 20 / np.log(10)


def airy_modes(scenario, height_m):
    """Offsets of a bare conducting Earth's first six modes, and their normalised shapes on (height, mode)."""
    k0, index = scenario.link.wavenumber, 1 + 340e-6
    scale = (2e-6 * STANDARD_GRADIENT * index * k0**2) ** (1 / 3) * np.exp(-1j * np.pi / 3)
    zeros, extrema, value_at_extrema, slope_at_zeros = ai_zeros(6)
    vertical = scenario.link.polarization == "vertical"
    roots, norms = (extrema, -extrema * value_at_extrema**2) if vertical else (zeros, slope_at_zeros**2)
    shapes = airy(roots + scale * np.asarray(height_m)[:, None])[0] * np.sqrt(scale / norms)
    return roots * scale**2 / (2 * k0 * index), shapes


@pytest.mark.parametrize("polarization", ["horizontal", "vertical"])
@pytest.mark.parametrize("frequency_ghz", [0.1, 40])
def test_a_bare_earth_has_airy_modes_however_deep_the_shadow(frequency_ghz, polarization):
    scenario = Scenario.from_dict(
        {
            "link": {"frequency_ghz": frequency_ghz, "rx_height_m": 8, "polarization": polarization},
            "range": {"start_km": 100, "stop_km": 500, "step_m": 2000},
            "antenna": {"pattern": "isotropic"},
            "atmosphere": {"kind": "standard"},
        }
    )
    result, x = solve(scenario), scenario.range.ranges_m[:, None]
    offsets, shapes = airy_modes(scenario, result.height.values)
    np.testing.assert_allclose(result.attenuation, 1000 * DB_PER_NEPER * offsets.imag, rtol=1e-4)
    np.testing.assert_allclose(result.mode_shape.T, np.abs(shapes) / np.abs(shapes).max(axis=0), atol=1e-3)
    assert not result.trapped.any()

    _, (at_tx, at_rx) = airy_modes(scenario, [40, 8])
    fields = np.sqrt(2 * np.pi * x / scenario.link.wavenumber) * at_tx * at_rx * np.exp(1j * offsets * x)
    np.testing.assert_allclose(
        result.propagation_factor, 20 * np.log10(np.abs(fields.sum(axis=1))), atol=0.02
    )
    assert result.excitation[0] == pytest.approx(20 * np.log10(np.abs(fields[-1, 0])), abs=0.02)


def test_the_trapped_mode_is_the_whole_field_far_along_a_duct():
    result = solve(references.scenario("trapped-10ghz"))
    assert result.trapped.values.tolist() == [True] + 5 * [False]
    assert result.excitation[0] == pytest.approx(references.table("trapped-10ghz")[-1][1], abs=0.005)
    assert result.mode_shape.sel(mode=1).idxmax("height") < 15


def test_the_modes_of_a_v_shaped_elevated_duct_are_airy_functions_back_to_back():
    table = {"kind": "table", "height_m": [0, 300, 600], "m_units": [300, 360, 300]}
    link = {"frequency_ghz": 1, "tx_height_m": 300, "rx_height_m": 300}
    scenario = Scenario.from_dict({"link": link, "atmosphere": table, "antenna": {"pattern": "isotropic"}})
    result = solve(scenario)
    # Only the even modes are excited at the peak, each by 1 / (2 |a′| ℓ) for an extremum a′ of Ai.
    k, extrema = scenario.link.wavenumber, ai_zeros(6)[1]
    scale = (2e-6 * 0.2 * k**2) ** (1 / 3)
    expected = np.sqrt(2 * np.pi * 60_000 / k) * scale / (2 * np.abs(extrema))
    np.testing.assert_allclose(result.excitation, 20 * np.log10(expected), atol=0.01)
    first = airy(extrema[0] + scale * np.abs(result.height.values - 300))[0]
    np.testing.assert_allclose(result.mode_shape.sel(mode=1), first / first.max(), atol=1e-3)
    assert result.trapped.all()
    assert result.attenuation.max() < 1e-6


def test_a_reflection_from_a_high_layer_is_not_passed_off_as_a_mode():
    low = {"link.tx_height_m": 5, "link.rx_height_m": 5, "link.frequency_ghz": 2, "range.start_km": 70}
    bare = Scenario().updated({**low, "range.stop_km": 100, "atmosphere.kind": "standard"})
    result = solve(bare.updated({"atmosphere.kind": "elevated_duct", "atmosphere.base_height_m": 600}))
    np.testing.assert_allclose(result.attenuation, solve(bare).attenuation, rtol=1e-4)
    assert "layer-reflection" in codes(result)
