"""Links and routes, on the real page."""

import json
import sysconfig
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import pytest

from benchmarks.serving import served
from pe_compare import pe
from seapath import Scenario

#: A plot's name, or words that the view shows.
TABS = {
    "rays": "ray_fan",
    "sweep": "Run sweep",
    "climate": "Run availability",
    "files": "Drop",
    "validation": "Validation report",
}


@pytest.fixture(scope="module")
def links(stored):
    return json.loads((stored / "links.json").read_text())


def test_a_link_with_every_parameter(visitor, links, tmp_path):
    visitor.open(links["query"]["address"].replace("view=ducts", "view=compare"))
    saved = visitor.download(tmp_path, "Download", "Scenario")
    assert Scenario.from_file(saved) == Scenario.from_toml(links["query"]["scenario"])
    assert visitor.alert.count() == 0


def test_a_link_with_its_scenario_in_the_fragment(visitor, links):
    scenario = Scenario.from_toml(links["fragment"]["scenario"])
    visitor.open(links["fragment"]["address"]).sees("PE", pe.solve(scenario)["propagation_factor"].values)


def test_a_link_to_duct_heights(visitor):
    visitor.open("?view=ducts&duct_heights=0:8:4&duct_method=pe", plot="duct_heights")
    loss = pe.solve(Scenario().updated({"atmosphere.duct_height_m": 8}))["path_loss"].values
    visitor.sees("8 m", loss, plot="duct_heights")


@pytest.mark.parametrize("view", TABS)
def test_a_link_to_each_view(visitor, view):
    sign = TABS[view]
    visitor.open(f"?view={view}", plot=sign if "_" in sign else None)
    if "_" not in sign:
        visitor.page.get_by_text(sign).locator("visible=true").first.wait_for()
    assert visitor.alert.count() == 0


def test_serve_keeps_its_routes():
    with served(Path(sysconfig.get_path("scripts")) / "ductlab", "serve", "--prefix", "/lab") as running:
        for route in ("liveness", "dashboard"):
            assert build_opener(ProxyHandler({})).open(f"{running.url}/lab/{route}").status == 200
