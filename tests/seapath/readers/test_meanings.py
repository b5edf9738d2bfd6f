"""Which column, which unit, which rows, and whether the result makes sense."""

import numpy as np
import pytest

from seapath import InputError
from seapath.readers.reading import NeedsChoice
from seapath.readers.recognise import kind_of, read_as

SEA = "time,air temp (C),sea temp (C),RH (%)"
SONDE = "height_m,pressure_hPa,temperature_C,rh_percent\n"
LAUNCH = "10,1012,24,80\n110,1000.6,23.3,79\n330,975.7,22,77\n560,950.3,20.4,74\n"


def read(text, **choices):
    return read_as(kind_of(text.encode(), choices), text.encode(), choices)


def hours(headings, *rows):
    return "\n".join([headings, *(f"2024-03-01 {hour:02}:00,{row}" for hour, row in enumerate(rows))])


@pytest.mark.parametrize(
    "text",
    [
        hours(f"{SEA},wind speed (m/s),gust (m/s),ship speed (kn),speed (kn)", "20,21,70,5,9,12,12"),
        hours(f"{SEA},eastward_wind (m s-1),northward_wind (m s-1),wind_speed_of_gust", "20,21,70,-3,4,9"),
        "YY MM DD hh WSPD(km/h) ATMP WTMP DEWP\n2024 3 1 0 18 20 21 14.367",
        hours(f"{SEA},U10 (m/s)", "20,21,70,5"),
        hours(f"{SEA},relative wind speed (m/s),true wind speed (m/s)", "20,21,70,11,5"),
        hours(f"Wind speed in km/h\n{SEA},wind speed", "20,21,70,18"),
        hours("time,T (C),Air temp 2m (C),SST (C),RH (%),WSPD (m/s)", "30,20,21,70,5"),
        hours("# WSPD: wind speed at 10 m (km/h)\ntime,ATMP,WTMP,DEWP,WSPD", "20,21,14.367,18"),
        "# wind in km/h\nYY MM DD hh WSPD ATMP WTMP DEWP\n2024 3 1 0 18 20 21 14.367",
        hours("time,ATMP,WTMP,DEWP,WSPD,WSPD_units", "20,21,14.367,18,km/h"),
        "YR,MO,DY,HR,ATMP,WTMP,DEWP,WSPD\n2024,3,1,12,20,21,14.367,5",
        hours(f"{SEA},WindSpeedU (m/s),WindSpeedV (m/s)", "20,21,70,3,4"),
        hours(
            "time,TEMP_AIR_MEAN,TEMP_SBE37_MEAN,RH_MEAN,UWND_MEAN,VWND_MEAN\nUTC,degC,degC,%,m/s,m/s",
            "20,21,70,3,4",
        ),
        "Fecha;Temperatura del aire (°C);Temperatura del agua (°C);Humedad (%);Velocidad del viento (m/s)\n"
        "2024 03 01 00;20;21;70;5",
        hours("time,AT_21,T_25,RH_910,WS_401,WU_422", "20,21,70,5,-4"),
        hours("time,air temp (C),sea temp (C),specific humidity (g/kg),wspd (m/s)", "20,21,10.153,5"),
        "TIME,DEPH,DRYT,RELH,WSPD,TEMP,TEMP_QC,PRES\n2024-03-01,20,,,,15,1,20\n2024-03-01,-3,20,70,5,,9,\n"
        "2024-03-01,0.5,,,,21,1,0.5",
    ],
)
def test_the_right_columns_are_taken(text):
    np.testing.assert_allclose(read(text).value.to_dataarray()[:4, 0], [20, 21, 70, 5], atol=0.01)


