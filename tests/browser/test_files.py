from urllib.parse import urlsplit

import numpy as np
import pytest
from playwright.sync_api import expect

from pe_compare import pe
from seapath import Scenario
from seapath.bundled import EXAMPLES
from seapath.readers.antennas import read_antenna
from seapath.readers.profiles import read_profile


def loss_with(path):
    scenario = Scenario().updated({"atmosphere": read_profile(path.read_bytes()).value})
    return pe.solve(scenario)["path_loss"].values


def test_a_sounding_and_an_overlay_reach_the_plots_and_the_report(visitor, tmp_path):
    sounding, curve = EXAMPLES / "sounding.txt", tmp_path / "<b>trial.csv"
    curve.write_text("Sea trial\nRange (km);Path loss (dB)\n10;121,5\n20;133\n30;130,25\n", encoding="utf-16")
    visitor.open().tab("Files")
    visitor.upload(sounding)
    visitor.click("Use this profile")
    visitor.sees("PE", loss := loss_with(sounding))
    visitor.tab("Files")
    visitor.upload(curve)
    visitor.reads("<b>trial.csv: table")
    visitor.click("Change how it is read")
    expect(visitor.page.get_by_role("combobox", name="Unit of range")).to_have_text("km")
    visitor.click("Overlay on the plots")
    visitor.sees("<b>trial", [121.5, 133, 130.25])
    visitor.reads("<b>trial − PE")

    visitor.open_report(visitor.download(tmp_path, "Report"))
    visitor.sees("PE", loss)
    visitor.sees("<b>trial", [121.5, 133, 130.25])
    visitor.reads("From sounding.txt")


def test_a_pattern_file_serves_the_receiver_and_the_sidebar_tilts_it(visitor, tmp_path):
    (path := tmp_path / "beam.csv").write_text("elevation_deg,gain_db\n-30,-30\n-2,-12\n0,0\n2,-3\n30,-30\n")
    visitor.open().tab("Files")
    visitor.upload(path)
    visitor.click("Use this pattern at the receiver")
    scenario = Scenario().updated(read_antenna(path.read_bytes()).value.as_changes("rx_antenna"))
    visitor.sees("PE", pe.solve(scenario)["path_loss"].values)
    visitor.click("Antenna and range")
    visitor.type("Receiver tilt", "1.5")
    visitor.sees("PE", pe.solve(scenario.updated({"rx_antenna.elevation_deg": 1.5}))["path_loss"].values)
    visitor.choose("Receiver pattern", "Isotropic")
    visitor.sees("PE", pe.solve(Scenario())["path_loss"].values)


def test_an_ambiguous_file_gets_a_question_and_a_long_table_still_fits_a_link(visit, tmp_path):
    heights = np.arange(0, 3000, 10)
    path = tmp_path / "mast.csv"
    path.write_text("height,M\n" + "\n".join(f"{z},{330 + 0.04 * z + z**2 / 1e6:.4f}" for z in heights))
    sender = visit().open("?view=files", plot=None)
    sender.upload(path)
    sender.reads("mast.csv needs an answer")
    sender.choose("Unit of height", "ft")
    sender.click("Use this profile")
    sender.until(lambda: "#scenario=" in sender.page.url)

    colleague = visit().open("#" + urlsplit(sender.page.url).fragment)
    colleague.click("Download")
    with colleague.page.expect_download() as pending:
        colleague.pick("Scenario")
    assert Scenario.from_file(pending.value.path()).atmosphere.height_m == pytest.approx(0.3048 * heights)


def test_a_bad_file_leaves_the_study_as_it_was_and_a_good_scenario_opens(visitor, tmp_path):
    path = tmp_path / "link.toml"
    path.write_text(f"[atmosphere]\nkind = 'file'\npath = '{EXAMPLES / 'sounding.txt'}'")
    visitor.open("?view=files&link.frequency_ghz=2", plot=None)
    visitor.upload(path)
    expect(visitor.alert).to_contain_text("link.toml was not used")
    expect(visitor.box("Frequency")).to_have_value("2")
    visitor.upload(EXAMPLES / "trapped.toml")
    visitor.click("Open this scenario")
    visitor.sees("PE", pe.solve(Scenario.from_file(EXAMPLES / "trapped.toml"))["path_loss"].values)


def test_pins_curves_and_notes_outlast_a_reload_and_the_whole_study_is_one_file(visit, tmp_path):
    pinned, sender = pe.solve(Scenario())["path_loss"].values, visit()
    sender.open("?view=sweep&sweep_x_values=1,2&sweep_y_values=5,10", plot="sweep_share")
    sender.type("Name for a pin", "before")
    sender.click("Pin")
    sender.reads("Remove")  # The pin's row moves the folds down.
    sender.click("Report title and notes")
    sender.box("Notes").fill("Calm sea")
    sender.tab("Files")
    sender.click("Measurement")
    sender.click("Overlay on the plots")
    sender.type("Frequency", "3")
    sender.until(lambda: "frequency_ghz=3" in sender.page.url and sender.series("made-up measurement").size)
    measured = sender.series("made-up measurement")[1]
    study = sender.download(tmp_path, "Download", "Whole study")
    sender.page.reload()

    colleague = visit().open("?view=files", plot=None)
    colleague.upload(study)
    colleague.click("Open this study")
    for each in (sender, colleague):
        each.sees("before · PE", pinned)
        each.sees("made-up measurement", measured)
        expect(each.box("Frequency")).to_have_value("3")
        each.click("Report title and notes")
        expect(each.box("Notes")).to_have_value("Calm sea")
    colleague.tab("Sweep")
    colleague.wait_for_plot("sweep_share")
    expect(colleague.box("Horizontal values")).to_have_value("1,2")


def test_files_that_are_dragged_together_all_arrive_whole(visitor):
    visitor.open("?view=files", plot=None).reads("Drop files here")
    dragged = visitor.page.evaluate_handle(
        """() => {
            const transfer = new DataTransfer(), padding = " ".repeat(5000)
            const rows = Array.from({length: 1000}, (_, z) => `${z},${330 + z / 8}${padding}`)
            transfer.items.add(new File([], "empty.csv"))
            transfer.items.add(new File([["height_m,m_units", ...rows].join("\\n")], "long.csv"))
            return transfer
        }"""
    )
    visitor.page.locator(".drop-zone label").dispatch_event("drop", {"dataTransfer": dragged})
    visitor.reads("1,000 levels")
    visitor.choose("File", "empty.csv")
    expect(visitor.alert).to_contain_text("empty")
