"""What release 0.2.0 (commit 78caa27) offered and stored."""

import json
import tomllib
from importlib import import_module
from inspect import signature
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import ductlab
from tests.released.test_stored_files import holds

FILES = Path(__file__).parent / "files" / "0.2.0"
OFFERED = json.loads((FILES / "offered.json").read_text())
SHORT = ductlab.Scenario().updated({"range.step_m": 1000})


@pytest.mark.parametrize("module", OFFERED["names"])
def test_each_name_is_where_it_was_and_takes_its_arguments(module):
    for name, parameters in OFFERED["names"][module].items():
        offered = getattr(import_module(module), name)
        if parameters:
            names = parameters.split()
            signature(offered).bind_partial(*(each for each in names if each[0] != "*"))
            signature(offered).bind_partial(**{each.lstrip("*"): None for each in names})


def test_the_axes_of_release_0_1_0():
    from pe_compare.studies.axes import numeric_keys, parse_values

    assert parse_values("1:2:1") == [1, 2]
    assert "link.frequency_ghz" in numeric_keys(SHORT)


@pytest.mark.parametrize("name", OFFERED["flags"])
def test_each_command_keeps_its_flags(command, name):
    assert set(OFFERED["flags"][name].split()) <= set(command(name, "--help").split())


def test_the_page_keeps_its_views_and_url_parameters():
    from dashboard.views.register import VIEWS
    from dashboard.workspace import SHARED_STATE, Workspace

    for view in OFFERED["views"]:
        values, problems = Workspace(list(VIEWS), []).read_view_state({"view": view})
        assert (values["view"], problems) == ("availability" if view == "climate" else view, [])
    taken = {*SHARED_STATE, *(key for view in VIEWS.values() for key in view.defaults)}
    assert set(OFFERED["url_parameters"]) <= taken


@pytest.mark.parametrize("path", sorted(FILES.glob("*.nc")), ids=lambda path: path.stem)
def test_a_stored_result_is_summarised_drawn_and_reported(path, tmp_path):
    result = ductlab.open_result(path)
    assert holds(ductlab.Scenario.from_file(path).to_dict(), tomllib.loads(result.attrs["scenario"]))
    summary = ductlab.summary(result)
    assert all(note in summary for note in result.attrs["notes"].splitlines())
    assert ductlab.plot(result) is not None
    ductlab.save_result(result, tmp_path / "again.csv")
    ductlab.save_report(result, tmp_path / "report.html")


def test_the_studies_of_one_link_keep_their_arguments_variables_and_numbers():
    link = ductlab.Scenario.from_file(FILES / "cut.nc")
    cut = ductlab.cut(link, 30, range(5, 65, 3), ("rays", "pe"))
    again = {
        "cut": cut,
        "channel": ductlab.channel(link, 20, 100, points=5),
        "fading": ductlab.fading(link, 20, 10, step_s=1),
        "diversity": ductlab.diversity(cut, "antenna"),
    }
    for name, new in again.items():
        old = ductlab.open_result(FILES / f"{name}.nc")
        assert all(new[variable].dims == old[variable].dims for variable in old.variables)
        loss = "paired_loss" if name == "diversity" else "path_loss"
        assert np.median(abs(new[loss] - old[loss])) < 0.05


def test_the_studies_take_their_files_by_keyword(stored, examples):
    from ductlab.studies import climate, coverage
    from seapath.readers.elevation import open_elevation

    records = ductlab.read_weather(stored / "weather.csv").value
    by_path = ductlab.climate(SHORT, weather=stored / "weather.csv", method="pe", interpolate=False)
    by_records = climate.climate(SHORT, observations=[records], method="pe", interpolate=False)
    xr.testing.assert_equal(by_path["path_loss"], by_records["path_loss"])

    islands, dem = ductlab.Scenario.from_file(FILES / "coverage.nc"), examples / "islands.nc"
    by_path = ductlab.coverage(islands, dem=dem, azimuths_deg=[90], method="p452")
    by_model = coverage.coverage(islands, model=open_elevation([dem]), azimuths_deg=[90], method="p452")
    xr.testing.assert_equal(by_path["path_loss"], by_model["path_loss"])


def test_a_saved_study_opens_whole_and_is_reported(command):
    study = ductlab.open_study(FILES / "study.ductlab")
    assert (study.scenario.title, study.notes) == ("Ferry to shore", "A note <b>")
    # That release stored these tables as off, since `updated` did not turn them on.
    assert (study.scenario.absorption.water_vapour_g_m3, study.scenario.absorption.enabled) == (18, False)
    assert (study.scenario.budget.tx_power_dbm, study.scenario.budget.enabled) == (33, False)
    assert study.settings["view"] == "sweep"
    assert [(name, pin.atmosphere.kind) for name, pin in study.pins] == [("Sounding", "table")]
    assert [(each.name, each.curve.quantity) for each in study.overlays] == [
        ("measurement", "received_power")
    ]
    assert [each.name for each in study.credits] == ["sounding.txt"]
    assert study.weather["weather.csv"].sizes["time"] == 11
    assert study.results.keys() == {"sweep", "climate", "coverage", "diversity"}
    assert study.results["sweep"]["path_loss"].sel(solver="pe").notnull().all()
    command("report", FILES / "study.ductlab", "-o", "report.html")
    assert "A note &lt;b&gt;" in Path("report.html").read_text(encoding="utf-8")


def test_a_saved_study_opens_on_the_page(visitor):
    visitor.open("?view=files", plot=None).upload(FILES / "study.ductlab")
    visitor.click("Open this study")
    visitor.reads("Run sweep")
    visitor.reads("Sounding")
    assert visitor.alert.count() == 0
