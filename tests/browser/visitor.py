"""A visitor of the page or of a report, who reads the plots through BokehJS."""

import json
import re
import time
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
from playwright.sync_api import expect

expect.set_options(timeout=45_000)

# A plot that has left the page lingers in the document for a while, without a view.
_PLOT = """[...(window.Bokeh?.documents[0]?.all_models ?? [])].find(
    (model) => model.name == name && model.toolbar && Bokeh.index.find_one(model))"""
_DRAWN = f"""(name) => {{
    const plot = {_PLOT}
    return plot?.document.is_idle && Bokeh.index.find_one(plot)?.has_finished()
}}"""
_POINT = f"""([name, x, y]) => {{
    const {{el, frame, canvas_view: {{events_el}}}} = Bokeh.index.find_one({_PLOT})
    el.scrollIntoView({{block: "center"}})
    const {{left, top}} = events_el.getBoundingClientRect()
    const point = [left + frame.x_scale.compute(x), top + frame.y_scale.compute(y)]
    return events_el.getRootNode().elementFromPoint(...point) == events_el && point
}}"""
# As text, which Playwright carries far faster than an array. NaN becomes null, and then NaN again.
_SERIES = f"""([name, label]) => {{
    const data = {_PLOT}?.renderers.find((renderer) => renderer.name == label)?.data_source.data
    return JSON.stringify(data ? [Array.from(data.x), Array.from(data.y)] : [[], []])
}}"""


class Visitor:
    def __init__(self, browser, url, **device):
        self.url = url
        self.context = browser.new_context(**{"viewport": {"width": 1366, "height": 768}} | device)
        self.context.set_default_timeout(45_000)
        self.page = self.context.new_page()
        self.outside_requests, self.errors = [], []
        self.page.on("request", self._watch)
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))

    def _watch(self, request):
        address = urlsplit(request.url)
        if address.scheme in ("http", "https") and address.hostname != urlsplit(self.url).hostname:
            self.outside_requests.append(request.url)

    def open(self, address="", plot="path_loss"):
        self.page.goto(f"{self.url}/dashboard{address}", timeout=90_000)
        if plot:
            self.wait_for_plot(plot)
        return self

    def wait_for_plot(self, name, seconds=60):
        self.page.wait_for_function(_DRAWN, arg=name, timeout=1000 * seconds)

    def on_plot(self, name, function):
        """The value of a JavaScript function of the plot and its view."""
        return self.page.evaluate(
            f"(name) => {{ const plot = {_PLOT}; return ({function})(plot, Bokeh.index.find_one(plot)) }}",
            name,
        )

    def point(self, name, x, y):
        """Where a plot's data coordinates are on the screen, once a click there would reach the plot."""
        return self.page.wait_for_function(_POINT, arg=[name, x, y]).json_value()

    def zoom(self, start, end, plot="path_loss"):
        """Both points are found first, since Bokeh takes a button that is held still for 0.3 s as no drag."""
        start, end, mouse = self.point(plot, *start), self.point(plot, *end), self.page.mouse
        mouse.move(*start)
        mouse.down()
        mouse.move(*end, steps=4)
        mouse.up()

    def series(self, label, plot="path_loss"):
        return np.array(json.loads(self.page.evaluate(_SERIES, [plot, label])), dtype=float)

    def until(self, condition, seconds=30):
        deadline = time.monotonic() + seconds
        while not condition():
            assert time.monotonic() < deadline, f"timed out; the page says {self.alert.all_inner_texts()}"
            self.page.wait_for_timeout(150)

    def sees(self, label, values, plot="path_loss"):
        def matches():
            shown = self.series(label, plot)[1]
            return shown.shape == np.shape(values) and np.allclose(shown, values, atol=2e-3, equal_nan=True)

        self.until(matches)

    @property
    def alert(self):
        return self.page.locator(".text.error:not(:empty)")

    def box(self, label):
        return self.page.get_by_role("textbox", name=label)

    def type(self, label, text):
        self.box(label).fill(text)
        self.box(label).press("Enter")

    def click(self, label):
        self.page.get_by_role("button", name=label).first.click()

    def tab(self, label):
        self.page.get_by_role("tab", name=label).click()

    def toggle(self, label):
        self.page.get_by_label(label).first.click()

    def choose(self, label, option):
        self.page.get_by_role("combobox", name=re.compile(f"^{re.escape(label)}")).click()
        self.pick(option)

    def pick(self, text):
        self.page.locator(".MuiMenuItem-root:visible", has_text=re.compile(re.escape(text))).first.click()

    def reads(self, text):
        expect(self.page.get_by_text(text).first).to_be_visible()

    def upload(self, path):
        self.page.locator(".drop-zone input").set_input_files(path)

    def download(self, folder, button, item=None):
        with self.page.expect_download(timeout=120_000) as pending:
            self.click(button)
            if item:
                self.pick(item)
        path = Path(folder) / pending.value.suggested_filename
        pending.value.save_as(path)
        return path

    def download_figure(self, folder, plot, tool):
        x, y = self.on_plot(plot, "(plot) => [plot.x_range, plot.y_range].map((r) => (r.start + r.end) / 2)")
        self.page.mouse.move(*self.point(plot, x, y))
        with self.page.expect_download(timeout=120_000) as pending:
            self.page.get_by_title(tool).locator("visible=true").first.click()
        pending.value.save_as(path := Path(folder) / pending.value.suggested_filename)
        return path

    def open_report(self, path, plot="path_loss"):
        self.page.goto(path.as_uri())
        self.wait_for_plot(plot)
        return self
