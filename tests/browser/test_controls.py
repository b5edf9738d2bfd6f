"""The sidebar's fields and pins, and the plots' zoom, as a visitor who changes their mind meets them."""

import re

import pytest
from playwright.sync_api import expect

from pe_compare import pe
from seapath import Scenario
from seapath.bundled import EXAMPLES
from seapath.glossary import TERMS

LIMITS = "(plot) => [plot.x_range, plot.y_range].map((range) => [range.start, range.end])"


def legend(visitor):
    return visitor.on_plot(
        "path_loss", "(plot) => plot.above[0].items.filter((item) => item.visible).map((item) => item.name)"
    )


def is_drawn(visitor, label):
    curves = "(plot) => Object.fromEntries(plot.renderers.map((each) => [each.name, each.visible]))"
    return visitor.on_plot("path_loss", curves).get(label)


def pin(visitor, name):
    visitor.type("Name for a pin", name)
    visitor.click("Pin")
    visitor.until(lambda: f"{name} · PE" in legend(visitor))


def test_a_refused_value_waits_in_its_box_until_another_key_makes_it_valid(visitor):
    visitor.open().click("Antenna and range")
    visitor.type("Last range", "3")
    expect(visitor.alert).to_be_visible()
    visitor.type("Frequency", "3")
    visitor.sees("PE", pe.solve(Scenario().updated({"link.frequency_ghz": 3}))["path_loss"].values)
    expect(visitor.box("Last range")).to_have_value("3")
    visitor.reads("Not applied. “Last range”")
    visitor.type("First range", "1")
    short = Scenario().updated({"link.frequency_ghz": 3, "range.start_km": 1, "range.stop_km": 3})
    visitor.sees("PE", pe.solve(short)["path_loss"].values)
    expect(visitor.alert).to_be_hidden()
    expect(visitor.box("Last range")).to_have_attribute("aria-invalid", "false")

    visitor.type("Last range", "far")
    expect(visitor.box("Last range")).to_have_attribute("aria-invalid", "true")
    visitor.choose("Preset", "made-up islands")
    expect(visitor.box("Last range")).to_have_attribute("aria-invalid", "false")
    expect(visitor.alert).to_be_hidden()
    visitor.choose("Heights above", "Sea")
    visitor.reads("Not applied. “Transmitter height”")
    visitor.type("Transmitter height", "120")
    visitor.until(lambda: "tx_height_m=120" in visitor.page.url and "ground" not in visitor.page.url)


def test_a_presets_title_goes_with_its_values_and_a_typed_title_stays(visitor, tmp_path):
    title = Scenario.from_file(EXAMPLES / "trapped.toml").title
    visitor.open().choose("Preset", title)
    visitor.click("Report title and notes")
    expect(visitor.box("Title")).to_have_value(title)
    visitor.type("Frequency", "3")
    expect(visitor.box("Title")).to_have_value("")
    assert "10-ghz" not in visitor.download(tmp_path, "Download", "Scenario").name
    visitor.click("Pin")
    visitor.until(lambda: any(name.startswith("3 GHz") for name in legend(visitor)))

    visitor.type("Title", "Harbour link")
    visitor.type("Frequency", "10")
    expect(visitor.page.get_by_role("combobox", name="Preset")).to_have_text(title)
    assert Scenario.from_file(visitor.download(tmp_path, "Download", "Scenario")).title == "Harbour link"


def test_pins_are_distinct_and_a_hidden_curve_stays_with_its_own_pin(visitor):
    remove = visitor.page.get_by_role("button", name="Remove", exact=True)
    visitor.open().type("Name for a pin", "a")
    visitor.page.get_by_role("button", name="Pin").first.dblclick()
    visitor.type("Frequency", "2")
    visitor.until(lambda: "a · PE" in legend(visitor))
    visitor.type("Name for a pin", "a")
    visitor.click("Pin")
    visitor.until(lambda: "a (2) · PE" in legend(visitor))
    expect(remove).to_have_count(2)

    visitor.page.locator(".bk-item", has_text="a (2) · PE").click()
    visitor.until(lambda: not is_drawn(visitor, "a (2) · PE"))
    remove.first.click()
    visitor.until(lambda: "a · PE" not in legend(visitor))
    expect(visitor.page.locator(".bk-item.bk-inactive:visible")).to_have_text(["a (2) · PE"])
    remove.first.click()
    pin(visitor, "b")
    assert is_drawn(visitor, "b · PE")
    expect(visitor.page.locator(".bk-item.bk-inactive:visible")).to_have_count(0)


def test_a_figure_is_saved_as_zoomed_and_a_zoom_never_leaves_it_blank(visitor, tmp_path):
    visitor.open(plot="difference")
    visitor.page.locator(".bk-item", has_text="Free space").click()
    visitor.zoom((21, 149), (29, 131))
    figure = visitor.download_figure(tmp_path, "path_loss", "Download as SVG").read_text()
    ticks = [float(each) for each in re.findall(r"<!-- ([\d.]+) -->", figure)]
    assert ticks and all(20 < tick < 30 or 130 < tick < 150 for tick in ticks)
    assert "Free space" not in figure

    visitor.toggle("Propagation factor")
    visitor.until(lambda: visitor.on_plot("path_loss", LIMITS)[1][0] < 0)
    assert visitor.on_plot("path_loss", LIMITS)[0] == pytest.approx([21, 29], abs=0.3)
    visitor.click("Antenna and range")
    visitor.type("Last range", "15")
    visitor.until(lambda: visitor.on_plot("path_loss", LIMITS)[0] == pytest.approx([5, 15]))


def test_on_a_phone_a_row_of_plots_becomes_a_column_that_a_swipe_scrolls(visit):
    visitor = visit(viewport={"width": 390, "height": 800}, has_touch=True, is_mobile=True)
    visitor.open("?view=cut", plot="cut")
    visitor.until(lambda: visitor.on_plot("cut", "(plot, view) => view.frame.bbox.width") > 250)
    expect(visitor.box("Frequency")).to_be_hidden()
    x, y = visitor.point("cut", 150, 30)
    top = "(plot, view) => view.el.getBoundingClientRect().top"
    before, screen = visitor.on_plot("cut", top), visitor.context.new_cdp_session(visitor.page)
    for step, kind in enumerate(["touchStart", *8 * ["touchMove"], "touchEnd"]):
        points = [] if kind == "touchEnd" else [{"x": x + step, "y": y - 15 * step}]
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    visitor.until(lambda: visitor.on_plot("cut", top) < before - 50)


def test_controls_and_key_figures_explain_their_terms(visitor):
    page = visitor.open().page
    label = page.locator("label:visible", has_text="Duct height").first
    label.hover(position={"x": 2, "y": 2})  # React misses a pointer that jumps in from another widget.
    label.locator("svg").hover()
    expect(page.get_by_role("tooltip").first).to_contain_text(TERMS["Duct height"].definition)
    expect(page.locator("dt", has_text="Path loss")).to_have_attribute("title", TERMS["Path loss"].definition)
