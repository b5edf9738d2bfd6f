"""A result is never shown as current unless it is, and is not called outdated by what it does not use."""

import functools
import io
import json
import random

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import ductlab
from dashboard.jobs import finish_jobs
from dashboard.page import Dashboard
from dashboard.presets import presets
from dashboard.widgets.blocks import BlocksView
from ductlab.report.content import Verdict
from ductlab.saved_study import SavedStudy
from seapath import Scenario
from seapath.bundled import EXAMPLES
from seapath.readers.elevation import open_elevation
from tests.notes import codes

QUICK = {"range.step_m": 2000, "link.frequency_ghz": 1}
SETTINGS = {
    "sweep_x_values": "1,2",
    "sweep_y_values": "0,12",
    "azimuths": "45,200",
    "coverage_method": "p452",
    "diversity_over": "cut",
    "diversity_second": "antenna",
}
BUOY = ductlab.read_weather(EXAMPLES / "buoy.csv").value
WINTER, SUMMER = BUOY.isel(time=slice(0, 3)), BUOY.isel(time=slice(200, 203))
ISLANDS = Scenario.from_file(EXAMPLES / "islands.toml").updated(QUICK)


@functools.cache  # An older h5py writes the time into the file, so two writes would differ.
def islands_file(raised_m):
    grid = xr.load_dataset(EXAMPLES / "islands.nc")
    (name,) = (name for name in grid.data_vars if grid[name].ndim == 2)
    grid[name] = grid[name].copy(data=grid[name].values + raised_m)
    return bytes(grid.to_netcdf(engine="h5netcdf"))


def islands(raised_m=0):
    return open_elevation([("islands.nc", islands_file(raised_m))])


class Page:
    """The real page with no browser. It knows the blocks that each view last showed."""

    def __init__(self, monkeypatch):
        self.blocks, show = {}, BlocksView.show

        def record(view, blocks):
            self.blocks[id(view)] = blocks
            show(view, blocks)

        monkeypatch.setattr(BlocksView, "show", record)
        self.dashboard = Dashboard()
        self.workspace, self.downloads = self.dashboard.workspace, {}
        monkeypatch.setattr(
            type(self.workspace.browser), "save", lambda _, *file: self.downloads.update([file])
        )
        self.set(scenario=ISLANDS, settings=SETTINGS, weather={"winter": WINTER}, elevation=islands())

    def set(self, **state):
        self.workspace.param.update(**state)
        finish_jobs()

    def edit(self, changes):
        self.workspace.edit(changes)
        finish_jobs()

    def view(self, name):
        if self.workspace.view != name:
            self.set(view=name)
        return self.dashboard._view(name)

    def run(self, name):
        self.view(name).start()
        finish_jobs()

    def outdated(self, name):
        return " ".join(self.view(name).outdated.lines)

    def verdict(self, name):
        shown = self.blocks.get(id(self.view(name).output), [])
        return next((block for block in shown if isinstance(block, Verdict)), None)

    def save_and_open(self, without_files=False):
        content = self.workspace.saved().to_bytes()
        if without_files:
            self.set(elevation=None, weather={}, results={})
        self.workspace.open_study(SavedStudy.from_bytes(content))
        finish_jobs()

    def download(self, name, suffix):
        self.view(name)._save(suffix)
        finish_jobs()
        return self.downloads.popitem()


@pytest.fixture
def page(monkeypatch):
    return Page(monkeypatch)


def computed(name, workspace):
    """From the inputs on screen, through the Python functions and not the page's own path."""
    scenario, settings = workspace.scenario, workspace.settings
    range_km = settings.get("range_km")
    if name == "sweep":
        duct = "duct_height_m" if scenario.atmosphere.kind != "table" else "evaporation_duct_height_m"
        vary = {
            "link.frequency_ghz": settings["sweep_x_values"],
            f"atmosphere.{duct}": settings["sweep_y_values"],
        }
        return ductlab.sweep(scenario, vary)
    if name == "availability":
        return ductlab.availability(scenario, list(workspace.weather.values()))
    if name == "coverage":
        return ductlab.coverage(
            scenario, workspace.elevation, settings["azimuths"], settings["coverage_method"]
        )
    if name == "diversity":
        return ductlab.diversity(ductlab.cut(scenario, range_km, with_scatter=True))
    return ductlab.cut(scenario, range_km, with_scatter=True)


