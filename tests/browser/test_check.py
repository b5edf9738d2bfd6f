import zipfile

import pandas as pd

import ductlab
from seapath import Scenario
from tests.ductlab.studies.check.student_solvers import split_step


def test_an_overlay_and_a_zip_of_results_are_checked(visitor, tmp_path):
    split_step(Scenario().updated({"link.rx_height_m": 34})).to_csv(tmp_path / "mine.csv", index=False)
    visitor.open("?view=files", plot=None).upload(tmp_path / "mine.csv")
    visitor.click("Overlay on the plots")
    visitor.click("Check this curve")
    visitor.reads("The receiver is at 34.0 m, not 35")
    visitor.wait_for_plot("check_difference")
    visitor.type("Receiver height", "34")
    visitor.reads("The curve agrees with the PE")

    visitor.tab("Methods and cases")
    with zipfile.ZipFile(results := visitor.download(tmp_path, "Standard cases"), "a") as archive:
        archive.writestr("02-beam.csv", split_step(ductlab.standard_cases()["02-beam"]).to_csv(index=False))
        archive.write(tmp_path / "mine.csv", "12-paper.csv")
    visitor.upload(results)
    visitor.reads("1 of 2 cases agree with the PE")
    visitor.wait_for_plot("check_difference")
    assert pd.read_csv(visitor.download(tmp_path, "Errors as CSV"))["cause"].tolist()[1] == "antenna-height"
    assert "antenna-height" in visitor.download(tmp_path, "Report of this check").read_text(encoding="utf-8")
