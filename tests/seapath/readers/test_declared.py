"""What a table, an antenna's file or a weather file says about itself counts. Elevation has its own tests."""

import csv
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

from seapath import InputError
from seapath.errors import TooLargeError
from seapath.geo.position_text import parse_position
from seapath.readers.reading import NeedsChoice
from seapath.readers.recognise import kind_of, read_as
from tests.seapath.readers.grids.models import expected_n, grib, n_of, netcdf, pressure_levels
from tests.seapath.readers.test_antennas import assert_is_the_beam, gain, planet, table

FILES = Path(__file__).with_name("declared")
#: Of 0.02° along the meridian at 50.6° N, on WGS 84.
STEP_M = 2224.8


def file(name):
    return (FILES / name).read_bytes()


def read(content, **choices):
    content = content.encode() if isinstance(content, str) else content
    return read_as(kind_of(content, choices), content, choices)


def questions(content, **choices):
    with pytest.raises(NeedsChoice) as asked:
        read(content, **choices)
    return {choice.key: choice.options for choice in asked.value.choices if choice.value is None}


def test_a_date_in_words_does_not_decide_the_separator():
    (curve,) = read(file("log-date-in-words.csv")).value
    assert curve.range_m == pytest.approx(np.linspace(2500, 12_100, 9))
    terrain = read(file("terrain-dated-notes.csv")).value
    assert (terrain.range_km, terrain.height_m) == ((0, 1, 2, 3, 4, 5), (30, 0, 0, 45, 90, 12))


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("", "{},{},pole 12 of 40 at 1500 hours"),
        ("", "{}, {}, seen May 3 2024"),
        ("", "run 7 of 2024 by team 15,{},{}"),
        ("range_km,height_m,note", "{},{},a;300;400"),
        ("range_km,height_m,note", "{},{},a | 300 | 400"),
        ("note;range_km;height_m", "pier, 300, 400;{};{}"),
        ("note\trange_km\theight_m", "300,400;5;6\t{}\t{}"),
        ("", "{},{},seen; 3; 2024"),
        ("", "2024 05 14;{};{}"),
        ("range_km height_m note", "{} {} surveyed 3 May 2024"),
        ("range_km height_m note", "{} {} pier,300,400"),
        ("Survey, 3 May\nrange_km height_m", "{},0 {},0"),
    ],
)
def test_nor_does_any_other_text_column(header, row):
    terrain = read("\n".join([header, *(row.format(*point) for point in enumerate([30, 0, 45, 12]))])).value
    assert (terrain.range_km, terrain.height_m) == ((0, 1, 2, 3), (30, 0, 45, 12))


def test_numbers_within_one_text_column_make_no_table():
    with pytest.raises(InputError, match="No table of numbers"):
        read("note,height_m\n" + "".join(f"pole {n} of 40,{n}\n" for n in range(5)))


def test_distances_between_points_are_not_taken_for_ranges():
    content = file("terrain-leg-distances.csv")
    assert questions(content) == {"range_from": ("positions", "column")}
    assert read(content, range_from="positions").value.range_km[-1] == pytest.approx(10.01, abs=0.005)

    log = "lat,lon,distance (m),rssi\n50.68,-1.3,0,-70\n"
    log += "50.66,-1.3,2225,-75\n50.62,-1.3,4450,-80\n50.6,-1.3,2225,-85"
    assert "range_from" in questions(log)
    (curve,) = read(log, range_from="positions", transmitter="50.7,-1.3").value
    assert curve.range_m == pytest.approx(STEP_M * np.array([1, 2, 4, 5]), abs=1)


@pytest.mark.parametrize("steps", [(0, 1000, 1000, 1000, 1000), (0, 950, 700, 1100, 800)])
def test_such_distances_without_positions_get_a_warning(steps):
    text = "distance_m,height_m\n" + "".join(f"{step},{9 * n}\n" for n, step in enumerate(steps))
    assert [note.code for note in read(text).warnings] == ["ranges-like-steps"]


def test_ranges_that_agree_with_the_positions_need_no_question():
    rows = "".join(f"{50.7 - n / 50:.2f},-1.3,{n * 2.225:.3f},{n}\n" for n in range(3))
    assert read(f"lat,lon,distance_km,height_m\n{rows}").value.range_km == (0, 2.225, 4.45)
    assert "range_from" in questions(f"lat,lon,distance_m,height_m\n{rows}")


def test_a_log_of_nmea_positions():
    (curve,) = read(file("log-positions-nmea.csv"), transmitter="50.7,-1.3").value
    assert curve.range_m == pytest.approx(STEP_M * np.arange(1, 9), abs=1)


