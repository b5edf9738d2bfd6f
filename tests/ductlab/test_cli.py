import io

import numpy as np
import pytest
import xarray as xr

from ductlab.cli.app import main
from ductlab.cli.serve import panel_arguments
from pe_compare import pe, references
from seapath import Scenario
from seapath.bundled import EXAMPLES, REFERENCE
from seapath.results import scenario_of

PAPER = REFERENCE / "paper-4.5ghz-10m.toml"


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def ductlab(capsys):
    """Runs a command, and gives its error message (None on success) and what it printed."""

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return stop.value.code or None, "".join(capsys.readouterr())

    return run


def read_csv(name):
    return np.genfromtxt(name, delimiter=",", names=True, ndmin=1)


def test_examples_are_copied_and_an_edited_one_is_kept(ductlab, tmp_path):
    assert ductlab("examples")[0] is None
    assert (tmp_path / "examples/islands.nc").read_bytes() == (EXAMPLES / "islands.nc").read_bytes()
    (edited := tmp_path / "examples/paper.toml").write_text("title = 'Mine'")
    assert ductlab("examples")[0] is None
    assert edited.read_text() == "title = 'Mine'"
    assert "Cannot write to the folder" in ductlab("examples", "-o", edited)[0]


def test_run_prints_a_verdict_and_writes_the_curves(ductlab):
    error, printed = ductlab("run", PAPER, "-o", "out.csv")
    assert error is None
    assert "Rays and the PE agree within 1 dB at" in printed
    table, reference = read_csv("out.csv"), references.table(PAPER.stem)
    assert table.dtype.names == (
        "range_m",
        "free_space_loss_db",
        "rays_path_loss_db",
        "rays_propagation_factor_db",
        "pe_path_loss_db",
        "pe_propagation_factor_db",
    )
    curves = reference["propagation_factor_db"], table["pe_propagation_factor_db"]
    assert references.largest_difference_db(table["range_m"], *curves) < 0.05


def test_setting_the_water_vapour_turns_absorption_on(ductlab):
    keys = (
        "link.frequency_ghz=22",
        "range.start_km=70",
        "range.stop_km=70",
        "absorption.water_vapour_g_m3=18",
    )
    assert ductlab("run", PAPER, "--methods=pe", "-o", "a.csv", *(f"--set={key}" for key in keys))[0] is None
    table = read_csv("a.csv")
    absorbed_db = table["pe_path_loss_db"] - table["free_space_loss_db"] + table["pe_propagation_factor_db"]
    assert absorbed_db == pytest.approx(195.3 - 165.8, abs=0.1)


def test_notes_that_are_not_warnings_need_verbose(ductlab):
    command = ("rays", EXAMPLES / "island.toml", "--range-km", 10)
    assert "note: " in ductlab(*command, "--verbose")[1]
    quiet = ductlab(*command)[1]
    assert "note: " not in quiet
    assert "--verbose" in quiet


def test_a_result_can_be_run_again_and_laid_over_another(ductlab):
    assert ductlab("run", PAPER, "--methods", "pe", "--set", "title=[bold]x", "-o", "a.nc")[0] is None
    assert scenario_of(xr.load_dataset("a.nc")).title == "[bold]x"
    error, printed = ductlab("run", "a.nc", "--methods", "modes", "--overlay", "a.nc")
    assert error is None
    assert "[bold]x: At 60 km" in printed
    assert "a − Modes" in printed


def test_rays_lists_each_eigenray(ductlab):
    assert ductlab("rays", REFERENCE / "trapped-10ghz.toml", "--range-km", 25, "-o", "rays.csv")[0] is None
    found, listed = read_csv("rays.csv"), references.table("trapped-10ghz", "rays")[2:]
    for column, tolerance in {
        "launch_angle_deg": 1e-5,
        "bounces": 0,
        "spreading_db": 0.02,
        "optical_excess_m": 2e-5,
    }.items():
        assert found[column] == pytest.approx(listed[column], abs=tolerance)


def test_rays_in_shadow_writes_only_a_header_and_says_why(ductlab, tmp_path):
    error, printed = ductlab(
        "rays", REFERENCE / "standard-3ghz-deep-shadow.toml", "--range-km", 90, "-o", "rays.csv"
    )
    assert error is None
    assert "shadow" in printed
    assert len((tmp_path / "rays.csv").read_text().splitlines()) == 1


def test_a_report_compares_several_scenarios(ductlab, tmp_path):
    error, _ = ductlab("report", PAPER, EXAMPLES / "surface-duct.toml", "--notes", "<u>n</u>", "-o", "r.html")
    page = (tmp_path / "r.html").read_text()
    assert error is None
    assert all(
        words in page for words in ("paper-4.5ghz-10m: ", "skip zone: ", "&lt;u&gt;n", "Numerical settings")
    )
    assert "<script src" not in page


def test_profile_lists_the_ducts_and_writes_m(ductlab, tmp_path):
    (tmp_path / "mast.txt").write_text("height M\n0 330\n100 342\n150 315\n")
    error, _ = ductlab("profile", "mast.txt")
    assert "--choose" in error
    error, printed = ductlab("profile", "mast.txt", "--choose", "height_unit=m", "-o", "m.csv")
    assert error is None
    assert "100.0 to 150.0" in printed
    assert (tmp_path / "m.csv").read_text() == "height_m,m_units\n0,330\n100,342\n150,315\n"


