"""Which files hold elevation models, bare or in archives, and the tiles in them."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from seapath.errors import InputError
from seapath.readers.binary.process import reading_binary
from seapath.readers.elevation import dted, geotiff, hgt, netcdf_grid
from seapath.readers.elevation.tile import Content, Tile
from seapath.readers.netcdf import NETCDF_SIGNATURES, read_netcdf
from seapath.readers.reading import Log
from seapath.readers.text import GZIP_SIGNATURE, MEGABYTE, ZIP_SIGNATURE, check_size, gunzipped, start_of

WHAT_WORKS = "an SRTM .hgt tile, DTED, GeoTIFF or GEBCO's netCDF, zipped or not"
#: For what is held in memory: uploads, and the contents of an archive. It is five tiles of 1 arc second.
MAX_BYTES = 128 * MEGABYTE
#: Without what services pack beside the heights: GEBCO's sources, and the masks and counts of ASTER and ALOS.
_MEMBER = re.compile(r"(?i)(?!__MACOSX|.*_tid_|.*_(num|msk|stk)\.).*\.(hgt|dt[012]|tiff?|nc|grd)$")
_HGT_NAME = re.compile(r"(?i)\.hgt(\.gz)?$")
_LATITUDE_NAME = re.compile(rb"lat|Lat|LAT|degrees?_[nN]")


def _size(content: Content) -> int:
    return len(content) if isinstance(content, bytes) else content.stat().st_size


def _unpacked(name: str, content: Content) -> Iterator[tuple[str, Content]]:
    if not (start := start_of(content)).startswith(ZIP_SIGNATURE):
        yield name, gunzipped(content, MAX_BYTES) if start.startswith(GZIP_SIGNATURE) else content
        return
    stream = io.BytesIO(content) if isinstance(content, bytes) else content
    with reading_binary("zip"), zipfile.ZipFile(stream) as archive:
        members = [each for each in archive.infolist() if _MEMBER.match(each.filename)]
        check_size(sum(each.file_size for each in members), "Once unpacked, the file", MAX_BYTES)
        for member in members:
            with archive.open(member) as packed:
                yield member.filename.rpartition("/")[2], packed.read(member.file_size)


def _format(name: str, content: Content) -> str:
    start = start_of(content)
    if start.startswith(geotiff.SIGNATURES):
        return "geotiff"
    if start.startswith(NETCDF_SIGNATURES):
        return "netcdf"
    if dted.SIGNATURE.match(start):
        return "dted"
    # Heights have small high bytes, which text has not.
    is_binary = min(start, default=255) < ord("\t") or b"\xff" in start
    return "hgt" if _HGT_NAME.search(name) or (_size(content) in hgt.SHAPES and is_binary) else ""


def is_elevation_model(content: Content, name: str = "") -> bool:
    """By signatures and names, and by the header of a netCDF file. It needs no extra, and never raises."""
    with suppress(InputError):
        for member, inner in _unpacked(name, content):
            if (format := _format(member, inner)) != "netcdf":
                return bool(format)
            if isinstance(inner, Path) or _LATITUDE_NAME.search(inner):
                return bool(netcdf_grid.height_names(read_netcdf(inner, ())))
    return ".hgt" in name.lower()


def tiles_in(name: str, content: Content, log: Log) -> list[Tile]:
    if isinstance(content, bytes):
        check_size(len(content), limit=MAX_BYTES)
    tiles = []
    for member, inner in list(_unpacked(name, content)):
        format = _format(member, inner)
        if format == "geotiff":
            tiles.append(geotiff.open_geotiff(member, inner, log))
        elif format == "netcdf":
            tiles.append(netcdf_grid.open_grid(member, inner, log))
        elif format:
            check_size(_size(inner), limit=MAX_BYTES)
            whole = inner if isinstance(inner, bytes) else inner.read_bytes()
            tiles.append((hgt.open_hgt if format == "hgt" else dted.open_dted)(member, whole, log))
    if not tiles:
        raise InputError(f"The file holds no elevation model. What would work: {WHAT_WORKS}.")
    return tiles
