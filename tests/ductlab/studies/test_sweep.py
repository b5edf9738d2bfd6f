import io
import itertools
from collections import Counter

import numpy as np
import pytest
import xarray as xr

from ductlab.studies.sweep import cell_scenario, estimate_seconds, sweep
from ductlab.studies.sweep import jobs as sweep_jobs
from pe_compare import compare, methods
from pe_compare.references import largest_difference_db
from seapath import InputError, Scenario, progress
from seapath.errors import TooLargeError
from seapath.output import netcdf_bytes
from seapath.results import notes_of
from tests.notes import codes

BASE = Scenario().updated({"range.step_m": 100})
VARY = {"link.frequency_ghz": [4.5, 1.5], "atmosphere.duct_height_m": [2, 20], "link.rx_height_m": [35, 8]}


@pytest.fixture(scope="module")
def result():
    return sweep(BASE, VARY)


@pytest.fixture
def solved(monkeypatch):
    """The jobs that reach a solver."""
    jobs, solve = [], sweep_jobs._solve_at_once
    monkeypatch.setattr(sweep_jobs, "_solve_at_once", lambda base, job: jobs.append(job) or solve(base, job))
    return jobs


def test_each_cell_equals_the_single_run(result):
    dimensions = ("frequency_ghz", "duct_height_m", "rx_height_m")
    assert result["path_loss"].dims == ("method", *dimensions, "range")
    ranges = result["range"].values
    for values in itertools.product(*VARY.values()):
        at = dict(zip(dimensions, values, strict=True))
        scenario = cell_scenario(result, at)
        assert scenario == BASE.updated(dict(zip(VARY, values, strict=True)))
        cell, single = result.sel(at), compare(scenario)
        for ours, theirs in zip(cell["propagation_factor"], single["propagation_factor"], strict=True):
            assert largest_difference_db(ranges, theirs.values, ours.values) < 0.05
        lossless = [(each["path_loss"] + each["propagation_factor"]).values for each in (cell, single)]
        np.testing.assert_allclose(*lossless, atol=1e-4)
        assert cell["agreement_range"].item() == pytest.approx(single["agreement_range"].item(), rel=0.01)
        assert cell["agreement_share"].item() == pytest.approx(single["agreement_share"].item(), abs=0.01)
        assert cell["failure"].item() == ""


def test_total_and_p452_follow_the_keys_that_they_read_and_total_shares_the_march(solved):
    far = Scenario().updated({"range.stop_km": 150, "range.step_m": 5000, "atmosphere.duct_height_m": 2})
    vary = {
        "radio_climate.time_percent": [50, 1],
        "link.rx_height_m": [10, 30],
        "budget.tx_gain_dbi": [20, 45],
        "pe.range_step_m": [100],
    }
    names = ("total", "p452", "pe")
    result = sweep(far, vary, names)
    assert Counter(job.source for job in solved) == {"pe": 1, "p452": 8}
    for values in itertools.product(*vary.values()):
        at = dict(zip(result["failure"].dims, values, strict=True))
        single = compare(cell_scenario(result, at), names)["path_loss"]
        np.testing.assert_allclose(result["path_loss"].sel(at)[..., -5:], single[..., -5:], atol=0.05)


def test_the_result_describes_itself_and_survives_netcdf(result):
    assert result["frequency_ghz"].attrs == {
        "units": "GHz",
        "long_name": "Frequency",
        "key": "link.frequency_ghz",
    }
    saved = xr.load_dataset(io.BytesIO(netcdf_bytes(result)))
    xr.testing.assert_identical(saved, result)
    assert (
        cell_scenario(saved, {"frequency_ghz": 1.5, "duct_height_m": 2, "rx_height_m": 8}).link.rx_height_m
        == 8
    )
    with pytest.raises(InputError, match="one value for each"):
        cell_scenario(saved, {"frequency_ghz": 1.5})