@pytest.mark.parametrize(
    ("text", "key"),
    [
        (hours(f"{SEA},speed (kn)", "20,21,70,12"), "wind_speed"),
        (hours(f"{SEA},u (m/s)", "20,21,70,3", "20,21,70,-1"), "wind_speed"),
        (hours(f"{SEA},u (m/s),v (m/s)", "20,21,70,0.3,0.1"), "eastward_wind"),
        (hours("time,u10,d2m,t2m,sst", "3,288,293,294"), "wind_speed"),
        (hours(f"{SEA},wspd (m/s),lat,lon", *["20,21,70,5,10,20"] * 2, *["20,21,70,5,30,20"] * 2), "station"),
        (hours(f"{SEA},wspd (m/s)", *["20,21,70,5"] * 3) + hours("", *["9,11,70,5"] * 3), "part"),
        (SONDE + LAUNCH + LAUNCH.replace("0,1", "5,1").replace("0,9", "5,9"), "leg"),
        (SONDE + "33,1012,24,80\n360,1000.6,23.3,79\n1082,975.7,22,77", "height_unit"),
        ("range_km,height_m,M\n0,0,330\n0,100,340\n50,10,335\n50,120,350", "sounding"),
        ("phase,z_m,M\nup,10,331\ndown,25,341\nup,40,334\ndown,55,344", "sounding"),
        (
            hours(f"{SEA},wind_speed_10m (kn),wind_speed_100m (kn)", "20,21,70,9,12", "20,21,70,9,13"),
            "wind_speed",
        ),
        (hours(f"{SEA},WSPD_GST (m/s)", "20,21,70,9"), "wind_speed"),
        (hours("time,ATMP,WTMP,DEWP,WSPD", "68,70,59,12"), "dew_point_unit"),
        (
            "id,lat,utc_offset_seconds\n0,5,3600\n1,6,0\n\n"
            + hours(f"{SEA},wspd (m/s)", *["20,21,70,5"] * 3),
            "time_zone",
        ),
        ("way,z_m,M\nup,10,331\ndown,25,341\nup,40,334\ndown,55,344", "sounding"),
        (hours(f"{SEA},wspd (m/s),sensor_id", *["20,21,70,5,1", "20,21,70,5,2"] * 2), "station"),
        ("range_km,height_m\n0,0\n1,20\n2,0\n0.5,90\n1.5,80\n2.5,70", "part"),
        (hours(f"# Time zone: Singapore\n{SEA},wspd (m/s)", "20,21,70,5"), "time_zone"),
        (hours(f"# Beijing time\n{SEA},wspd (m/s)", "20,21,70,5"), "time_zone"),
        ("distance_km,loss\n6,0\n11,2\n16,5", "quantity"),
        ("x,y,elevation_m\n500000,4100000,0\n500300,4100400,20", "northing_unit"),
        ("x_m,y_m,rssi\n500000,4100000,-70\n500300,4100400,-80", "transmitter"),
    ],
)
def test_what_is_in_doubt_is_asked_about(text, key):
    with pytest.raises(NeedsChoice) as asked:
        read(text)
    assert key in [choice.key for choice in asked.value.choices if choice.value is None]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (hours(f"{SEA},wspd (m/s),flag", "20,21,70,5,0", "20,21,70,5,1"), "unknown-flags"),
        (hours("time,radome temp (C),sst (C),RH (%),wspd (m/s)", "20,21,70,5"), "doubtful-column"),
        (SONDE + "2,900,24,80\n100,890,23,80", "heights-above-ground"),
        (SONDE + LAUNCH + "rh_percent,height_m,pressure_hPa,temperature_C\n80,10,1012,24", "second-table"),
        ("range_km,path_loss_db\n6,12\n11,25", "loss-too-low"),
        ("range_km,rssi\n6,70\n11,85", "power-too-high"),
        ("gateway,range_km,rssi\na,6,-70\na,7,-72\nb,6,-90\nb,7,-92", "several-links"),
        ("x_m,height_m\n500000,0\n500300,20", "odd-ranges"),
        ("50.00 0\n50.01 20\n50.02 0", "odd-ranges"),
        ("d_m,h_m\n0,300\n30,305\n60,0\n90,310", "possible-void"),
        (hours(f"{SEA},wspd (m/s)", "50,10,70,5"), "air-sea-difference"),
        (
            "time_s,z_m,M\n" + "".join(f"{20 - n if n % 2 else n},{15 * n},330\n" for n in range(10)),
            "ascent-taken",
        ),
        (hours(f"{SEA},wspd (m/s),qc", "20,21,70,5,", "20,21,70,5,X"), "unknown-flags"),
        (
            hours(f"{SEA},wspd (m/s)", "20,21,70,5", "0,21,70,5", "20,21,70,5"),
            "outlier",
        ),
        (hours(f"{SEA},wspd (m/s)", *["20,21,70,5", "20,18,70,5"] * 4), "mixed-stations"),
        (hours(f"{SEA},wind_speed_100m (m/s)", "20,21,70,5"), "far-sensor"),
        (SONDE + LAUNCH.replace(",22,", ",0,"), "outlier"),
        (SONDE + LAUNCH.replace(",77", ",0"), "outlier"),
        ("z_m,p_hPa,T_C,Td_C\n10,1012,20,24\n110,1000.6,19,23", "supersaturated"),
        ("z_m,M\n" + "".join(f"{25 * n},{330 + 3 * n + 4 * (n % 2)}\n" for n in range(10)), "mixed-launches"),
        ("z_m,M\n0,330\n400,314\n800,298", "n-taken-as-m"),
        ("z_m,N\n0,330\n400,377\n800,424", "m-taken-as-n"),
        ("freq_mhz,range_km,rssi\n868,6,-70\n868,7,-72\n433,6,-60\n433,7,-62", "several-links"),
        ("range_km,rssi\n6,-70\n7,-199\n8,-72", "outlier"),
        ("tx_lat,tx_lon,lat,lon,rssi\n50,-5,50.1,5,-70\n50,-5,50.2,5,-80", "far-positions"),
        ("d_m,h_m\n0,30\n30,999\n60,35", "possible-void"),
        (hours(f"{SEA},wspd (m/s)", "20,21,70,42"), "storm-wind"),
        ("d_m,h_m\n0,\n30,20\n60,35", "site-in-void"),
        ("d_m,ellipsoidal height (m)\n0,50\n30,70", "ellipsoidal-heights"),
        ("0 0\n450 20\n900 0", "long-path"),
        ("lat,lon,elevation_m\n50,-5,0\n50.01,-5,20\n50.01,-5.02,0", "bent-track"),
    ],
)
def test_what_makes_little_sense_is_warned_about(text, warning):
    assert warning in [note.code for note in read(text).warnings]