@pytest.mark.parametrize(
    ("headings", "first", "second", "transmitter"),
    [
        ("lat,lon", "506800000,-13000000", "506600000,-13000000", "50.7,-1.3"),
        ("latitudeE7,longitudeE7", "506800000,-13000000", "506600000,-13000000", "50.7,-1.3"),
        ("ew,lon,ns,lat", "W,00118.0,N,5040.8", "W,00118.0,N,5039.6", "50.7,-1.3"),
        ("lat,lon", "5040.8,-118", "5039.6,-118", "50.7,-1.3"),
        ("lat,lon", "5040.800S,00018.000W", "5039.600S,00018.000W", "-50.7,-0.3"),
        ("lat,lon", "50°40.8'N,1°18.0'W", "50°39'36\"N,1°18'00\"W", "50.7,-1.3"),
        ("lat,lon", "50 40.8 N,001 18.0 W", "N50.66,W1.3", "50.7,-1.3"),
    ],
)
def test_a_log_s_positions_in_any_form(headings, first, second, transmitter):
    (curve,) = read(f"{headings},rssi\n{first},-70\n{second},-80", transmitter=transmitter).value
    assert curve.range_m == pytest.approx([STEP_M, 2 * STEP_M], abs=1)


def test_near_the_equator_leading_zeros_show_nmea_and_a_scale_in_doubt_is_asked_about():
    (curve,) = read(
        "lat,ns,lon,ew,rssi\n0030.0,N,00100.0,E,-70\n0045.0,N,00100.0,E,-80", transmitter="0,1"
    ).value
    assert curve.range_m == pytest.approx([110_574 / 2, 110_574 * 0.75], abs=2)
    scaled = "lat,lon,rssi\n50680000,-1300000,-70\n50660000,-1300000,-80"
    assert "degrees x 1e6" in questions(scaled)["latitude_unit"]
    units = dict.fromkeys(("latitude_unit", "longitude_unit"), "degrees x 1e6")
    assert read(scaled, transmitter="50.7,-1.3", **units).value[0].range_m[0] == pytest.approx(STEP_M, abs=1)


def test_positions_as_sailors_and_map_links_write_them():
    for row in csv.DictReader(file("positions.tsv").decode().splitlines(), delimiter="\t"):
        assert parse_position(row["text"]) == pytest.approx((float(row["lat"]), float(row["lon"])), abs=1e-5)


@pytest.mark.parametrize(
    "line",
    [
        "GAIN;15,5;dBi",
        "GAIN: 15.5 (dBi)",
        '"GAIN","15.5","dBi"',
        "GAIN [dBi]=15.5",
        "GAIN 15.5\nUNIT dBi",
        "GAIN,13.35,dBd",
    ],
)
def test_a_gain_s_unit_counts_however_it_is_set_off(line):
    for content in (file("antenna-gain-commas.msi"), planet(head=f"{line}\n")):
        assert "is 15.5 dBi" in " ".join(read(content).understood)


@pytest.mark.parametrize(
    "header",
    [
        "# Horizontal cut\nangle,gain_db",
        "Plane: azimuth\n",
        "Azimuth pattern at 0° elevation\nangle,gain_db",
        "Azimuth, 868 MHz\nangle,gain_db",
        "Angle,Horizontal (dB)",
    ],
)
def test_a_cut_in_azimuth_is_refused_wherever_it_says_so(header):
    for content in (file("antenna-azimuth-title.csv"), table(header, lambda a: (a, gain(a))).encode()):
        with pytest.raises(InputError, match="pattern in azimuth"):
            read_as("antenna", content, {})


@pytest.mark.parametrize(
    "title",
    [
        "Horizontal polarisation",
        "Polarization: horizontal",
        "Azimuth: 120 deg",
        "Phi=0deg",
        "Gain at 0° azimuth",
        "Vertical cut of the azimuth scanner",
    ],
)
def test_other_words_in_a_title_leave_a_cut_in_elevation(title):
    assert_is_the_beam(read(table(f"{title}\nangle,gain_db", lambda a: (a, gain(a)))).value)


def test_linear_values_are_not_taken_for_decibels():
    assert "amplitude" in questions(file("antenna-linear.msi"))["scale"]
    antenna = read(file("antenna-linear.msi"), scale="amplitude").value
    assert antenna.gain_db[90] == pytest.approx(20 * np.log10(0.823))
    powers = [10 ** (gain(90 - line) / 10) for line in range(360)]
    radio_mobile = "1.0\n" * 360 + "".join(f"{power:.9f}\n" for power in powers)
    assert "scale" in questions(radio_mobile)
    assert_is_the_beam(read(radio_mobile, scale="power").value)


