import numpy as np
import pytest
import xarray as xr

from seapath import InputError
from seapath.readers.netcdf import read_netcdf
from seapath.readers.profiles import read_profile
from seapath.readers.reading import NeedsChoice
from seapath.readers.recognise import kind_of
from seapath.readers.weather import read_weather

TIMES = np.datetime64("2024-03-01T00", "s") + np.arange(3) * np.timedelta64(1, "h")


def variable(dims, values, standard_name, units, **others):
    return xr.Variable(dims, values, {"standard_name": standard_name, "units": units, **others})


def test_a_buoy_in_ndbc_s_layout_with_packed_values_and_flags():
    def column(values, *names, **others):
        return variable(("time", "latitude", "longitude"), np.reshape(values, (3, 1, 1)), *names, **others)

    meanings = {"flag_values": np.array([7, 8], "i1"), "flag_meanings": "good_data bad_data"}
    buoy = xr.Dataset(
        {
            "a": column([20.5, np.nan, 20.7], "air_temperature", "degree_Celsius"),
            "s": column([294.15] * 3, "sea_surface_temperature", "K"),
            "d": column([20.5] * 3, "dew_point_temperature", "degree_Celsius"),
            "w": column([5.0, 6, 7], "wind_speed", "meters/second", ancillary_variables="judged"),
            "g": column([9.0] * 3, "wind_speed_of_gust", "meters/second"),
            "judged": xr.Variable("time", np.array([7, 7, 8], "i1"), meanings),
        },
        {"time": TIMES, "latitude": [30.0], "longitude": [-80.0]},
    )
    packed = {"a": {"dtype": "i2", "scale_factor": 0.1, "add_offset": 10.0, "_FillValue": 99}}
    content = bytes(buoy.to_netcdf(engine="scipy", encoding=packed))
    records = read_weather(content).value
    assert kind_of(content) == "weather"
    np.testing.assert_array_equal(records["time"], TIMES)
    np.testing.assert_allclose(records["air_temperature"], [20.5, np.nan, 20.7])
    np.testing.assert_array_equal(records["wind_speed"], [5, 6, np.nan])
    np.testing.assert_allclose(records.to_dataarray()[:3, 0], [20.5, 21, 100])


def test_sensors_on_a_dimension_of_depth_make_one_record():
    def at(place, value, *names):
        values = np.full((3, 3), np.nan)
        values[:, place] = value
        return variable(("TIME", "DEPTH"), values, *names)

    mooring = xr.Dataset(
        {
            "DEPH": variable("DEPTH", [-3.0, 1, 20], "depth", "m"),
            "DRYT": at(0, 17, "air_temperature", "degrees_C"),
            "RELH": at(0, 70, "relative_humidity", "%"),
            "WSPD": at(0, 6, "wind_speed", "m s-1"),
            "TEMP": at([1, 2], [21, 15], "sea_water_temperature", "degrees_C"),
        },
        {"TIME": TIMES},
    )
    records = read_weather(bytes(mooring.to_netcdf(engine="h5netcdf"))).value
    np.testing.assert_array_equal(records.to_dataarray()[:4].T, [[17, 21, 70, 6]] * 3)


@pytest.mark.parametrize("engine", ["scipy", "h5netcdf"])
def test_a_file_of_two_soundings_asks_which(engine):
    dims = ("profile", "level")
    sondes = xr.Dataset(
        {
            "name": xr.Variable("profile", ["dawn", "noon"], {"cf_role": "profile_id"}),
            "z": variable(dims, [[10.0, 110], [12, 112]], "altitude", "m"),
            "p": variable(dims, [[101200.0, 100060]] * 2, "air_pressure", "Pa"),
            "t": variable(dims, [[297.15, 296.15]] * 2, "air_temperature", "K"),
            "u": variable(dims, [[0.8, 0.7]] * 2, "relative_humidity", "1"),
        }
    )
    content = bytes(sondes.to_netcdf(engine=engine))
    with pytest.raises(NeedsChoice, match="profile from: dawn, noon"):
        read_profile(content)
    plain = read_profile(b"z_m,p_hPa,T_C,RH_%\n12,1012,24,80\n112,1000.6,23,70").value
    assert read_profile(content, {"profile": "noon"}).value.m_units == pytest.approx(plain.m_units)


def test_a_window_of_a_grid_too_large_to_read_whole():
    grid = xr.Dataset({"z": (("y", "x"), np.zeros((3000, 3000), "f4"))}, {"x": np.arange(3000)})
    content = bytes(grid.to_netcdf(engine="h5netcdf", encoding={"z": {"zlib": True, "complevel": 1}}))
    file = read_netcdf(content, window={"x": slice(10, 13), "y": slice(0, 2)})
    assert (file.variables["z"].shape, file.variables["z"].decoded().shape) == ((3000, 3000), (2, 3))
    assert file.arrays["x"].tolist() == [10, 11, 12]


@pytest.mark.parametrize("engine", ["scipy", "h5netcdf"])
def test_a_file_may_be_given_by_its_path(engine, tmp_path):
    xr.Dataset({"z": ("x", np.arange(9.0))}).to_netcdf(tmp_path / "grid.nc", engine=engine)
    assert read_netcdf(tmp_path / "grid.nc", window={"x": slice(2, 4)}).arrays["z"].tolist() == [2, 3]


def test_a_classic_file_that_is_cut_short_is_explained():
    content = bytes(xr.Dataset({"t": ("z", np.arange(100.0))}).to_netcdf(engine="scipy"))
    with pytest.raises(InputError, match="netCDF file is damaged"):
        read_profile(content[:-400])


def hourly_buoy():
    return xr.Dataset(
        {
            "a": variable("time", [20.0, 20.1, 45], "air_temperature", "degC"),
            "s": variable("time", [21.0] * 3, "sea_water_temperature", "degC"),
            "r": variable("time", [70.0] * 3, "relative_humidity", "%"),
            "w": variable("time", [5.0] * 3, "wind_speed", "m s-1"),
        },
        {"time": TIMES},
    )


def test_valid_limits_and_flags_without_meanings_are_honoured_and_another_calendar_is_told():
    buoy = hourly_buoy().assign(w_quality_control=("time", np.int8([1, 4, 1])))
    buoy["a"].attrs["valid_max"] = 40.0
    buoy["time"] = ("time", [0, 1, 2], {"units": "hours since 2024-03-01", "calendar": "noleap"})
    reading = read_weather(bytes(buoy.to_netcdf(engine="scipy")))
    np.testing.assert_array_equal(reading.value["air_temperature"], [20, 20.1, np.nan])
    np.testing.assert_array_equal(reading.value["wind_speed"], [5, np.nan, 5])
    assert reading.warnings[0].code == "model-calendar"


@pytest.mark.parametrize(
    "owners",
    [
        ("station", [1, 2], {"sample_dimension": "time"}),
        ("time", [0, 1, 1], {"instance_dimension": "station"}),
    ],
)
def test_the_stations_of_a_ragged_array_are_not_merged(owners):
    content = bytes(hourly_buoy().assign(owners=owners).to_netcdf(engine="scipy"))
    with pytest.raises(NeedsChoice, match="2 stations"):
        read_weather(content)
    np.testing.assert_array_equal(read_weather(content, {"station": "2"}).value["time"], TIMES[1:])
