"""GeoTIFF in any projection, by rasterio, with every way closed by which a file could name another."""

import math
import re
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import numpy as np

from seapath.arrays import Floats
from seapath.errors import InputError, TooLargeError
from seapath.extras import import_extra
from seapath.geo.geodesy import Position
from seapath.readers.binary.process import reading_binary
from seapath.readers.elevation.tile import Content, Tile, check_shape, east_of, metres_per_unit
from seapath.readers.reading import Log

SIGNATURES = (b"II*\x00", b"MM\x00*", b"II+\x00", b"MM\x00+")
_WGS84 = "EPSG:4326"
#: One driver, since VRT and others name files and addresses; and no overviews, which metadata can name.
_OPEN_OPTIONS = {"driver": "GTiff", "OVERVIEW_LEVEL": "NONE"}
_NO_NEIGHBOURS = {"GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR", "GDAL_PAM_ENABLED": "NO"}
#: A projection can name files too: any PROJ string but Web Mercator's, and a datum's grid in WKT.
_FILE_IN_PROJECTION = re.compile(
    rb"(?i)proj4_grids|parameterfile|(?:grids|\binit|\bfile|\bmodel) *=(?!@null\b)"
)
_PROJECTION_TEXT = re.compile(rb"(?i)esri pe string[^\0]*")
#: A strip or a tile of the file is unpacked whole.
_MAX_CELLS_AT_ONCE = 64_000_000
#: A projection folds or fails far from its area, so points this far beyond the raster are not projected.
_MARGIN_SHARE = 0.1


@contextmanager
def _opened(content: Content) -> Iterator[Any]:
    rasterio = import_extra("rasterio", "geo", "A GeoTIFF")
    with reading_binary("GeoTIFF"), ExitStack() as stack:
        if isinstance(content, bytes):
            stack.enter_context(rasterio.Env(**_NO_NEIGHBOURS))
            path = stack.enter_context(rasterio.MemoryFile(content)).name
        else:
            stack.enter_context(rasterio.Env())
            path = content.resolve()
        yield stack.enter_context(rasterio.open(path, **_OPEN_OPTIONS))


def _check(raster: Any, content: Content) -> None:
    if raster.crs is None or raster.transform.is_identity or raster.transform.is_degenerate:
        raise InputError("The TIFF does not say where on Earth it lies. Export it as GeoTIFF, with its CRS.")
    if raster.colorinterp[0].name in ("red", "palette") or "complex" in raster.dtypes[0]:
        raise InputError(
            "The GeoTIFF is a picture, and holds no heights. Download the elevation data itself."
        )
    check_shape(raster.shape, content)
    if math.prod(raster.block_shapes[0]) * raster.count > _MAX_CELLS_AT_ONCE:
        raise TooLargeError(
            f"The GeoTIFF is stored in pieces of more than {_MAX_CELLS_AT_ONCE:,} cells. "
            "Save it in tiles, as with gdal_translate -co TILED=YES."
        )


def _height_unit(raster: Any, log: Log) -> float:
    in_feet = raster.crs.is_projected and raster.crs.linear_units_factor[1] != 1
    return metres_per_unit(raster.units[0] or "", None if in_feet else "m", log)


def open_geotiff(name: str, content: Content, log: Log) -> Tile:
    if isinstance(content, bytes) and any(map(_FILE_IN_PROJECTION.search, _PROJECTION_TEXT.findall(content))):
        raise InputError("The GeoTIFF's projection names another file. Save it with an EPSG code.")
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Dataset has no geotransform")
        with _opened(content) as raster:
            _check(raster, content)
            unit_m = _height_unit(raster, log)
            crs, to_map, shape = raster.crs, raster.transform, raster.shape
            scale, offset, void = raster.scales[0], raster.offsets[0], raster.nodata
            if raster.count > 1:
                log.warn(f"{name} has {raster.count} bands, and the first is taken as the height.")

    def read(rows: slice, columns: slice) -> np.ndarray:
        with _opened(content) as raster:
            stored = raster.read(
                1, window=((rows.start, rows.stop), (columns.start, columns.stop)), masked=True
            )
        with np.errstate(all="ignore"):
            heights = (stored.astype(float) * scale + offset) * unit_m
            return heights.filled(0 if void == 0 else np.nan)  # a nodata value of 0 is the sea

    placement = _Placement(crs, to_map, shape)
    with _opened(content) as raster:  # a file that was cut short has lost its last cells
        raster.read(1, window=((shape[0] - 1, shape[0]), (shape[1] - 1, shape[1])))
    area = placement.centre, placement.half_span_deg
    return Tile(name, "GeoTIFF", shape, placement.cell_m, *area, placement.locate, read)


