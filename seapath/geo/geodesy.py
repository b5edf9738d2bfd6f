"""Positions and geodesics on WGS84."""

import math
from typing import NamedTuple

import numpy as np
from geographiclib.geodesic import Geodesic

from seapath.arrays import Floats

#: Between exact points this far apart, the blended normal is within a centimetre of the geodesic.
_NODE_SPACING_M = 5000.0
#: Exact points along each side of a map. They place it to a few metres at 500 km.
_MAP_NODES = 21


class Position(NamedTuple):
    """North and east are positive."""

    lat_deg: float
    lon_deg: float

    def __str__(self) -> str:
        lon_deg = math.remainder(self.lon_deg, 360)
        north, east = "NS"[int(self.lat_deg < 0)], "EW"[int(lon_deg < 0)]
        return f"{abs(self.lat_deg):.5f}° {north}, {abs(lon_deg):.5f}° {east}"

    def toward(self, other: "Position") -> tuple[float, float]:
        """The bearing in degrees clockwise from true north, and the distance in metres."""
        line = Geodesic.WGS84.Inverse(*self, *other)
        return line["azi1"] % 360, line["s12"]

    def moved(self, bearing_deg: float, distance_m: float) -> "Position":
        end = Geodesic.WGS84.Direct(*self, bearing_deg, distance_m)
        return Position(end["lat2"], end["lon2"])

    def likely_mistakes(self) -> dict[str, "Position"]:
        """What may have been meant, by the question to ask."""
        lat, lon = self
        meant = {
            "Are a latitude and longitude swapped?": Position(lon, lat),
            "Has a longitude the wrong sign? West is negative.": Position(lat, -lon),
            "Has a latitude the wrong sign? South is negative.": Position(-lat, lon),
        }
        return {question: position for question, position in meant.items() if abs(position.lat_deg) <= 90}


def _normals(positions: list[Position]) -> Floats:
    """Unit normals on (axis, position). Unlike degrees, they blend across the date line and the poles."""
    lat, lon = np.radians(positions).T
    return np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def _degrees(x: Floats, y: Floats, z: Floats) -> tuple[Floats, Floats]:
    return np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x))


def along(start: Position, bearing_deg: float, range_m: Floats) -> tuple[Floats, Floats]:
    """Latitudes and longitudes at increasing ranges on a geodesic."""
    nodes_m = _NODE_SPACING_M * np.arange(range_m[-1] // _NODE_SPACING_M + 2)
    normals = _normals([start.moved(bearing_deg, node_m) for node_m in nodes_m.tolist()])
    return _degrees(*(np.interp(range_m, nodes_m, axis) for axis in normals))


def around(centre: Position, east_m: Floats, north_m: Floats) -> tuple[Floats, Floats]:
    """Latitudes and longitudes on (north, east) of an azimuthal equidistant map."""
    east_nodes, north_nodes = (np.linspace(axis[0], axis[-1], _MAP_NODES) for axis in (east_m, north_m))
    exact = [
        centre.moved(math.degrees(math.atan2(east, north)), math.hypot(east, north))
        for north in north_nodes.tolist()
        for east in east_nodes.tolist()
    ]
    by_east, by_north = (
        np.array([np.interp(axis, nodes, unit) for unit in np.eye(_MAP_NODES)])
        for axis, nodes in ((east_m, east_nodes), (north_m, north_nodes))
    )
    return _degrees(*(by_north.T @ _normals(exact).reshape(3, _MAP_NODES, _MAP_NODES) @ by_east))
