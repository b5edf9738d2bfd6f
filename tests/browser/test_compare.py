import io
import re
from urllib.parse import urlencode, urlsplit

import numpy as np
import pytest
import xarray as xr
from playwright.sync_api import expect

import ductlab
import raytrace
from pe_compare import compare, modes, pe
from seapath import Scenario
from seapath.glossary import defined
from seapath.results import scenario_of


def sees_both(visitor, scenario, quantity="path_loss"):
    visitor.sees("PE", pe.solve(scenario)[quantity].values)
    visitor.sees("Rays", raytrace.solve(scenario)[quantity].values)


def slider(visitor, name):
    return visitor.page.locator(f".slider-{name}").get_by_role("slider")


def test_a_box_shows_its_help_whether_it_is_filled_or_empty(visitor):
    page = visitor.open().page
    for label, help in [("Duct height", defined("Duct height")), ("Name for a pin", "shown in the legend")]:
        visitor.box(label).hover()  # The icon does not notice a pointer that jumps in from another widget.
        page.locator("label", has_text=label).locator("svg").first.hover(timeout=10_000)
        expect(page.locator(".MuiTooltip-tooltip", has_text=help).first).to_be_visible()


def test_each_main_control_moves_the_curves_to_the_right_values(visitor):
    scenario = Scenario()
    sees_both(visitor.open(), scenario)
    visitor.reads("Rays and the PE agree within 1 dB at")
    for key, label, stepped, typed in [
        ("link.frequency_ghz", "Frequency", 4.6, 1.5),
        ("atmosphere.duct_height_m", "Duct height", 10.5, 17.25),
        ("link.tx_height_m", "Transmitter height", 40.5, 120),
        ("link.rx_height_m", "Receiver height", 35.5, 8),
    ]:
        slider(visitor, key.partition(".")[2]).press("ArrowRight")
        sees_both(visitor, scenario.updated({key: stepped}))
        expect(visitor.box(label)).to_have_value(str(stepped))
        visitor.type(label, str(typed).replace(".", ","))
        sees_both(visitor, scenario := scenario.updated({key: typed}))

    visitor.choose("Preset", "Paper: 1.5 GHz, 2 m duct")
    visitor.toggle("Propagation factor")
    preset = Scenario().updated({"link.frequency_ghz": 1.5, "atmosphere.duct_height_m": 2})
    sees_both(visitor, preset, "propagation_factor")


def test_the_newest_input_wins_and_the_zoom_is_kept(visitor):
    visitor.open(plot="spreading")
    visitor.zoom((20, 150), (30, 130))
    for _ in range(12):
        slider(visitor, "duct_height_m").press("ArrowRight")
    # A key that is pressed before the slider has redrawn may not count, and is then pressed again.
    visitor.page.wait_for_timeout(500)
    for _ in range(round(2 * (16 - float(slider(visitor, "duct_height_m").input_value())))):
        slider(visitor, "duct_height_m").press("ArrowRight", delay=100)
    sees_both(visitor, Scenario().updated({"atmosphere.duct_height_m": 16}))
    visitor.tab("Files")
    visitor.reads("Drop any file here")
    visitor.tab("Compare")
    visitor.wait_for_plot("spreading")
    for plot in ("path_loss", "difference", "spreading"):
        shown = visitor.on_plot(plot, "(plot) => [plot.x_range.start, plot.x_range.end]")
        assert shown == pytest.approx([20, 30], abs=0.3)


def test_cached_results_reach_the_page_and_the_legend_hides_a_curve(visitor):
    """Results come back before the slider's own messages have gone, and Panel can then drop them."""
    curves = {
        m: pe.solve(Scenario().updated({"atmosphere.duct_height_m": m}))["path_loss"] for m in (10, 10.5)
    }
    visitor.open()
    for key, duct_m in 4 * [("ArrowRight", 10.5), ("ArrowLeft", 10)]:
        slider(visitor, "duct_height_m").press(key)
        visitor.sees("PE", curves[duct_m].values)

    entry = visitor.page.locator(".bk-item", has_text="Free space")
    shown = "(plot) => plot.renderers.find((renderer) => renderer.name == 'Free space').visible"
    for expected in (False, True):
        entry.click()
        visitor.until(lambda expected=expected: visitor.on_plot("path_loss", shown) == expected)