class _Placement:
    """Between WGS84 and a raster's rows and columns."""

    def __init__(self, crs: Any, to_map: Any, shape: tuple[int, int]) -> None:
        self._crs, self._to_map = crs, to_map
        middle = np.array(shape) / 2
        lat, lon = self._degrees(*(middle + np.array([[0, 0], [1, 0], [0, 1]])).T)
        self.centre, *beside = map(Position, lat.tolist(), lon.tolist())
        self.cell_m = min(self.centre.toward(other)[1] for other in beside)
        if not self.cell_m > 0:
            raise InputError("The GeoTIFF's coordinates do not fit its projection. Export it again.")
        self._middle_x = self._mapped(*middle)[0]
        self._least_cosine = -1.0
        rows, columns = np.meshgrid(*(np.linspace(0, size, 3) for size in shape))
        lat, lon = self._degrees(rows.ravel(), columns.ravel())
        north, east = lat - self.centre.lat_deg, east_of(lon - self.centre.lon_deg, 0)
        self.half_span_deg = float(np.nanmax(np.abs(north))), float(np.nanmax(np.abs(east)))
        if not crs.is_geographic:
            widest = np.arccos(self._cosine(lat, lon).clip(-1, 1)).max()
            self._least_cosine = math.cos(min(widest * (1 + _MARGIN_SHARE), math.pi))

    def _mapped(self, row: Any, column: Any) -> tuple[Any, Any]:
        a, b, c, d, e, f = self._to_map[:6]
        return a * column + b * row + c, d * column + e * row + f

    def _degrees(self, row: Floats, column: Floats) -> Floats:
        return _projected(self._crs, _WGS84, *self._mapped(row, column))[::-1]

    def _cosine(self, lat_deg: Floats, lon_deg: Floats) -> Floats:
        """Of the angle from the centre, on a sphere."""
        lat, centre_lat = np.radians(lat_deg), math.radians(self.centre.lat_deg)
        across = np.cos(np.radians(lon_deg - self.centre.lon_deg))
        return np.sin(lat) * math.sin(centre_lat) + np.cos(lat) * math.cos(centre_lat) * across

    def locate(self, lat_deg: Floats, lon_deg: Floats) -> tuple[Floats, Floats]:
        near = self._cosine(lat_deg, lon_deg) >= self._least_cosine
        x, y = np.full((2, lat_deg.size), np.nan)
        x[near], y[near] = _projected(_WGS84, self._crs, lon_deg[near], lat_deg[near])
        if self._crs.is_geographic:
            x = east_of(x, self._middle_x)
        a, b, c, d, e, f = (~self._to_map)[:6]
        return d * x + e * y + f - 0.5, a * x + b * y + c - 0.5


def _projected(source: Any, target: Any, x: Floats, y: Floats) -> Floats:
    """NaN where the projection has no answer."""
    if source == target or not x.size:
        return np.array([x, y])
    warp = import_extra("rasterio.warp", "geo", "A GeoTIFF")
    try:
        points = np.array(warp.transform(source, target, x, y))
    except Exception as error:  # GDAL's errors have no public class
        raise InputError("The GeoTIFF's projection cannot be related to WGS84. Export it again.") from error
    return np.where(np.isfinite(points), points, np.nan)
