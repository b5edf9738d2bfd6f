import numpy as np
import pytest
from playwright.sync_api import expect

import raytrace
from pe_compare import pe
from seapath import Scenario
from seapath.bundled import EXAMPLES


def test_eigenrays_end_on_the_receiver_and_can_be_drawn_on_the_map(visitor):
    visitor.open("?view=rays", plot="coverage")
    visitor.type("Eigenrays to", "30")
    visitor.reads("Eigenrays at 30 km")
    visitor.toggle("Rays on the map")
    for plot in ("ray_fan", "coverage"):
        for ray in ("Direct", "Reflected"):
            visitor.until(lambda ray=ray, plot=plot: visitor.series(ray, plot).size)
            assert visitor.series(ray, plot)[:, -2] == pytest.approx([30, 35], abs=0.1)
    visitor.reads("ΔM 12.6, ≥ 13 GHz")


def test_duct_heights_by_either_method(visitor):
    visitor.open().tab("Duct heights")
    scenario = Scenario().updated({"atmosphere.duct_height_m": 13})
    visitor.type("Duct heights", "4, 13")
    visitor.sees("13 m", pe.solve(scenario)["path_loss"].values, "duct_heights")
    visitor.choose("Method", "Rays")
    visitor.sees("13 m", raytrace.solve(scenario)["path_loss"].values, "duct_heights")
    visitor.type("Frequency", "2")
    visitor.tab("Against range")
    visitor.sees("PE", pe.solve(Scenario().updated({"link.frequency_ghz": 2}))["path_loss"].values)
    visitor.click("Antenna and range")
    visitor.type("Last range", "30")
    visitor.until(lambda: visitor.on_plot("path_loss", "(plot) => plot.x_range.end") == pytest.approx(30))


def test_a_table_is_edited_on_the_page_and_stations_are_added(visitor):
    visitor.open().click("Atmosphere")
    visitor.choose("Kind of atmosphere", "Table of M")
    visitor.box("Points of M").fill("height_m\tm_units\n0\t330\n40\t322,5\n200\t341")
    visitor.click("Apply points")
    table = {"kind": "table", "height_m": [0, 40, 200], "m_units": [330, 322.5, 341]}
    visitor.sees("PE", pe.solve(Scenario.from_dict({"atmosphere": table}))["path_loss"].values)

    visitor.choose("Kind of atmosphere", "Stations")
    visitor.click("Add station")
    visitor.choose("Kind at this station", "Standard")
    visitor.tab("Rays and field")
    visitor.until(lambda: visitor.series("Station", "coverage")[0].tolist() == [0, 60, 80])


def test_the_island_shadows_the_rays_and_shows_on_the_plots_and_in_the_report(visitor, tmp_path):
    island = Scenario.from_file(EXAMPLES / "island.toml")
    visitor.open().choose("Preset", island.title)
    visitor.until(lambda: visitor.series("Receiver in shadow: no ray").size)
    shown = visitor.series("PE")
    assert shown[1] == pytest.approx(pe.solve(island)["path_loss"].values, abs=2e-3, nan_ok=True)
    visitor.toggle("Full-wave reference")
    visitor.reads("Modes: ")
    visitor.tab("Rays and field")
    visitor.sees("Land", np.array(island.terrain.height_m), "coverage")
    visitor.open_report(visitor.download(tmp_path, "Report"))
    visitor.sees("Land", np.array(island.terrain.height_m), "ray_fan")


def test_the_validation_shows_the_papers_figures_and_exports(visitor, tmp_path):
    visitor.open("?view=validation", plot="duct_heights")
    expect(visitor.page.get_by_text("checks pass")).to_be_visible(timeout=180_000)
    visitor.open_report(visitor.download(tmp_path, "Validation report"))
    visitor.reads("A hypothesis")
    expect(visitor.page.get_by_role("cell", name="pass", exact=True).first).to_be_visible()
    expect(visitor.page.get_by_role("cell", name="FAIL", exact=True)).to_have_count(0)
