import gzip
from contextlib import suppress

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from seapath import InputError
from seapath.bundled import EXAMPLES
from seapath.readers.reading import NeedsChoice
from seapath.readers.weather import read_weather

#: Two made-up records in each of NDBC's layouts. Saturation at 20 °C over that at 25 °C is 73.8 %.
LAYOUTS = {
    "two-digit year": """YY MM DD hh WD   WSPD GST  WVHT  DPD   APD  MWD  BAR    ATMP  WTMP  DEWP  VIS
98 03 14 06 100  5.0  6.0   .50  5.00  4.00 999  999.0  25.0  26.0  20.0 99.0
98 03 14 07 100 99.0 99.0   .50  5.00  4.00 999 9999.0 999.0  26.5  20.0 99.0
""",
    "tide in some rows": """YYYY MM DD hh WD WSPD GST WVHT DPD APD MWD BAR ATMP WTMP DEWP VIS TIDE
1998 03 14 06 100 5.0 6.0 .50 5.00 4.00 999 999.0 25.0 26.0 20.0 99.0
1998 03 14 07 100 99.0 99.0 .50 5.00 4.00 999 9999.0 999.0 26.5 20.0 99.0 99.00
""",
    "real time": """#YY  MM DD hh mm WDIR WSPD GST WVHT DPD APD MWD PRES ATMP WTMP DEWP VIS PTDY TIDE
#yr  mo dy hr mn degT m/s  m/s m sec sec degT hPa degC degC degC nmi hPa ft
1998 03 14 07 00 100 MM MM MM MM MM MM MM MM 26.5 20.0 MM +0.3 MM
1998 03 14 06 00 100 5.0 6.0 MM MM MM MM 999.0 25.0 26.0 20.0 MM -0.1 MM
""",
}
LAYOUTS["joined years"] = "\n".join(
    LAYOUTS["two-digit year"].splitlines()[:2] + LAYOUTS["real time"].splitlines()[:3]
)
LAYOUTS["saved with semicolons"] = "\n".join(
    ";".join(line.split()).replace(".", ",") for line in LAYOUTS["real time"].splitlines()
)
TIMES = np.array(["1998-03-14T06:00", "1998-03-14T07:00"], "datetime64[s]")
HEADINGS = "air_temperature_c,sea_temperature_c,relative_humidity_percent,wind_speed_m_s"


def table(time_headings, first, second):
    return f"{time_headings},{HEADINGS}\n{first},25.5,26.5,75,5.5\n{second},24.5,26.4,76,6.5\n".encode()


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_ndbc_layout_gives_the_same_records(layout):
    reading = read_weather(LAYOUTS[layout].encode())
    records = reading.value
    np.testing.assert_array_equal(records["time"], TIMES)
    np.testing.assert_array_equal(records["air_temperature"], [25, np.nan])
    np.testing.assert_array_equal(records["sea_temperature"], [26, 26.5])
    np.testing.assert_array_equal(records["wind_speed"], [5, np.nan])
    np.testing.assert_array_equal(records["pressure"], [999, np.nan])
    np.testing.assert_allclose(records["relative_humidity"], [73.8, np.nan], atol=0.05)
    assert "air temperature is missing" in reading.skipped[0]


@pytest.mark.parametrize(
    "pack", [lambda text: gzip.compress(text.encode()), lambda text: text.encode("utf-16")]
)
def test_packing_and_encoding_change_nothing(pack):
    text = LAYOUTS["two-digit year"]
    xr.testing.assert_identical(read_weather(pack(text)).value, read_weather(text.encode()).value)


def test_a_row_cut_short_or_with_no_such_date_is_skipped():
    row = "98 03 14 08 100 5.0 6.0 .50 5.00 4.00 999 999.0 25.0 26.0 20.0 99.0"
    reading = read_weather(f"{LAYOUTS['two-digit year']}{row.replace('03 14', '02 30')}\n{row[:-8]}".encode())
    np.testing.assert_array_equal(reading.value["time"], TIMES)
    assert "Skipped line 4: no valid date and time." in reading.skipped
    assert "Skipped line 5: the cells do not match the header." in reading.skipped


