import numpy as np
import pytest

import ductlab
from ductlab.validation import closed_forms
from seapath import InputError, Scenario
from seapath.readers.weather import read_weather
from tests.notes import codes

WEATHER = read_weather(
    b"""time,air_temperature_c,sea_temperature_c,relative_humidity_percent,wind_speed_m_s,pressure_hpa
2024-01-31 21:00,8,10,90,4,1010
2024-01-31 22:00,27,28,60,8,1011
2024-01-31 23:00,24,25,75,5,1012
"""
).value
FLAT = closed_forms.flat_earth().at_range(4)


@pytest.fixture(scope="module")
def cut():
    return ductlab.cut(FLAT, methods=["rays"])


def test_a_second_antenna_belongs_half_a_lobe_away(cut):
    found = ductlab.diversity(cut).squeeze()
    lobe_m = FLAT.link.wavelength_m * 4000 / (2 * 30)
    assert found["best_spacing"].item() == pytest.approx(lobe_m / 2, rel=0.06)
    # Of |sin| alone and of the greater of |sin| and |cos|, the levels that 5 % of the phases fall under.
    expected_db = 20 * np.log10(np.sin(np.pi / 4 * 1.05) / np.sin(np.pi / 2 * 0.05))
    assert found["gain"].max().item() == pytest.approx(expected_db, abs=1)
    assert found["gain"].sel(spacing=0) == 0
    assert found["gain"].sel(spacing=lobe_m, method="nearest") < 3
    assert "heights from 10 to 30 m" in ductlab.summary(found)


def test_a_second_frequency_belongs_half_a_ripple_away(cut):
    # The paths to 20 m differ by 1 ns, so the response repeats every 1000 MHz.
    found = ductlab.diversity(cut, "frequency", spacings_mhz=[10, 500, 1000]).squeeze()
    assert found["best_spacing"] == 500
    assert found["gain"].sel(spacing=10) < 3 < 10 < found["best_gain"]


def test_the_second_antenna_of_a_fading_run_is_a_run_at_its_own_height():
    scenario = FLAT.updated({"motion.roll_deg": 0})
    run = ductlab.fading(scenario, duration_s=60, methods=["rays"])
    found = ductlab.diversity(run, percent=10).squeeze()
    raised = scenario.updated({"link.rx_height_m": 20 + found["best_spacing"].item()})
    first_db, second_db = (
        each["path_loss"].values for each in (run, ductlab.fading(raised, duration_s=60, methods=["rays"]))
    )
    single_db = min(np.percentile(first_db, 90), np.percentile(second_db, 90))
    paired_db = np.percentile(np.minimum(first_db, second_db), 90)
    assert found["best_gain"].item() == pytest.approx(single_db - paired_db, abs=0.1)
    improvement_db = found["improvement"].sel(spacing=found["best_spacing"]).item()
    assert 10 < improvement_db == pytest.approx(np.percentile(first_db, 90) - paired_db, abs=0.1)


def test_a_taller_mast_is_no_diversity_gain_even_in_a_result_that_stored_it_as_one():
    found = ductlab.diversity(ductlab.cut(closed_forms.smooth_sphere(), 55, methods=["pe"]))
    assert (found["gain"] == 0).all()  # In the shadow the field only rises with height.
    assert found["improvement"].max() > 5
    stored = found.drop_vars("improvement").assign(
        gain=found["improvement"], best_gain=found["best_gain"] + 9
    )
    assert ductlab.summary(stored) == ductlab.summary(found)
    assert "Diversity gain: 0.0 dB" in ductlab.summary(found)
    assert ductlab.summary(found).startswith("One antenna")


def test_a_fading_run_is_repeated_at_a_second_frequency():
    run = ductlab.fading(FLAT, duration_s=20, methods=["rays"])
    other = ductlab.fading(FLAT.updated({"link.frequency_ghz": 3.5}), duration_s=20, methods=["rays"])
    found = ductlab.diversity(run, "frequency", spacings_mhz=[500], percent=50).sel(spacing=500)
    assert found["second_loss"].item() == pytest.approx(other["median_loss"].item())


@pytest.mark.parametrize("method", ["pe", "total"])
def test_a_climate_study_has_both_kinds_by_its_own_method(method):
    scenario = Scenario().updated({"link.frequency_ghz": 1, "range.stop_km": 130})
    study = ductlab.climate(scenario, WEATHER, method=method)
    antenna = ductlab.diversity(study).sel(solver=method)
    pair_db = np.minimum(study["path_loss"], study["path_loss_by_height"].sel(rx_height=55))
    single_db = study["path_loss_by_height"].sel(rx_height=[35, 55]).max("time").min()
    assert antenna["gain"].sel(spacing=20).item() == pytest.approx(single_db - pair_db.max())
    assert "second antenna" in ductlab.summary(ductlab.diversity(study))
    assert ("diversity-of-mean" in codes(ductlab.diversity(study))) == (method == "total")
    assert "too-few-samples" in codes(ductlab.diversity(study))

    frequency = ductlab.diversity(study, "frequency", spacings_mhz=[100], weather=WEATHER).sel(solver=method)
    other = ductlab.climate(scenario.updated({"link.frequency_ghz": 1.1}), WEATHER, method=method)
    assert frequency["second_loss"].sel(spacing=100).item() == pytest.approx(other["path_loss"].max().item())
    with pytest.raises(InputError, match="needs that study's weather again"):
        ductlab.diversity(study, "frequency")
    with pytest.raises(InputError, match="Give the same files"):
        ductlab.diversity(study, "frequency", spacings_mhz=[100], weather=WEATHER.isel(time=[0, 2]))


def test_the_doubts_of_a_study_stay_with_its_diversity():
    far = ductlab.cut(closed_forms.smooth_sphere(), 110, methods=["pe"])
    assert "scatter-left-out" in codes(ductlab.diversity(far))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"second": "polarisation"}, "one of antenna, frequency"),
        ({"percent": 80}, "percent must be"),
        ({"spacings_mhz": [10]}, "are for a second frequency"),
        ({"second": "frequency", "spacings_mhz": []}, "one or more numbers"),
        ({"second": "frequency", "spacings_mhz": [-3000]}, "Each spacing must be"),
    ],
)
def test_bad_input(cut, options, message):
    with pytest.raises(InputError, match=message):
        ductlab.diversity(cut, **options)


def test_a_curve_has_no_diversity():
    with pytest.raises(InputError, match="a cut, a fading run or an availability study"):
        ductlab.diversity(ductlab.solve(FLAT, "rays"))
