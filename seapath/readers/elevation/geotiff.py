"""GeoTIFF in any projection, by rasterio, with every way closed by which a file could name another."""

import math
import re
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from seapath.arrays import Floats
from seapath.errors import InputError, TooLargeError
from seapath.extras import import_extra
from seapath.geo.geodesy import Position
from seapath.readers.binary.process import reading_binary
from seapath.readers.elevation.tile import Content, Declared, Tile, check_shape, east_of
from seapath.readers.reading import Log
from seapath.readers.tables.layout.numbers import number

SIGNATURES = (b"II*\x00", b"MM\x00*", b"II+\x00", b"MM\x00+")
_WGS84 = "EPSG:4326"
#: One driver, since VRT and others name files and addresses; and no overviews, which metadata can name.
_OPEN_OPTIONS = {"driver": "GTiff", "OVERVIEW_LEVEL": "NONE"}
_NO_NEIGHBOURS = {"GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR", "GDAL_PAM_ENABLED": "NO"}
#: A projection can name files too: any PROJ string but Web Mercator's, and a datum's grid in WKT.
_FILE_IN_PROJECTION = re.compile(rb"(?i)proj4_grids|parameterfile|(grids|\b(init|file|model)) *=(?!@null\b)")
_PROJECTION_TEXT = re.compile(rb"(?i)esri pe string[^\0]*")
#: A strip or a tile of the file is unpacked whole.
_MAX_CELLS_AT_ONCE = 64_000_000
#: A projection folds or fails far from its area, so points this far beyond the raster are not projected.
_MARGIN_SHARE = 0.1


@contextmanager
def _opened(content: Content) -> Iterator[Any]:
    rasterio = import_extra("rasterio", "geo", "A GeoTIFF")
    with reading_binary("GeoTIFF"), ExitStack() as stack:
        # Unless asked, GDAL leaves out the vertical CRS of a GeoTIFF of version 1.0.
        settings = _NO_NEIGHBOURS if isinstance(content, bytes) else {}
        stack.enter_context(rasterio.Env(GTIFF_REPORT_COMPD_CS="YES", **settings))
        path = content.resolve() if isinstance(content, Path) else None
        path = path or stack.enter_context(rasterio.MemoryFile(content)).name
        yield stack.enter_context(rasterio.open(path, **_OPEN_OPTIONS))


def _check(raster: Any, content: Content) -> None:
    if raster.crs is None or raster.transform.is_identity or raster.transform.is_degenerate:
        raise InputError("The TIFF has no position on Earth. Export it as GeoTIFF, with its CRS.")
    if raster.colorinterp[0].name in ("red", "palette") or "complex" in raster.dtypes[0]:
        raise InputError("The GeoTIFF is a picture, with no heights. Download the elevation data itself.")
    check_shape(raster.shape, content)
    if math.prod(raster.block_shapes[0]) * raster.count > _MAX_CELLS_AT_ONCE:
        advice = "Save it in tiles, as with gdal_translate -co TILED=YES."
        raise TooLargeError(f"The GeoTIFF is stored in blocks of over {_MAX_CELLS_AT_ONCE:,} cells. {advice}")


def _by_vertical_crs(declared: Declared, crs: dict[str, Any]) -> Declared:
    """With what the vertical axis says, if the CRS, as PROJJSON, or a part of it has one."""
    for part in filter(None, [crs.get("source_crs"), *crs.get("components", ())]):
        declared = _by_vertical_crs(declared, part)
    for axis in crs.get("coordinate_system", {}).get("axis", ()):
        if axis["direction"] in ("up", "down"):
            datum = (crs.get("datum") or crs.get("datum_ensemble") or {}).get("name", "")
            is_ellipsoidal = "ellipsoid" in f"{axis['name']} {crs['name']} {datum}".lower()
            datum = "the ellipsoid" if is_ellipsoidal else datum.removeprefix("unknown") or declared.datum
            unit = axis["unit"] if isinstance(axis["unit"], str) else axis["unit"]["name"]
            declared = replace(declared, crs_unit=unit, positive=axis["direction"], datum=datum)
    return declared


def _coding(raster: Any, name: str, log: Log) -> tuple[float, float, list[float], Declared]:
    """The first band's scale, offset and codes for a void, and what it says about its values."""
    own, whole = ({key.lower(): text for key, text in raster.tags(band).items()} for band in (1, 0))
    tags, scale, offset = whole | own, raster.scales[0], raster.offsets[0]
    if (scale, offset) == (1, 0):
        stated = (tags.get("scale_factor") or own.get("scale"), tags.get("add_offset") or own.get("offset"))
        scale, offset = np.nan_to_num([number(text or "") for text in stated])
        scale = scale or 1
        if "float" in raster.dtypes[0] and (scale, offset) != (1, 0):
            log.warn("scaled-floats", f"The scale of {scale:g} in {name} is applied. Check the heights.")
    voids = [number(tags.get(key, "")) for key in ("_fillvalue", "missing_value")] + [raster.nodata]
    in_feet = raster.crs.is_projected and raster.crs.linear_units_factor[1] != 1
    declared = Declared.by_cf(raster.descriptions[0] or "", tags, raster.dtypes[0] == "uint8" and scale == 1)
    declared = replace(declared, map_in_feet=in_feet, zero_is_sea=raster.nodata == 0)
    declared = _by_vertical_crs(declared, raster.crs.to_dict(projjson=True))
    if raster.units[0] and raster.units[0] != declared.crs_unit:  # GDAL falls back on that of the CRS
        declared = replace(declared, unit=raster.units[0])
    return scale, offset, list(filter(None, voids)), declared


def open_geotiff(name: str, content: Content, log: Log) -> Tile:
    if isinstance(content, bytes) and any(map(_FILE_IN_PROJECTION.search, _PROJECTION_TEXT.findall(content))):
        raise InputError("The GeoTIFF's projection names another file. Save it with an EPSG code.")
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Dataset has no geotransform")
        with _opened(content) as raster:
            _check(raster, content)
            scale, offset, voids, declared = _coding(raster, name, log)
            shape, placement = raster.shape, _Placement(raster.crs, raster.transform, raster.shape)
            alpha = [band for band, role in enumerate(raster.colorinterp, 1) if role.name == "alpha"]
            if raster.count > 1 + len(alpha):
                log.warn("several-bands", f"{name} has {raster.count} bands. The first is taken as height.")

    def read(rows: slice, columns: slice) -> np.ndarray:
        window = (rows.start, rows.stop), (columns.start, columns.stop)
        with _opened(content) as raster:
            stored, *opacity = raster.read([1, *alpha], window=window, masked=True)
        # GDAL's mask leaves out an alpha band of floats, and the nodata value if the file has a mask too.
        void = np.ma.getmaskarray(stored) | np.isin(stored.data, voids) | np.any(np.equal(opacity, 0), axis=0)
        with np.errstate(all="ignore"):
            is_sea = (stored.data == 0) & declared.zero_is_sea
            return np.select([is_sea, void], [0.0, np.nan], stored.data.astype(float) * scale + offset)

    read(*(slice(size - 1, size) for size in shape))  # a file that was cut short has lost its last cells
    area = placement.centre, placement.half_span_deg
    return Tile(name, "GeoTIFF", shape, placement.cell_m, *area, placement.locate, read, declared)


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
        raise InputError("The GeoTIFF's projection cannot be converted to WGS84. Export it again.") from error
    return np.where(np.isfinite(points), points, np.nan)
