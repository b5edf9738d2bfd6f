"""One file's grid of heights, read a block at a time."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path

import numpy as np

from seapath import progress
from seapath.arrays import Floats
from seapath.errors import InputError, TooLargeError
from seapath.readers.reading import Log
from seapath.terrain import HIGHEST_M

#: An upload's bytes, or a file on disk of any size.
Content = bytes | Path
#: From latitudes and longitudes to fractional rows and columns, with whole numbers at the cells' centres.
Locator = Callable[[Floats, Floats], tuple[Floats, Floats]]

METRES_PER_DEGREE = 111_200.0
#: GEBCO's whole Earth fits on disk. An upload or an archive can unpack to any size, so it gets less.
MAX_CELLS, MAX_UPLOADED_CELLS = 4_000_000_000, 250_000_000
_BLOCK = 512
#: A block takes 1 MB, and about 10 ms to unpack.
_CACHED_BLOCKS, _MAX_BLOCKS = 128, 1024
#: Codes for a void that files use without declaring them. The others lie outside any real height.
_VOID_CODE, _DEEPEST_M = -9999, -11_100
_UNITS_M = {"m": 1.0, "ft": 0.3048}


@dataclass(frozen=True)
class Tile:
    """`read(rows, columns)` gives heights in metres, and NaN in voids. `cell_m` is a cell's shorter side.

    `half_span_deg` is how far the tile reaches from its centre, in latitude and in longitude.
    """

    name: str
    format: str
    shape: tuple[int, int]
    cell_m: float
    centre: tuple[float, float]
    half_span_deg: tuple[float, float]
    locate: Locator
    read: Callable[[slice, slice], np.ndarray]

    @cached_property
    def _block(self) -> Callable[[int, int], np.ndarray]:
        read, name, shape = self.read, self.name, self.shape

        @lru_cache(_CACHED_BLOCKS)
        def block(*corner: int) -> np.ndarray:
            # One cell more, so that a point's four neighbours are in one block.
            window = (slice(at, min(at + _BLOCK + 1, size)) for at, size in zip(corner, shape, strict=True))
            try:
                heights = read(*window)
            except InputError as error:
                raise InputError(f"{name}: {error}") from error
            real = (heights > _DEEPEST_M) & (heights <= HIGHEST_M) & (heights != _VOID_CODE)
            return np.where(real, heights, np.nan).astype(np.float32)

        return block

    def place(self, lat_deg: Floats, lon_deg: Floats) -> tuple[Floats, Floats, Floats]:
        """Row, column and weight of each point. The weight falls from 1 to 0 within a cell of the edge."""
        row, column = self.locate(lat_deg, lon_deg)
        inside = [
            np.nan_to_num(1 + np.minimum(at, size - 1 - at)).clip(0, 1)
            for at, size in zip((row, column), self.shape, strict=True)
        ]
        return row, column, inside[0] * inside[1]

    def heights_m(self, row: Floats, column: Floats) -> Floats:
        """Bilinear, and level beyond the outermost centres."""
        rows, columns = self.shape
        row, column = row.clip(0, rows - 1), column.clip(0, columns - 1)
        top, left = np.minimum(row.astype(int), rows - 2), np.minimum(column.astype(int), columns - 2)
        blocks = top // _BLOCK * columns + left // _BLOCK
        needed = np.unique(blocks)
        if needed.size > _MAX_BLOCKS:
            raise TooLargeError(
                f"{self.name}: its cells of {self.cell_m:.2g} m are too fine for so wide an area, of which "
                f"{_MAX_BLOCKS * _BLOCK**2:,} cells at most are read. Resample it, as with gdalwarp -tr."
            )
        heights = np.empty(row.shape)
        for done, number in enumerate(needed.tolist()):
            progress.report(done / needed.size)
            corner = [_BLOCK * index for index in divmod(number, columns)]
            block, at = self._block(*corner), blocks == number
            i, j = top[at] - corner[0], left[at] - corner[1]
            down, right = row[at] - top[at], column[at] - left[at]
            upper, lower = (block[k, j] + right * (block[k, j + 1] - block[k, j]) for k in (i, i + 1))
            heights[at] = upper + down * (lower - upper)
        return heights


def check_shape(shape: tuple[int, int], content: Content) -> None:
    limit = MAX_CELLS if isinstance(content, Path) else MAX_UPLOADED_CELLS
    if shape[0] * shape[1] > limit:
        raise TooLargeError(
            f"The raster has {shape[0]:,} by {shape[1]:,} cells, and the limit is {limit:,}. "
            "Cut out the part that you need."
        )
    if min(shape) < 2:
        raise InputError(f"The raster has {shape[0]} by {shape[1]} cells, and needs at least 2 by 2.")


def metres_per_unit(stated: str, usual: str | None, log: Log) -> float:
    """Of the heights. `usual` is taken if the file states none; None asks."""
    unit = stated.lower()
    known = "ft" if any(word in unit for word in ("ft", "foot", "feet")) else None
    if unit in ("m", "metre", "metres", "meter", "meters"):
        known = "m"
    if known:
        return _UNITS_M[known]
    doubt = f"Its heights are in {stated[:40]!r}." if unit else "Its map is in feet, and its heights may be."
    return _UNITS_M[
        log.choose("height_unit", "Unit of the heights", _UNITS_M, None if unit else usual, doubt)
    ]


def east_of(lon_deg: Floats, middle_deg: float) -> Floats:
    """The longitudes, in the turn of the Earth that is centred on `middle_deg`."""
    return (lon_deg - middle_deg + 180) % 360 - 180 + middle_deg


def tile_in_degrees(
    name: str,
    format: str,
    shape: tuple[int, int],
    first_deg: tuple[float, float],
    step_deg: tuple[float, float],
    read: Callable[[slice, slice], np.ndarray],
) -> Tile:
    """Rows of latitude and columns of longitude, from the centre of the first cell."""
    lat, lon = (at + step * (size - 1) / 2 for at, step, size in zip(first_deg, step_deg, shape, strict=True))

    def locate(lat_deg: Floats, lon_deg: Floats) -> tuple[Floats, Floats]:
        return (lat_deg - first_deg[0]) / step_deg[0], (east_of(lon_deg, lon) - first_deg[1]) / step_deg[1]

    cell_deg = min(abs(step_deg[0]), abs(step_deg[1]) * np.cos(np.radians(lat)))
    half_span = abs(lat - first_deg[0]), abs(lon - first_deg[1])
    return Tile(name, format, shape, float(cell_deg * METRES_PER_DEGREE), (lat, lon), half_span, locate, read)
