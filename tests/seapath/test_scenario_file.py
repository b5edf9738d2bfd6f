import shutil

import numpy as np
import pytest

from seapath import InputError, Scenario, output, results
from seapath.atmosphere.table import Table
from seapath.bundled import EXAMPLES
from seapath.errors import TooLargeError
from seapath.readers.reading import FileWarning
from seapath.scenario_file import SCENARIO_LIMIT_BYTES

TEXT = 'title = "Détroit, “été”"\r\n[link]\r\nfrequency_ghz = 3\r\n'


@pytest.fixture
def load(tmp_path):
    """Load a scenario from a folder that also holds some files."""
    (tmp_path / "air").mkdir()
    (tmp_path / "air" / "m.csv").write_text("height,M\n10,340\n100,352\n")
    (tmp_path / "inland.csv").write_text("z_m,M\n900,440\n950,\n1000,452\n")
    shutil.copy(EXAMPLES / "terrain.txt", tmp_path)

    def from_text(text):
        (tmp_path / "link.toml").write_text(text)
        return Scenario.from_file(tmp_path / "link.toml")

    return from_text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_any_unicode_gives_the_same_scenario(encoding):
    assert Scenario.from_toml(TEXT.encode(encoding)).title == "Détroit, “été”"


def test_a_code_page_is_read_and_named():
    with pytest.warns(FileWarning, match="cp1252"):
        assert Scenario.from_toml(TEXT.encode("cp1252")) == Scenario.from_toml(TEXT)


def test_quotes_and_spaces_from_a_word_processor_are_understood():
    assert Scenario.from_toml("[link]\npolarization\u00a0= “vertical”").link.polarization == "vertical"


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("frequency_ghz = 4,5", "decimal point"),
        ("frequency_ghz = 4.5 GHz", "Leave out the unit"),
        ("polarization = vertical", "between quotes"),
        (r'path = "C:\data\m.csv"', "single quotes"),
    ],
)
def test_a_slip_in_toml_gets_its_line_and_advice(line, advice):
    with pytest.raises(InputError, match=f"line 2.*{advice}"):
        Scenario.from_toml(f"[link]\n{line}\n")


def test_size_and_depth_are_limited():
    with pytest.raises(TooLargeError, match="8 MB"):
        Scenario.from_toml("#" * (SCENARIO_LIMIT_BYTES + 1))
    with pytest.raises(InputError, match="nested too deeply"):
        Scenario.from_toml("a = " + "[" * 5000)


@pytest.mark.parametrize(
    "table",
    ['[atmosphere]\nkind = "file"', '[[Atmosphere.Stations]]\nrange_km = 0\nKind = "FILE"', "[terrain]"],
)
def test_an_upload_never_reads_a_path(table):
    with pytest.raises(InputError, match="upload that file"):
        Scenario.from_toml(f"{table}\npath = '{EXAMPLES / 'profile.csv'}'")


def test_a_profile_is_read_relative_to_the_scenario_with_its_choices(load, recwarn):
    scenario = load(
        '[atmosphere]\nkind = "file"\npath = "air/m.csv"\nheight_unit = "ft"\nevaporation_duct_height_m = 8'
    )
    assert scenario.atmosphere == Table(
        height_m=(3.048, 30.48), m_units=(340, 352), evaporation_duct_height_m=8
    )
    assert Scenario.from_toml(scenario.to_toml()) == scenario
    assert not recwarn


def test_stations_and_terrain_are_read_and_doubts_become_warnings(load):
    with pytest.warns(FileWarning) as heard:
        scenario = load(
            '[atmosphere]\nkind = "stations"\n[[atmosphere.stations]]\nrange_km = 0\n'
            '[[atmosphere.stations]]\nrange_km = 40\nkind = "file"\npath = "inland.csv"\n'
            '[terrain]\nkind = "edges"\npath = "terrain.txt"\nground = "wet"'
        )
    far = scenario.atmosphere.stations[1]
    assert (far.range_km, far.atmosphere.height_m) == (40, (900, 1000))
    assert (scenario.terrain.kind, scenario.terrain.ground, max(scenario.terrain.height_m)) == (
        "edges",
        "wet",
        60,
    )
    inland, skipped = (str(warning.message) for warning in heard)
    assert inland.startswith("inland.csv: The profile starts 900 m") and "line 3" in skipped


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ('kind = "file"', r"atmosphere\.path must name a file"),
        ('kind = "file"\npath = "absent.csv"', r"atmosphere\.path, absent\.csv: Cannot read"),
        ('kind = "file"\npath = "air/m.csv"', "Choose height_unit from"),
        ('kind = "file"\npath = "inland.csv"\nduct_height_m = 5', "duct_height_m' is not a key"),
        ('kind = "standard"\npath = "inland.csv"', 'kind must be "file"'),
    ],
)
def test_a_named_file_that_cannot_be_used_is_explained(load, keys, message):
    with pytest.raises(InputError, match=message):
        load(f"[atmosphere]\n{keys}")


def test_a_netcdf_result_gives_back_its_scenario(tmp_path):
    scenario = Scenario().updated({"title": "Été", "range.step_m": 11_000})
    content = output.netcdf_bytes(results.curve(scenario, "pe", np.zeros(6), {}))
    (tmp_path / "result.nc").write_bytes(content)
    assert Scenario.from_toml(content) == Scenario.from_file(tmp_path / "result.nc") == scenario
