"""A link's signal against time, however it is laid out."""

import numpy as np
import pytest
import xarray as xr

from seapath import InputError
from seapath.readers.curves import read_curves
from seapath.readers.logs import read_log, weather_of
from seapath.readers.reading import NeedsChoice
from seapath.readers.recognise import kind_of
from seapath.readers.weather import read_weather

NOON, ONE = np.datetime64("2024-06-01T12:00"), np.datetime64("2024-06-01T13:00")
WITH_WEATHER = b"""time,height_m,rssi,air_temperature_c,sea_temperature_c,relative_humidity,wind_speed_m_s
2024-06-01 12:00,15,-70,20,21,75,5
2024-06-01 12:00,25,-60,20,21,75,5
2024-06-01 12:30,15,-72,,,,
2024-06-01 13:00,15,,19,21,80,6
"""


def samples(log, *names):
    return sorted(
        zip(log["time"].values, *(log[name].values.round(6).tolist() for name in names), strict=True)
    )


@pytest.mark.parametrize(
    "content",
    [
        b"time,rx_height_m,frequency_ghz,path_loss_db\n2024-06-01 13:00,4.5,9.4,151\n"
        b"2024-06-01 12:00,12,3,140\n2024-06-01 12:00,4.5,9.4,150\n",
        b"Date;Time (UTC+2);Antenna height (m);Freq (MHz);Loss (dB)\n2024-06-01;14:00;4,5;9400;150\n"
        b"2024-06-01;14:00;12;3000;140\n2024-06-01;15:00;4,5;9400;151\n",
        b"time,loss_4.5m_9.4GHz_db,loss_12m_3000MHz_db\n2024-06-01T12:00Z,150,140\n2024-06-01T13:00Z,151,\n",
        b"time,PL 4.5 m 9.4 GHz,PL 12 m 3 GHz\n1717243200,150,140\n1717246800,151,NaN\n",
    ],
)
def test_columns_and_headings_give_the_same_samples(content):
    assert kind_of(content) == "log"
    assert samples(read_log(content).value, "rx_height_m", "frequency_ghz", "path_loss") == [
        (NOON, 4.5, 9.4, 150),
        (NOON, 12, 3, 140),
        (ONE, 4.5, 9.4, 151),
    ]


def test_the_other_settings_are_read_and_a_row_that_lacks_one_is_skipped():
    reading = read_log(
        b"time,distance (m),tx_height_m,pol,tx_power_dbm,noise_floor_dbm,rx_power_dbm\n"
        b"2024-06-01 12:00,35000,8,V,27,-101,-80\n2024-06-01 13:00,36000,,H,27,-101,-81\n"
    )
    names = "range_km", "tx_height_m", "vertical", "tx_power_dbm", "noise_floor_dbm", "received_power"
    assert samples(reading.value, *names) == [(NOON, 35, 8, 1, 27, -101, -80)]
    assert reading.skipped == ("Skipped line 3: no number for transmitter height.",)


def test_a_netcdf_log_has_a_sample_for_each_height():
    heights = ("rx_height", [4.0, 9.0], {"units": "m"})
    losses = (("time", "rx_height"), [[150.0, 140], [151, 141]], {"units": "dB"})
    content = xr.Dataset({"path_loss": losses}, {"time": [NOON, ONE], "rx_height": heights}).to_netcdf(
        engine="h5netcdf"
    )
    assert samples(read_log(bytes(content)).value, "rx_height_m", "path_loss")[1:3] == [
        (NOON, 9, 140),
        (ONE, 4, 151),
    ]


def test_weather_in_the_same_file_is_read_at_its_own_times():
    reading = read_log(WITH_WEATHER)
    assert kind_of(WITH_WEATHER) == "log"
    assert reading.value["received_power"].values.tolist() == [-70, -60, -72]
    assert samples(weather_of(reading.value), "relative_humidity") == [(NOON, 75), (ONE, 80)]
    assert [note.code for note in reading.warnings] == ["no-pressure"]


def test_the_hour_that_summer_time_repeats_keeps_its_receivers_together():
    rows = [f"2024-10-27 02:30,{height},{loss}" for loss in (140, 150) for height in (5, 9)]
    log = read_log("\n".join(["time (Europe/Oslo),rx_height_m,loss_db", *rows]).encode()).value
    assert [(str(time)[11:16], loss) for time, loss in samples(log, "path_loss")] == 2 * [
        ("00:30", 140)
    ] + 2 * [("01:30", 150)]


@pytest.mark.parametrize(
    ("content", "question"),
    [
        (b"time,rssi_1,rssi_2\n2024-06-01 12:00,-70,-80\n", "height or frequency in its heading"),
        (
            b"time,receiver,rssi\n" + b"2024-06-01 12:00,top,-70\n2024-06-01 12:00,low,-80\n" * 2,
            "several links",
        ),
        (b"time,antenna height,rssi\n2024-06-01 12:00,10,-70\n", "no known unit of receiver height"),
    ],
)
def test_receivers_that_cannot_be_told_apart_are_asked_about(content, question):
    with pytest.raises(NeedsChoice, match=question):
        read_log(content)


def test_the_other_readers_send_a_log_to_the_campaign_study():
    fixed = b"time,range_km,loss_db\n" + b"".join(b"2024-06-01 12:%02d,35,150\n" % each for each in range(9))
    for reading, code in (
        (read_weather(WITH_WEATHER), "signal-unread"),
        (read_curves(fixed), "times-unread"),
    ):
        assert "ductlab campaign" in next(note for note in reading.warnings if note.code == code)
    with pytest.raises(InputError, match="for the campaign study"):
        read_curves(b"time,loss_db\n2024-06-01 12:00,150\n")
    track = b"time,range_km,loss_db\n2024-06-01 12:00,5,120\n2024-06-01 12:10,9,130\n"
    assert (kind_of(fixed), kind_of(track)) == ("log", "curves")
    assert any("ductlab campaign" in line for line in read_curves(track).understood)
