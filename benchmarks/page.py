"""`python -m benchmarks.page`: slider to paint beside a bare Bokeh page, and time to the first plot.

Chromium draws in software, on the server's own cores. A move is one key press on the duct's slider, to a
height that is not cached, and ends with the last plot's paint. The bare page draws the same lines and
computes nothing.
"""

import os
import pickle
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from playwright.sync_api import Browser, Locator, Page

from benchmarks.serving import PANEL_SERVE, chromium, served
from ductlab import solving
from ductlab.figures import path_loss
from ductlab.figures.ray_parameters import compact, ray_parameters
from ductlab.validation.markdown import table
from seapath import Scenario
from seapath.bundled import EXAMPLES

MOVES = 30
LOADS = 5
_QUIET_MS, _LOWER_PLOTS_MS = 500, 2500
#: Notes when each repaint of any plot has reached the screen, and when the visitor last acted.
_WATCH = """
window.clock = {acted: 0, painted: 0, first: 0}
for (const kind of ["keydown", "click"]) {
  addEventListener(kind, (event) => (clock.acted = event.timeStamp), true)
}
const hook = setInterval(() => {
  const {PlotView} = window.Bokeh?.require?.("models/plots/plot") ?? {}
  if (!PlotView) return
  clearInterval(hook)
  const paint = PlotView.prototype._actual_paint
  PlotView.prototype._actual_paint = function () {
    paint.call(this)
    requestAnimationFrame(() => setTimeout(() => {
      clock.painted = performance.now()
      clock.first ||= clock.painted
    }))
  }
}, 1)
"""


def _settled(page: Page) -> dict[str, float]:
    quiet = f"clock.painted > clock.acted && performance.now() - clock.painted > {_QUIET_MS}"
    page.wait_for_function(quiet, polling=100)
    return page.evaluate("clock")


def _opened(browser: Browser, url: str) -> Page:
    """In a new context, so that nothing comes from the browser's cache."""
    page = browser.new_context(viewport={"width": 1366, "height": 768}).new_page()
    page.add_init_script(_WATCH)
    page.goto(url)
    page.wait_for_function("clock.first")
    page.wait_for_timeout(_LOWER_PLOTS_MS)
    _settled(page)
    return page


def _since_acting_ms(page: Page) -> float:
    clock = _settled(page)
    return clock["painted"] - clock["acted"]


def _moves_ms(*sliders: Locator) -> np.ndarray:
    """By slider and move. They take turns, so that a busy spell of the machine slows all alike."""
    times = np.empty((len(sliders), MOVES))
    for move in range(MOVES):
        for index, slider in enumerate(sliders):
            slider.press("ArrowRight")
            times[index, move] = _since_acting_ms(slider.page)
    for slider in sliders:
        slider.page.context.close()
    return times


def _frames() -> list[Any]:
    frames = []
    for move in range(MOVES + 1):
        case = solving.case(Scenario().updated({"atmosphere.duct_height_m": 10 + move / 2}))
        drawings = [
            path_loss.overlay(case),
            path_loss.difference(case),
            *map(compact, ray_parameters(case.results["rays"])),
        ]
        frames.append(
            [
                (
                    each.height,
                    [np.float32([s.x, s.y]) for s in each.series if s.style.glyph == "line" and np.size(s.x)],
                )
                for each in drawings
            ]
        )
    return frames


@contextmanager
def _bare_slider(browser: Browser) -> Iterator[Locator]:
    with TemporaryDirectory() as folder:
        frames = Path(folder) / "frames.pickle"
        frames.write_bytes(pickle.dumps(_frames()))
        command = sys.executable, "-m", "bokeh", "serve", "--address", "127.0.0.1", "benchmarks/bare_page.py"
        with served(*command, env=os.environ | {"BARE_PAGE_FRAMES": str(frames)}) as server:
            yield _opened(browser, f"{server.url}/bare_page").get_by_role("slider")


def _first_plot_ms(browser: Browser, url: str) -> float:
    page = _opened(browser, url)
    first = page.evaluate("clock.first")
    page.context.close()
    return first


def _island_ms(browser: Browser, url: str) -> float:
    page = _opened(browser, url)
    page.get_by_role("combobox", name="Preset").click()
    page.locator(".MuiMenuItem-root", has_text=Scenario.from_file(EXAMPLES / "island.toml").title).click()
    page.get_by_text("Receiver in shadow").first.wait_for()
    return _since_acting_ms(page)


def _slider_ms(browser: Browser, url: str) -> np.ndarray:
    """Each move on Compare, and on the bare page."""
    with _bare_slider(browser) as bare_slider:
        return _moves_ms(
            _opened(browser, url).locator(".slider-duct_height_m").get_by_role("slider"), bare_slider
        )


def main() -> None:
    with chromium() as browser, served(*PANEL_SERVE, "dashboard") as server:
        url = f"{server.url}/dashboard"
        ours, bare = _slider_ms(browser, url)
        measured = {
            "Slider to paint, Compare": ours,
            "Slider to paint, bare Bokeh page": bare,
            "First plot, warm server, empty browser cache": [
                _first_plot_ms(browser, url) for _ in range(LOADS)
            ],
            "Island preset to paint, not cached": [_island_ms(browser, url)],
        }
    print(
        table(
            {
                "Measure": name,
                "Runs": str(len(ms)),
                "Median (ms)": f"{np.median(ms):.0f}",
                "Worst (ms)": f"{max(ms):.0f}",
            }
            for name, ms in measured.items()
        )
    )
    print(f"\nCompare takes {np.median(ours) / np.median(bare):.2f} times as long as the bare page.")


if __name__ == "__main__":
    main()
