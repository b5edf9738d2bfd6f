"""Tiles of any formats, joined into one surface."""

import hashlib
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

import numpy as np

from seapath.arrays import Floats
from seapath.errors import InputError, errors_about
from seapath.geo import geodesy
from seapath.geo.geodesy import Position
from seapath.readers.elevation.files import tiles_in
from seapath.readers.elevation.tile import Tile, east_of
from seapath.readers.reading import Choice, Log, listed

#: A path, or an upload's name and bytes. The name is never opened: it places an .hgt tile.
Source = str | PathLike[str] | tuple[str, bytes]
#: The weight at a corner of the outermost cell, half a cell beyond its centre both ways.
_LEAST_WEIGHT = 0.25


@dataclass(frozen=True, eq=False)
class ElevationModel:
    """`tiles` are in order of preference. `warnings` and `choices` are from opening them."""

    tiles: tuple[Tile, ...]
    warnings: tuple[str, ...] = ()
    choices: tuple[Choice, ...] = ()
    #: Changes whenever the heights could: with a file's content, or with a choice made on opening it.
    checksum: str = ""
    #: Each file's name and content, and the answers that it was opened with, to open it again.
    files: tuple[tuple[str, bytes | Path, dict[str, object]], ...] = field(default=(), repr=False)

    @classmethod
    def joined(cls, models: Sequence["ElevationModel"]) -> "ElevationModel":
        """One surface. Where the models overlap, the finest counts."""
        tiles = _finest_first(tile for model in models for tile in model.tiles)
        warnings = dict.fromkeys(warning for model in models for warning in model.warnings)
        choices = {choice.key: choice for model in models for choice in model.choices}
        checksum = _digest(sorted(model.checksum for model in models))
        files = tuple(file for model in models for file in model.files)
        return cls(tiles, tuple(warnings), tuple(choices.values()), checksum, files)

    @property
    def limits_deg(self) -> tuple[tuple[float, float], tuple[float, float]]:
        """South and north, then west and east. Across the date line, one longitude is beyond ±180°."""
        centres = np.array([tile.centre for tile in self.tiles])
        centres[:, 1] = east_of(centres[:, 1], math.remainder(centres[0, 1], 360))
        half_spans = np.array([tile.half_span_deg for tile in self.tiles])
        (south, west), (north, east) = (centres - half_spans).min(0), (centres + half_spans).max(0)
        return (max(float(south), -90.0), min(float(north), 90.0)), (float(west), float(east))

    @property
    def format(self) -> str:
        return " and ".join(dict.fromkeys(tile.format for tile in self.tiles))

    def described(self) -> str:
        tiles = [
            f"{tile.name} ({tile.cell_m:.3g} m cells around {tile.centre[0]:.2f}, "
            f"{(tile.centre[1] + 180) % 360 - 180:.2f})"
            for tile in self.tiles
        ]
        return listed(tiles)

    def sample(self, lat_deg: Floats, lon_deg: Floats) -> tuple[Floats, Floats]:
        """Heights, NaN where there is none; and the size of the finest cell there, NaN off the tiles.

        A void is filled from the next tile. Between tiles that abut, the weights of their edges blend them.
        """
        weighted, weights, cover = np.zeros((3, lat_deg.size))
        cell_m = np.full(lat_deg.size, np.nan)
        for tile in self.tiles:
            row, column, weight = tile.place(lat_deg, lon_deg)
            cover += weight
            cell_m[np.isnan(cell_m) & (weight > 0)] = tile.cell_m
            at = np.flatnonzero((weight > 0) & (weights < 1))
            height_m = tile.heights_m(row[at], column[at])
            at, height_m = at[~np.isnan(height_m)], height_m[~np.isnan(height_m)]
            # A tile that holds the point overrules the mere edges of others.
            within = at[weight[at] == 1]
            weighted[within] = weights[within] = 0
            weighted[at] += weight[at] * height_m
            weights[at] += weight[at]
        heights_m = weighted / np.where(weights >= _LEAST_WEIGHT, weights, np.nan)
        return heights_m, np.where(cover >= _LEAST_WEIGHT, cell_m, np.nan)

    def covers(self, position: Position) -> bool:
        point = np.array([position.lat_deg]), np.array([position.lon_deg])
        return sum(tile.place(*point)[2][0] for tile in self.tiles) >= _LEAST_WEIGHT

    def heights_around(self, centre: Position, east_m: Floats, north_m: Floats) -> Floats:
        """On (north, east) of an azimuthal equidistant map: 0 on the sea, and NaN without data."""
        lat_deg, lon_deg = geodesy.around(centre, east_m, north_m)
        return np.maximum(self.sample(lat_deg.ravel(), lon_deg.ravel())[0], 0).reshape(lat_deg.shape)


def _finest_first(tiles: Iterable[Tile]) -> tuple[Tile, ...]:
    return tuple(sorted(tiles, key=lambda tile: (tile.cell_m, tile.name)))


def _digest(content: object) -> str:
    """A file on disk may be too large to hash, so its size and time of change stand for it."""
    if isinstance(content, Path):
        content = content.stat().st_size, content.stat().st_mtime_ns
    return hashlib.sha256(content if isinstance(content, bytes) else repr(content).encode()).hexdigest()


def open_elevation(sources: Iterable[Source], choices: Mapping[str, object] | None = None) -> ElevationModel:
    """Open one or several files. Where they overlap the finest counts, and heights are read as needed."""
    log, tiles, files = Log(choices), [], []
    for source in sources:
        name, content = source if isinstance(source, tuple) else (Path(source).name, Path(source))
        with errors_about(name):
            tiles += tiles_in(name, content, log)
        files.append((name, content, dict(choices or {})))
    if not tiles:
        raise InputError("Give at least one elevation model.")
    checksum = _digest((sorted((name, _digest(content)) for name, content, _ in files), log.choices))
    return ElevationModel(_finest_first(tiles), tuple(log.warnings), log.choices, checksum, tuple(files))
