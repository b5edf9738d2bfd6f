"""The commands `terrain` and `coverage`, and the manual's page on them."""

import re
import shlex
import sys
from pathlib import Path

import numpy as np
import pytest

import ductlab
from ductlab.cli.app import main
from ductlab.figures.previews import preview
from seapath.antenna import Antenna
from seapath.geo.geodesy import Position
from seapath.geo.position_text import parse_position
from seapath.readers.elevation import ElevationModel, open_elevation

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs" / "reference" / "maps.md").read_text(encoding="utf-8")
COMMANDS = re.search(r"```sh\n(.*?)```", PAGE, re.S)[1].replace("\\\n", "").splitlines()
#: Across the date line, south of the equator.
ENDS = "--from -17.5,179.9 --to -17.5,-179.9"


@pytest.fixture(autouse=True)
def _beside_the_examples(tmp_path, monkeypatch):
    (tmp_path / "data").symlink_to(ROOT / "data")
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def tiles():
    """A ridge on the date line, 100 m high and 0.1° wide."""
    slope = np.tile(np.rint(np.maximum(100 - np.arange(1201) / 0.6, 0)), (1201, 1))
    Path("S18W180.hgt").write_bytes(slope.astype(">i2").tobytes())
    Path("S18E179.hgt").write_bytes(slope[:, ::-1].astype(">i2").tobytes())
    return "S18E179.hgt S18W180.hgt"


def command(line):
    """Its error message, or None."""
    with pytest.raises(SystemExit) as stop:
        main(shlex.split(line.removeprefix("ductlab ")))
    return stop.value.code or None


def test_the_worked_example(capsys):
    for line in COMMANDS:
        assert command(line + " --azimuths 60,180,300" * line.startswith("ductlab coverage")) is None
    assert "The path runs 15.79 km" in capsys.readouterr().out
    loss = ductlab.open_result("coverage.nc").path_loss.sel(range=slice(17_000, 20_000)).median("range")
    assert (loss.sel(azimuth=[60, 300]) > loss.sel(azimuth=180) + 15).all()
    assert Path("coverage.png").read_bytes().startswith(b"\x89PNG")
    assert "Each radial is solved alone" in Path("report.html").read_text(encoding="utf-8")
    assert not Path("coverage.nc.partial").exists()
    assert command("report coverage.nc -o alone.html") is None
    assert "Each radial is solved alone" in Path("alone.html").read_text(encoding="utf-8")


def test_the_shipped_scenario_is_the_worked_example():
    assert [command(line) for line in COMMANDS[:2]] == [None, None]
    made, shipped = map(ductlab.Scenario.from_file, ("link.toml", "data/examples/islands.toml"))
    assert (shipped.link, shipped.antenna) == (made.link, made.antenna)
    assert shipped.terrain.height_m == made.terrain.height_m
    assert shipped.sites.length_km == pytest.approx(made.sites.length_km, abs=0.001)


def test_joined_models_are_previewed_across_the_date_line(tiles):
    [[drawing]] = preview(ElevationModel.joined([open_elevation([name]) for name in tiles.split()]), "")
    assert drawing.y_limits == pytest.approx((-18, -17))
    assert np.mod(drawing.x_limits, 360) == pytest.approx((179, 181))
    np.testing.assert_allclose(drawing.raster.values[200, 190:211:5], [0, 50, 100, 50, 0], atol=1e-3)


def test_an_antenna_is_previewed_with_its_tilt():
    [[drawing]] = preview(Antenna(angle_deg=[-20, -5, 0, 20], gain_db=[-10, 15, 9, -10], elevation_deg=2), "")
    assert [each.x[np.argmax(each.y)] for each in drawing.series] == pytest.approx([-3, -3], abs=0.3)


def test_the_manuals_positions_are_one_place():
    texts = re.findall(r"`(.*?)`", PAGE.partition("| Form |")[2].partition("##")[0])
    np.testing.assert_allclose([parse_position(text) for text in texts], [(38.53, -28.63)] * 9)


def test_terrain_across_the_date_line_from_negative_positions(tiles):
    assert command(f"terrain {tiles} {ENDS} -o ridge.csv") is None
    table = np.genfromtxt("ridge.csv", delimiter=",", names=True)
    length_km = Position(-17.5, 179.9).toward(Position(-17.5, -179.9))[1] / 1000
    heights = np.interp(np.linspace(0, length_km, 9), table["range_km"], table["height_m"])
    np.testing.assert_allclose(heights, [0, 0, 0, 50, 100, 50, 0, 0, 0], atol=1)


def test_coverage_takes_the_models_and_the_choices_that_a_scenario_names(tiles, capsys):
    Path("ship.toml").write_text(
        "sites = {tx_lat_deg = -17.5, tx_lon_deg = -179.8}\n"
        'terrain = {path = "S18W180.hgt", uncovered = "sea"}\n'
        "range = {stop_km = 30, step_m = 5000}"
    )
    assert command("coverage ship.toml --azimuths -90:0:90 --method p452 -o all.csv") is None
    out, err = capsys.readouterr()
    assert ("S18E179" in out, "land may be missing" in out, err) == (True, True, "")
    table = np.genfromtxt("all.csv", delimiter=",", names=True)
    assert table["azimuth_deg"].tolist() == [0] * 6 + [270] * 6
    assert table["path_loss_db"][-1] > table["path_loss_db"][5] + 10


def test_a_moved_site_takes_its_terrain_again(tiles):
    assert command(f"terrain {tiles} {ENDS} --set terrain.ground=dry -o link.toml") is None
    run = "run link.toml --methods p452 --set sites.tx_lon_deg=-179.975 -o moved.nc"
    assert "a site has moved" in command(run)
    assert command(f"{run} --terrain S18W180.hgt") is None
    terrain = ductlab.Scenario.from_file("moved.nc").terrain
    assert (terrain.height_m[0], terrain.ground) == (pytest.approx(50), "dry")


def test_mistakes_are_told(tiles, monkeypatch):
    Path("grid.tif").write_text("ncols 2\nnrows 2\nxllcorner 179\nyllcorner -18\ncellsize 1\n1 2\n3 4\n")
    Path("empty.toml").touch()
    monkeypatch.setitem(sys.modules, "rasterio", None)
    causes = {
        f"terrain {tiles} --from 179.9,-17.5 --to -17.5,-179.9": "swapped",
        f"terrain {tiles} --from 17.5,179.9 --to 17.5,-179.9": "South is negative",
        f"terrain grid.tif {ENDS}": "holds no elevation model",
        "coverage empty.toml -o all.nc": "give --dem",
        f"coverage empty.toml --dem {tiles} -o all.nc": "transmitter's position",
        f"coverage empty.toml --dem {tiles} -o all.tif": "pip install rasterio",
    }
    for line, cause in causes.items():
        assert cause in command(line)
