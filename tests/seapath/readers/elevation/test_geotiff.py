import sys
import warnings

import numpy as np
import pytest

from seapath import InputError
from seapath.errors import TooLargeError
from seapath.geo.geodesy import along
from seapath.geo.sites import Sites
from seapath.readers.elevation import is_elevation_model, open_elevation, terrain_between
from seapath.readers.reading import NeedsChoice

SITES = Sites.at((40.70, -74.02), (40.72, -73.98))


@pytest.fixture
def rasterio():
    return pytest.importorskip("rasterio", reason="the extra `geo` is not installed")


def surface(lat, lon):
    return 500 + 4000 * (lat - 40.71) + 3000 * (lon + 74)


@pytest.fixture
def tiff(rasterio, tmp_path):
    """Writes `surface` in a projection, with its cells turned by 20°."""
    from rasterio.warp import transform

    def write(crs="EPSG:32618", cell=100.0, unit_m=1.0, name="dem.tif", **tags):
        (x,), (y,) = transform("EPSG:4326", crs, [-74], [40.71])
        cos, sin = cell * np.cos(0.35), cell * np.sin(0.35)
        to_map = rasterio.Affine(cos, sin, x - 40 * (cos + sin), sin, -cos, y - 40 * (sin - cos))
        xs, ys = rasterio.transform.xy(to_map, *np.indices((80, 80)).reshape(2, -1))
        lon, lat = np.reshape(transform(crs, "EPSG:4326", xs, ys), (2, 80, 80))
        with rasterio.open(tmp_path / name, "w", "GTiff", 80, 80, 1, crs, to_map, "float32") as raster:
            raster.write(surface(lat, lon) / unit_m, 1)
            raster.update_tags(**tags)
        return tmp_path / name

    return write


def error_m(source, **choices):
    range_m, height_m = terrain_between(open_elevation([source], choices), SITES, choices).value.points_m
    return np.abs(height_m - surface(*along(SITES.tx, SITES.bearing_deg, range_m))).max()


@pytest.mark.parametrize(("crs", "cell"), [("EPSG:32618", 100), ("EPSG:3857", 130), ("EPSG:4326", 0.001)])
@pytest.mark.parametrize("kind", ["Area", "Point"])
def test_any_projection_from_a_path_or_an_upload(tiff, crs, cell, kind):
    path = tiff(crs, cell, AREA_OR_POINT=kind)
    assert error_m(path) < 0.02  # half a cell would be 2 m
    assert error_m(("upload", path.read_bytes())) < 0.02


def test_a_map_in_feet_asks_for_the_unit_of_its_heights(tiff):
    path = tiff("EPSG:2263", 300, 0.3048)
    with pytest.raises(NeedsChoice, match="height_unit"):
        error_m(path)
    assert error_m(path, height_unit="ft") < 0.02
    assert error_m(tiff("EPSG:2263+6360", 300, 0.3048)) < 0.02


def test_the_far_side_of_the_earth_is_off_the_tiles(tiff):
    with pytest.raises(NeedsChoice, match="outside the tiles"):
        terrain_between(open_elevation([tiff()]), Sites.at((0, 15), (0.1, 15)))


def test_without_the_extra_a_geotiff_gets_the_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "rasterio", None)
    assert is_elevation_model(b"II*\x00")
    with pytest.raises(InputError, match=r"pip install rasterio"):
        open_elevation([("dem.tif", b"II*\x00")])


