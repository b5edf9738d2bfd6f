"""Formats that need no extra, and how tiles, voids and gaps become a profile."""

import gzip
import io
import os
import zipfile

import numpy as np
import pytest
import xarray as xr

from seapath import InputError, Scenario
from seapath.geo.geodesy import Position, along
from seapath.geo.sites import Sites
from seapath.readers.elevation import is_elevation_model, open_elevation, terrain_between
from seapath.readers.reading import FileWarning, NeedsChoice

VOID = -32768


def plane(lat, lon):
    """Whole metres at every node of SRTM."""
    return 1200 * (lat - 10) + 2400 * (lon + 21)


def hgt(south=10, west=-21, heights=plane):
    steps = np.arange(1201) / 1200
    grid = heights(south + 1 - steps[:, None], west + steps) + np.zeros((1201, 1201))
    return np.rint(grid).astype(">i2").tobytes()


def zipped(**members):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return content.getvalue()


def dted():
    """Level 0, whose cells are 30 arc seconds, with a depth in the south-west corner."""
    steps = np.arange(121) / 120
    heights = np.rint(plane(10 + steps, -21 + steps[:, None])).astype(">u2")
    heights[0, 0] = 0x8000 + 7
    header = b"UHL10210000W0100000N03000300" + b" " * 19 + b"01210121"
    return header.ljust(3428) + b"".join(b"\xaa" + bytes(7) + each.tobytes() + bytes(4) for each in heights)


def grid(lat, lon, heights, engine="h5netcdf", **attributes):
    data = xr.DataArray(heights, {"lat": lat, "lon": lon}, ("lat", "lon"), "elevation", attributes)
    return bytes((data if engine == "scipy" else data.T).to_dataset().to_netcdf(engine=engine))


def cut(files, tx, rx, **choices):
    return terrain_between(open_elevation(files.items(), choices), Sites.at(tx, rx), choices)


def error_m(reading, surface=plane):
    """The largest, anywhere along the path."""
    ends = reading.value.ends_deg
    sites = Sites.at(ends[:2], ends[2:])
    range_m = np.linspace(0, reading.value.points_m[0][-1], 2000)
    exact = surface(*along(sites.tx, sites.bearing_deg, range_m))
    return np.abs(reading.value.ground_height_m(range_m) - exact).max()


TILE = hgt()
LAT, LON = np.linspace(11, 10, 41), np.linspace(339, 340, 51)
FILES = {
    "n10w021.hgt": TILE,
    "N10W021.hgt.gz": gzip.compress(TILE, 1),
    "download.zip": zipped(**{"a/N10W021.hgt": TILE, "readme.txt": b"", "x_num.tif": b""}),
    "tile.dt0": dted(),
    "feet.nc": grid(LAT, LON, plane(LAT[:, None], LON - 360) / 0.3048, units="feet"),
}


@pytest.mark.parametrize("name", FILES)
def test_each_format_gives_the_surface_that_it_holds(name):
    assert is_elevation_model(FILES[name])
    reading = cut({name: FILES[name]}, (10.1, -20.9), (10.9, -20.3))
    assert error_m(reading) < 0.52  # the tolerance of thinning, and the rounding to a centimetre
    assert not reading.warnings


def test_other_files_are_not_taken_for_elevation_models():
    weather = xr.Dataset(
        {"z": (("level", "lat", "lon"), np.zeros((2, 2, 2)))}, {"lat": [0, 1], "lon": [0, 1]}
    )
    others = [
        b"",
        b"1,2\n" * 720_600 + b"\n\n",
        zipped(table=b"1 2"),
        bytes(weather.to_netcdf()),
        b"PK\x03\x04",
    ]
    assert not any(map(is_elevation_model, others))


