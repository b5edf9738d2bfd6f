import io
import zipfile

import numpy as np
import pytest
import xarray as xr

from ductlab.reading import weather_records
from ductlab.saved_study import SavedStudy
from seapath import InputError, Scenario
from seapath.bundled import EXAMPLES
from seapath.readers.aloft import is_aloft, profiles_in, read_aloft, read_record
from seapath.readers.profiles import read_profile
from seapath.readers.reading import NeedsChoice
from tests.seapath.readers.grids.conftest import netcdf_in_process  # noqa: F401
from tests.seapath.readers.grids.models import TIMES, expected_n, grib, n_of, netcdf, pressure_levels
from tests.seapath.readers.test_faults import FAULTS

WYOMING = (EXAMPLES / "sounding.txt").read_text()


def igra(day, hour, release="9999", lowest_m=10, levels=4, station="XXM00000001"):
    rows = [f"#{station} 2020 03 {day:02} {hour:02} {release} {levels:4} ncdc-gts           576572   122911"]
    for z in lowest_m + 500 * np.arange(levels):
        rows.append(f"20 -9999 {101_300 * np.exp(-z / 8400):6.0f} {z:5} {150 + day - z // 20:5} -9999 30 0 0")
    return "\n".join(rows) + "\n"


def profiles(content, **choices):
    return list(
        profiles_in(read_record(content.encode() if isinstance(content, str) else content, choices).value)
    )


def times(found):
    return [np.datetime_as_string(each.time, "m") for each in found]


def test_each_launch_is_as_it_reads_alone_and_a_bad_one_is_only_flagged():
    text = (
        igra(2, 0)
        + igra(1, 99, "1130")
        + igra(3, 0, lowest_m=900)
        + igra(4, 0, levels=2)
        + igra(5, 0, levels=1)
    )
    found = profiles(text + igra(6, 0, lowest_m=150))
    assert times(found)[:2] == ["2020-03-01T11:30", "2020-03-02T00:00"]
    for each, name in zip(found, ["2020-03-01", "2020-03-02T00"], strict=False):
        assert each.table == read_profile(text.encode(), {"sounding": name}).value
    for each, reason in zip(found[2:], ["starts 900 m", "too few levels", "2 or more usable"], strict=False):
        assert not each.table and reason in each.problem
    assert [(note.code, note.severity) for note in found[5].notes] == [("high-station", "warning")]


def test_stations_are_never_mixed():
    text = igra(1, 0) + igra(2, 0, station="XXM00000002")
    with pytest.raises(NeedsChoice, match="2 stations"):
        profiles(text)
    assert times(profiles(text, station="XXM00000002")) == ["2020-03-02T00:00"]


@pytest.mark.parametrize("name", ["r_bufkit.buf", "r_fsl.txt", "r_spc.txt", "p1_two_launches.csv"])
def test_every_format_gives_its_times(name):
    assert not any(np.isnat(each.time) for each in profiles((FAULTS / name).read_bytes()))


def test_a_table_is_divided_by_the_pauses_in_its_times():
    rows = [f"{day}/06/2021 12:0{i},{400 * i},{330 + day + 47 * i}" for day in (1, 2) for i in range(4)]
    text = "\n".join(["time,height_m,M", *rows])
    with pytest.raises(NeedsChoice, match="date_order"):
        profiles(text)
    found = profiles(text, date_order="day-month-year")
    assert times(found) == ["2021-06-01T12:00", "2021-06-02T12:00"]
    assert [each.table.m_units[0] for each in found] == [331, 332]


def test_a_zip_of_launches_is_read_whole():
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("b.txt", WYOMING.replace("01 Jul", "02 Jul"))
        archive.writestr("a.txt", WYOMING)
        archive.writestr("undated.csv", (EXAMPLES / "profile.csv").read_text())
        archive.writestr("readme.txt", "Three soundings.")
    assert times(profiles(content.getvalue())) == ["NaT", "2000-07-01T12:00", "2000-07-02T12:00"]
    assert "not-profiles" in [note.code for note in profiles(content.getvalue())[1].notes]


@pytest.mark.usefixtures("netcdf_in_process")
def test_a_netcdf_file_s_launches_lie_along_a_dimension():
    m_units = [[330, 380, 440], [340, 320, 450]]
    height = ("height", [0, 400, 900], {"units": "m"})
    file = xr.Dataset(
        {"modified_refractivity": (("time", "height"), m_units)}, {"time": TIMES, "height": height}
    )
    found = profiles(netcdf(file))
    assert [list(each.table.m_units) for each in found] == m_units
    assert [each.time for each in found] == list(TIMES)


@pytest.mark.usefixtures("netcdf_in_process")
@pytest.mark.parametrize("write", [netcdf, grib])
def test_a_model_gives_each_of_its_times_at_the_path_s_middle(write, tmp_path):
    (path := tmp_path / "model").write_bytes(write(pressure_levels()))
    ends = {"tx_lat_deg": 40.2, "tx_lon_deg": 0.5, "rx_lat_deg": 40.6, "rx_lon_deg": 0.5}
    (records,) = weather_records(path, Scenario().updated({"sites": ends}).sites)
    assert records.attrs["read_at_deg"] == pytest.approx([40.4, 0.5], abs=1e-4)
    for each, time, hour in zip(profiles_in(records), TIMES, (0, 6), strict=True):
        assert each.time == time
        assert n_of(each.table) == pytest.approx(expected_n(hour, 40.4, 0.5), abs=0.15)
        assert "coarse-levels" in [note.code for note in each.notes]


def test_weather_at_sea_is_not_aloft():
    buoy = (EXAMPLES / "buoy.csv").read_bytes()
    assert not is_aloft(read_record(buoy).value)
    with pytest.raises(InputError, match="is weather records"):
        read_aloft(buoy)


def test_a_saved_study_keeps_the_record():
    records = read_aloft((igra(1, 0, lowest_m=150) + igra(2, 0, levels=1)).encode()).value
    opened = SavedStudy.from_bytes(SavedStudy(weather={"a": records}).to_bytes()).weather["a"]
    assert list(profiles_in(opened)) == list(profiles_in(records))
