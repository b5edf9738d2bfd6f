"""A perfect conductor stands for real sea or land only in horizontal polarisation."""

import pytest

import ductlab
from seapath import Scenario
from tests.notes import codes

LINK = Scenario().updated({"link.tx_height_m": 8, "link.rx_height_m": 10}).at_range(40)
HILL = {"kind": "profile", "range_km": [0, 15, 20, 25], "height_m": [0, 0, 30, 0]}


@pytest.mark.parametrize("polarization", ["horizontal", "vertical"])
@pytest.mark.parametrize(
    ("real", "ideal"),
    [
        ({"sea.kind": "water"}, {}),
        (
            {"sea.kind": "water", "terrain": HILL | {"ground": "medium"}},
            {"sea.kind": "water", "terrain": HILL},
        ),
    ],
    ids=["sea", "land"],
)
def test_the_warning_comes_where_a_conductor_changes_the_loss(polarization, real, ideal):
    link = LINK.updated({"link.polarization": polarization})
    true, simplified = (ductlab.solve(link.updated(each), "pe") for each in (real, ideal))
    error_db = abs(true["path_loss"] - simplified["path_loss"]).item()
    assert "vertical-on-conductor" not in codes(true)
    assert ("vertical-on-conductor" in codes(simplified)) == (polarization == "vertical") == (error_db > 3)
