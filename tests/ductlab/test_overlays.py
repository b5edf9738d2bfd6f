import numpy as np
import pandas as pd
import pytest

import ductlab
from ductlab.cases import kept_overlays
from ductlab.cli.app import main
from ductlab.figures.render import elements
from seapath import Scenario
from seapath.bundled import EXAMPLES

BOTH = ductlab.compare(Scenario().updated({"range.step_m": 500}))
LOSS = BOTH["path_loss"].sel(solver="pe")


@pytest.fixture
def drawn(monkeypatch):
    monkeypatch.setattr(
        elements, "to_holoviews", lambda rows: {each.label: each.y for each in rows[0][0].series}
    )
    return lambda *arguments, **options: ductlab.plot(BOTH, *arguments, **options)


def test_an_array_or_a_table_is_drawn_by_its_name_in_each_figure_of_loss(drawn):
    table = pd.DataFrame({"range_km": LOSS["range"] / 1000, "path_loss_db": LOSS - 1})
    overlays = {"mine": LOSS + 2, "v1.2": table}
    for kind in ("loss", "ducts"):
        assert drawn(kind, overlays=overlays)["mine"] == pytest.approx(LOSS.values + 2)
    assert drawn("difference", overlays=overlays)["v1.2 − PE"] == pytest.approx(np.full(LOSS.size, -1))
    assert "Your curve" in drawn("factor", overlays=table)
    with pytest.raises(ductlab.InputError, match="no loss against range"):
        drawn("profile", overlays=overlays)


@pytest.mark.filterwarnings("ignore::ductlab.FileWarning")
def test_a_saved_run_keeps_its_overlay_and_the_statistics(tmp_path):
    measured = EXAMPLES / "measurement.csv"
    for name in ("out.nc", "out.csv"):
        with pytest.raises(SystemExit, match=r"^0?$|None"):
            main(
                ["run", str(EXAMPLES / "paper.toml"), "--overlay", str(measured), "-o", str(tmp_path / name)]
            )
    loss_db = ductlab.read_curves(measured).value[0].path_loss_db(Scenario())
    (kept,) = kept_overlays(ductlab.open_result(tmp_path / "out.nc"))
    assert kept.name == "measurement" and kept.curve.values_db == pytest.approx(loss_db)
    assert pd.read_csv(tmp_path / "out.csv")["measurement_path_loss_db"].dropna().values == pytest.approx(
        loss_db
    )
    statistics = pd.read_csv(tmp_path / "out.statistics.csv", index_col=0)
    assert statistics.loc["measurement − PE", "Points"].sum() == loss_db.size
