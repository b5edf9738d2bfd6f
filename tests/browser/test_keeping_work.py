"""Undo, Back, reloads and a server that stops."""

import base64

import pytest
from playwright.sync_api import expect

from benchmarks.serving import PANEL_SERVE, free_port, listening
from ductlab.saved_study import SavedStudy
from pe_compare import pe
from seapath import Scenario, query

SMALL_SWEEP = "?view=sweep&sweep_x_values=1,2&sweep_y_values=5,10"


def loss(**link):
    return pe.solve(Scenario().updated({f"link.{key}": value for key, value in link.items()}))[
        "path_loss"
    ].values


def test_undo_redo_back_and_a_pasted_link(visitor):
    page, frequency, duct = visitor.open().page, visitor.box("Frequency"), visitor.box("Duct height")
    expect(page.get_by_role("button", name="Undo")).to_be_disabled()
    expect(page.get_by_label("Sign out")).to_have_count(0)
    visitor.type("Frequency", "3")
    visitor.sees("PE", loss(frequency_ghz=3))
    page.locator(".slider-duct_height_m .MuiSlider-thumb").hover()
    page.mouse.down()
    for x in (120, 160, 200):
        shown = duct.input_value()
        page.mouse.move(x, page.locator(".slider-duct_height_m").bounding_box()["y"] + 10)
        expect(duct).not_to_have_value(shown)
    page.mouse.up()
    dragged = duct.input_value()
    visitor.choose("Preset", "Paper: 1.5 GHz, 2 m duct")
    expect(frequency).to_have_value("1.5")

    visitor.click("Undo")
    expect(duct).to_have_value(dragged)
    page.keyboard.press("Control+z")
    visitor.sees("PE", loss(frequency_ghz=3))
    page.keyboard.press("Control+Shift+z")
    expect(duct).to_have_value(dragged)
    visitor.click("Redo")
    visitor.until(lambda: "frequency_ghz=1.5" in page.url)

    visitor.tab("Files")
    visitor.until(lambda: "view=files" in page.url)
    page.go_back()
    visitor.wait_for_plot("path_loss")
    page.go_back()
    expect(duct).to_have_value(dragged)
    page.go_forward()
    expect(frequency).to_have_value("1.5")

    page.goto(f"{page.url}#scenario={query.pack(Scenario().updated({'link.frequency_ghz': 7}))}")
    visitor.sees("PE", loss(frequency_ghz=7))
    page.goto(page.url[:-20])
    expect(visitor.alert).to_be_visible()
    expect(frequency).to_have_value("7")
    visitor.tab("Files")
    expect(visitor.alert).to_be_hidden()


def stored_parts(visitor):
    return visitor.page.evaluate(
        """() => new Promise((resolve) => indexedDB.open("ductlab").onsuccess = ({target}) =>
            target.result.transaction("parts").objectStore("parts").count().onsuccess = (event) =>
                resolve(event.target.result))"""
    )


def test_the_work_outlasts_a_restart_of_the_server_and_what_is_lost_is_named(visit):
    port = free_port()
    command = [*PANEL_SERVE, "dashboard", "--port", str(port)]
    with listening(command, port) as first:
        visitor = visit(first.url).open(SMALL_SWEEP, plot="sweep_share")
        for example, use in (
            ("Elevation model", "Use this elevation model"),
            ("Buoy weather", "Use this weather"),
        ):
            visitor.tab("Files")
            visitor.click(example)
            visitor.click(use)
            visitor.until(lambda: "view=files" not in visitor.page.url)
        visitor.type("Receiver height", "30")
        visitor.until(lambda: "rx_height_m=30" in visitor.page.url and stored_parts(visitor) == 3)
    visitor.reads("The connection to the server is lost")

    with listening(command, port) as second:
        expect(visitor.page.get_by_text("The connection to the server is lost")).to_be_hidden()
        visitor.reads("buoy.csv")
        expect(visitor.box("Receiver height")).to_have_value("30")
        visitor.tab("Map")
        visitor.wait_for_plot("elevation")
        visitor.tab("Sweep")
        visitor.wait_for_plot("sweep_share")
        visitor.reads("out of date")  # it is the earlier result, and not a new one

        visitor.page.evaluate("indexedDB.deleteDatabase('ductlab')")
        visitor.page.reload()
        expect(visitor.alert).to_contain_text(
            "could not keep the weather and the elevation model and the sweep"
        )
        visitor.page.close()
        assert second.tracebacks() == []


def test_what_release_0_2_0_kept_in_the_tab_opens(visitor):
    kept = base64.b64encode(SavedStudy(pins=[("earlier", Scenario())]).to_bytes()).decode()
    visitor.page.add_init_script(f"sessionStorage['ductlab:/dashboard'] = '{kept}'")
    visitor.open().sees("earlier · PE", loss())


@pytest.mark.parametrize("address", ["?range_km=23&ceiling_m=77", "?view=cut"])
def test_the_report_has_the_views_of_the_link_and_of_the_tab_after_a_reload(visitor, tmp_path, address):
    visitor.open(address, plot=None)
    if "view" in address:
        visitor.tab("Against range")
        visitor.until(lambda: "compare" in visitor.page.evaluate("JSON.stringify(sessionStorage)"))
        visitor.until(lambda: "view" not in visitor.page.url)
        visitor.page.reload()
    visitor.wait_for_plot("spreading")
    visitor.open_report(visitor.download(tmp_path, "Report")).reads("Against height")
    if "ceiling_m" in address:
        visitor.reads("Eigenrays at 23 km")
        visitor.wait_for_plot("ray_fan")
        assert visitor.on_plot("ray_fan", "(plot) => plot.y_range.end") == pytest.approx(77)
