"""The unit, sign, datum and voids that an elevation model declares, and grids that hold no heights."""

from pathlib import Path

import numpy as np
import pytest
import xarray as xr

from seapath.geo.sites import Sites
from seapath.readers.elevation import ElevationModel, open_elevation, terrain_between
from seapath.readers.reading import NeedsChoice
from seapath.readers.recognise import read_as

rasterio = pytest.importorskip("rasterio", reason="the extra `geo` is not installed")
FILES = Path(__file__).parents[1] / "declared"
SITES = Sites.at((41.2, -71.598), (41.2, -71.562))
with rasterio.open(FILES / "dem-plain.tif") as plain:
    ISLAND, TO_MAP = plain.read(1), plain.transform
    COORDS = {"lat": np.linspace(41.22, 41.18, 81), "lon": np.linspace(-71.6, -71.56, 81)}
SEA_FLOOR = np.where(ISLAND > 0, ISLAND, -20)


def tiff(values, name="dem.tif", crs="EPSG:4326", tags=(), alpha=None, **options):
    layout = {"width": 81, "height": 81, "count": 1 if alpha is None else 2, "dtype": values.dtype}
    with rasterio.MemoryFile() as file:
        with file.open(driver="GTiff", crs=crs, transform=TO_MAP, **layout, **options) as raster:
            if alpha is not None:
                raster.colorinterp = [rasterio.enums.ColorInterp.gray, rasterio.enums.ColorInterp.alpha]
                raster.write(alpha.astype(values.dtype), 2)
            raster.write(values, 1)
            raster.update_tags(1, **dict(tags))
        return name, file.read()


def grid(values, name="elevation", **attributes):
    array = xr.DataArray(values, COORDS, ("lat", "lon"), name, attributes)
    return "dem.nc", bytes(array.to_dataset().to_netcdf(engine="h5netcdf"))


def cut(*files, sites=SITES, **choices):
    sources = [FILES / each if isinstance(each, str) else each for each in files]
    return terrain_between(open_elevation(sources, choices), sites, choices)


def assert_is_the_island(reading, within_m=0.6):
    assert reading.value.ground_height_m([0, 1510, 3015]) == pytest.approx([0, 120, 0], abs=within_m)
    assert not reading.warnings


def questions(*files):
    with pytest.raises(NeedsChoice) as asked:
        cut(*files)
    return {choice.key: choice.options for choice in asked.value.choices if choice.value is None}


SAME_ISLAND = {
    **{f"dem-{name}.tif": None for name in ("plain", "depth-crs", "feet-in-metadata")},
    **{f"dem-{name}.nc": None for name in ("depth-by-standard-name", "one-time")},
    "any name": lambda: grid(-SEA_FLOOR, "deptho", standard_name="sea_floor_depth_below_sea_surface"),
    "altitude named depth": lambda: grid(SEA_FLOOR, "depth", standard_name="surface_altitude"),
    "bathymetry": lambda: grid(SEA_FLOOR, "bathymetry"),
    "kilometres": lambda: grid(ISLAND / 1000, units="km"),
    "depth in feet": lambda: tiff(-SEA_FLOOR / 0.3048, crs="EPSG:4326+8051"),
    "GeoTIFF 1.0": lambda: tiff(-SEA_FLOOR, crs="EPSG:4326+5715", GEOTIFF_VERSION="1.0"),
    "positive down": lambda: tiff(-SEA_FLOOR, tags={"positive": "down"}),
    "scale": lambda: tiff(np.int16(ISLAND * 10 + 500), tags={"scale_factor": 0.1, "add_offset": -50}),
    "centimetres": lambda: tiff(np.int16(ISLAND * 100), tags={"UNITS": "centimeters"}),
    "8 bits in metres": lambda: tiff(np.uint8(ISLAND.round()), tags={"units": "m"}),
}


@pytest.mark.parametrize("name", SAME_ISLAND)
def test_what_is_declared_gives_the_same_island(name):
    assert_is_the_island(cut(SAME_ISLAND[name]() if SAME_ISLAND[name] else name))


@pytest.mark.parametrize("name", ["dem-valid-range.nc", "dem-unsigned.nc"])
def test_valid_range_and_unsigned(name):
    heights = cut(name, sites=Sites.at((36, -75.055), (36, -74.945))).value.height_m
    assert max(heights) == pytest.approx(100, abs=1) and max(heights[0], heights[-1]) < 12


