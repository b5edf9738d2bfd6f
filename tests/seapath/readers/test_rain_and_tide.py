import io
import zipfile

import numpy as np
import pytest
import xarray as xr

from seapath.readers.recognise import kind_of
from seapath.readers.weather import WEATHER_KEYS, read_weather
from tests.seapath.readers.grids.conftest import netcdf_in_process  # noqa: F401
from tests.seapath.readers.grids.models import grib, netcdf, single_levels
from tests.seapath.readers.test_weather_file import HEADINGS, LAYOUTS

SHOWER = np.array([0, 2, 6, 1, 0, 0])
nan = np.nan


def codes(reading):
    return [note.code for note in reading.warnings]


def table(heading, values, minutes=60):
    times = np.datetime64("2024-06-01T00:00") + np.arange(len(values)) * np.timedelta64(minutes, "m")
    rows = [f"{time},20,21,80,5,{value}" for time, value in zip(times, values, strict=True)]
    return "\n".join([f"time,{HEADINGS},{heading}", *rows]).encode()


@pytest.mark.parametrize(
    ("heading", "minutes", "mm_h"),
    [
        ("rain_rate_mm_h", 10, 1),
        ("Rain intensity (mm/hr)", 10, 1),
        ("RainRate [in/h]", 60, 25.4),
        ("rainfall_rate (mm min-1)", 60, 60),
        ("precipitation (mm)", 60, 1),
        ("Rain_mm_Tot", 10, 6),
        ("Rain in mm", 30, 2),
        ("precip (in)", 60, 25.4),
        ("precip_1h_mm", 180, 1),
        ("rain (mm/10min)", 60, 6),
        ("Niederschlag (l/m²)", 60, 1),
    ],
)
def test_rain_becomes_a_rate(heading, minutes, mm_h):
    reading = read_weather(table(heading, SHOWER, minutes))
    assert reading.value["rain_rate"].values == pytest.approx(mm_h * SHOWER)
    assert "rain-unread" not in codes(reading)


@pytest.mark.parametrize(
    ("heading", "values", "choices"),
    [
        ("rain", SHOWER, {"rain_unit": "mm/h"}),
        ("rain rate (mm)", SHOWER, {"rain_unit": "mm/h"}),
        ("rain_mm", SHOWER.cumsum() + 30, {"rain_as": "running_total"}),
        ("accumulated rain (mm)", [17, 19, 6, 7, 0, 0], {"rain_as": "running_total"}),
        ("rain_24h_mm", SHOWER, {"rain_as": "amount_per_record"}),
        ("rain A (mm),rain B (mm)", [f"{2 * mm},{mm}" for mm in SHOWER], {"rain": "rain B (mm)"}),
    ],
)
def test_doubtful_rain_is_left_out_until_the_user_says_what_it_is(heading, values, choices):
    reading = read_weather(table(heading, values))
    assert list(reading.value) == list(WEATHER_KEYS)
    assert "rain-unread" in codes(reading)
    assert read_weather(table(heading, values), choices).value["rain_rate"][1:].values == pytest.approx(
        SHOWER[1:]
    )


def test_a_gap_does_not_dilute_an_amount_and_a_blank_costs_no_record():
    lines = table("rain_mm", [1, 0, 0, 0, 0, 3, "", -9999, 0], 10).splitlines()
    reading = read_weather(b"\n".join(lines[:3] + lines[6:]))
    assert reading.value["rain_rate"].values == pytest.approx([6, 0, 18, nan, nan, 0], nan_ok=True)
    assert not reading.skipped


def test_rows_that_differ_only_in_rain_are_still_one_record():
    both = table("rain_mm_h", [1, 2]) + b"\n" + table("rain_mm_h", [1, 5]).split(b"\n", 1)[1]
    assert read_weather(both).value["rain_rate"].values == pytest.approx([1, nan], nan_ok=True)


@pytest.mark.parametrize(
    ("heading", "metres"),
    [("sea_level_m", 1), ("Tide height (ft)", 0.3048), ("water level [cm]", 0.01), ("SSH (m)", 1)],
)
def test_the_tide_is_in_metres(heading, metres):
    tide = np.sin(np.arange(20) / 2).round(2)
    content = table(heading, [*tide, -999])
    assert kind_of(content) == "weather"
    assert read_weather(content).value["sea_level"].values == pytest.approx(
        [*metres * tide, nan], nan_ok=True
    )


@pytest.mark.parametrize(
    "heading", ["height above sea level (m)", "wave height (m)", "precipitation_probability (%)", "tide"]
)
def test_other_columns_are_neither(heading):
    reading = read_weather(table(heading, SHOWER))
    assert list(reading.value) == list(WEATHER_KEYS)
    assert ("sea-level-unread" in codes(reading)) == (heading == "tide")


def test_ndbc_s_tide_is_in_feet():
    assert "sea_level" not in read_weather(LAYOUTS["tide in some rows"].encode()).value
    for layout, old, new in (("tide in some rows", "99.00", "2.50"), ("real time", "+0.3 MM", "+0.3 2.50")):
        records = read_weather(LAYOUTS[layout].replace(old, new).encode()).value
        assert records["sea_level"].values == pytest.approx([nan, 0.762], nan_ok=True)


@pytest.mark.usefixtures("netcdf_in_process")
@pytest.mark.parametrize(
    ("write", "field", "per_mm_h"),
    [(netcdf, "tp", 1e-3), (netcdf, "avg_tprate", 1 / 3600), (grib, "tp", 1e-3)],
)
def test_era5_s_precipitation_is_that_of_the_last_hour(write, field, per_mm_h):
    model = single_levels()
    model[field] = xr.ones_like(model["t2m"]) * xr.DataArray([4, 1.5], dims="valid_time") * per_mm_h
    content = grib(model, 1) if write is grib else netcdf(model)
    assert read_weather(content, {"at": "40.5, 0.5"}).value["rain_rate"].values == pytest.approx([4, 1.5])


@pytest.mark.usefixtures("netcdf_in_process")
def test_the_rain_is_found_in_the_other_file_of_a_download_from_the_cds():
    model, download = single_levels(), io.BytesIO()
    rain = xr.ones_like(model["t2m"]) * xr.DataArray([0.004, 0], dims="valid_time")
    with zipfile.ZipFile(download, "w") as archive:
        archive.writestr(name := "data_stream-oper_stepType-instant.nc", netcdf(model))
        archive.writestr(name.replace("instant", "accum"), netcdf(rain.to_dataset(name="tp")))
    records = read_weather(download.getvalue(), {"at": "40.5, 0.5", "member": name}).value
    assert records["rain_rate"].values == pytest.approx([4, 0])
