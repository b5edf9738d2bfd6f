import pytest

from seapath import InputError, Scenario
from seapath.labels import with_labels


@pytest.mark.parametrize(
    ("changes", "start"),
    [
        ({"link.frequency_ghz": 99}, "“Frequency” must be"),
        ({"range.stop_km": 3}, "“Last range” (3) must not be less than “First range” (5)"),
        ({"sites.tx_lat_deg": 3}, "Give both “Transmitter latitude” and “Transmitter longitude”"),
        ({"sea.kind": "water", "sea.salinity_psu": 99}, "“Salinity” must be"),
        (
            {"atmosphere": {"kind": "stations", "stations": [{"range_km": 0, "duct_height_m": 99}]}},
            "“Duct height” of station 1 must be",
        ),
    ],
)
def test_a_refusal_names_the_control(changes, start):
    with pytest.raises(InputError) as refusal:
        Scenario().updated(changes)
    assert with_labels(str(refusal.value)).startswith(start)


def test_a_key_may_end_a_sentence_that_has_apostrophes():
    assert with_labels("The PE's grid isn't fit: raise range.step_m.").endswith("raise “Range step”.")


@pytest.mark.parametrize(
    "text", ["got 'range.stop_km'.", "range.stop_km.csv is empty.", "my-range.stop_km", "link.toml: stop_km"]
)
def test_the_users_own_text_is_left_alone(text):
    assert with_labels(text) == text
