import pandas as pd
import pytest
import xarray as xr
from playwright.sync_api import expect

import ductlab
from pe_compare import pe
from seapath import Scenario
from seapath.bundled import EXAMPLES


def test_a_click_on_either_map_opens_a_cut_that_follows_the_sliders(visitor, tmp_path):
    def cut_shows(scenario, range_km):
        expected = ductlab.cut(scenario, range_km)["path_loss"].sel(solver="pe").values
        visitor.until(lambda: visitor.series("PE", "cut")[0] == pytest.approx(expected, abs=2e-3))

    def picked_km():
        expect(visitor.box("At range")).not_to_have_value("")
        return float(visitor.box("At range").input_value())

    visitor.open("?view=rays", plot="coverage")
    visitor.page.mouse.click(*visitor.point("coverage", 25, 50))
    assert picked_km() == pytest.approx(25, abs=0.3)
    cut_shows(Scenario(), picked_km())

    visitor.tab("Rays and field")
    visitor.tab("Where rays hold")
    visitor.wait_for_plot("error_map")
    visitor.reads("Rays are within 1 dB of the PE on")
    visitor.page.mouse.click(*visitor.point("error_map", 45, 50))
    visitor.until(lambda: picked_km() == pytest.approx(45, abs=0.3))
    visitor.type("Duct height", "20")
    cut_shows(Scenario().updated({"atmosphere.duct_height_m": 20}), picked_km())
    assert "pe_path_loss_db" in pd.read_csv(visitor.download(tmp_path, "CSV"))
    visitor.open_report(visitor.download(tmp_path, "Report"), "cut").wait_for_plot("error_map")


def test_the_channel_fading_and_diversity_share_a_range(visitor, tmp_path):
    visitor.open("?view=channel&range_km=45&diversity_over=cut", plot="channel_delay")
    channel = ductlab.channel(Scenario(), 45, 100).sel(solver="pe")
    visitor.sees("PE", channel["propagation_factor"].values, "channel_response")
    visitor.type("Bandwidth", "9000")
    visitor.reads("0.1 to 40 GHz")

    visitor.tab("Fading")
    visitor.type("Duration", "60")
    fading = ductlab.fading(Scenario(), 45, 60)
    visitor.sees("PE", fading["path_loss"].sel(solver="pe").values, "fading_loss")

    visitor.tab("Diversity")
    visitor.wait_for_plot("diversity_cut_frequency")
    visitor.choose("Diversity by", "Antenna")
    visitor.reads("Changed since it ran: Diversity by")
    visitor.click("Run diversity")
    visitor.wait_for_plot("diversity_cut_antenna")


def test_a_dropped_measurement_is_fitted_and_its_duct_is_used(visitor):
    visitor.open("?view=fit&atmosphere.duct_height_m=25", plot=None).reads("A fit needs measured loss")
    visitor.tab("Files")
    visitor.upload(EXAMPLES / "measurement.csv")
    visitor.click("Fit a duct to it")
    visitor.wait_for_plot("fit_misfit")
    visitor.click("Use this duct")
    visitor.until(lambda: float(visitor.box("Duct height").input_value()) == pytest.approx(10, abs=0.5))


def test_two_positions_give_a_path_and_a_coverage_map_opens_its_radials(visitor, tmp_path):
    air = "atmosphere.kind=table&atmosphere.height_m=0,1000&atmosphere.m_units=330,448"
    visitor.open(f"?view=files&link.frequency_ghz=0.5&budget.sensitivity_dbm=-80&{air}", plot=None)
    visitor.upload(EXAMPLES / "islands.nc")
    visitor.click("Use this elevation model")
    visitor.type("Transmitter position", "35°59'N 40°0.5'W")
    visitor.type("Receiver position", "-39.857, 136")
    visitor.reads("The path was not changed")
    visitor.type("Receiver position", "36.055, -39.857")
    visitor.reads("The path runs 15.79 km")
    visitor.reads("40 and 35 m above the ground")
    saved = Scenario.from_file(visitor.download(tmp_path, "Download", "Scenario"))
    assert max(saved.terrain.height_m) == pytest.approx(92, abs=1)

    visitor.tab("Coverage")
    visitor.type("Azimuths", "0:270:90")
    visitor.type("Out to", "8")
    visitor.click("Run coverage")
    visitor.wait_for_plot("coverage_map")
    visitor.type("Sensitivity", "-70")
    visitor.reads("for 127 dB of loss")
    result = xr.load_dataset(visitor.download(tmp_path, "netCDF"))
    visitor.page.mouse.click(*visitor.point("coverage_map", -5, 0))
    radial = ductlab.radial_scenario(result, 270)
    visitor.sees("PE", pe.solve(radial)["path_loss"].values)
    expect(visitor.page.get_by_role("tab", name="Compare")).to_be_in_viewport()