def test_a_sweep_has_a_dimension_for_each_key_and_leaves_no_checkpoint(ductlab, tmp_path):
    vary = ["--vary", "link.frequency_ghz=1.5,4.5", "--vary", "atmosphere.duct_height_m=0:10:5"]
    assert ductlab("sweep", PAPER, *vary, "-o", "s.nc")[0] is None
    cell = xr.load_dataset("s.nc")["path_loss"].sel(
        {"method": "pe", "frequency_ghz": 4.5, "duct_height_m": 10}
    )
    assert cell.values == pytest.approx(pe.solve(Scenario.from_file(PAPER))["path_loss"].values, abs=0.05)
    assert [path.name for path in tmp_path.iterdir()] == ["s.nc"]


def test_climate_gives_the_availability(ductlab, tmp_path):
    (tmp_path / "day.csv").write_text("".join((EXAMPLES / "buoy.csv").read_text().splitlines(True)[:20]))
    error, printed = ductlab("climate", PAPER, "day.csv", "-o", "c.nc")
    result = xr.load_dataset("c.nc")
    assert error is None
    assert result["duct_height"].dims == result["path_loss"].dims == ("time",)
    assert f"works for {float(result['availability']):.1f} %" in printed
    assert '"weather": "day.csv"' in result.attrs["settings"]


def test_validate_fails_when_a_solver_is_broken(ductlab, monkeypatch):
    assert ductlab("validate", "--case", "tilted-beam-6ghz")[0] is None
    solve = pe.solve
    monkeypatch.setattr(
        pe, "solve", lambda scenario: solve(scenario.updated({"antenna.elevation_deg": 0.39}))
    )
    error, printed = ductlab("validate", "--case", "tilted-beam-6ghz")
    assert "checks failed" in error
    assert "FAIL" in printed


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "missing.toml", "-o", "kept.csv"], "missing.toml"),
        (["run", PAPER, "--set", "link.frequency_ghz=400", "-o", "kept.csv"], "from 0.1 to 40 GHz"),
        (["run", PAPER, "--methods", "fdtd"], "rays, pe, modes"),
        (["run", PAPER, "-o", "out.xlsx"], ".csv or .nc"),
        (["run", PAPER, "-o", "nowhere/out.csv"], "folder that exists"),
        (["rays", PAPER, "--range-km", "900"], "--range-km must be"),
        (["profile", "kept.csv", "-o", "kept.csv"], "also an input"),
        (["sweep", PAPER, "--vary", "link.frequency_ghz", "-o", "s.nc"], "KEY=VALUE"),
    ],
)
def test_bad_input_gets_a_message_and_damages_nothing(ductlab, tmp_path, arguments, message):
    (tmp_path / "kept.csv").write_text("kept")
    assert message in ductlab(*arguments)[0]
    assert [path.read_text() for path in tmp_path.iterdir()] == ["kept"]


def test_ctrl_c_says_so_and_exits_with_130(ductlab, monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(pe, "solve", interrupt)
    assert ductlab("run", PAPER, "--set", "link.frequency_ghz=2.468") == (130, "Interrupted.\n")


def test_serve_listens_on_loopback_unless_told_otherwise():
    assert "--address 127.0.0.1" in " ".join(panel_arguments(["--port", "8080"]))
    assert "127.0.0.1" not in panel_arguments(["--address=127.0.0.2"])


def test_figure_draws_a_scenario_and_a_result(ductlab, tmp_path):
    assert ductlab("figure", PAPER, "--kind", "rays", "--range-km", "40", "-o", "rays.svg")[0] is None
    assert "Reflected" in (tmp_path / "rays.svg").read_text()
    assert ductlab("run", PAPER, "--methods", "pe", "-o", "a.nc")[0] is None
    assert ductlab("figure", "a.nc", "--overlay", EXAMPLES / "measurement.csv", "-o", "a.svg")[0] is None
    drawn = (tmp_path / "a.svg").read_text()
    assert "<!-- measurement -->" in drawn and "<!-- PE -->" in drawn
    assert "<!-- Rays -->" not in drawn
    assert "one of loss, factor" in ductlab("figure", "a.nc", "--kind", "pie", "-o", "b.svg")[0]


@pytest.mark.parametrize(
    "arguments", [["run", PAPER], ["run", "--help"], ["run", PAPER, "--set", "title=λ", "-o", "λ.x"]]
)
def test_a_pipe_in_cp1252_takes_any_output(monkeypatch, arguments):
    pipe = io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True)
    monkeypatch.setattr("sys.stdout", pipe)
    monkeypatch.setattr("sys.stderr", pipe)
    with pytest.raises(SystemExit) as stop:
        main(list(map(str, arguments)))
    print(stop.value.code, file=pipe)
    assert len(pipe.buffer.getvalue()) > 40


def test_all_changes_apply_before_the_scenario_is_checked(ductlab, tmp_path):
    coast = "d (km),h (m)\n0,120\n1,60\n2,0\n58,0\n59,20\n60,80\n"
    (tmp_path / "coast.csv").write_text(coast)
    (tmp_path / "low.toml").write_text("[link]\nfrequency_ghz = 0.5\n[terrain]\nground = 'dry'\n")
    (tmp_path / "high.toml").write_text("[link]\nfrequency_ghz = 0.5\ntx_height_m = 150\nrx_height_m = 110\n")
    common = ("--terrain", "coast.csv", "--methods", "pe", "-o")
    heights = ("--set", "link.tx_height_m=150", "--set", "link.rx_height_m=110")
    assert ductlab("run", "high.toml", *common, "high.nc")[0] is None
    assert ductlab("run", "low.toml", *heights, *common, "set.nc")[0] is None
    stated, changed = (scenario_of(xr.load_dataset(name)) for name in ("high.nc", "set.nc"))
    assert changed == stated.updated({"terrain.ground": "dry"})
    assert "Raise the transmitter" in ductlab("run", "low.toml", *common, "low.nc")[0]