def test_a_truncated_file_a_picture_and_a_vast_raster_are_refused(rasterio, tiff, tmp_path):
    with pytest.raises(InputError, match="damaged or incomplete"):
        open_elevation([("dem.tif", tiff().read_bytes()[:-2000])])

    def empty(side, count=1, **options):
        with warnings.catch_warnings(action="ignore"):
            layout = {
                "dtype": "uint8",
                "tiled": True,
                "sparse_ok": True,
                "blockxsize": 4096,
                "blockysize": 4096,
            }
            rasterio.open(tmp_path / "empty.tif", "w", "GTiff", side, side, count, **layout | options).close()
        return tmp_path / "empty.tif"

    placed = {"crs": "EPSG:4326", "transform": rasterio.Affine(1e-5, 0, -74.1, 0, -1e-5, 40.8)}
    with pytest.raises(InputError, match="no position on Earth"):
        open_elevation([empty(8)])
    with pytest.raises(InputError, match="picture"):
        open_elevation([empty(8, 3, **placed)])
    with pytest.raises(TooLargeError, match="100,000 by 100,000 cells"):
        open_elevation([empty(100_000, **placed)])
    with pytest.raises(TooLargeError, match="limit is 250,000,000"):
        open_elevation([("", empty(50_000, **placed).read_bytes())])
    vast = empty(
        50_000, blockxsize=512, blockysize=512, dtype="int16", **placed
    )  # 5 GB, if it were read whole
    assert not terrain_between(open_elevation([vast]), SITES).value.present


@pytest.mark.parametrize("start", [b"", b"II*\x00"])
def test_a_virtual_raster_cannot_read_the_file_that_it_names(rasterio, tiff, tmp_path, start):
    from rasterio.shutil import copy

    private = tiff()
    copy(private, tmp_path / "virtual.vrt", driver="VRT")
    text = (tmp_path / "virtual.vrt").read_text().replace('"1">dem.tif', f'"0">{private}')
    with rasterio.MemoryFile(text.encode()) as file, file.open() as unguarded:
        assert unguarded.read(1).min() > 0
    with pytest.raises(InputError, match=r"no elevation model|damaged"):
        open_elevation([("dem.tif", start + text.encode())])


def test_an_uploads_name_is_never_opened(tiff):
    with pytest.raises(InputError, match="no elevation model"):
        open_elevation([(str(tiff()), b"")])


def test_overviews_that_name_another_file_are_not_opened(rasterio, tiff):
    from seapath.readers.elevation.geotiff import _opened

    upload, private = tiff(), tiff(name="private.tif")
    with rasterio.open(upload, "r+") as raster:
        raster.update_tags(ns="OVERVIEWS", OVERVIEW_FILE=str(private))
    with rasterio.MemoryFile(upload.read_bytes()) as file, file.open() as unguarded:
        assert unguarded.overviews(1)
    with _opened(upload.read_bytes()) as guarded:
        assert not guarded.overviews(1)
    assert error_m(("", upload.read_bytes())) < 0.02


def test_a_projection_that_names_a_file_is_refused(tiff, tmp_path):
    named = f'ESRI PE String = PROJCS["x",EXTENSION["PROJ4","+proj=merc +nadgrids={tmp_path}/grid"]]|\0'
    with pytest.raises(InputError, match="names another file"):
        open_elevation([("", tiff().read_bytes() + named.encode())])


@pytest.mark.parametrize(("name", "voids"), [("n00_e006_3arc_v2.dt1", 4072), ("olinda_dem_utm25s.tif", 0)])
def test_real_files_hold_what_gdal_finds_in_them(rasterio, inputs, name, voids):
    from rasterio.warp import transform

    model = open_elevation([inputs / "dem" / name])
    with rasterio.open(inputs / "dem" / name) as raster:
        heights = raster.read(1, masked=True)
        rows, columns = (each[::37] for each in np.nonzero(heights.filled(0) > 0))
        lon, lat = np.array(transform(raster.crs, "EPSG:4326", *raster.xy(rows, columns)))
    assert heights.mask.sum() == voids
    ours = model.sample(lat, lon)[0]
    known = ~np.isnan(ours)  # beside a void there is no height
    assert known.mean() > 0.95
    assert ours[known] == pytest.approx(heights.data[rows, columns][known], abs=0.01)
    top = heights.data[rows, columns].argmax()
    across = Sites.at((lat[top], lon[top]), (lat[-1], lon[-1]))
    reading = terrain_between(model, across)
    assert max(reading.value.height_m) <= heights.max()
    assert bool(reading.warnings) == bool(voids)
