"""Files add up, and none replaces another unasked."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

from seapath import Scenario
from seapath.bundled import EXAMPLES
from tests.seapath.readers.grids.models import netcdf, pressure_levels
from tests.seapath.readers.test_aloft import igra


def drop(visitor, *files):
    """Each file is a name and its content."""
    visitor.tab("Files")
    visitor.upload(
        [
            {
                "name": name,
                "mimeType": "",
                "buffer": content.encode() if isinstance(content, str) else content,
            }
            for name, content in files
        ]
    )


def button(visitor, label):
    return visitor.page.get_by_role("button", name=label)


def level_tile(height_m):
    return np.full((1201, 1201), height_m, ">i2").tobytes()


def test_curves_of_one_name_both_stay_and_a_corrected_reading_replaces_its_own(visitor):
    header = "range_km,path_loss_db\n"
    visitor.open()
    for name, rows in (("log", "10,121\n20,133\n30,130"), ("log (2)", "10,125\n20,135\n30,140")):
        drop(visitor, ("log.csv", header + rows))
        visitor.reads(f"{name}.csv: table")
        visitor.click("Overlay on the plots")
        visitor.until(lambda name=name: visitor.series(name).size)
    visitor.sees("log", [121, 133, 130])
    visitor.sees("log (2)", [125, 135, 140])

    visitor.tab("Files")
    visitor.click("Change how it is read")
    visitor.choose("Unit of range", "ft")
    visitor.reads("gives range, in ft")
    visitor.click("Overlay on the plots")
    visitor.until(lambda: visitor.series("log (2)")[0] == pytest.approx(3.048e-4 * np.array([10, 20, 30])))
    expect(button(visitor, "Remove")).to_have_count(2)


def test_the_fit_takes_the_curve_that_is_chosen_on_the_files_tab(visitor):
    rows = "\n".join(f"{km},{110 + km},{111 + km}" for km in range(10, 40, 2))
    visitor.open("?view=files", plot=None)
    drop(visitor, ("Trial.csv", f"range_km,Measured path loss (dB),Model path loss (dB)\n{rows}"))
    visitor.choose("Fit a duct to", "measured")
    visitor.until(lambda: "fit_curve=Trial" in visitor.page.url and "measured" in visitor.page.url)
    expect(visitor.page.get_by_role("combobox", name="Measurement")).to_contain_text("measured")


def test_refusals_of_a_drop_are_all_shown_and_the_kind_of_a_file_can_be_changed(visitor):
    visitor.open("?view=files", plot=None)
    drop(
        visitor,
        ("empty.csv", ""),
        ("bare.txt", "a,b\n0,0\n5,20\n10,0"),
        ("m.csv", "height_m,M\n0,330\n99,342"),
    )
    # As a list, which waits while the files take their turns to be shown.
    expect(visitor.alert).to_have_text([re.compile(r"empty\.csv was not used")])
    visitor.reads("bare.txt needs an answer")

    visitor.choose("File", "bare.txt")
    expect(visitor.page.get_by_text("file_kind")).to_have_count(0)
    visitor.choose("The file holds", "a profile of the atmosphere")
    visitor.choose("The file holds", "a terrain profile")
    expect(visitor.page.get_by_role("combobox", name="The file holds")).to_have_text("a terrain profile")
    drop(visitor, ("n.csv", "height_m,M\n0,330\n99,343"))
    expect(visitor.alert).to_have_count(0)


def test_weather_files_add_up_and_never_mix_with_the_example(visitor):
    header, *rows = (line for line in (EXAMPLES / "buoy.csv").read_text().splitlines() if line[0] != "#")
    visitor.open("?view=files", plot=None).click("Buoy weather")
    visitor.click("Use this weather")
    expect(button(visitor, "made-up buoy.csv")).to_be_visible()
    for name, part, label in (("year", rows[:30], "weather"), ("year (2)", rows[30:70], "weather too")):
        visitor.click("Add weather files")
        drop(visitor, ("year.csv", "\n".join([header, *part])))
        visitor.reads(f"{name}.csv: table")
        visitor.click(f"Use this {label}")
    visitor.reads("year.csv: 30 records")
    visitor.reads("year (2).csv: 40 records")
    expect(visitor.page.get_by_text("made-up buoy.csv")).to_have_count(0)
    visitor.tab("Files")
    visitor.click("Buoy weather")
    expect(button(visitor, "Replace your weather files with this example")).to_be_visible()


def test_a_tile_is_added_and_the_path_describes_only_the_terrain_in_use(visitor, tmp_path):
    visitor.open("?view=files&link.frequency_ghz=0.3", plot=None)
    drop(visitor, ("N10E010.hgt", level_tile(20)))
    visitor.click("Use this elevation model")
    expect(button(visitor, "Replace your files with the made-up islands")).to_be_visible()
    visitor.type("Transmitter position", "10.5, 10.95")
    visitor.type("Receiver position", "10.5, 11.05")
    visitor.reads("The path was not changed")
    drop(visitor, ("N10E011.hgt", level_tile(30)))
    visitor.reads("N10E011.hgt: SRTM")
    visitor.click("Use this elevation model too")
    account = visitor.page.get_by_text("20 m high at the transmitter and 30 m at the receiver")
    expect(account).to_be_visible()

    other = Scenario.from_file(visitor.download(tmp_path, "Download", "Scenario"))
    other = other.updated({"terrain.range_km": [0, other.range.stop_km], "terrain.height_m": [5, 5]})
    drop(visitor, ("other.toml", other.to_toml()))
    visitor.click("Open this scenario")
    visitor.tab("Map")
    visitor.reads("The terrain in use is not the one")
    expect(account).to_be_hidden()
    visitor.click("Use the terrain of the elevation files")
    expect(account).to_be_visible()


def test_a_weather_model_is_read_again_when_a_site_moves(visitor):
    sites = "sites.tx_lat_deg=40&sites.tx_lon_deg=-2&sites.rx_lat_deg=40&sites.rx_lon_deg=-1.9"
    visitor.open(f"?view=files&link.frequency_ghz=0.3&range.step_m=500&{sites}", plot=None)
    drop(visitor, ("era5.nc", netcdf(pressure_levels().isel(valid_time=[1]), "scipy")))
    visitor.click("Use these stations")
    visitor.wait_for_plot("path_loss")
    visitor.tab("Map")
    visitor.type("Receiver position", "40.1, -1.9")
    warning = visitor.page.get_by_text("The weather model was read at")
    expect(warning).to_be_visible()
    visitor.tab("Files")
    visitor.click("Use these stations")
    visitor.wait_for_plot("path_loss")
    visitor.tab("Map")
    visitor.reads("The path runs")
    expect(warning).to_be_hidden()


def test_soundings_in_several_files_become_one_weather_record(visitor):
    visitor.open("?view=files&link.frequency_ghz=1", plot=None)
    drop(visitor, ("one.txt", igra(1, 0)), ("two.txt", igra(2, 0) + igra(2, 12, lowest_m=900)))
    visitor.reads("The file holds 2 soundings")
    visitor.click("Use all 2 profile files as a weather record")
    visitor.reads("two.txt: 2 records")
    visitor.click("Run")
    visitor.wait_for_plot("availability_interference")
    visitor.reads("The profile starts 900 m above the sea")
