import numpy as np
import pytest

import ductlab
from ductlab.presenters import figure_of
from seapath import InputError, Scenario


def drawn(changes):
    ((drawing,),) = figure_of(ductlab.solve(Scenario().at_range(10).updated(changes), "rays"), "duct-models")
    return drawing


def test_each_curve_is_least_at_the_height_in_its_label_and_they_meet_at_the_sensor():
    curves = [each for each in drawn({"atmosphere.kind": "weather"}).series if each.label]
    assert [each.label.partition(":")[0] for each in curves] == ["COARE", "Paulus–Jeske", "NAVSLaM"]
    for curve in curves:
        assert curve.y[curve.x.argmin()] == pytest.approx(float(curve.label.split()[1]), abs=0.2)
        assert np.interp(4, curve.y, curve.x) == pytest.approx(0, abs=0.01)


def test_a_duct_that_is_not_to_be_believed_says_so():
    coare, jeske, navslam, *_ = drawn({"atmosphere": {"kind": "weather", "air_temperature_c": 27}}).series
    assert coare.label == "COARE: no minimum"
    assert jeske.label.endswith(" m")
    assert navslam.label.endswith("not reliable")


def test_it_needs_weather():
    with pytest.raises(InputError, match="kind = weather"):
        drawn({})
