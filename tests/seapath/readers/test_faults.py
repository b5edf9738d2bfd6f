"""Small synthetic files, shaped like real exports, each of which is easy to misread."""

from pathlib import Path

import numpy as np
import pytest
import xarray as xr

from seapath.readers.curves import read_curves
from seapath.readers.profiles import read_profile
from seapath.readers.reading import NeedsChoice
from seapath.readers.recognise import kind_of, read_as

FAULTS = Path(__file__).with_name("faults")


def read(name, **choices):
    content = (FAULTS / name).read_bytes()
    return read_as(kind_of(content), content, choices)


def questions(name):
    with pytest.raises(NeedsChoice) as asked:
        read(name)
    return {choice.key: choice.options for choice in asked.value.choices if choice.value is None}


def test_era5_s_components_give_the_wind_speed():
    reference = read("b1_speed_ref.csv", wind_speed_unit="m/s").value
    xr.testing.assert_allclose(read("b1_u10_v10.csv").value, reference, atol=0.005)


@pytest.mark.parametrize(
    ("name", "start", "first_record"),
    [
        ("b2_hhmm_clock.csv", "2024-03-01T01", (20.1, 21.1, 71, 6.1)),
        ("b4_ndbc_units_row.txt", "2024-03-01T00", (20, 21, 72.91, 6.17, 1015)),
        ("b5_temp_is_sea.csv", "2024-03-01T00", (17, 21, 70, 6)),
        ("b5_copernicus.csv", "2024-03-01T00", (17, 21, 70, 6, 1015)),
        ("b6_gmt_plus_10.csv", "2024-03-01T00", (20, 21, 70, 6)),
        ("b6_open_meteo.csv", "2024-02-29T14", (20, 21, 70, 6, 1015)),
        ("b6_zone_name.csv", "2024-03-01T15", (20, 21, 70, 6)),
        ("r_yyyymmdd_hhmm.txt", "2024-03-01T00", (26, 27, 80, 5)),
        ("r_rows_by_depth.csv", "2024-03-01T00", (20, 21, 70, 6)),
    ],
)
def test_hourly_records_need_no_question(name, start, first_record):
    records = read(name).value
    assert records.sizes["time"] in (3, 6)
    np.testing.assert_array_equal(
        records["time"], np.datetime64(start) + np.arange(records.sizes["time"]).astype("m8[h]")
    )
    np.testing.assert_allclose(records.to_dataarray()[: len(first_record), 0], first_record, atol=0.005)


def test_two_stations_are_asked_about():
    assert questions("b3_two_stations.csv") == {"station": ("90001", "90002")}
    records = read("b3_two_stations.csv", station="90002").value
    assert (records.sizes["time"], records["air_temperature"][0]) == (12, 25)


def test_wspd_outside_ndbc_has_no_usual_unit():
    assert "km/h" in questions("b4_wspd_kmh.csv")["wind_speed_unit"]
    units = {"wind_speed_unit": "km/h", "air_temperature_unit": "C", "sea_temperature_unit": "C"}
    assert read("b4_wspd_kmh.csv", **units).value["wind_speed"][0] == pytest.approx(6)


@pytest.mark.parametrize(
    ("name", "variable", "row", "reason"),
    [
        ("b7_qc_fail.csv", "air_temperature", 1, "line 4: the air temperature is flagged as bad"),
        ("r_yyyymmdd_hhmm.txt", "sea_temperature", 2, "line 4: -9.99 marks a missing sea temperature"),
    ],
)
def test_a_flagged_or_coded_value_is_skipped_and_listed(name, variable, row, reason):
    reading = read(name)
    assert np.flatnonzero(np.isnan(reading.value[variable].values)).tolist() == [row]
    assert reading.skipped == (f"Skipped {reason}.",)


def test_an_rssi_of_zero_is_no_reading():
    reading = read("c1_rssi_zero.csv")
    assert reading.value[0].values_db.tolist() == [-70, -85, -97, -104, -112]
    assert reading.skipped == ("Skipped 2 lines (4, 7): 0 marks a missing received power.",)


def test_a_loss_of_packets_is_no_path_loss():
    (curve,) = read("c2_loss_is_packets.csv").value
    assert (curve.quantity, curve.values_db[0]) == ("received_power", -70)


def test_a_negative_loss_is_turned():
    reading = read("r_negative_loss.csv")
    assert reading.value[0].values_db.tolist() == [120, 125, 130, 135, 140, 145]
    assert reading.warnings[0].code == "negative-loss"


@pytest.mark.parametrize("position", ["49.95, -5", "49.95N 5.0W", "49,95; -5,0", "[49.95, -5.0]"])
def test_positions_give_range_once_the_transmitter_s_is_typed(position):
    assert questions("r_rssi_latlon.csv") == {"transmitter": ()}
    (curve,) = read_curves((FAULTS / "r_rssi_latlon.csv").read_bytes(), {"transmitter": position}).value
    np.testing.assert_allclose(np.diff(curve.range_m, prepend=0), [5560] * 6, atol=3)


def test_two_launches_are_asked_about():
    first, _ = questions("p1_two_launches.csv")["sounding"]
    assert read("p1_two_launches.csv", sounding=first).value == read("p1_one_launch_ref.csv").value


def test_the_ascent_is_taken_and_the_descent_offered():
    reading = read("p1_up_and_down.csv")
    assert reading.value == read("p1_up_only_ref.csv").value
    assert reading.warnings[0].code == "ascent-taken"
    assert read("p1_up_and_down.csv", leg="descent").value.height_m[:2] == (15, 35)


def test_the_pressures_show_that_z_is_geopotential():
    assert read("p2_geopotential.csv").value.height_m[-1] == pytest.approx(1500, abs=0.1)
    assert read("p2_geopotential.csv", height_unit="m").warnings[0].code == "heights-against-pressure"


def test_fsl_and_spc_give_the_levels_of_a_plain_table():
    rows = "8,1012,24,20\n112,1000,23.2,19.4\n333,975,21.8,17\n790,925,20,8"
    expected = read_profile(f"z_m,p_hPa,T_C,Td_C\n{rows}".encode()).value
    assert read("r_fsl.txt").value == read("r_spc.txt").value == expected


def test_a_bufkit_level_spans_two_lines():
    table = read("r_bufkit.buf").value
    expected = read_profile(b"z_m,p_hPa,T_C,Td_C\n8,1012.06,23.95,19.95\n110,1000.13,23.29,19.29").value
    assert table.height_m == (8, 110, 330, 560, 790, 1020, 1500)
    assert table.m_units[:2] == expected.m_units


def test_a_sonde_without_a_barometer_takes_pressure_from_height():
    reading = read("r_no_pressure_sensor.csv")
    assert reading.value.height_m == (110, 330, 560, 790, 1020, 1500)
    assert reading.value.m_units == pytest.approx(read("p1_one_launch_ref.csv").value.m_units[1:], abs=2)
    assert reading.warnings[0].code == "no-pressure"


def test_a_void_is_bridged():
    reading = read("t1_void_9999.csv")
    assert reading.value.ground_height_m(25_500) == 57.5
    assert reading.warnings[0].code == "voids-bridged"


def test_a_gpx_track_is_terrain():
    terrain = read("r_path.gpx").value
    assert terrain.range_km[-1] == pytest.approx(7.0, abs=0.01)
    assert terrain.range_km[terrain.height_m.index(80)] == pytest.approx(4.0, abs=0.01)