@pytest.mark.parametrize(
    ("headings", "good", "bad", "choices"),
    [
        ("quality", "good", "BAD", {}),
        ("QC", "1", "4.0", {}),
        ("wspd_flag,air temp flag", "1,1", "3,1", {}),
        ("WindSpeedQC", "1", "4", {}),
        ("status", "OK", "FAIL", {}),
        ("TIME_QC", "1", "4", {}),
        ("valid", "True", "False", {}),
        ("flag", "0", "1", {"bad_flags": "1"}),
    ],
)
def test_flags_are_honoured(headings, good, bad, choices):
    reading = read(
        hours(f"{SEA},wspd (m/s),{headings}", f"20,21,70,5,{good}", f"20,21,70,6,{bad}"), **choices
    )
    np.testing.assert_array_equal(reading.value["wind_speed"], [5, np.nan])


def test_tao_s_packed_flags_and_declared_code_are_honoured():
    text = """ Units: Winds (M/S), AirT (C), SST (C), Rel. Humidity (%), -99.9 = missing
 YYYYMMDD HHMM  UWND  VWND  WSPD  WDIR  AIRT   SST    RH SDATH SDATH
 20240301 1200  -4.0   3.0   5.0 300.0 26.00 27.00  80.0 22332 55555
 20240302 1200  -4.0   3.0   5.1 300.0 26.10 27.10 -99.9 22220 55550
 20240303 1200  -4.0   3.0   5.2 300.0 26.20 27.20  82.0 22252 55555"""
    records = read(text).value
    np.testing.assert_array_equal(records["sea_temperature"], [27, 27.1, np.nan])
    np.testing.assert_array_equal(records["relative_humidity"], [80, np.nan, 82])


