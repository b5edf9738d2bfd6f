"""Third-party files, against values that xarray and ecCodes' own look-ups give."""

import numpy as np
import pytest
import xarray as xr

from seapath import InputError
from seapath.readers.profiles import read_profile
from seapath.readers.weather import read_weather
from tests.seapath.readers.grids.models import GRAVITY, n_of, n_units


def saturation_hpa(kelvin):
    """Bolton (1980), in moist air."""
    return 1.004 * 6.112 * np.exp(17.67 * (kelvin - 273.15) / (kelvin - 29.65))


def test_era5_off_mexico(inputs):
    path = inputs / "grids" / "era5_pl_mexico_2018-03-27.nc"
    air = xr.load_dataset(path).isel(time=0).interp(latitude=16.1, longitude=-104.9).sortby("z")
    table = read_profile(path.read_bytes(), {"at": "16.1,-104.9"}).value
    expected = n_units(air.level, air.t, air.level * air.q / (0.622 + 0.378 * air.q))
    assert n_of(table) == pytest.approx(expected.values, abs=0.1)
    assert table.height_m[:20] == pytest.approx(air.z.values[:20] / GRAVITY, rel=0.005)


def test_era5_without_humidity(inputs):
    with pytest.raises(InputError, match="specific_humidity"):
        read_profile((inputs / "grids" / "era5_pl_newcds_portugal_2025.nc").read_bytes())


def test_era5_s_single_levels_off_mumbai(inputs):
    path = inputs / "grids" / "era5_sl_newcds_1940-07.nc"
    sea = xr.load_dataset(path).sel(latitude=18, longitude=71)
    records = read_weather(path.read_bytes(), {"at": "18,71"}).value
    assert np.array_equal(records["time"], sea["valid_time"])
    for name, expected in {
        "air_temperature": sea.t2m - 273.15,
        "sea_temperature": sea.sst - 273.15,
        "relative_humidity": 100 * saturation_hpa(sea.d2m) / saturation_hpa(sea.t2m),
        "wind_speed": np.hypot(sea.u10, sea.v10),
        "pressure": sea.msl / 100,
    }.items():
        assert records[name].values == pytest.approx(expected.values, abs=0.05)


def test_gfs_off_namibia(inputs):
    eccodes = pytest.importorskip("eccodes")
    path, air = inputs / "grids" / "gfs.t12z.pgrbf120.2p5deg.grib2", {"gh": [], "t": [], "r": []}
    with path.open("rb") as file:
        while message := eccodes.codes_grib_new_from_file(file):
            name, kind, level = (eccodes.codes_get(message, k) for k in ("shortName", "typeOfLevel", "level"))
            if name in air and kind == "isobaricInhPa" and level >= 700:
                air[name].insert(0, eccodes.codes_grib_find_nearest(message, -20, 355)[0].value)
            eccodes.codes_release(message)
    table = read_profile(path.read_bytes(), {"at": "-20,-5"}).value
    levels_hpa, t = np.array([1000, 975, 950, 925, 900, 850, 800, 750, 700]), np.array(air["t"])
    assert n_of(table)[:9] == pytest.approx(
        n_units(levels_hpa, t, saturation_hpa(t) * air["r"] / 100), abs=0.15
    )
    assert table.height_m[:9] == pytest.approx(air["gh"], rel=0.003)


@pytest.mark.parametrize(("name", "station", "count"), [("temp", "72210", 82), ("temp_hires", "10954", 448)])
def test_bufr_soundings(inputs, name, station, count):
    eccodes = pytest.importorskip("eccodes")
    path = inputs / "soundings" / f"{name}.bufr"
    with path.open("rb") as file:
        message = eccodes.codes_bufr_new_from_file(file)
        while eccodes.codes_get(message, "ident").strip() != station:
            message = eccodes.codes_bufr_new_from_file(file)
    eccodes.codes_set(message, "unpack", 1)
    p, t, dew = (
        eccodes.codes_get_array(message, k) for k in ("pressure", "airTemperature", "dewpointTemperature")
    )
    known = np.flatnonzero(dew > 0)
    table = read_profile(path.read_bytes(), {"station": station}).value
    assert len(table.height_m) == count
    assert n_of(table) == pytest.approx(
        n_units(p[known] / 100, t[known], saturation_hpa(dew[known])), abs=0.15
    )
