"""The ground along a geodesic, cut from an elevation model, with its voids and its stretches without data."""

from dataclasses import dataclass

import numpy as np

from seapath.arrays import Floats, true_runs
from seapath.geo import geodesy
from seapath.geo.geodesy import Position
from seapath.readers.elevation import hgt
from seapath.readers.elevation.model import ElevationModel
from seapath.terrain import MAX_POINTS
from seapath.terrain.thinning import kept_points

#: A summit is then missed by a sixteenth of a cell at most, which is 5 m on a slope of 45° in SRTM.
_SAMPLES_PER_CELL = 8
#: The tiles under a path are found from this many points.
_PROBES = 200
#: Points are dropped within this error, which is the rounding of a model in whole metres.
TOLERANCE_M = 0.5
#: Radar's shadows are shorter. A longer void is sea that the producer masked, or the edge of a survey.
LONGEST_BRIDGE_M = 5000.0
_HEIGHT_DECIMALS = 2


@dataclass(frozen=True)
class Gap:
    """A stretch without heights. `edge_m` is the higher of the heights beside it."""

    start_m: float
    stop_m: float
    edge_m: float

    def __str__(self) -> str:
        return f"{self.start_m / 1000:.2f} to {self.stop_m / 1000:.2f} km"


@dataclass(frozen=True, eq=False)
class GroundProfile:
    """`bridged` are voids, and `unknown` was taken as sea. `missing_tiles` are by SRTM's names."""

    range_m: Floats
    height_m: Floats
    bridged: tuple[Gap, ...]
    unknown: tuple[Gap, ...]
    missing_tiles: tuple[str, ...]


def _ranges_m(model: ElevationModel, start: Position, bearing_deg: float, length_m: float) -> Floats:
    cells_m = model.sample(*geodesy.along(start, bearing_deg, np.linspace(0, length_m, _PROBES)))[1]
    cell_m = np.nan_to_num(np.fmin.reduce(cells_m), nan=model.tiles[0].cell_m)
    step_m = np.ceil(max(cell_m / _SAMPLES_PER_CELL, length_m / (MAX_POINTS - 2)))
    return np.append(np.arange(0, length_m - step_m / 2, step_m) if length_m > step_m else 0.0, length_m)


def cut_ground(
    model: ElevationModel, start: Position, bearing_deg: float, length_m: float, bridge: bool = True
) -> GroundProfile:
    """Depths are sea. Short voids are bridged by a straight line if `bridge`, and any other gap is sea."""
    range_m = _ranges_m(model, start, bearing_deg, length_m)
    lat_deg, lon_deg = geodesy.along(start, bearing_deg, range_m)
    sampled_m, cell_m = model.sample(lat_deg, lon_deg)
    absent, off_tiles = np.isnan(sampled_m), np.isnan(cell_m)
    height_m = np.zeros(range_m.size)
    if not absent.all():
        height_m = np.maximum(np.interp(range_m, range_m[~absent], sampled_m[~absent]), 0)

    bridged, unknown = [], []
    for first, after in true_runs(absent):
        ends = [max(first - 1, 0), min(after, range_m.size - 1)]
        start_m, stop_m = range_m[ends].tolist()
        gap = Gap(start_m, stop_m, float(height_m[ends].max()))
        is_short = gap.stop_m - gap.start_m <= LONGEST_BRIDGE_M and not absent.all()
        if bridge and is_short and not off_tiles[first:after].any():
            bridged.append(gap)
        else:
            unknown.append(gap)
            height_m[first:after] = 0

    height_m = height_m.round(_HEIGHT_DECIMALS)
    keep = kept_points(range_m, height_m, TOLERANCE_M)
    squares = np.unique(np.floor(lat_deg[off_tiles]) + 1j * np.floor(lon_deg[off_tiles]))
    missing = tuple(hgt.name_at(square.real, square.imag) for square in squares)
    return GroundProfile(range_m[keep], height_m[keep], tuple(bridged), tuple(unknown), missing)
