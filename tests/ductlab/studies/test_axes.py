import numpy as np
import pytest

from ductlab.studies.sweep.axes import checked_axes, numeric_keys
from seapath import InputError, Scenario
from seapath.errors import TooLargeError
from seapath.schema.values import parse_values


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1.5,4.5", [1.5, 4.5]),
        ("0:40:1", list(range(41))),
        ("0:0.3:0.1", [0, 0.1, 0.2, 0.3]),
        ("-0.3:0.1:0.1", [-0.3, -0.2, -0.1, 0, 0.1]),
        ("0:5:2", [0, 2, 4]),
        (" 3:1:-1 , 1e-5", [3, 2, 1, 1e-5]),
    ],
)
def test_values_are_listed_or_stepped_with_the_stop(text, expected):
    assert parse_values(text) == expected


@pytest.mark.parametrize("text", ["", "a", "1,,2", "1:2", "1:2:0", "2:1:1", "nan", "0:inf:1"])
def test_bad_values_are_refused(text):
    with pytest.raises(InputError):
        parse_values(text)


@pytest.mark.parametrize("text", ["0:1e12:1", "0:1e308:1e-308"])
def test_too_many_values_are_refused_before_they_are_made(text):
    with pytest.raises(TooLargeError, match="longer step"):
        parse_values(text)


@pytest.mark.parametrize("kind", ["evaporation", "weather", "surface_duct", "stations"])
def test_every_numeric_key_can_be_set(kind):
    scenario = Scenario().updated({"atmosphere.kind": kind, "sea.kind": "water"})
    keys = numeric_keys(scenario)
    assert {"link.frequency_ghz", "sea.salinity_psu"} < keys.keys()
    assert any(name.startswith("atmosphere.") for name in keys)
    for name, key in keys.items():
        assert scenario.updated({name: key.limits[1]}) != scenario


def test_dimensions_that_would_clash_take_their_whole_key():
    vary = {"atmosphere.wind_speed_m_s": [1], "sea.wind_speed_m_s": [1], "link.tx_height_m": np.arange(1, 3)}
    axes = checked_axes(Scenario().updated({"atmosphere.kind": "weather"}), vary)
    assert [axis.dimension for axis in axes] == [
        "atmosphere_wind_speed_m_s",
        "sea_wind_speed_m_s",
        "tx_height_m",
    ]


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({}, "one or more keys"),
        ({"frequency_ghz": [1]}, "Did you mean link.frequency_ghz"),
        ({"link.polarization": [1]}, "not a numeric key"),
        ({"range.stop_km": [10]}, "holds every range"),
        ({"link.frequency_ghz": []}, "one or more numbers"),
        ({"link.frequency_ghz": 3}, "one or more numbers"),
        ({"link.frequency_ghz": ["high"]}, "needs numbers"),
        ({"link.frequency_ghz": [1, 99, 2]}, "from 0.1 to 40 GHz; got 99"),
        ({"link.frequency_ghz": [1, np.nan, 2]}, "got nan"),
        ({"link.frequency_ghz": [1, 2, 1]}, "1 more than once"),
        ({"shooting.max_attempts": [1, 2.5, 3]}, "got 2.5"),
    ],
)
def test_bad_keys_and_values_are_named(vary, message):
    with pytest.raises(InputError, match=message):
        checked_axes(Scenario(), vary)
