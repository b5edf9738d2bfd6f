import pytest
import xarray as xr
from playwright.sync_api import expect

from ductlab.studies.availability.tables import percent_text
from pe_compare import pe
from seapath import Scenario
from seapath.bundled import EXAMPLES


def test_a_sweep_runs_unasked_and_a_cell_opens_in_compare(visitor, tmp_path):
    visitor.open("?view=sweep&sweep_x_values=1.5,4.5&sweep_y_values=2:20:9", plot="sweep_share")
    assert xr.load_dataset(visitor.download(tmp_path, "netCDF"))["agreement_range"].shape == (2, 3)
    assert visitor.on_plot("sweep_share", "(plot) => plot.right[0].color_mapper.high") == 100
    visitor.choose("Agreement as", "Range")
    visitor.wait_for_plot("sweep_agreement")
    visitor.wait_for_plot("sweep_loss")

    visitor.page.mouse.click(*visitor.point("sweep_loss", 0, 2))
    cell = Scenario().updated({"link.frequency_ghz": 1.5, "atmosphere.duct_height_m": 20})
    visitor.sees("PE", pe.solve(cell)["path_loss"].values)
    visitor.open_report(visitor.download(tmp_path, "Report"), "sweep_difference")


def test_a_study_shows_progress_can_be_cancelled_and_has_a_limit(visitor):
    visitor.open("?view=sweep&sweep_x_values=1:20:0.05", plot=None)
    visitor.reads("run it with ductlab sweep")

    visitor.type("Horizontal values", "8:20:0.2")
    visitor.click("Run sweep")
    busy = visitor.page.get_by_text("Running the sweep study")
    expect(busy).to_be_visible()
    visitor.click("Cancel")
    visitor.reads("The study was cancelled")
    expect(busy).to_be_hidden(timeout=10_000)
    assert visitor.on_plot("sweep_loss", "(plot) => plot == null")


def test_a_buoy_file_gives_an_availability_that_follows_the_budget(visitor, tmp_path):
    visitor.open("?view=availability&link.frequency_ghz=1.5", plot=None).click("Add weather files")
    month = (EXAMPLES / "buoy.csv").read_text().splitlines(keepends=True)[:33]
    (tmp_path / "buoy.csv").write_text("".join(month))
    visitor.upload(tmp_path / "buoy.csv")
    visitor.wait_for_plot("weather_wind")
    visitor.click("Use this weather")
    visitor.click("Assumptions")
    visitor.toggle("The wind on the sea")
    visitor.until(lambda: "effects=tide,gases,rain," in visitor.page.url)
    visitor.click("Run availability")
    visitor.wait_for_plot("climate_heights")
    result = xr.load_dataset(visitor.download(tmp_path, "netCDF"))
    assert list(result["effect"].values) == ["gases", "scatter-variation", "fading"]
    visitor.reads(f"works for {percent_text(result['availability'])} %")
    assert "What each effect costs" in visitor.download(tmp_path, "Report of this study").read_text("utf-8")

    expect(visitor.page.get_by_role("combobox", name="Preset")).to_have_text("Paper: 1.5 GHz, 10 m duct")
    visitor.toggle("Show the link budget")
    visitor.type("Sensitivity", "-10")
    visitor.reads("works for 0.0 %")
    visitor.tab("Compare")
    visitor.until(lambda: visitor.series("Link budget").size)
    assert visitor.series("Link budget")[1] == pytest.approx(67)
    visitor.open_report(visitor.download(tmp_path, "Report"), "climate_months")
    visitor.reads("weather = buoy.csv")


def test_a_log_gives_a_duct_for_each_hour_and_is_dim_only_while_out_of_date(visitor):
    link = "link.frequency_ghz=5.8&link.tx_height_m=8&range.stop_km=40&highest_duct_m=20"
    visitor.open(f"?view=campaign&{link}", plot=None).click("Add a log or weather")
    visitor.upload(EXAMPLES / "campaign-log.csv")
    visitor.wait_for_plot("signal_log")
    visitor.click("Use this log")
    visitor.click("Run campaign")
    visitor.wait_for_plot("campaign_duct")
    assert visitor.series("From the signal, with its 90 % interval", "campaign_duct").shape == (2, 72)

    dimmed = "(_, v) => { while (v && getComputedStyle(v.el).opacity == 1) v = v.parent; return !!v }"
    visitor.type("Clock shift", "1")
    visitor.until(lambda: visitor.on_plot("campaign_duct", dimmed))
    visitor.type("Clock shift", "0")
    visitor.until(lambda: not visitor.on_plot("campaign_duct", dimmed))