def assert_current_or_marked(page, name):
    shown = page.verdict(name)
    if shown is None or (name != "cut" and page.outdated(name)):
        return False
    fresh = computed(name, page.workspace)
    summary = ductlab.summary(fresh)
    assert shown.answer in summary
    assert all(f"{each.value} {each.unit}".strip() in summary for each in shown.figures)
    kept = page.view(name).result_now()()
    loss = "paired_loss" if name == "diversity" else "path_loss"
    np.testing.assert_allclose(kept[loss].values, fresh[loss].values, atol=1e-4)
    return True


EDITS = [
    {"link.frequency_ghz": 0.5},
    {"link.frequency_ghz": 1.5},
    {"link.tx_height_m": 25},
    {"link.rx_height_m": 12},
    {"link.polarization": "vertical", "sea.kind": "water"},
    {"atmosphere.kind": "evaporation", "atmosphere.duct_height_m": 18},
    {"absorption.water_vapour_g_m3": 20},
    {"budget.sensitivity_dbm": -70},
    {"budget.tx_gain_dbi": 45, "budget.rx_gain_dbi": 45},
    {"radio_climate.time_percent": 10},
    {"antenna.beamwidth_deg": 3},
    {"range.stop_km": 12},
    {"motion.heave_m": 2},
    {"title": "Ferry"},
]
STUDIES = ["sweep", "availability", "coverage", "diversity"]


@pytest.mark.filterwarnings("ignore::ductlab.FileWarning")
@pytest.mark.parametrize("seed", range(3))
def test_whatever_is_shown_is_what_the_inputs_give_or_is_marked(page, seed):
    chance, workspace, checked = random.Random(seed), page.workspace, 0
    paper = next(iter(presets().values())).updated(QUICK)
    sounding = ductlab.read_profile(EXAMPLES / "sounding.txt").value
    actions = [
        *[lambda: page.edit(chance.choice(EDITS))] * 5,
        *[lambda: page.run(chance.choice(STUDIES))] * 3,
        lambda: page.set(scenario=chance.choice([paper, ISLANDS])),
        lambda: page.edit({"atmosphere": sounding}),
        lambda: page.set(weather={"winter": chance.choice([WINTER, SUMMER])}),
        lambda: page.set(elevation=islands(chance.choice([0, 30]))),
        lambda: page.set(
            settings=workspace.settings | chance.choice([{"range_km": "9"}, {"azimuths": "45"}])
        ),
        *[lambda: (workspace.undo(), finish_jobs())] * 2,
        lambda: (workspace.redo(), finish_jobs()),
        page.save_and_open,
    ]
    for name in STUDIES:
        page.run(name)
    for _ in range(12):
        chance.choice(actions)()
        checked += sum(assert_current_or_marked(page, name) for name in [*STUDIES, "cut"])
    assert checked > 12, "too little was current for this to show anything"


def test_other_weather_under_the_same_name_outdates_an_availability_study(page):
    page.run("availability")
    assert not page.outdated("availability")
    page.set(weather={"winter": SUMMER})
    assert "Weather" in page.outdated("availability")


def test_another_tile_outdates_a_coverage_map(page):
    page.run("coverage")
    page.set(elevation=islands())
    assert not page.outdated("coverage")
    page.set(elevation=islands(raised_m=5))
    assert "Elevation model" in page.outdated("coverage")
    page.save_and_open(without_files=True)
    assert "Elevation model" in page.outdated("coverage")
    page.run("coverage")
    assert "Add it again" in " ".join(page.workspace.problems)


