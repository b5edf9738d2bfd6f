import pytest

from pe_compare.comparison import compare
from seapath import Scenario
from tests.notes import codes


def notes(range_km, height_m, **tables):
    terrain = {"kind": "profile", "range_km": range_km, "height_m": height_m}
    return Scenario.from_dict({"terrain": terrain, "range": {"stop_km": 60}, **tables}).notes()


@pytest.mark.parametrize(
    ("range_km", "height_m", "note"),
    [
        ((240, 250, 260), (0, 20, 0), "terrain-off-path"),
        ((24, 25, 26), (0, 20, 15), "terrain-short"),
        ((0.024, 0.025, 0.026), (0, 20, 0), "terrain-tiny"),
    ],
)
def test_terrain_that_misses_the_path_is_noted(range_km, height_m, note):
    assert notes(range_km, height_m)[0].code == note


def test_an_island_and_either_shore_need_no_note():
    assert notes((24, 25, 26), (0, 20, 0)) == notes((58, 60), (0, 20)) == notes((0, 0.2), (9, 0)) == []


def test_between_sites_the_end_of_the_terrain_is_told_once():
    sites = {"tx_lat_deg": 0, "tx_lon_deg": 0, "rx_lat_deg": 0, "rx_lon_deg": 0.2}
    for last_m in (0, 15):
        told = notes((0, 10, 22.264), (0, 20, last_m), sites=sites)
        assert sum(note.code == "terrain-short" for note in told) == 1


def test_a_result_carries_the_note():
    terrain = {"kind": "profile", "range_km": (24, 26), "height_m": (0, 15)}
    assert "terrain-short" in codes(compare(Scenario.from_dict({"terrain": terrain}), "p452"))
