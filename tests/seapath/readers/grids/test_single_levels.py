import pytest

import ductlab
from ductlab.studies.hourly.hours import sensor_heights_m
from seapath import InputError, Scenario
from seapath.atmosphere.weather import Weather
from seapath.readers.recognise import kind_of
from seapath.readers.weather import read_weather
from tests.notes import codes
from tests.seapath.readers.grids.models import netcdf, single_levels

pytestmark = pytest.mark.usefixtures("netcdf_in_process")
ERA5 = netcdf(single_levels())
#: Saturation is 17.06 hPa at the dew point of 15 °C, and 23.39 hPa at 20 °C.
AT_1_EAST = {
    "air_temperature": 20,
    "sea_temperature": 21,
    "relative_humidity": 100 * 17.06 / 23.39,
    "wind_speed": 5,
    "pressure": 1015,
}


def last_record(records):
    return {name: float(values[-1]) for name, values in records.items()}


def test_the_coast_s_air_is_not_blended_in_and_land_is_refused():
    assert kind_of(ERA5) == "weather"
    assert last_record(read_weather(ERA5, {"at": "40.5, 1.4"}).value) == pytest.approx(AT_1_EAST, abs=0.03)
    with pytest.raises(
        InputError, match=r"land.*nearest grid point at sea is 40.00000° N, 1.00000° E, 77 km"
    ):
        read_weather(ERA5, {"at": "40, 1.9"})


def test_a_series_at_one_point_needs_no_position():
    records = read_weather(netcdf(single_levels().sel(latitude=40, longitude=1))).value
    assert last_record(records) == pytest.approx(AT_1_EAST, abs=0.03)
    assert sensor_heights_m([records], None, 3) == (10, 3)
    with pytest.raises(InputError, match="differ in wind_height_m: 4 and 10 m"):
        sensor_heights_m([records, records.drop_attrs()], None, None)


def test_a_missing_variable_is_named():
    with pytest.raises(InputError, match="2m_dewpoint_temperature"):
        read_weather(netcdf(single_levels().drop_vars("d2m")))


def test_a_climate_study_takes_the_path_s_middle_and_the_model_s_heights(tmp_path):
    (tmp_path / "era5.nc").write_bytes(ERA5)
    sites = {"tx_lat_deg": 40.2, "tx_lon_deg": 0.95, "rx_lat_deg": 40.2, "rx_lon_deg": 1.05}
    result = ductlab.climate(Scenario().updated({"sites": sites}), tmp_path / "era5.nc", method="pe")
    air = {"air_temperature_c": 20, "sea_temperature_c": 21, "relative_humidity_percent": 72.94}
    duct = Weather(**air, pressure_hpa=1015, wind_height_m=10, air_height_m=2)
    assert float(result["duct_height"][0]) == pytest.approx(duct.duct_height_m, abs=0.05)


def test_a_climate_study_warns_once_the_link_has_moved_from_where_the_model_was_read():
    records = read_weather(ERA5, {"at": "40.1, 0.5"}).value.isel(time=[0])
    there, moved = (Scenario(sites=ductlab.Sites.at(f"40, {east}", f"40.2, {east}")) for east in (0.5, 0.9))
    assert "air-from-other-sites" not in codes(ductlab.climate(there, records))
    assert "air-from-other-sites" in codes(ductlab.climate(moved, records))