def test_nothing_is_solved_twice(solved):
    vary = {
        "link.frequency_ghz": [1, 2, 22],
        "link.rx_height_m": [10, 20],
        "absorption.water_vapour_g_m3": [0, 20],
    }
    result = sweep(BASE.updated({"range.stop_km": 10}), vary)
    assert Counter(job.source for job in solved) == {"rays": 2, "pe": 3}
    dry, damp = result["path_loss"].sel(frequency_ghz=22, range=10_000).transpose("water_vapour_g_m3", ...)
    np.testing.assert_allclose(
        damp - dry, 4.4, atol=0.3
    )  # About 0.022 dB/km for each g/m³ on the water line.


def test_a_shared_axis_is_cut_into_jobs_of_bounded_size(result, solved, monkeypatch):
    monkeypatch.setattr(sweep_jobs, "_MAX_VALUES_PER_JOB", 2 * BASE.range.count)
    vary = {"link.frequency_ghz": [3, 4.5, 1.5], "atmosphere.duct_height_m": [2]}
    cut = sweep(BASE, vary, ["rays"])["path_loss"].sel(frequency_ghz=[4.5, 1.5])
    assert [job.rows for job in solved] == [2, 1]
    whole = result["path_loss"].sel({"method": ["rays"], "duct_height_m": [2], "rx_height_m": 35})
    np.testing.assert_allclose(cut, whole, atol=1e-3)


def test_a_failing_case_is_recorded_and_loses_nothing_else(monkeypatch):
    solve = sweep_jobs._solve_at_once

    def fail_at_20_m(base, job):
        if job.source == "pe" and 20 in job.shared_values:
            raise ZeroDivisionError("broken on purpose")
        return solve(base, job)

    monkeypatch.setattr(sweep_jobs, "_solve_at_once", fail_at_20_m)
    result = sweep(BASE, {"link.rx_height_m": [10, 20, 30]})
    assert list(result["failure"].values) == ["", "PE: ZeroDivisionError: broken on purpose", ""]
    assert result["path_loss"].notnull().any("range").values.tolist() == [[True] * 3, [True, False, True]]
    assert result["agreement_range"].isnull().values.tolist() == [False, True, False]
    assert codes(result)[:2] == ["cases-failed", "case-failed"]


def test_values_that_are_only_wrong_together_fail_their_own_case():
    stations = BASE.updated({"atmosphere.kind": "stations", "range.stop_km": 6})
    vary = {"atmosphere.stations.0.range_km": [0, 30], "atmosphere.stations.1.range_km": [30]}
    first, second = sweep(stations, vary, ["pe"])["failure"].values.flat
    assert first == ""
    assert "two stations at range_km = 30" in second


def test_the_notes_of_many_cases_are_told_once():
    weather = BASE.updated({"atmosphere.kind": "weather", "range.stop_km": 6})
    result = sweep(weather, {"atmosphere.air_temperature_c": [24, 27, 27.5]})
    (note,) = (note for note in notes_of(result) if "undefined" in note)
    assert "In 2 cases" in note


def test_a_result_past_the_limit_is_refused_at_once(monkeypatch):
    monkeypatch.setattr(methods, "solve", None)
    ten_thousand = {"link.tx_height_m": range(1, 101), "link.rx_height_m": range(1, 101)}
    assert estimate_seconds(Scenario(), ten_thousand) > estimate_seconds(BASE, VARY) > 0
    with pytest.raises(TooLargeError, match=r"raise range\.step_m"):
        sweep(Scenario(), ten_thousand | {"link.frequency_ghz": [1, 2, 3]})


def test_progress_rises_to_the_end():
    fractions = []
    with progress.listening(fractions.append):
        sweep(BASE, {"atmosphere.duct_height_m": [5, 10]})
    assert fractions == sorted(fractions)
    assert (fractions[0], fractions[-1]) == (0, 1)
    assert len(set(fractions)) > 4
