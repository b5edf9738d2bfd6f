import numpy as np
import pytest

from seapath import InputError
from seapath.readers.reading import NeedsChoice
from seapath.readers.weather import read_weather

TIMES = np.array(["2024-03-13T00:30", "2024-03-13T01:30"], "datetime64[s]")


def table(headings, *times):
    rows = "".join(f"{time},20.{row},21,70,6\n" for row, time in enumerate(times))
    return f"{headings},air temp (C),sea temp (C),RH (%),wind speed (m/s)\n{rows}".encode()


@pytest.mark.parametrize(
    ("headings", "first", "second"),
    [
        ("Date,Time", "2024-03-13,30", "2024-03-13,130"),
        ("date,time", "20240313,003000", "20240313,013000"),
        ("Date,HrMn", "20240313,0030", "20240313,0130"),
        ("date,time", "2024-03-13,0030Z", "2024-03-13,0130Z"),
        ("date,hour", "2024-03-13,0.5", "2024-03-13,1.5"),
        ("Year,Month,Day,Hour", "2024,3,13,30", "2024,3,13,130"),
        ("Year,DOY,Hour_Minute", "2024,73,30", "2024,73,130"),
        ("time (minutes since 2024-03-13 00:00:00)", "30", "90"),
        ("time (hr since 2024-3-13 0:0:0)", "0.5", "1.5"),
        ("time (s since 2024-03-13 00:30:00 0:00)", "0", "3600"),
        ("time (h since 2024-03-13T10:00:00+10:00)", "0.5", "1.5"),
        ("time (ms since 2024-03-13T00:00:00Z)", "1800000", "5400000"),
        ("time (nanoseconds since 1970-01-01)", "1710289800000000000", "1710293400000000000"),
        ("time (seconds since 1990)", "1079137800", "1079141400"),
        ("time (days since 1600-01-01 UTC)", "154935.02083333", "154935.0625"),
        ("time", "1710289800000", "1710293400000"),
        ("time", "2024-03-12 21:30 UTC-3", "2024-03-12 22:30 UTC-03:00"),
        ("time", "2024-03-13 06:00 +0530", "2024-03-13 02:30 CET"),
        ("time", "Wed Mar 13 2024 10:30:00 GMT+1000 (AEST)", "Tue Mar 12 20:30:00 EST 2024"),
        ("Time (UTC+10)", "2024-03-13 10:30", "2024-03-13 11:30"),
        ('"Date Time, GMT-05:00"', "2024/03/12 07:30:00 PM", "2024/03/12 08:30:00 PM"),
        ("Date,Time (PDT)", "2024-03-12,17:30", "2024-03-12,18:30"),
        ("time_jst", "2024-03-13 09:30", "2024-03-13 10:30"),
        ("datetime,tz_cd", "2024-03-12 19:30,EST", "2024-03-12 21:30,EDT"),
        ("# Time zone: Europe/Berlin\ntime", "2024-03-13 01:30", "2024-03-13 02:30"),
        ("All times are UTC+05:30\ntime", "2024-03-13 06:00", "2024-03-13 07:00"),
        ("Timezone,Etc/GMT-3\ntime", "2024-03-13 03:30", "2024-03-13 04:30"),
        ("# Time series from West Pier, wet season\ntime", "2024-03-13 00:30", "2024-03-13 01:30"),
        ("# Export date: 2 April, CET\ntime", "2024-03-13 00:30", "2024-03-13 01:30"),
    ],
)
def test_clocks_and_zones_lead_to_utc(headings, first, second):
    np.testing.assert_array_equal(read_weather(table(headings, first, second)).value["time"], TIMES)


@pytest.mark.parametrize(
    ("heading", "suffix"),
    [
        ("time", " CST"),
        ("time", " IST"),
        ("time (local)", ""),
        ("time (NPT)", ""),
        ("In Pacific Time\ntime", ""),
    ],
)
def test_a_zone_that_leaves_the_offset_open_is_asked_about(heading, suffix):
    content = table(heading, f"2024-03-13 08:30{suffix}", f"2024-03-13 09:30{suffix}")
    with pytest.raises(NeedsChoice, match="time_zone"):
        read_weather(content)
    np.testing.assert_array_equal(read_weather(content, {"time_zone": "UTC+8"}).value["time"], TIMES)


@pytest.mark.parametrize("unit", ["months since 2024-01-01", "hours since 1-1-1 00:00:0.0"])
def test_a_unit_of_time_that_gives_no_exact_dates_is_refused(unit):
    with pytest.raises(InputError, match=f"unit of time '{unit}"):
        read_weather(table(f"time ({unit})", "30000", "30001"))


def test_the_hour_that_the_end_of_summer_time_repeats_is_two_hours():
    content = table("time (Europe/Berlin)", *(f"2024-10-27 0{hour}:30" for hour in (1, 2, 2, 3)))
    assert read_weather(content).value["time"].dt.hour.values.tolist() == [23, 0, 1, 2]


def test_a_clock_with_a_point_is_asked_about():
    content = table("Datum,Uhrzeit", "13.03.2024,0.30", "13.03.2024,1.30")
    with pytest.raises(NeedsChoice, match=r"hours, hh\.mm"):
        read_weather(content)
    np.testing.assert_array_equal(read_weather(content, {"clock_form": "hh.mm"}).value["time"], TIMES)


def test_records_that_collapse_onto_one_time_are_asked_about():
    with pytest.raises(NeedsChoice, match="3 rows have the same time"):
        read_weather(table("date,obs", "2024-03-13,100", "2024-03-13,200", "2024-03-13,300"))
