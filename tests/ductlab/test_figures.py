import re
from pathlib import Path

import holoviews as hv
import matplotlib.image
import numpy as np
import pytest

import ductlab
from ductlab import EXAMPLES, Scenario
from ductlab.presenters import link
from ductlab.studies.climate import presenter as climate
from ductlab.studies.sweep import presenter as sweep

RELEASED = Path(__file__).parents[1] / "released" / "files"
KINDS = [
    (name, kind)
    for name, presenter in (("run.nc", link), ("sweep.nc", sweep), ("climate.nc", climate))
    for kind in presenter.FIGURES
    if kind not in ("duct-models", "masts")  # They need weather and a search, and their own tests draw them.
]


@pytest.fixture(scope="module")
def both():
    return ductlab.open_result(RELEASED / "run.nc")


@pytest.mark.parametrize(("name", "kind"), KINDS)
def test_every_kind_is_a_pdf_one_column_wide(tmp_path, name, kind):
    ductlab.save_figure(ductlab.plot(ductlab.open_result(RELEASED / name), kind), tmp_path / "f.pdf")
    pdf = (tmp_path / "f.pdf").read_bytes()
    assert float(re.search(rb"/MediaBox \[ 0 0 ([\d.]+)", pdf)[1]) == pytest.approx(9 / 2.54 * 72, abs=1)
    assert b"/Type3" not in pdf


def test_a_figure_holds_the_results_own_numbers(both):
    part = both.sel(solver="pe", range=slice(20_000, 30_000))
    (curve,) = (each for each in ductlab.plot(part) if each.label == "PE")
    np.testing.assert_allclose(curve.dimension_values(0) * 1000, part["range"])
    np.testing.assert_allclose(curve.dimension_values(1), part["path_loss"])


def test_a_heat_map_has_its_first_key_across():
    result = ductlab.open_result(RELEASED / "sweep.nc")
    (image,) = ductlab.plot(result)
    assert image[1, 0] == result.path_loss.sel(solver="pe", frequency_ghz=4.5, duct_height_m=5, range=60_000)


def test_solid_curves_of_like_grey_get_dashes(both, tmp_path):
    ductlab.save_figure(ductlab.plot(both), tmp_path / "f.svg")
    styles = re.findall(r'style="([^"]*stroke: #(?:d55e00|0072b2)[^"]*)"', (tmp_path / "f.svg").read_text())
    assert {("#0072b2" in style, "dasharray" in style) for style in styles} == {(False, False), (True, True)}


def test_figures_compose_with_each_other_and_with_the_users_own(both, tmp_path):
    mine = hv.Curve([(10, 130), (50, 140)], label="$5 a {b} $")
    figure = ductlab.plot(both) * mine + ductlab.plot(ductlab.read_terrain(EXAMPLES / "terrain.txt"))
    ductlab.save_figure(figure, tmp_path / "f.png", width_cm=5.08)
    assert matplotlib.image.imread(tmp_path / "f.png").shape[1] == 1200
    ductlab.save_figure(figure, tmp_path / "f.html")
    assert not re.search(
        r"<(script|link)[^>]*(src|href)=.http", (tmp_path / "f.html").read_text(encoding="utf-8")
    )


def test_receiver_heights_and_a_sweep_of_one_key_are_curves():
    scenario = Scenario().updated({"range.step_m": 1000})
    assert {"5 m", "10 m"} <= {
        each.label for each in ductlab.plot(ductlab.solve(scenario, rx_heights_m=[5, 10]))
    }
    result = ductlab.sweep(scenario, {"link.frequency_ghz": [1, 2]})
    assert [each.label for each in ductlab.plot(result)] == ["Rays", "PE"]
