from importlib import import_module

import numpy as np
import pytest

from ductlab.validation.__main__ import sections
from ductlab.validation.checks import Check, case_names, run_checks
from pe_compare import references
from pe_compare.methods import METHODS
from seapath import InputError, progress

CASE = "paper-4.5ghz-10m"


def sabotage(monkeypatch, method, broken):
    """Replace a method's `solve` by `broken(solve, scenario)`."""
    package = import_module(METHODS[method].package)
    solve = package.solve
    monkeypatch.setattr(package, "solve", lambda scenario: broken(solve, scenario))


def failures(**options):
    return [check for check in run_checks(cases=[CASE], **options) if not check.passed]


@pytest.mark.parametrize("case", case_names())
def test_every_check_passes(case):
    checks = run_checks(cases=[case])
    assert [check for check in checks if not check.passed] == []
    assert "pe" in {check.method for check in checks}
    assert ("eigenray table" in {check.against for check in checks}) == (case in references.names("rays"))
    assert ("PyWaveProp" in {check.against for check in checks}) == (case in references.names("pywaveprop"))


@pytest.mark.parametrize("method", ["rays", "pe", "modes"])
def test_a_solver_with_the_duct_one_percent_high_fails_alone(method, monkeypatch):
    sabotage(monkeypatch, method, lambda solve, s: solve(s.updated({"atmosphere.duct_height_m": 10.1})))
    assert {check.method for check in failures()} == {method}


def test_the_shooting_method_is_checked_on_request(monkeypatch):
    assert failures(shooting=True) == []
    sabotage(monkeypatch, "shooting", lambda solve, s: solve(s.updated({"shooting.solution_step_m": 2000})))
    assert {check.method for check in failures(shooting=True)} == {"shooting"}
    assert failures() == []


def test_a_gap_in_a_curve_fails(monkeypatch):
    def with_gap(solve, scenario):
        result = solve(scenario)
        return result.assign(propagation_factor=result["propagation_factor"].where(result["range"] < 60_000))

    sabotage(monkeypatch, "pe", with_gap)
    assert {(check.method, np.isnan(check.value)) for check in failures()} == {("pe", True)}


def test_a_missing_ray_fails(monkeypatch):
    sabotage(monkeypatch, "rays", lambda solve, scenario: solve(scenario).isel(ray=[0]))
    assert {check.against for check in failures()} == {"eigenray table"}


def test_progress_rises():
    fractions = []
    with progress.listening(fractions.append):
        run_checks(cases=["smooth-sphere", "standard-3ghz-deep-shadow"])
    assert fractions == sorted(fractions)
    assert fractions[0] == 0 and fractions[-1] >= 0.5


def test_an_unknown_case_is_named():
    with pytest.raises(InputError, match=r"nowhere.*flat-earth"):
        run_checks(cases=["nowhere"])


def test_the_manuals_table_shows_a_miss():
    checks = [
        Check("case", "pe", "two rays", "largest difference", value, 0.05, "dB") for value in (0.01, 0.2)
    ]
    _, worst, *_, count, table = sections(checks)
    assert worst.splitlines()[2:] == ["| pe | two rays | largest difference | 2 | 0.2 dB |"]
    assert count == "1 of 2 pass."
    assert table.splitlines()[-1].endswith("| 0.2 dB | 0.05 dB | FAIL |")
