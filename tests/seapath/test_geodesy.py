import math

import numpy as np
import pytest

from seapath.geo.geodesy import Position, along, around

STARTS = [Position(38.5, -28.6), Position(-17, 179.9), Position(89.5, 10)]


def test_a_degree_of_the_equator_and_of_the_meridian():
    assert Position(0, 0).toward(Position(0, -1)) == pytest.approx((270, 6_378_137 * math.pi / 180))
    assert Position(0, 0).toward(Position(1, 0)) == pytest.approx((0, 110_574.4), abs=0.1)


@pytest.mark.parametrize("start", STARTS)
def test_blended_points_lie_on_the_geodesic(start):
    range_m = np.linspace(0, 500e3, 38)
    for at_m, *point in zip(range_m, *along(start, 40, range_m), strict=True):
        assert start.moved(40, at_m).toward(Position(*point))[1] < 0.01


@pytest.mark.parametrize("centre", STARTS)
def test_a_map_keeps_bearings_and_distances_from_its_centre(centre):
    east_m, north_m = np.linspace(-5e5, 5e5, 8), np.linspace(-2e5, 5e5, 7)
    lat, lon = around(centre, east_m, north_m)
    for row, column in np.ndindex(lat.shape):
        east, north = east_m[column], north_m[row]
        exact = centre.moved(math.degrees(math.atan2(east, north)), math.hypot(east, north))
        assert exact.toward(Position(lat[row, column], lon[row, column]))[1] < 10