@pytest.mark.parametrize("kind", [None, "antenna", "terrain"])
def test_splat_s_patterns_are_refused_by_name(kind):
    in_azimuth = "183.0\n" + "".join(f"{angle}\t{1 - angle / 400:.4f}\n" for angle in range(361))
    for content in (file("antenna-splat.el"), in_azimuth.encode()):
        with pytest.raises(InputError, match="SPLAT!") as raised:
            read_as(kind or kind_of(content), content, {})
        assert not isinstance(raised.value, NeedsChoice)


def test_a_bare_pattern_is_not_taken_for_terrain():
    text = table("", lambda a: (a, gain(a)))
    assert "antenna" in questions(text)["file_kind"]
    assert_is_the_beam(read(text, file_kind="antenna").value)


def test_a_question_that_no_answer_helps_is_a_refusal():
    with pytest.raises(InputError, match="2 or more usable rows") as raised:
        read("launch,z_m,M\nA,0,330\nA,90,\nB,0,331\nB,90,")
    assert not isinstance(raised.value, NeedsChoice)
    with pytest.raises(InputError, match=r"No heading names a humidity[^.]*\.$") as raised:
        read("z_m,P,T_C\n0,1013,20\n100,1001,19")
    assert not isinstance(raised.value, NeedsChoice)


def test_times_in_microseconds():
    times = read(file("buoy-microseconds.nc")).value["time"].values
    assert (times == np.datetime64("2024-06-01") + np.arange(48) * np.timedelta64(10, "m")).all()


def test_a_model_s_times_in_hr_its_valid_range_and_its_spread():
    model = pressure_levels().assign_coords(
        valid_time=("valid_time", [0, 6], {"units": "hr since 2024-06-01"})
    )
    model["q"][:, 1] = 0.03
    model["q"].attrs["valid_max"] = 0.02
    spread = xr.ones_like(model["t"]).assign_attrs(
        standard_name="air_temperature", cell_methods="realization: standard_deviation"
    )
    content = netcdf(xr.Dataset({"dt": spread, **model}, attrs=model.attrs))
    profile = read(content, at="40,0", time="2024-06-01T06:00").value
    assert n_of(profile) == pytest.approx(np.delete(expected_n(6, 40, 0), 1), abs=0.15)


def test_the_spread_of_an_ensemble_is_never_the_air():
    pytest.importorskip("eccodes")
    assert n_of(read(file("grid-mean-and-spread.grib"), at="40,0").value)[0] == pytest.approx(340.5, abs=0.1)
    model = pressure_levels().isel(valid_time=[0])
    mean, spread = ({"productDefinitionTemplateNumber": 2, "derivedForecast": code} for code in (0, 4))
    content = grib(model, **mean) + grib(model[["t"]] / 300, **spread)
    assert n_of(read(content, at="40,0").value) == pytest.approx(expected_n(0, 40, 0), abs=0.1)


def test_two_messages_for_one_field_are_asked_about_unless_they_are_equal():
    pytest.importorskip("eccodes")
    model = pressure_levels().isel(valid_time=[0])
    warmer = pressure_levels().isel(valid_time=[1]).assign_coords(valid_time=model["valid_time"])
    content = grib(model) + grib(warmer[["t"]])
    for hour, message in zip((0, 6), questions(content, at="40,0")["message"], strict=True):
        profile = read(content, at="40,0", message=message).value
        assert n_of(profile) == pytest.approx(expected_n(hour, 40, 0), abs=0.1)
    assert n_of(read(grib(model) * 2, at="40,0").value) == pytest.approx(expected_n(0, 40, 0), abs=0.1)


def wide(columns):
    rows = "".join(f"{km},{120 + km}" + ",1" * columns + "\n" for km in range(1, 5))
    return "range_km,path_loss_db" + "".join(f",c{n}" for n in range(columns)) + "\n" + rows


def test_a_wide_table_is_read_and_past_the_limit_is_told_what_to_do():
    assert read(wide(900)).value[0].values_db.tolist() == [121, 122, 123, 124]
    with pytest.raises(InputError, match=r"1,202 columns.*Delete the columns"):
        read(wide(1200))


def test_too_many_years_in_one_file_are_told_the_way_out():
    header, row = (
        "YY MM DD hh mm WSPD ATMP WTMP DEWP\n",
        "2015 01 01 00 50 8.7 15.1 20.2 10.3".ljust(88) + "\n",
    )
    with pytest.raises(TooLargeError, match=r"32 MB.*one file for each year"):
        read(header + row * 525_600)