def test_a_shared_link_opens_the_same_study_without_the_senders_pins(visit):
    sender = visit().open()
    sender.type("Name for a pin", "mine alone")
    sender.click("Pin")
    sender.type("Frequency", "3")
    sender.sees("mine alone · PE", pe.solve(Scenario())["path_loss"].values)
    sender.click("Sea")
    sender.choose("Kind of sea", "Water")
    sender.type("Salinity (psu)", "10")
    sender.toggle("Full-wave reference")
    sender.until(lambda: "referee" in sender.page.url and "salinity" in sender.page.url)

    colleague = visit().open("?" + urlsplit(sender.page.url).query)
    scenario = Scenario().updated({"link.frequency_ghz": 3, "sea.kind": "water", "sea.salinity_psu": 10})
    sees_both(colleague, scenario)
    colleague.sees("Modes", modes.solve(scenario)["path_loss"].values)
    colleague.reads("the strongest mode is leaky")
    expect(colleague.page.get_by_text("mine alone")).to_have_count(0)


def test_an_invalid_value_is_named_and_the_last_good_plots_stay(visitor):
    visitor.open("?link.frequency_ghz=true&link.tx_height_m=25")
    expect(visitor.alert).to_contain_text("“Frequency” must be a number from 0.1 to 40 GHz; got 'true'")
    good = Scenario().updated({"link.tx_height_m": 25})
    sees_both(visitor, good)
    visitor.type("Duct height", "75")
    expect(visitor.alert).to_contain_text("“Duct height” must be a number from 0 to 60 m")
    sees_both(visitor, good)
    visitor.type("Duct height", "7")
    expect(visitor.alert).to_be_hidden()


def test_the_report_opens_from_a_file_and_users_text_stays_text(visitor, tmp_path):
    title = "</script><img src=x onerror=document.title='run'> {a} {{7*7}} $$x$$"
    visitor.open().click("Report title and notes")
    visitor.type("Title", title)
    visitor.box("Notes").fill("<b>not bold</b>")
    visitor.type("Name for a pin", "<i>{pin}</i> $$y$$")
    visitor.click("Pin")
    visitor.reads("<i>{pin}</i> $$y$$ · PE")
    visitor.type("Frequency", "1.5")
    scenario = Scenario().updated({"link.frequency_ghz": 1.5, "title": title})
    sees_both(visitor, scenario)

    assert Scenario.from_file(visitor.download(tmp_path, "Download", "Scenario")) == scenario
    stored = xr.load_dataset(visitor.download(tmp_path, "Download", "netCDF"))
    assert scenario_of(stored) == scenario
    xr.testing.assert_allclose(stored, compare(scenario))
    table = np.genfromtxt(
        io.BytesIO(visitor.download(tmp_path, "Download", "CSV").read_bytes()), delimiter=",", names=True
    )
    assert table["pe_path_loss_db"] == pytest.approx(stored["path_loss"].sel({"method": "pe"}).values)

    visitor.open_report(visitor.download(tmp_path, "Report"))
    expect(visitor.page.locator("h1")).to_have_text(title)
    assert visitor.page.title() == title
    visitor.reads("<b>not bold</b>")
    sees_both(visitor, scenario)
    visitor.sees("<i>{pin}</i> $$y$$ · PE", pe.solve(Scenario())["path_loss"].values)
    assert Scenario.from_toml(visitor.page.locator("pre").first.inner_text()) == scenario
    visitor.page.mouse.move(*visitor.point("path_loss", 50, 150))
    visitor.reads(f"Free space: {scenario.link.free_space_loss_db(50_000):.2f}")