def test_a_code_among_like_values_is_a_reading():
    text = hours(f"{SEA},wspd (m/s)", "-9.9,1,70,5", "-8.7,1,70,5")
    assert read(text).value["air_temperature"].values.tolist() == [-9.9, -8.7]


def test_a_ship_is_one_station_and_a_flight_over_midnight_one_launch():
    ship = hours(f"{SEA},wspd (m/s),lat,lon", *(f"20,21,70,5,{10 + hour / 4},20" for hour in range(4)))
    assert read(ship).value.sizes["time"] == 4
    days = ("2024-03-01", "2024-03-01", "2024-03-02", "2024-03-02")
    flight = "".join(f"{day},{row}\n" for day, row in zip(days, LAUNCH.split(), strict=True))
    assert read(f"date,{SONDE}{flight}").value == read(SONDE + LAUNCH).value


def test_map_coordinates_and_both_ends_positions_give_range():
    grid = "Easting (m),Northing (m),Z (m)\n500000,4100000,0\n500300,4100400,20\n500600,4100800,0"
    assert read(grid).value.range_km == (0, 0.5, 1)
    # A degree of the meridian at the equator is 110,574 m on WGS 84.
    (curve,) = read("tx_lat,tx_lon,rx_lat,rx_lon,rssi\n-0.5,9,0.5,9,-90\n-0.5,9,0,0,-72").value
    assert curve.range_m == pytest.approx([110_574], abs=1)


def test_a_grid_of_heights_is_no_path():
    rows = "\n".join(f"{50 + north / 100},{east / 100},5" for north in range(6) for east in range(6))
    with pytest.raises(InputError, match="along the line between the antennas"):
        read(f"lat,lon,elevation_m\n{rows}")


@pytest.mark.parametrize(
    "text",
    [
        "lat,NS,lon,EW,rssi\n50.1,S,5,W,-70\n50.2,S,5,W,-80",
        "lat,lon,rssi\n50.1°S,5.0°W,-70\n50.2°S,5.0°W,-80",
        "lat,lon,distance_from_previous_m,noise_rssi,rssi\n-50.1,-5,0,-110,-70\n-50.2,-5,11123,-111,-80",
    ],
)
def test_a_log_s_positions_give_range_in_any_hemisphere(text):
    [curve] = read(text, transmitter="-50, -5").value
    np.testing.assert_allclose([curve.range_m, curve.values_db], [[11_123, 22_246], [-70, -80]], rtol=1e-4)


def test_noise_and_stretches_out_of_order_are_no_second_series():
    noisy = 330 + 0.6 * np.arange(200) + np.random.default_rng(1).normal(0, 1.5, 200)
    assert not read("z_m,M\n" + "".join(f"{5 * n},{m:.1f}\n" for n, m in enumerate(noisy))).warnings
    assert read("range_km,height_m\n3,5\n4,6\n5,0\n0,0\n1,20\n2,9").value.range_km == (0, 1, 2, 3, 4, 5)


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("time_utc_plus_8", "2024-03-01 21:00"),
        ("time,tz_offset_min", "2024-03-01 18:30,330"),
        ("date,time,half", "2024-03-01,01:00,PM"),
    ],
)
def test_a_time_in_parts_is_put_together(headings, cells):
    records = read(f"{headings},ATMP,WTMP,DEWP,WSPD\n{cells},20,21,15,5").value
    assert records["time"][0] == np.datetime64("2024-03-01T13:00")
