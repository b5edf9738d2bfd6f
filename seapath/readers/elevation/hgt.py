"""SRTM's .hgt: a square degree of big-endian heights from north to south, placed by its name alone."""

import math
import re

import numpy as np

from seapath.errors import InputError
from seapath.readers.elevation.tile import Declared, Tile, tile_in_degrees
from seapath.readers.reading import Log

#: Rows and columns by the size in bytes: 3 and 1 arc seconds, the latter also with half the columns.
SHAPES = {2 * rows * columns: (rows, columns) for rows, columns in ((1201, 1201), (3601, 3601), (3601, 1801))}
_DECLARED = Declared("m", "up", "the EGM96 geoid")
_CORNER = re.compile(r"([NS])([0-8]\d|90)_?([EW])(0\d\d|1[0-7]\d|180)", re.IGNORECASE)


def name_at(lat_deg: float, lon_deg: float) -> str:
    """Of the tile that holds a point."""
    south, west = math.floor(lat_deg), math.floor((lon_deg + 180) % 360 - 180)
    return f"{'NS'[south < 0]}{abs(south):02}{'EW'[west < 0]}{abs(west):03}"


def _corner(name: str) -> tuple[int, int] | None:
    if not (found := _CORNER.search(name)):
        return None
    north, lat, east, lon = found.groups()
    return int(lat) * (1 if north in "Nn" else -1), int(lon) * (1 if east in "Ee" else -1)


def open_hgt(name: str, content: bytes, log: Log) -> Tile:
    if len(content) not in SHAPES:
        sizes = f"it has {len(content):,} bytes, and a tile has {min(SHAPES):,} or {max(SHAPES):,}"
        raise InputError(f"The .hgt file is damaged or incomplete: {sizes}. Download it again.")
    doubt = "Only its name, such as N38W029.hgt, gives the position of an .hgt file. This name does not."
    corner = _corner(name) or log.enter("tile", "Name of the tile, such as N38W029", _corner, None, doubt)
    log.settle()
    assert corner is not None
    rows, columns = shape = SHAPES[len(content)]
    heights = np.frombuffer(content, ">i2").reshape(shape)
    first, step = (corner[0] + 1, corner[1]), (-1 / (rows - 1), 1 / (columns - 1))
    return tile_in_degrees(name, "SRTM", shape, first, step, lambda *window: heights[window], _DECLARED)