def test_the_checksum_follows_the_content_and_the_choices(tmp_path):
    def checksum(source, tile="N10W021"):
        return open_elevation([source], {"tile": tile}).checksum

    upload, path = ("a.hgt", TILE), tmp_path / "a.hgt"
    assert checksum(upload) == checksum(upload) != checksum(upload, "N11W021")
    assert checksum(upload) != checksum(("a.hgt", TILE[:-1] + b"\1"))
    path.write_bytes(TILE)
    before = checksum(path)
    os.utime(path, (0, 0))
    assert checksum(path) != before


def test_dted_keeps_the_sign_apart_from_the_magnitude():
    assert open_elevation([("", dted())]).sample(np.array([10.0]), np.array([-21.0]))[0] == pytest.approx(-7)


def test_tiles_join_along_shared_edges():
    files = {"N10W021.hgt": TILE, "N10W020.hgt": hgt(west=-20)}
    assert error_m(cut(files, (10.5, -20.2), (10.6, -19.8))) < 0.52
    assert error_m(cut(files, (10.2, -20.0002), (10.6, -19.9998))) < 0.52


def test_tiles_that_abut_are_blended_across_the_date_line():
    def slope(lat, lon):
        return 500 + 1000 * (lon % 360 - 180) + 0 * lat

    lat, east = np.array([0.0, 0.1]), np.array([0.05, 0.15])
    files = {
        f"{lon[0]}": grid(lat, lon, slope(lat[:, None], lon), "scipy") for lon in (east - 180, 180 - east)
    }
    reading = cut(files, (0.05, 179.9), (0.05, -179.9))
    assert error_m(reading, slope) < 0.52
    assert not reading.warnings


def holed(lat, lon):
    return np.where(abs(lon + 20.5) < 0.005, VOID, plane(lat, lon))


def test_a_void_is_bridged_and_told_unless_another_file_fills_it():
    files, ends = {"N10W021.hgt": hgt(heights=holed)}, ((10.5, -20.6), (10.5, -20.4))
    reading = cut(files, *ends)
    assert error_m(reading) < 0.6
    assert reading.warnings[0].code == "voids-bridged" and "from 10." in reading.warnings[0]
    assert min(cut(files, *ends, voids="sea").value.height_m) == 0
    assert not cut(files | {"coarse.dt0": dted()}, *ends).warnings


def test_depths_are_sea_and_a_long_void_is_not_bridged():
    def coasts(lat, lon):
        return np.select([lon < -20.8, abs(lon + 20.5) < 0.1], [-40, VOID], 5)

    reading = cut({"N10W021.hgt": hgt(heights=coasts)}, (10.5, -20.9), (10.5, -20.1))
    assert reading.value.ground_height_m([5e3, 20e3, 44e3, 70e3]).tolist() == [0, 5, 0, 5]
    assert reading.warnings[0].code == "no-heights" and "from 32." in reading.warnings[0]


def test_a_missing_tile_is_named_and_is_sea_only_with_a_warning_or_the_users_word():
    sea = bytes(len(TILE))
    files, ends = {"N10W021.hgt": sea, "N10W019.hgt": sea}, ((10.5, -20.1), (10.5, -18.9))
    (warning,) = cut(files, *ends).warnings
    assert "from 11.00 to 120.35 km" in warning and "N10W020" in warning
    assert not cut(files, *ends, uncovered="sea").warnings
    assert cut(files | {"N10W021.hgt": TILE}, *ends, uncovered="sea").warnings[0].code == "land-missing"


def test_a_site_off_the_tiles_is_a_question():
    with pytest.raises(
        NeedsChoice, match=r"receiver at 10.50000° N, 21.20000° W is outside the tiles, in N10W022"
    ):
        cut({"N10W021.hgt": TILE}, (10.5, -20.9), (10.5, -21.2))
    with pytest.raises(NeedsChoice, match="swapped"):
        cut({"N10W021.hgt": TILE}, (-20.9, 10.5), (-20.8, 10.6))
    assert cut({"N10W021.hgt": TILE}, (10.5, -20.9), (10.5, -21.2), uncovered="sea").value.height_m[-1] == 0


