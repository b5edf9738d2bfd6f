import pytest

from seapath import Scenario
from seapath.terrain_notes import terrain_notes


def notes(range_km, height_m):
    terrain = {"kind": "profile", "range_km": range_km, "height_m": height_m}
    return terrain_notes(Scenario.from_dict({"terrain": terrain, "range": {"stop_km": 60}}))


@pytest.mark.parametrize(
    ("range_km", "height_m", "note"),
    [
        ((240, 250, 260), (0, 20, 0), "starts at 240 km, and the path ends at 60 km"),
        ((24, 25, 26), (0, 20, 15), "ends at 26 km, on ground 15 m high"),
        ((0.024, 0.025, 0.026), (0, 20, 0), "within 26 m of the transmitter"),
    ],
)
def test_terrain_that_misses_the_path_is_noted(range_km, height_m, note):
    assert note in notes(range_km, height_m)[0]


def test_an_island_and_either_shore_need_no_note():
    assert notes((24, 25, 26), (0, 20, 0)) == notes((58, 60), (0, 20)) == notes((0, 0.2), (9, 0)) == []
