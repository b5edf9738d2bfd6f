import numpy as np
import pytest

import ductlab
from ductlab.report.reach import greatest_range
from ductlab.validation import closed_forms
from seapath import Scenario

NAN = float("nan")


@pytest.mark.parametrize(
    ("loss_db", "value", "words"),
    [
        ([1, 2, 3, 6, 7], "3", "works up to 3 km."),
        ([1, 2, 3, 4, 5], "≥ 5", "still works at 5 km, the last range."),
        ([1, 9, 9, 4, 7], "4", "up to 4 km. Closer in, it fails from 2 km to 3 km."),
        (
            [9, 1, 9, 9, 4, 7],
            "5",
            "fails in 2 nulls or shadows: the first at 1 km, the widest from 3 km to 4",
        ),
        ([NAN, 1, NAN, 4, NAN], "≥ 4", "at 4 km, and there is no answer beyond that."),
        ([6, 7, 8, 9, NAN], None, "works at no range from 1 km to 4 km."),
        ([1], None, "allows a loss of 5.0 dB."),
    ],
)
def test_it_is_the_last_range_that_works_and_says_what_interrupts_it(loss_db, value, words):
    figures, sentence = greatest_range(1000 * np.arange(1.0, len(loss_db) + 1), np.array(loss_db), 5)
    assert [figure.value for figure in figures] == [value] * bool(value)
    assert words in sentence
    assert ("Closer in" in sentence) == ("fails" in words)


def stated_km(scenario, methods):
    lines = ductlab.summary(ductlab.compare(scenario, methods)).splitlines()
    return float(next(line for line in lines if "Greatest range" in line).split()[-2])


def test_over_a_flat_earth_it_follows_the_fourth_power_law():
    link = {"frequency_ghz": 1, "tx_height_m": 10, "rx_height_m": 10}
    budget = {"sensitivity_dbm": 57 - 120}
    ranges = {"start_km": 1, "stop_km": 15, "step_m": 10}
    flat = closed_forms.flat_earth().updated({"link": link, "budget": budget, "range": ranges})
    # L = 40 log d − 20 log(h1 h2) is 120 dB at 10 km.
    assert stated_km(flat, ["rays"]) == pytest.approx(10, abs=0.06)


@pytest.mark.parametrize("methods", ["rays,pe", "modes"])
def test_troposcatter_carries_a_large_budget_past_the_end_of_the_field(methods):
    changes = {"atmosphere.kind": "standard", "range": {"stop_km": 200, "step_m": 1000}}
    link = Scenario().updated(changes | {"budget.sensitivity_dbm": 57 - 205})
    loss = ductlab.solve(link, "total")
    assert loss["pe_loss"].where(loss["path_loss"] <= 205).max() > 220
    assert stated_km(link, methods) == loss["range"].where(loss["path_loss"] <= 205).max() / 1000
