"""One file's grid of heights, read a block at a time."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any, Self

import numpy as np

from seapath import progress
from seapath.arrays import Floats
from seapath.errors import InputError, TooLargeError
from seapath.terrain import HIGHEST_M

#: An upload's bytes, or a file on disk of any size.
Content = bytes | Path
#: From latitudes and longitudes to fractional rows and columns, with whole numbers at the cells' centres.
Locator = Callable[[Floats, Floats], tuple[Floats, Floats]]
Shape = tuple[int, int]
Pair = tuple[float, float]
Reader = Callable[[slice, slice], np.ndarray]

_UNIT_KEY = re.compile(r"(?:(?:z|vertical|height|elevation)[ _]?)?unit(?:s|type)?")
METRES_PER_DEGREE = 111_200.0
#: GEBCO's whole Earth fits on disk. An upload or an archive can unpack to any size, so it gets less.
MAX_CELLS, MAX_UPLOADED_CELLS = 4_000_000_000, 250_000_000
_BLOCK = 512
#: A block takes 1 MB, and about 10 ms to unpack.
_CACHED_BLOCKS, _MAX_BLOCKS = 128, 1024
_DEEPEST_M = -11_100


@dataclass(frozen=True)
class Declared:
    """What a file says about its values. A text is empty where it says nothing."""

    unit: str = ""
    positive: str = ""
    datum: str = ""
    #: The variable's names and description.
    title: str = ""
    #: A picture that is made from a model keeps the model's CRS, so its unit does not show heights.
    crs_unit: str = ""
    map_in_feet: bool = False
    eight_bit: bool = False
    zero_is_sea: bool = False

    @classmethod
    def by_cf(cls, name: str, attributes: Mapping[str, Any], eight_bit: bool) -> Self:
        """From the attributes of the CF conventions, which GeoTIFF's metadata uses too."""
        said = {key.lower(): value.strip() for key, value in attributes.items() if isinstance(value, str)}
        unit = next((text for key, text in said.items() if _UNIT_KEY.fullmatch(key) and text), "")
        standard = said.get("standard_name", "")
        by_name = "down" if "depth" in standard else "up" if re.search("height|altitude", standard) else ""
        title = " ".join([name, standard, said.get("long_name", ""), said.get("description", "")]).strip()
        # GEBCO's standard name says ellipsoid, and its long name rightly says sea level.
        is_ellipsoidal = "ellipsoid" in title.lower() and not re.search("(?i)sea.level|geoid|msl|egm", title)
        datum = said.get("vertical_datum") or ("the ellipsoid" if is_ellipsoidal else "")
        return cls(unit, said.get("positive", "").lower() or by_name, datum, title, eight_bit=eight_bit)


@dataclass(frozen=True)
class Tile:
    """`read(rows, columns)` gives NaN in voids, and heights in metres once `heights.py` has converted it.

    `cell_m` is a cell's shorter side. `half_span_deg` is its reach north and east of its centre.
    """

    name: str
    format: str
    shape: Shape
    cell_m: float
    centre: Pair
    half_span_deg: Pair
    locate: Locator
    read: Reader
    declared: Declared
    #: The unit, the sign and the datum that the conversion took.
    taken: str = ""

    @cached_property
    def central_values(self) -> Floats:
        """One block at the centre, from which to judge what the values are."""
        starts = [max(size - _BLOCK, 0) // 2 for size in self.shape]
        return self.read(*(slice(at, size - at) for at, size in zip(starts, self.shape, strict=True)))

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
            real = (heights > _DEEPEST_M) & (heights <= HIGHEST_M)
            return np.where(real, heights, np.nan).astype(np.float32)

        return block

    def place(self, lat_deg: Floats, lon_deg: Floats) -> tuple[Floats, Floats, Floats]:
        """Row, column and weight of each point. The weight falls from 1 to 0 within a cell of the edge."""
        row, column = self.locate(lat_deg, lon_deg)
        margins = np.minimum([row, column], np.subtract(self.shape, 1)[:, None] - [row, column])
        inside = np.nan_to_num(1 + margins).clip(0, 1)
        return row, column, inside[0] * inside[1]

    def heights_m(self, row: Floats, column: Floats) -> Floats:
        """Bilinear, and level beyond the outermost centres."""
        rows, columns = self.shape
        row, column = row.clip(0, rows - 1), column.clip(0, columns - 1)
        top, left = np.minimum(row.astype(int), rows - 2), np.minimum(column.astype(int), columns - 2)
        blocks = top // _BLOCK * columns + left // _BLOCK
        needed = np.unique(blocks)
        if needed.size > _MAX_BLOCKS:
            problem = f"this area has over {_MAX_BLOCKS * _BLOCK**2:,} cells of {self.cell_m:.2g} m"
            raise TooLargeError(f"{self.name}: {problem}. Resample it to larger cells, as with gdalwarp -tr.")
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


def check_shape(shape: Shape, content: Content) -> None:
    limit = MAX_CELLS if isinstance(content, Path) else MAX_UPLOADED_CELLS
    if shape[0] * shape[1] > limit:
        problem = f"The raster has {shape[0]:,} by {shape[1]:,} cells, and the limit is {limit:,}."
        raise TooLargeError(f"{problem} Cut out the part that you need.")
    if min(shape) < 2:
        raise InputError(f"The raster has {shape[0]} by {shape[1]} cells, and needs at least 2 by 2.")


def east_of(lon_deg: Floats, middle_deg: float) -> Floats:
    """The longitudes, in the turn of the Earth that is centred on `middle_deg`."""
    return (lon_deg - middle_deg + 180) % 360 - 180 + middle_deg


def tile_in_degrees(
    name: str, format: str, shape: Shape, first_deg: Pair, step_deg: Pair, read: Reader, declared: Declared
) -> Tile:
    """Rows of latitude and columns of longitude, from the centre of the first cell."""
    lat, lon = (at + step * (size - 1) / 2 for at, step, size in zip(first_deg, step_deg, shape, strict=True))

    def locate(lat_deg: Floats, lon_deg: Floats) -> tuple[Floats, Floats]:
        return (lat_deg - first_deg[0]) / step_deg[0], (east_of(lon_deg, lon) - first_deg[1]) / step_deg[1]

    cell_m = float(METRES_PER_DEGREE * min(abs(step_deg[0]), abs(step_deg[1]) * np.cos(np.radians(lat))))
    half_span = abs(lat - first_deg[0]), abs(lon - first_deg[1])
    return Tile(name, format, shape, cell_m, (lat, lon), half_span, locate, read, declared)