SUMMIT = ISLAND > 100
VOID_SUMMIT = {
    "mask": lambda: "dem-masked-void.tif",
    "alpha": lambda: tiff(np.where(SUMMIT, 0, ISLAND), alpha=255 * ~SUMMIT),
    "code in feet": lambda: tiff(np.where(SUMMIT, -9999, ISLAND / 0.3048), tags={"units": "ft"}),
    "packed limit": lambda: grid(np.int16(ISLAND * 10), scale_factor=0.1, valid_max=np.int16(1000)),
    "unpacked limit": lambda: grid(np.int16(ISLAND * 10), scale_factor=0.1, valid_max=100.0),
    "unsigned limit": lambda: grid(
        np.uint16(ISLAND * 500).view("i2"),
        scale_factor=0.002,
        _Unsigned="true",
        valid_max=np.uint16(50_000).view("i2"),
    ),
}


@pytest.mark.parametrize("name", VOID_SUMMIT)
def test_a_void_is_no_pit(name):
    reading = cut(VOID_SUMMIT[name]())
    assert 85 < reading.value.ground_height_m(1510) < 102
    assert [note.code for note in reading.warnings] == ["voids-bridged"]


def test_a_site_in_a_void_is_named():
    warnings = cut("dem-masked-void.tif", sites=Sites.at((41.2, -71.598), (41.2, -71.58))).warnings
    assert warnings[0].code == "site-in-void" and "receiver at 41.20000° N, 71.58000° W" in warnings[0]


@pytest.mark.parametrize(
    ("source", "geoid_m"),
    [
        ("dem-ellipsoidal.tif", 50),
        (grid(ISLAND - 30, standard_name="height_above_reference_ellipsoid"), -30),
        (tiff(np.where(ISLAND > 0, ISLAND - 30, 0), crs="EPSG:4979", nodata=0), -30),
    ],
    ids=["crs", "standard name", "sea as nodata"],
)
def test_ellipsoidal_heights_ask_for_the_geoid(source, geoid_m):
    assert questions(source) == {"geoid_height_m": ()}
    assert_is_the_island(cut(source, geoid_height_m=geoid_m))


def test_a_raised_sea_of_no_declared_datum_gets_a_warning():
    assert [note.code for note in cut(tiff(ISLAND + 50)).warnings] == ["raised-water"]


def test_the_geoid_is_not_subtracted_from_another_file():
    model = open_elevation([FILES / "dem-ellipsoidal.tif", FILES / "dem-plain.tif"], {"geoid_height_m": 50})
    assert [tile.central_values.max() for tile in model.tiles] == pytest.approx([120, 120])


def test_the_reading_gives_the_sign_and_the_datum_and_both_can_be_changed():
    assert "positive down, from Mean Sea Level" in cut("dem-depth-crs.tif").understood[1]
    name, content = tiff(-SEA_FLOOR - 7)
    reading = read_as("elevation", content, {})
    assert "positive up, from mean sea level (assumed)" in reading.understood[0]
    assert {"positive", "geoid_height_m"} <= {choice.key for choice in reading.choices}
    assert_is_the_island(cut((name, content), positive="down", geoid_height_m=7))


def test_depths_of_no_declared_sign_are_asked_about_if_they_would_make_the_sea_land():
    for source in (grid(-SEA_FLOOR, "bathymetry"), tiff(-SEA_FLOOR, "depths.tif")):
        assert "positive" in questions(source)
        assert_is_the_island(cut(source, positive="down"))
    assert "positive" in questions(grid(SEA_FLOOR, "depth"))


ASPECT = np.degrees(np.arctan2(*np.gradient(ISLAND)[::-1])) % 360


@pytest.mark.parametrize(
    "source",
    [
        "dem-hillshade.tif",
        grid(np.int8(ISLAND), "Band1"),
        tiff(ASPECT, crs="EPSG:4326+5773"),
        tiff(np.uint8(ISLAND), crs="EPSG:4326+5773"),
        tiff(ISLAND / 9, "bay_slope.tif"),
        grid(ISLAND / 9, "z", units="degrees"),
    ],
    ids=["hillshade", "bytes", "aspect", "picture with the model's CRS", "slope", "degrees"],
)
def test_what_may_not_be_heights_is_asked_about(source):
    assert questions(source) == {"doubtful_values": ("heights",)}
    assert cut(source, doubtful_values="heights").value.present


def test_grids_that_overlap_and_disagree_are_asked_about():
    assert set(questions("dem-with-aspect.zip")["use"]) == {"island_dem.tif", "island_aspect.tif", "both"}
    assert_is_the_island(cut("dem-with-aspect.zip", use="island_dem.tif"))
    in_feet = tiff(ISLAND / 0.3048, "a.tif")
    assert "use" in questions(in_feet, "dem-plain.tif")
    joined = ElevationModel.joined([open_elevation([each]) for each in (in_feet, FILES / "dem-plain.tif")])
    assert [note.code for note in joined.warnings] == ["grids-disagree"]


def test_two_surveys_of_one_island_need_no_question():
    assert_is_the_island(cut(tiff(ISLAND * 1.1 + 5 * (ISLAND > 0), "treetops.tif"), "dem-plain.tif"))
