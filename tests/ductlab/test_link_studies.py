"""Each study of one link, from its command to its files, figures and report."""

import shutil

import numpy as np
import pytest
import xarray as xr

import ductlab
from ductlab.cli.app import main
from ductlab.presenters import figure_of, presenter_of
from ductlab.results import with_method_dimension
from seapath.bundled import EXAMPLES

PAPER = EXAMPLES / "paper.toml"
LINK = [PAPER, "--set", "link.frequency_ghz=1.5"]
#: The arguments, the first columns of the CSV, and words of the verdict.
COMMANDS = {
    "cut": (
        [*LINK, "--range-km", 20, "--heights-m", "1:100:0.5"],
        "height_m,free_space_loss_db,rays_",
        "Least loss",
    ),
    "error-map": ([*LINK, "--ceiling-m", 10], "range_m,height_m,rays_path_loss_db", "Rays are within"),
    "channel": (
        [*LINK, "--range-km", 10, "--bandwidth-mhz", 200, "--points", 5],
        "frequency_ghz,rays_propagation_factor_db,rays_phase_rad,pe_",
        "RMS delay spread",
    ),
    "fading": ([*LINK, "--range-km", 20, "--duration-s", 5], "time_s,rays_path_loss_db,pe_", "Median loss"),
    "diversity": (["cut.nc", "--percent", 10], "spacing_m,rays_gain_db", "A second antenna"),
    "fit": (
        [PAPER, EXAMPLES / "measurement.csv", "--highest-duct-m", 14],
        "duct_height_m,misfit_db",
        "A duct of",
    ),
}


def run(*arguments):
    """The command's error message, or None."""
    with pytest.raises(SystemExit) as stop:
        main([str(argument) for argument in arguments])
    return stop.value.code or None


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("studies")
    assert run("cut", *COMMANDS["cut"][0], "-o", path / "cut.nc") is None
    return path


@pytest.mark.parametrize("command", COMMANDS)
def test_a_commands_result_is_saved_drawn_and_reported(command, folder, monkeypatch, capsys):
    monkeypatch.chdir(folder)
    arguments, header, words = COMMANDS[command]
    assert run(command, *arguments, "-o", "result.nc") is None
    assert words in capsys.readouterr().out

    result = ductlab.open_result("result.nc")
    for suffix in ("nc", "csv"):
        ductlab.save_result(result, f"again.{suffix}")
    xr.testing.assert_identical(ductlab.open_result("again.nc"), result)
    assert (folder / "again.csv").read_text().startswith(header)

    stored = with_method_dimension(result)
    for kind in presenter_of(stored).FIGURES:
        ((drawing,),) = figure_of(stored, kind)
        assert np.isfinite([drawing.x_limits, drawing.y_limits]).all()
    ductlab.save_figure(ductlab.plot(result), "figure.svg")
    assert "<svg" in (folder / "figure.svg").read_text(encoding="utf-8")
    ductlab.save_report(result, "report.html")
    assert words in (folder / "report.html").read_text(encoding="utf-8")


def test_a_fitted_scenario_opens_and_keeps_its_verdict(tmp_path):
    assert run("fit", *COMMANDS["fit"][0], "-o", tmp_path / "fitted.toml") is None
    assert (tmp_path / "fitted.toml").read_text().startswith("# A duct of")
    fitted = ductlab.Scenario.from_file(tmp_path / "fitted.toml")
    assert fitted.atmosphere.duct_height_m == pytest.approx(10, abs=0.5)


def test_bad_input_gets_a_message_and_writes_nothing(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "two.csv").write_text("range_km,path_loss_db\n30,140\n60,150\n")
    shutil.copy("two.csv", "beam.csv")
    assert "at least 8 points" in run("fit", PAPER, "two.csv", "-o", "out.toml")
    assert "Narrow the band" in run("channel", PAPER, "--bandwidth-mhz", 20_000, "-o", "out.csv")
    assert ".csv" in run("fading", PAPER, "-o", "out.txt")
    assert "input" in run("cut", PAPER, "--antenna", "beam.csv", "-o", "beam.csv")
    assert {path.name for path in tmp_path.iterdir()} == {"two.csv", "beam.csv"}


@pytest.mark.parametrize("command", ["cut", "channel", "fading"])
def test_a_study_with_no_field_says_so(command, capsys):
    assert run(command, EXAMPLES / "troposcatter.toml", "--methods", "rays") is None
    assert "At 200 km no method has an answer" in capsys.readouterr().out