def test_a_tile_that_has_lost_its_name_asks_for_it():
    ends = (10.1, -20.9), (10.2, -20.8)
    with pytest.raises(NeedsChoice, match="gives the position"):
        cut({"download.hgt": TILE}, *ends)
    reading = cut({"download.hgt": TILE}, *ends, tile="N10W021")
    assert error_m(reading) < 0.52
    assert not reading.warnings


@pytest.mark.parametrize("name", FILES)
def test_a_truncated_file_is_refused(name):
    with pytest.raises(InputError, match=f"{name}: .*damaged or incomplete"):
        cut({name: FILES[name][: len(FILES[name]) // 2]}, (10.1, -20.9), (10.9, -20.3))


@pytest.mark.filterwarnings("error")
def test_a_scenario_file_names_tiles_and_is_saved_without_them(tmp_path):
    for west in (-21, -20):
        (tmp_path / f"N10W0{-west}.hgt").write_bytes(hgt(west=west))
    text = """
        link.heights_above = "ground"
        sites = {tx_lat_deg = 10.5, tx_lon_deg = -20.1, rx_lat_deg = 10.5, rx_lon_deg = -19.9}
        terrain = {path = ["N10W021.hgt", "N10W020.hgt"], ground = "dry"}
    """
    (path := tmp_path / "link.toml").write_text(text)
    scenario = Scenario.from_file(path)
    assert (scenario.terrain.height_m[-1], scenario.terrain.ground) == (pytest.approx(3240, abs=0.05), "dry")
    assert Scenario.from_toml(scenario.to_toml()) == scenario
    moved = Scenario.from_file(path, {"sites.rx_lon_deg": -19.8})
    assert moved.terrain.height_m[-1] == pytest.approx(3480, abs=0.05)
    assert Scenario.from_file(path, {"range.stop_km": 30}).terrain.range_km[-1] == 30
    with pytest.warns(FileWarning, match="N10W020"):
        Scenario.from_file(path, {"terrain.path": "N10W021.hgt", "terrain.uncovered": "sea"})
    points = {"kind": "profile", "range_km": (0, 30), "height_m": (5, 5)}
    typed = Scenario.from_file(path, {"terrain": points})
    assert (typed.terrain.height_m, typed.terrain.ground) == ((5, 5), "dry")
    (saved := tmp_path / "saved.toml").write_text(typed.to_toml())
    assert Scenario.from_file(saved, {"terrain.path": ["N10W021.hgt", "N10W020.hgt"]}) == scenario
    with pytest.raises(InputError, match="cannot read one"):
        Scenario.from_toml(text)


def test_pico_peaks_at_its_height_from_any_side(inputs):
    model, top = open_elevation(inputs.glob("dem/N38W*")), Position(38.46833, -28.39917)
    for bearing in range(0, 360, 40):
        sites = Sites.at(top.moved(bearing, 7000 + bearing), top.moved(bearing + 180, 9000))
        assert max(terrain_between(model, sites).value.height_m) == pytest.approx(2304, abs=5)


def test_the_azores_tiles_meet_on_sao_jorge(inputs):
    reading = terrain_between(
        open_elevation(inputs.glob("dem/N38W*")), Sites.at((38.62, -28.01), (38.61, -27.99))
    )
    range_m, height_m = reading.value.points_m
    assert height_m.min() > 100
    assert np.abs(np.diff(height_m) / np.diff(range_m)).max() < 1
    assert not reading.warnings


def test_the_oresund_has_land_at_both_ends_and_sea_between(inputs):
    sites = Sites.at((55.75, 12.5), (55.75, 13.05))
    land = terrain_between(open_elevation(inputs.glob("dem/gebco*")), sites).value
    assert (land.ground_height_m([0, 12e3, 20e3, 34e3]) > 0).tolist() == [True, False, False, True]
    assert max(land.height_m) < 80
