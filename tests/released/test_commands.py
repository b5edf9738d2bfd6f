import csv
from pathlib import Path

import pytest
import xarray as xr

OPTIONS = {
    "run": "--methods --output -o --overlay --set --profile --terrain --choose",
    "rays": "--range-km --output -o --set --profile --terrain --choose",
    "report": "--output -o --methods --title --notes --overlay --set --profile --terrain --choose",
    "profile": "--output -o --choose",
    "sweep": "--vary --output -o --methods --scheduler --set --profile --terrain --choose",
    "climate": "--output -o --wind-height-m --air-height-m --scheduler --set --profile --terrain --choose",
    "validate": "--case --output -o",
}
COARSE = ("--set", "range.step_m=1000")


def header(name):
    return next(csv.reader(Path(name).read_text().splitlines()))


@pytest.mark.parametrize("name", OPTIONS)
def test_each_command_keeps_its_options(command, name):
    assert set(OPTIONS[name].split()) <= set(command(name, "--help").split())


def test_help_and_version(command):
    assert {*OPTIONS, "serve"} <= set(command("--help").split())
    assert command("--version").count(".") == 2


def test_run(command, examples):
    command("run", examples / "paper.toml", "--methods", "rays,pe,modes", *COARSE, "-o", "paper.csv")
    quantities = ("path_loss", "propagation_factor")
    columns = [f"{method}_{quantity}_db" for method in ("rays", "pe", "modes") for quantity in quantities]
    assert header("paper.csv") == ["range_m", "free_space_loss_db", *columns]
    command("run", examples / "paper.toml", *COARSE, "--output", "paper.nc")
    assert xr.load_dataset("paper.nc")["path_loss"].dims == ("method", "range")


def test_run_with_files(command, examples, stored):
    files = ["--profile", examples / "sounding.txt", "--overlay", examples / "measurement.csv"]
    assert "measurement − PE" in command("run", examples / "paper.toml", *files, *COARSE)
    files = ["--terrain", examples / "terrain.txt", "--overlay", stored / "run.nc"]
    assert "run · " in command("run", stored / "run.nc", "--methods", "pe", *files)


def test_rays(command, examples):
    command("rays", examples / "trapped.toml", "--range-km", "25", "-o", "rays.csv")
    assert header("rays.csv") == [
        *("launch_angle_deg", "arrival_angle_deg", "grazing_angle_deg", "bounces", "caustics"),
        *("spreading_db", "optical_excess_m", "optical_path_m", "delay_ns", "phase_rad"),
    ]


def test_report(command, examples):
    scenarios = examples / "paper.toml", examples / "trapped.toml"
    command("report", *scenarios, "--title", "Two links", "--notes", "A note", *COARSE, "-o", "report.html")
    page = Path("report.html").read_text(encoding="utf-8")
    assert "<h1>Two links</h1>" in page
    assert "A note" in page


def test_profile(command, examples):
    command("profile", examples / "sounding.txt", "-o", "m.csv")
    assert header("m.csv") == ["height_m", "m_units"]
    Path("mast.csv").write_text("height,M\n0,330\n100,334\n200,338\n")
    command("profile", "mast.csv", "--choose", "height_unit=ft", "-o", "m.csv")
    assert Path("m.csv").read_text().splitlines()[-1] == "60.96,338"


def test_sweep(command, examples):
    vary = "--vary", "link.frequency_ghz=1.5,4.5", "--vary", "atmosphere.duct_height_m=0:10:5"
    command("sweep", examples / "paper.toml", *vary, "--methods", "rays,pe", *COARSE, "-o", "sweep.nc")
    dimensions = ("method", "frequency_ghz", "duct_height_m", "range")
    assert xr.load_dataset("sweep.nc")["path_loss"].dims == dimensions


def test_climate(command, examples, stored):
    heights = "--wind-height-m", "5", "--air-height-m", "3"
    command("climate", examples / "paper.toml", stored / "weather.csv", *heights, "-o", "climate.nc")
    assert 0 <= xr.load_dataset("climate.nc")["availability"] <= 100


def test_validate(command):
    assert "checks pass" in command("validate", "--case", "tilted-beam-6ghz")
