from dataclasses import replace

import numpy as np
import pytest

import ductlab
from ductlab.studies.fit import duct_curves, misfit
from pe_compare import references
from seapath import InputError, Scenario
from seapath.readers.curves import Curve
from seapath.results import path_loss_db, scenario_of
from tests.notes import codes

OFFSET_DB, NOISE_DB = 4.0, 1.5


def measured(name, noise_db=NOISE_DB, first_km=10, last_km=60, every=3):
    """A reference curve with an offset and noise, and its link with no word of the duct."""
    scenario, table = references.scenario(name), references.table(name)
    table = table[(table["range_m"] >= 1000 * first_km) & (table["range_m"] <= 1000 * last_km)][::every]
    loss_db = path_loss_db(scenario, table["range_m"], table["propagation_factor_db"])
    loss_db = loss_db + np.random.default_rng(0).normal(OFFSET_DB, noise_db, table.size)
    return scenario.updated({"atmosphere.duct_height_m": 33}), Curve(
        "sea", table["range_m"], loss_db, "path_loss"
    )


@pytest.mark.parametrize(
    ("name", "duct_m"), [("paper-1.5ghz-10m", 10), ("paper-1.5ghz-20m", 20), ("paper-4.5ghz-2m", 2)]
)
def test_the_duct_and_the_offset_of_a_noisy_reference_curve_are_found(name, duct_m):
    found = ductlab.fit(*measured(name), highest_duct_m=25)
    assert found["decided"]
    assert found["duct_height"].item() == pytest.approx(duct_m, abs=0.5)
    assert found["offset"].item() == pytest.approx(OFFSET_DB, abs=0.5)
    assert found["scatter"].item() == pytest.approx(NOISE_DB, rel=0.25)
    assert scenario_of(found).atmosphere.duct_height_m == found["duct_height"]


def test_the_interval_holds_the_truth_nine_times_in_ten():
    """On curves that are solved once. benchmarks/link_studies.py does the same with whole fits."""
    scenario, curve = measured("paper-1.5ghz-10m", noise_db=0)
    link, ducts_m = duct_curves.spanning(scenario, curve.range_m), np.arange(7.0, 14.0)
    exact_db = curve.values_db - [duct_curves.loss_db(link, "pe", each, curve.range_m) for each in ducts_m]
    held = 0
    for noise_db in np.random.default_rng(0).normal(0, NOISE_DB, (100, curve.range_m.size)):
        found = misfit.misfit(exact_db + noise_db, None)
        spans_m = misfit.spans_within(*misfit.between_ducts(ducts_m, found.cost), found.threshold(0.9))
        held += spans_m.min() <= 10 <= spans_m.max()
    # Two and a half binomial standard deviations either way.
    assert 83 <= held <= 97


def test_outliers_and_drop_outs_do_not_sway_it():
    scenario, curve = measured("paper-1.5ghz-10m")
    spoilt_db = curve.values_db.copy()
    spoilt_db[::11] += 30
    spoilt_db[-30::4] -= 25
    spoilt_db[5] = np.nan
    found = ductlab.fit(scenario, replace(curve, values_db=spoilt_db))
    assert found["duct_height"].item() == pytest.approx(10, abs=0.5)
    assert found["offset"].item() == pytest.approx(OFFSET_DB, abs=0.5)
    assert "points-left-out" in codes(found)


def test_a_known_offset_is_held_and_a_wrong_link_is_named():
    scenario, curve = measured("paper-1.5ghz-10m")
    found = ductlab.fit(scenario, replace(curve, hints={"link.frequency_ghz": 9}), offset_db=OFFSET_DB)
    assert found["offset"] == OFFSET_DB
    assert found["duct_height"].item() == pytest.approx(10, abs=0.5)
    assert "file-differs" in codes(found)


def cannot_tell(found, reason):
    summary = ductlab.summary(found)
    return (
        not found["decided"] and summary.startswith("This measurement cannot determine") and reason in summary
    )


def test_ranges_well_inside_the_horizon_cannot_tell():
    assert cannot_tell(ductlab.fit(*measured("paper-1.5ghz-10m", last_km=14, every=1)), "inside the horizon")


def test_two_equal_minima_cannot_tell():
    # The loss at 60 km falls as the duct grows and then rises, so one level fits a duct on each side.
    scenario, curve = measured("paper-4.5ghz-10m", first_km=59, every=1)
    assert cannot_tell(ductlab.fit(scenario, curve, offset_db=OFFSET_DB), "Separate ducts explain it")


def test_a_duct_above_those_tried_cannot_be_told():
    assert cannot_tell(ductlab.fit(*measured("paper-1.5ghz-20m"), highest_duct_m=15), "the highest duct")


def test_a_fit_by_rays_is_not_to_be_relied_on():
    found = ductlab.fit(*measured("paper-1.5ghz-10m"), "rays", highest_duct_m=15)
    assert found["duct_height_high"] < 10
    assert cannot_tell(found, "Rays leave out diffraction")


def test_a_pattern_in_the_residuals_is_named():
    scenario, curve = measured("paper-1.5ghz-10m")
    wavy = replace(curve, values_db=curve.values_db + 4 * np.sin(curve.range_m / 2000))
    assert "correlated-residuals" in codes(ductlab.fit(scenario, wavy))
    assert "correlated-residuals" not in codes(ductlab.fit(scenario, curve))


def test_noise_is_explained_by_no_duct():
    scenario, curve = measured("paper-1.5ghz-10m")
    noise_db = np.random.default_rng(0).normal(140, 12, curve.range_m.size)
    assert cannot_tell(ductlab.fit(scenario, replace(curve, values_db=noise_db)), "No duct explains it")


@pytest.mark.filterwarnings("ignore::ductlab.FileWarning")
def test_a_real_trial_of_seven_short_ranges_cannot_tell(inputs):
    reading = ductlab.read_curves(inputs / "tables" / "lora_ocean_2400-22-32.csv", range_unit="m")
    link = {"frequency_ghz": 0.868, "tx_height_m": 2, "rx_height_m": 3}
    found = ductlab.fit(Scenario().updated({"link": link}), reading, highest_duct_m=10)
    assert cannot_tell(found, "It ends at 2.84 km, well inside the horizon")
    assert found["independent_points"] < 10 < 600 < found["used"].sum()


@pytest.mark.parametrize(
    ("range_km", "options", "message"),
    [
        ([30, 60], {}, "needs at least 8 points"),
        ([30] * 10 + [60] * 10, {}, "at 2 ranges"),
        (range(30, 60), {"method": "p452"}, "cannot find a duct"),
        (range(30, 60), {"offset_db": float("nan")}, "offset_db must be"),
        (range(30, 60), {"highest_duct_m": 1}, "highest_duct_m must be"),
        (range(30, 60), {"curve": "other"}, "Name the curve to fit"),
    ],
)
def test_bad_input(range_km, options, message):
    curve = Curve("sea", 1000.0 * np.array(range_km), np.full(len(range_km), 140.0), "path_loss")
    with pytest.raises(InputError, match=message):
        ductlab.fit(Scenario(), curve, **options)
