import numpy as np
import pytest

from seapath import Scenario, results
from seapath.absorption import rain


def test_the_specific_attenuation_matches_the_itus_64_cases(inputs):
    path = inputs / "standards" / "ITURP838-3_rain_specific_attenuation.csv"
    cases = np.loadtxt(path, delimiter=",", skiprows=2, encoding="latin-1")
    assert len(cases) == 64
    for elevation_deg, ghz, rate, tilt_deg, *expected in cases:
        k, alpha = rain.power_law(ghz, tilt_deg, elevation_deg)
        assert [k, alpha, k * rate**alpha] == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(("tilt_deg", "expected"), [(0, (0.01217, 1.2571)), (90, (0.01129, 1.2156))])
def test_the_power_law_at_10_ghz_is_that_of_table_5(tilt_deg, expected):
    assert rain.power_law(10, tilt_deg) == pytest.approx(expected, rel=5e-4)


def test_a_long_path_loses_no_less_than_a_shorter_one():
    assert (np.diff(rain.loss_db(2, 30, 0, np.linspace(60, 500, 999))) >= 0).all()


def test_rain_adds_to_the_loss_over_its_effective_length_and_says_where_that_ends():
    dry = Scenario().updated({"link.frequency_ghz": 10, "absorption.enabled": True}).at_range(20)
    wet = dry.updated({"absorption.rain_mm_h": 40})
    dry_db, wet_db = (results.curve(each, "pe", np.zeros(1), {})["path_loss"].item() for each in (dry, wet))
    # By hand: 1.257 dB/km, and a distance factor of 1 / (5.917 − 4.033).
    assert wet_db - dry_db == pytest.approx(1.257 * 20 / 1.884, abs=0.03)
    assert "rain-range" in results.curve(wet.at_range(80), "pe", np.zeros(1), {}).attrs["note_codes"]
    assert wet.updated({"absorption.enabled": False}).absorption.loss_db(wet.link, np.array(2e4)) == 0
