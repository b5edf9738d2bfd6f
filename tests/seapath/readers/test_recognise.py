import gzip
import subprocess
import sys

import pytest

from seapath import InputError, progress
from seapath.bundled import EXAMPLES
from seapath.readers.reading import NeedsChoice
from seapath.readers.recognise import KINDS, kind_of, read_as

EXAMPLE_KINDS = {
    "buoy.csv": "weather",
    "measurement.csv": "curves",
    "profile.csv": "profile",
    "sounding.txt": "profile",
    "terrain.txt": "terrain",
    "paper.toml": "scenario",
}


@pytest.mark.parametrize(("name", "kind"), EXAMPLE_KINDS.items())
def test_an_example_is_recognised_and_every_other_reader_says_what_it_is(name, kind):
    content = (EXAMPLES / name).read_bytes()
    assert kind_of(content) == kind_of(gzip.compress(content)) == kind
    for other in KINDS.keys() - {kind}:
        with pytest.raises(InputError, match=f"is {KINDS[kind].description}, not .*What would work"):
            read_as(other, content, {})


def test_a_table_without_headings_is_asked_about():
    with pytest.raises(NeedsChoice, match=r"file_kind from: .*weather, profile"):
        kind_of(b"0 340\n100 352")
    assert kind_of(b"0 340\n100 352", {"file_kind": "profile"}) == "profile"


@pytest.mark.parametrize(
    ("content", "what"),
    [
        (b'{"hourly": {"time": [1, 2]}}', "JSON"),
        (b"<?xml version='1.0'?>\n<kml><coordinates>\n-5,50,0\n-5,50.1,0\n</coordinates></kml>", "KML"),
        (b"<!DOCTYPE html>\n<html>Not found</html>", "web page"),
    ],
)
def test_a_file_of_no_kind_is_told_what_it_is_and_what_would_work(content, what):
    for attempt in (kind_of, lambda file: read_as("terrain", file, {})):
        with pytest.raises(InputError, match=f"{what}.*What would work"):
            attempt(content)


def test_a_question_lists_all_its_options():
    text = "launch,z_m,M\n" + "".join(f"L{n},0,330\nL{n},100,340\n" for n in range(40))
    with pytest.raises(NeedsChoice, match=", ".join(f"L{n}" for n in range(40))):
        read_as("profile", text.encode(), {})


def test_a_large_table_reports_progress_and_can_be_cancelled():
    content = ("range_m,path_loss_db\n" + "".join(f"{n + 1},120.5\n" for n in range(25_000))).encode()
    fractions = []
    with progress.listening(fractions.append):
        read_as("curves", content, {})
    assert len(fractions) > 5
    assert fractions == sorted(fractions)
    assert 0 <= fractions[0] < fractions[-1] < 1

    def cancel(_):
        raise progress.Cancelled

    with pytest.raises(progress.Cancelled), progress.listening(cancel):
        read_as("curves", content, {})


def test_a_scenario_loads_no_reader():
    heavy = {"pandas", "h5py", "openpyxl", "seapath.readers.tables"}
    code = f"import seapath, sys; seapath.Scenario(); print({heavy} & sys.modules.keys())"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"


@pytest.mark.parametrize(
    ("name", "choices", "first_level"),
    [
        # Height, pressure, temperature and dew point, as the file's first whole level has them.
        ("14061619.OAX", {}, (350, 965, 27.8, 23.8)),
        ("D20150704_025933_PQC.eol", {}, (1035.95, 898.55, 23.35, 15.16)),
        ("meteomodem.cor", {}, (0.8, 1001.1, 24.85, 21.38)),
        ("rap_oun.buf", {"sounding": "181219/0400"}, (358.46, 971.6, 7.14, 4.78)),
        ("san-op40-1.txt", {}, (146, 1003.1, 13.8, -5)),
        ("eurec4a_L1.nc", {}, (24.93962, 1011.7155, 26.1, 21.12298)),
    ],
)
def test_real_soundings_start_with_their_first_level(inputs, name, choices, first_level):
    content = (inputs / "soundings" / name).read_bytes()
    table = read_as(kind_of(content), content, choices).value
    row = ",".join(map(str, first_level))
    plain = read_as("profile", f"z_m,p_hPa,T_C,Td_C\n{row}\n9000,300,-40,-50".encode(), {}).value
    assert (table.height_m[0], table.m_units[0]) == pytest.approx((plain.height_m[0], plain.m_units[0]))


def test_a_real_drone_s_log_gives_its_ascent(inputs):
    reading = read_as("profile", (inputs / "soundings" / "drone_imet.csv").read_bytes(), {})
    assert reading.value.height_m[-1] == 1516.045
    assert reading.warnings[0].code == "ascent-taken"


@pytest.mark.parametrize(
    ("name", "what"),
    [("buoys/ndbc_stdmet.nc", "no air temperature.*water_speed")],
)
def test_real_files_of_no_kind_are_explained(inputs, name, what):
    with pytest.raises(InputError, match=what):
        kind_of((inputs / name).read_bytes())
