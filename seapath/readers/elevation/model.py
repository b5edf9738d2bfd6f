"""Tiles of any formats, joined into one surface."""

import hashlib
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from os import PathLike
from pathlib import Path

import numpy as np

from seapath.arrays import Floats
from seapath.errors import InputError, errors_about
from seapath.geo import geodesy
from seapath.geo.geodesy import Position
from seapath.notes import Note, warning
from seapath.readers.elevation.files import tiles_in
from seapath.readers.elevation.heights import check_sea_level, in_metres_above_sea, why_not_heights
from seapath.readers.elevation.tile import METRES_PER_DEGREE, Tile, east_of
from seapath.readers.reading import Choice, Log, listed

#: A path, or an upload's name and bytes. The name is never opened: it places an .hgt tile.
Source = str | PathLike[str] | tuple[str, bytes]
#: The weight at a corner of the outermost cell, half a cell beyond its centre both ways.
_LEAST_WEIGHT = 0.25
#: Two surveys of one ground differ by trees and roofs, by the slope across a cell, and by a share of height.
_CLUTTER_M, _SLOPE, _HEIGHT_SHARE = 10.0, 0.1, 0.25
#: Grids are compared at this many points each way, over at most this many cells from their overlap's centre.
_COMPARED_POINTS, _COMPARED_CELLS = 40, 750


@dataclass(frozen=True, eq=False)
class ElevationModel:
    """`tiles` are in order of preference. `warnings` and `choices` are from opening them."""

    tiles: tuple[Tile, ...]
    warnings: tuple[Note, ...] = ()
    choices: tuple[Choice, ...] = ()
    #: Changes whenever the heights could: with a file's content, or with a choice made on opening it.
    checksum: str = ""
    #: Each file's name and content, and the answers that it was opened with, to open it again.
    files: tuple[tuple[str, bytes | Path, dict[str, object]], ...] = field(default=(), repr=False)

    @classmethod
    def joined(cls, models: Sequence["ElevationModel"]) -> "ElevationModel":
        """One surface. Where the models overlap, the finest counts."""
        tiles = _finest_first(tile for model in models for tile in model.tiles)
        warnings = [note for model in models for note in model.warnings]
        for one, other in combinations(models, 2):
            if doubt := next(filter(None, (_conflict(a, b) for a in one.tiles for b in other.tiles)), ""):
                warnings.append(warning("grids-disagree", f"{doubt} Remove the one that is wrong."))
        choices = {choice.key: choice for model in models for choice in model.choices}
        checksum = _digest(sorted(model.checksum for model in models))
        files = tuple(file for model in models for file in model.files)
        return cls(tiles, tuple(dict.fromkeys(warnings)), tuple(choices.values()), checksum, files)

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
            f"{(tile.centre[1] + 180) % 360 - 180:.2f}; values {tile.taken})"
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


def _conflict(one: Tile, other: Tile) -> str:
    """A sentence, if the two overlap and give different heights on most of their land."""
    centres = np.array([one.centre, (other.centre[0], east_of(np.array(other.centre[1]), one.centre[1]))])
    spans = np.array([one.half_span_deg, other.half_span_deg])
    low, high = (centres - spans).max(0), (centres + spans).min(0)
    fine_deg, coarse_deg = np.sort([one.cell_m, other.cell_m]) / METRES_PER_DEGREE
    if (high - low).min() < 2 * coarse_deg:
        return ""
    reach = np.minimum((high - low) / 2, _COMPARED_CELLS * fine_deg)
    points = np.meshgrid(*np.linspace(-reach, reach, _COMPARED_POINTS).T + (low + high)[:, None] / 2)
    heights = [ElevationModel((tile,)).sample(*map(np.ravel, points))[0].clip(0) for tile in (one, other)]
    higher, apart = np.max(heights, axis=0), np.ptp(heights, axis=0)
    noise_m = _CLUTTER_M + _SLOPE * max(one.cell_m, other.cell_m)
    land = higher > noise_m
    if land.sum() < 5 or np.mean((apart > noise_m + _HEIGHT_SHARE * higher)[land]) <= 0.5:
        return ""
    return f"{one.name} and {other.name} overlap, and differ by about {np.median(apart[land]):.0f} m on land."


def _trusted(tiles: list[Tile], log: Log) -> list[Tile]:
    """Without those that the user rejects, of grids that disagree or may not hold heights."""
    rejected, count = [], 0
    for one, other in combinations(tiles, 2):
        if one not in rejected and other not in rejected and (doubt := _conflict(one, other)):
            count += 1
            loser = {one.name: other, other.name + " (2)" * (one.name == other.name): one, "both": None}
            key = f"use_{count}" if count > 1 else "use"
            rejected.append(loser[log.choose(key, "Grid to use", loser, None, doubt)])
    kept = [tile for tile in tiles if tile not in rejected]
    if doubts := {tile: reason for tile in kept if (reason := why_not_heights(tile))}:
        told = [f"{tile.name or 'The file'} may not hold heights: {why}." for tile, why in doubts.items()]
        options = ("skip", "heights") if len(doubts) < len(kept) else ("heights",)
        doubt = " ".join([*told[:3], "If it does not, use the elevation model itself."])
        if log.choose("doubtful_values", "Take the doubtful values as", options, None, doubt) == "skip":
            return [tile for tile in kept if tile not in doubts]
    return kept


def _digest(content: object) -> str:
    """A file on disk may be too large to hash, so its size and time of change stand for it."""
    if isinstance(content, Path):
        content = content.stat().st_size, content.stat().st_mtime_ns
    return hashlib.sha256(content if isinstance(content, bytes) else repr(content).encode()).hexdigest()


def open_elevation(sources: Iterable[Source], choices: Mapping[str, object] | None = None) -> ElevationModel:
    """Open one or several files. Where they overlap the finest counts, and heights are read as needed."""
    return opened(sources, Log(choices))


def opened(sources: Iterable[Source], log: Log) -> ElevationModel:
    tiles, files = [], []
    for source in sources:
        name, content = source if isinstance(source, tuple) else (Path(source).name, Path(source))
        with errors_about(name):
            tiles += tiles_in(name, content, log)
        files.append((name, content, dict[str, object](log.answers)))
    if not tiles:
        raise InputError("Give at least one elevation model.")
    tiles = _trusted(in_metres_above_sea(tiles, log), log)
    for tile in tiles:
        check_sea_level(tile, log)
    checksum = _digest((sorted((name, _digest(content)) for name, content, _ in files), log.choices))
    return ElevationModel(_finest_first(tiles), tuple(log.warnings), log.choices, checksum, tuple(files))