@pytest.mark.parametrize("name", STUDIES)
def test_the_warning_outlasts_saving_and_is_in_every_download(page, name, tmp_path):
    page.run(name)
    page.save_and_open(without_files=True)
    assert not page.outdated(name)
    ductlab.save_report(page.workspace.saved(), tmp_path / "report.html")
    assert "out of date" not in (tmp_path / "report.html").read_text(encoding="utf-8")
    page.edit({"link.tx_height_m": 21})
    page.save_and_open()
    assert "Transmitter height" in page.outdated(name)

    assert page.download(name, ".csv")[0].endswith("-outdated.csv")
    assert codes(xr.load_dataset(io.BytesIO(page.download(name, ".nc")[1])))[0] == "outdated"
    ductlab.save_report(page.workspace.saved(), tmp_path / "report.html")
    assert "out of date" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_result_with_no_fingerprint_is_not_taken_for_current(page):
    page.run("sweep")
    old = page.workspace.results["sweep"].copy()
    assert json.loads(old.attrs.pop("fingerprint"))
    page.set(results={"sweep": old})
    assert "may be out of date" in page.outdated("sweep")


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("availability", {"atmosphere.duct_height_m": 25, "budget.tx_gain_dbi": 30, "range.step_m": 500}),
        ("sweep", {"link.frequency_ghz": 7, "atmosphere.duct_height_m": 3, "budget.losses_db": 9}),
        ("coverage", {"budget.sensitivity_dbm": -60, "atmosphere.duct_height_m": 3, "motion.heave_m": 1}),
    ],
)
def test_what_a_study_does_not_use_leaves_it_current(page, name, changes):
    page.run(name)
    page.edit(changes | {"title": "Another title"})
    assert page.verdict(name)
    assert not page.outdated(name)


@pytest.mark.parametrize(("name", "figure"), [("sweep", "sweep_loss"), ("coverage", "coverage_map")])
def test_a_click_on_a_studys_own_cell_leaves_it_current(page, name, figure):
    page.run(name)
    page.view(name).on_tap(figure, 1, 1)
    finish_jobs()
    assert page.workspace.scenario != ISLANDS
    assert not page.outdated(name)


def test_a_sweep_with_a_wrong_range_to_show_has_no_old_maps(page):
    page.run("sweep")
    page.set(settings=SETTINGS | {"sweep_range_km": "900", "sweep_x_values": "3,4"})
    page.run("sweep")
    assert page.verdict("sweep") is None
    page.set(settings=page.workspace.settings | {"sweep_range_km": ""})
    assert assert_current_or_marked(page, "sweep")


@pytest.mark.filterwarnings("ignore::ductlab.FileWarning")
def test_the_duct_axis_stays_the_duct_beneath_a_sounding(page):
    page.view("sweep")
    page.edit({"atmosphere": ductlab.read_profile(EXAMPLES / "sounding.txt").value})
    page.run("sweep")
    assert page.workspace.results["sweep"]["failure"].dims == ("frequency_ghz", "evaporation_duct_height_m")

    page.edit({"atmosphere": {"kind": "standard"}})
    page.run("sweep")
    assert "vertical axis" in " ".join(page.workspace.problems)


def test_a_sweeps_csv_has_a_row_for_each_case_at_the_range_that_is_shown(page):
    page.set(settings=SETTINGS | {"sweep_range_km": "8.2"})
    page.run("sweep")
    table = pd.read_csv(io.BytesIO(page.download("sweep", ".csv")[1]))
    assert table["range_m"].tolist() == [8200] * 4


def test_weather_files_are_removed_singly(page):
    page.set(weather={"winter": WINTER, "summer": SUMMER})
    page.view("availability")._files.objects[2].clicks += 1
    assert list(page.workspace.weather) == ["summer"]


def test_a_view_that_cannot_follow_its_inputs_says_so(page):
    page.view("rays")
    page.set(settings=SETTINGS | {"ceiling_m": "high"})
    assert "for earlier inputs" in page.workspace.problems[-1]

    output = page.view("ducts")._output
    assert isinstance(page.blocks[id(output)][0], Verdict)
    page.set(settings=SETTINGS | {"duct_heights": "tall"})
    (reason,) = page.blocks[id(output)]
    assert "'tall'" in reason.lines[0]
