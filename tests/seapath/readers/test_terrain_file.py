import numpy as np
import pytest

from seapath.bundled import EXAMPLES
from seapath.errors import TooLargeError
from seapath.readers.reading import NeedsChoice
from seapath.readers.terrain import read_terrain
from seapath.terrain import MAX_POINTS, Terrain


def test_two_bare_columns_are_km_and_m_until_corrected():
    content = b"An island\n10.00\t0.00\n12.50\t100.00\n"
    reading = read_terrain(content)
    assert reading.value == Terrain(kind="profile", range_km=(10, 12.5), height_m=(0, 100))
    assert "km and m" in reading.understood[0]
    corrected = read_terrain(content, {"range_unit": "nmi", "height_unit": "ft", "kind": "edges"}).value
    assert corrected == Terrain(kind="edges", range_km=(18.52, 23.15), height_m=(0, 30.48))


@pytest.mark.parametrize(
    "content",
    [b"0 0\n15000 20", b"distance,elevation\n0,0\n15,20", b"Distance out at sea and its top\n0 0\n15 20"],
)
def test_km_is_not_assumed_against_the_evidence(content):
    with pytest.raises(NeedsChoice, match="range"):
        read_terrain(content)


def test_a_cliff_keeps_its_shape_in_a_file_that_runs_backward():
    terrain = read_terrain(b"Elevation (m);Distance (m)\n30;900\n25;500\n0;500\n0;100").value
    assert (terrain.range_km, terrain.height_m) == ((0.1, 0.5, 0.5, 0.9), (0, 0, 25, 30))


def test_the_sea_floor_is_taken_as_sea():
    reading = read_terrain(b"1 -40\n2 15\n3 -5")
    assert reading.value.height_m == (0, 15, 0)
    assert reading.warnings[0].code == "below-sea"


def test_zeros_between_high_ground_may_be_a_void_unless_the_coast_is_gentle_or_drawn():
    void = read_terrain(b"d_m,h_m\n0,300\n30,305\n60,0\n90,0\n120,0\n150,310")
    assert void.warnings[0].code == "possible-void" and "0.06 to 0.12 km" in void.warnings[0]
    assert not read_terrain(b"d_m,h_m\n0,300\n2000,0\n8000,0\n9000,310").warnings
    assert not read_terrain(b"d_m,h_m\n0,300\n500,300\n500,0\n8000,0\n8000,310\n9000,310").warnings


def test_one_point_is_a_knife_edge():
    assert read_terrain(b"20 50").value == Terrain(kind="edges", range_km=(20,), height_m=(50,))


def test_too_many_points_are_refused():
    with pytest.raises(TooLargeError, match="100,000"):
        read_terrain("\n".join(f"{index / 100} 1" for index in range(MAX_POINTS + 1)).encode())


def test_the_example_is_an_island():
    assert read_terrain((EXAMPLES / "terrain.txt").read_bytes()).value.ground_height_m(26_000) == 60


def test_petool_s_real_terrain(inputs):
    path = inputs / "petool" / "terrain_data3.txt"
    terrain = read_terrain(path.read_bytes()).value
    np.testing.assert_array_equal([terrain.range_km, terrain.height_m], np.loadtxt(path).T)