@pytest.mark.parametrize(
    "content",
    [
        table("time", "1998-03-14 06:00", "1998-03-14 07:00"),
        table("Timestamp", "1998-03-14T08:00:00+02:00", "1998-03-14T07:00:00Z"),
        table("Date,Time (UTC)", "14.03.1998,06:00", "14.03.1998,07:00"),
        table("date", "3/14/1998 6:00 AM", "3/14/1998 7:00 AM"),
        table("date", "14 Mar 1998 06:00", "14 Mar 1998 07:00"),
        table("date,hour", "1998-03-14,6", "1998-03-14,7"),
        table("Year,Month,Day,Hour", "1998,3,14,6", "1998,3,14,7"),
        table("Year,Month,Day,Time", "1998,3,14,06:00", "1998,3,14,07:00"),
        table("YYYY,MM,DD,hh,mm", "1998,3,14,6,0", "1998,3,14,7,0"),
        table("time", "199803140600", "199803140700"),
        table("time", "1998031406", "1998031407"),
        table("time", "35868.25", "35868.2916667"),
        table("time", "889855200", "889858800"),
    ],
)
def test_times_as_tables_give_them(content):
    records = read_weather(content).value
    np.testing.assert_array_equal(records["time"], TIMES)
    np.testing.assert_array_equal(records["wind_speed"], [5.5, 6.5])


def test_a_date_that_reads_two_ways_is_asked_about():
    content = table("time", "01/02/2024 06:00", "01/02/2024 07:00")
    with pytest.raises(NeedsChoice, match="day-month-year or month-day-year"):
        read_weather(content)
    assert read_weather(content, {"date_order": "day-month-year"}).value["time"].dt.month[0] == 2


def test_units_come_from_the_headings_and_are_never_guessed():
    header = (
        "time,Air temp (°F),SST (K),Dew point (°F),Wind gust (kt),Wind speed (kt),Sea level pressure (kPa)"
    )
    rows = "\n2024-01-01 00:00,77,299.15,68,15,10,101.2\n2024-01-01 01:00,76,299.25,67,16,11,101.3"
    first = read_weather((header + rows).encode()).value.isel(time=0)
    np.testing.assert_allclose(first.to_dataarray(), [25, 26, 73.8, 5.144, 1012], rtol=1e-3)
    with pytest.raises(NeedsChoice, match="wind_speed_unit"):
        read_weather((header.replace("speed (kt)", "speed") + rows).encode())


def test_humidity_just_over_saturation_is_fog():
    content = table("time", "2024-01-01", "2024-01-02").replace(b",75,", b",103,").replace(b",76,", b",150,")
    np.testing.assert_array_equal(read_weather(content).value["relative_humidity"], [100, np.nan])


def test_a_table_with_no_time_says_what_to_add():
    with pytest.raises(InputError, match="No column holds the time"):
        read_weather(table("station", "7", "7"))


def test_the_example_is_a_year_of_days():
    assert read_weather((EXAMPLES / "buoy.csv").read_bytes()).value.sizes == {"time": 365}


@pytest.mark.parametrize("name", ["42040h1997", "42040h2015", "44014h2005", "44017_realtime2_2018"])
def test_real_files_agree_with_a_plain_split(inputs, name):
    content = (inputs / "buoys" / f"{name}.txt").read_bytes()
    header, *rows = (line.split() for line in content.decode().splitlines() if not line.startswith("#yr"))
    reading = read_weather(content)
    cells = [row[header.index("WTMP")] for row in rows]
    sea = sorted(float(cell) for cell in cells if cell not in ("MM", "999.0"))
    assert reading.value.sizes["time"] == len(rows)
    assert reading.value.indexes["time"].is_monotonic_increasing
    assert sorted(reading.value["sea_temperature"].dropna("time").values) == sea
    assert any(warning.code == "no-pressure" for warning in reading.warnings) == (name == "44014h2005")


def test_a_real_file_with_no_usable_row_says_what_it_lacks(inputs):
    with pytest.raises(InputError, match="has no air temperature and no dew point"):
        read_weather((inputs / "buoys" / "44013_realtime2.txt").read_bytes())


@given(
    st.sampled_from([*LAYOUTS.values(), table("Date,Time", "14.03.1998,06:00", "15.03.1998,07:00").decode()]),
    st.integers(0, 300),
    st.integers(0, 40),
    st.text("0123456789 ,;:.-/eM#\n", max_size=12),
)
def test_a_damaged_file_is_read_or_explained(text, start, length, damage):
    with suppress(InputError):
        records = read_weather((text[:start] + damage + text[start + length :]).encode()).value
        assert records.drop_vars("pressure").dropna("time").sizes["time"] > 0