def test_a_long_link_shows_its_scatter_unasked_and_p452_on_request(visitor, tmp_path):
    keys = {"link.frequency_ghz": 3, "atmosphere.kind": "standard", "range.stop_km": 150, "range.step_m": 500}
    expected = compare(Scenario().updated(keys), ["total", "p452"])["path_loss"].values
    visitor.open("?" + urlencode(keys)).sees("PE + scatter", expected[0])
    visitor.reads(f"At 150 km the path loss is {expected[0, -1]:.1f} dB")
    visitor.toggle("ITU-R P.452")
    visitor.sees("ITU-R P.452", expected[1])
    visitor.reads(f"at most {expected[1, -1]:.1f} dB")
    folded = visitor.page.get_by_text("No ray arrives")
    expect(folded).to_be_hidden()
    visitor.page.locator(".verdict-box summary").click()
    expect(folded).to_be_visible()
    assert "PE + scatter" in visitor.download_figure(tmp_path, "path_loss", "Download as SVG").read_text()
    rows = visitor.download_figure(tmp_path, "path_loss", "Download the numbers").read_text().splitlines()
    assert rows[0] == "curve,range_km,path_loss_db"
    assert any(row.startswith(f"PE + scatter,150,{int(expected[0, -1])}.") for row in rows)


def test_a_budget_gives_the_greatest_range_and_weather_its_duct_models(visitor):
    link = Scenario().updated(keys := {"atmosphere.kind": "weather", "budget.sensitivity_dbm": -80})
    said = ductlab.summary(ductlab.compare(link))
    visitor.open("?" + urlencode(keys)).reads(re.search(r"The link works up to [\d.]+ km", said)[0])
    visitor.click("Atmosphere")
    visitor.choose("Duct model", "Paulus–Jeske")
    visitor.tab("Rays and field")
    visitor.wait_for_plot("duct_models")
    height_m = link.updated({"atmosphere.model": "paulus-jeske"}).atmosphere.duct_height_m
    m_units, heights_m = visitor.series(f"Paulus–Jeske: {height_m:.1f} m", "duct_models")
    assert heights_m[m_units.argmin()] == pytest.approx(height_m, abs=0.3)
    assert "atmosphere.model=paulus-jeske" in visitor.page.url


def test_the_answer_and_the_loss_are_on_the_first_screen_and_a_phone_shows_the_plot(visitor, visit):
    box = "(plot, view) => view.el.getBoundingClientRect().toJSON()"
    visitor.open("?referee=true&p452=true").reads("the strongest mode is leaky")
    expect(visitor.page.locator(".verdict-box dd")).to_have_count(4)
    expect(visitor.page.locator(".verdict-box")).to_be_in_viewport(ratio=1)
    assert visitor.on_plot("path_loss", box)["bottom"] <= 768
    visitor.page.set_viewport_size({"width": 1000, "height": 768})
    visitor.until(lambda: 950 < visitor.on_plot("path_loss", box)["right"] <= 1000)
    phone = visit()
    phone.page.set_viewport_size({"width": 390, "height": 800})
    expect(phone.open(plot="grazing_angle").box("Frequency")).to_be_hidden()
    assert all(300 < phone.on_plot(plot, box)["right"] <= 390 for plot in ("path_loss", "grazing_angle"))


def test_the_papers_method_runs_on_request_and_marks_lost_rays(visitor):
    visitor.open("?shooting.max_attempts=6&shooting.layer_growth=1e-4")
    assert not visitor.series("Paper's shooting").size
    visitor.click("Run the paper's method")
    visitor.until(lambda: visitor.series("Search lost a ray").size)
    inside = slice(0, 2500)
    assert np.nanmedian(np.abs(visitor.series("Paper's shooting") - visitor.series("Rays"))[1, inside]) < 1
