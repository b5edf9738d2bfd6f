import contextlib
import csv
import gzip
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from seapath.readers.curves import read_curves
from seapath.readers.profiles import read_profile
from seapath.readers.reading import NeedsChoice
from seapath.readers.recognise import read_as


@st.composite
def saved(draw, headings, rows):
    """The table as some person or program might have saved it."""
    separator, mark = draw(st.sampled_from(",;\t ")), draw(st.sampled_from(".,"))
    header = [[f"{name} ({unit})" for name, unit in headings]]
    if draw(st.booleans()):
        header = list(zip(*headings, strict=True))
    titles = draw(
        st.lists(st.sampled_from([["Baie de Saint-Brieuc, été"], ["Run", "3"], ["# 20 °C"], []]), max_size=3)
    )
    body = [[str(value).replace(".", mark) for value in row] for row in draw(st.permutations(rows))]
    body.insert(draw(st.integers(0, len(body))), [])
    text = io.StringIO()
    quoting = draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]))
    line_end = draw(st.sampled_from(["\n", "\r\n"]))
    csv.writer(text, delimiter=separator, quoting=quoting, lineterminator=line_end).writerows(
        [*titles, *header, *body]
    )
    cased = draw(st.sampled_from([str, str.upper, str.lower, str.title]))(text.getvalue())
    content = cased.encode(
        draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252", "cp1250"]))
    )
    return draw(st.sampled_from([bytes, gzip.compress]))(content)


WEATHER = [(2, 1013.2, 21.5, 80), (100.5, 1001.7, 20.6, 78.5), (1200, 880.4, -3.125, 40)]


@given(
    saved([("Height", "m"), ("Pressure", "hPa"), ("Temperature", "°C"), ("Relative humidity", "%")], WEATHER)
)
def test_weather_reads_the_same_however_it_was_saved(content):
    clean = "z_m,p_hpa,t_c,rh_%\n" + "\n".join(",".join(map(str, row)) for row in WEATHER)
    assert read_profile(content).value == read_profile(clean.encode()).value


@given(saved([("z", "m"), ("M", "M-units")], [(0, 340.125), (12, 331.625), (1500, 506.875)]))
def test_m_reads_the_same_however_it_was_saved(content):
    table = read_profile(content).value
    assert (table.height_m, table.m_units) == ((0, 12, 1500), (340.125, 331.625, 506.875))


@given(saved([("Range", "km"), ("Received power", "dBm")], [(0.5, -61), (12.125, -88.25), (40, -101.5)]))
def test_a_curve_reads_the_same_however_it_was_saved(content):
    (curve,) = read_curves(content).value
    assert (curve.name, curve.quantity) == ("received power", "received_power")
    assert (curve.range_m.tolist(), curve.values_db.tolist()) == ([500, 12125, 40000], [-61, -88.25, -101.5])


def buoy(station, warmer=0):
    return [
        {"station": station, "time": f"2024-03-01 0{hour}:00", "air temp (C)": 20 + hour / 10 + warmer}
        | {"sea temp (C)": 21 + warmer, "RH (%)": 70 + hour, "wind speed (m/s)": 6 + hour / 10}
        for hour in range(5)
    ]


def sonde(station, higher=0):
    return [
        {"station": station, "height (m)": z + higher, "pressure (hPa)": round(1013 - z / 8.7, 1)}
        | {"air temp (C)": 24 - z / 200, "RH (%)": 80 - higher - z / 100}
        for z in (5, 80, 200, 350, 500)
    ]


def log(station, weaker=0):
    return [{"station": station, "distance (km)": km, "rssi": -70 - km - weaker} for km in (5, 10, 15, 20)]


#: Each is near a heading that is wanted, with values that could be that quantity's.
DECOYS = {
    **dict.fromkeys(
        ["TEMP (C)", "T (C)", "battery temp (C)", "apparent_temperature", "max air temp (C)"], 26
    ),
    **dict.fromkeys(["wind gust (m/s)", "speed (kn)", "u10", "wind_speed_of_gust", "ship speed (m/s)"], 9),
    **dict.fromkeys(["loss", "packet loss", "snr", "noise level (dBm)", "cable loss (dB)", "x", "n", "t"], 3),
    **dict.fromkeys(
        ["humidity temp", "soil humidity (%)", "RH std", "wave height (m)", "GPS altitude (m)"], 40
    ),
    **dict.fromkeys(["wind direction", "air temperature (F)", "bottom water temp (C)", "humidity"], 30),
}


def outcome(kind, rows, headings):
    """The numbers, and the doubts."""
    text = "\n".join([",".join(headings), *(",".join(str(row[name]) for name in headings) for row in rows)])
    reading = read_as(kind, text.encode(), {})
    value = reading.value
    if kind == "curves":
        return [(curve.range_m.tolist(), curve.values_db.tolist()) for curve in value], reading.warnings
    return value.fillna(0).to_dict() if kind == "weather" else value, reading.warnings


TABLES = pytest.mark.parametrize(
    ("kind", "rows_of"), [("weather", buoy), ("profile", sonde), ("curves", log)]
)


@TABLES
@settings(max_examples=15)
@given(st.data())
def test_the_order_of_columns_changes_nothing(kind, rows_of, data):
    rows = rows_of("A")
    assert outcome(kind, rows, data.draw(st.permutations(list(rows[0])))) == outcome(kind, rows, rows[0])


@TABLES
@settings(max_examples=40)
@given(st.sets(st.sampled_from(list(DECOYS)), min_size=1, max_size=3), st.data())
def test_a_misleading_column_changes_nothing_in_silence(kind, rows_of, decoys, data):
    clean, doubts = outcome(kind, rows_of("A"), rows_of("A")[0])
    rows = [
        row | {name: DECOYS[name] + n / 4 for name in sorted(decoys)} for n, row in enumerate(rows_of("A"))
    ]
    with contextlib.suppress(NeedsChoice):
        value, warnings = outcome(kind, rows, data.draw(st.permutations(list(rows[0]))))
        assert value == clean or set(warnings) > set(doubts)


@TABLES
@settings(max_examples=25)
@given(st.integers(1, 12), st.integers(3, 5), st.booleans(), st.data())
def test_a_second_station_or_launch_is_never_merged_in_silence(kind, rows_of, shift, count, named, data):
    first = rows_of("A")
    _, doubts = outcome(kind, first, first[0])
    rows, headings = first + rows_of("B", shift)[:count], list(first[0])
    if named or kind == "curves":  # Scattered measurements show no order of their own.
        rows = data.draw(st.permutations(rows))
    else:
        headings.remove("station")
    with contextlib.suppress(NeedsChoice):
        assert set(outcome(kind, rows, headings)[1]) > set(doubts)
