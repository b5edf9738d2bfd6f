import numpy as np
import pytest
from scipy.constants import speed_of_light

import ductlab
from ductlab.studies.channel.delays import NO_PATHS, paths_in
from ductlab.validation import closed_forms
from seapath import InputError, Scenario
from tests.notes import codes

RANGE_M, INDEX = 4000, 1 + 330e-6
#: From 30 m to 20 m over a flat sea: the direct path and the image's.
PATHS_M = np.hypot(RANGE_M, [10, 50])
DELAYS_NS, AMPLITUDES = 1e9 * INDEX * (PATHS_M - RANGE_M) / speed_of_light, [1, -1] * (RANGE_M / PATHS_M)


@pytest.fixture(scope="module")
def flat():
    return ductlab.channel(closed_forms.flat_earth(), RANGE_M / 1000, 1200, points=25)


@pytest.mark.parametrize("solver", ["rays", "pe"])
def test_the_response_over_a_flat_earth_is_that_of_two_rays(flat, solver):
    found = flat.sel(solver=solver)
    expected = np.exp(2j * np.pi * np.outer(flat["frequency"], DELAYS_NS)) @ AMPLITUDES
    response = 10 ** (found["propagation_factor"].values / 20) * np.exp(1j * found["phase"].values)
    assert np.ptp(np.abs(expected)) > 1.5
    # 0.05 dB of a lobe, in amplitude and phase together.
    assert np.abs(response - expected).max() < 0.012
    assert flat["reference_delay"].item() == pytest.approx(1e9 * INDEX * RANGE_M / speed_of_light)


@pytest.mark.parametrize("solver", ["rays", "pe"])
def test_the_delays_over_a_flat_earth_are_those_of_two_rays(flat, solver):
    found, apart_ns = flat.sel(solver=solver), np.ptp(DELAYS_NS)
    assert found["mean_delay"].item() == pytest.approx(DELAYS_NS.mean(), rel=0.01)
    assert found["delay_spread"].item() == pytest.approx(apart_ns / 2, rel=0.01)
    # Two equal paths correlate as |cos(π f Δτ)|.
    assert found["coherence_bandwidth"].item() == pytest.approx(1000 / (3 * apart_ns), rel=0.01)
    np.testing.assert_allclose(np.sort(found["path_delay"][:2]), DELAYS_NS, atol=0.01)


def test_a_band_too_narrow_to_part_the_paths_still_has_their_spread():
    narrow = ductlab.channel(closed_forms.flat_earth(), RANGE_M / 1000, 1, ["pe"], points=3)
    assert narrow["delay_spread"].item() == pytest.approx(np.ptp(DELAYS_NS) / 2, rel=0.01)


@pytest.mark.parametrize(("range_km", "kind"), [(4, "frequency-selective"), (4.8, "flat")])
def test_a_band_is_selective_in_a_null_and_flat_on_a_lobe(range_km, kind):
    assert f"is {kind} over" in ductlab.summary(
        ductlab.channel(closed_forms.flat_earth(), range_km, 50, ["rays"])
    )


def test_the_profile_of_a_wide_band_peaks_at_each_path():
    wide = ductlab.channel(closed_forms.flat_earth(), RANGE_M / 1000, 5000, ["rays"])
    peaks_db, between_db = np.split(
        wide["delay_profile"].interp(delay=[*DELAYS_NS, DELAYS_NS.mean()])[0], [2]
    )
    np.testing.assert_allclose(peaks_db, 0, atol=0.1)
    assert between_db < -20


def test_three_paths_are_found_and_noise_gives_none():
    frequencies_ghz, delays_ns, sizes = np.linspace(3, 4, 41), [-0.4, 0.7, 3.0], np.array([1, 0.5j, -0.2])
    found = paths_in(frequencies_ghz, np.exp(2j * np.pi * np.outer(frequencies_ghz, delays_ns)) @ sizes)
    np.testing.assert_allclose([found.delay_ns, found.power], [delays_ns, np.abs(sizes) ** 2], atol=1e-6)
    assert paths_in(frequencies_ghz, np.random.default_rng(0).normal(size=(41, 2)) @ [1, 1j]) is NO_PATHS


def test_a_shadow_has_no_delay_spread_and_says_why():
    scenario = closed_forms.smooth_sphere()
    shadow = ductlab.channel(scenario, 70, 10, points=3)
    assert shadow["delay_spread"].isnull().all()
    assert "paths-not-resolved" in codes(shadow)
    expected_db = closed_forms.airy_modes_db(scenario.at_range(70)).item()
    assert shadow["propagation_factor"].sel(solver="pe")[1].item() == pytest.approx(expected_db, abs=0.05)


def test_too_few_frequencies_are_warned_of():
    assert "too-few-frequencies" in codes(ductlab.channel(Scenario(), 5, 4000, ["rays"], points=5))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"bandwidth_mhz": 9000}, "runs from 0 to 9 GHz, and frequencies must be"),
        ({"bandwidth_mhz": 0}, "bandwidth_mhz must be"),
        ({"points": 2}, "points must be"),
        ({"methods": ["modes"]}, "needs the field's phase"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(InputError, match=message):
        ductlab.channel(Scenario(), **options)
