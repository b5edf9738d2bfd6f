import numpy as np
import pytest
import xarray as xr

from dashboard import history
from dashboard.jobs import Job, finish_jobs
from dashboard.workspace import INPUTS, Workspace
from ductlab.saved_study import SavedStudy
from seapath import Scenario


@pytest.fixture
def workspace():
    finish_jobs()
    return Workspace(["compare", "sweep"], ["range_km"])


def act(workspace, **values):
    for name, value in values.items():
        setattr(workspace, name, value)
    finish_jobs()


def state(workspace):
    return {name: getattr(workspace, name) for name in (*INPUTS, "view")}


def result(megabytes=0):
    return xr.Dataset({"loss": ("x", np.zeros(1 + megabytes * 2**17))})


def test_opening_a_study_is_one_step_that_gives_all_the_earlier_work_back(workspace):
    act(workspace, weather={"mine.txt": result()}, results={"sweep": result()}, notes="mine")
    before, other = state(workspace), Scenario().updated({"range.step_m": 1000})
    workspace.open_study(SavedStudy(other, {"view": "sweep", "range_km": "9"}, pins=[("theirs", other)]))
    finish_jobs()
    after = state(workspace)
    assert (after["view"], after["weather"], after["pins"][0].name) == ("sweep", {}, "theirs")
    workspace.undo()
    assert history.same(state(workspace), before)
    workspace.redo()
    assert history.same(state(workspace), after)


def test_a_jobs_result_belongs_to_its_action_and_a_new_action_ends_redo(workspace):
    workspace.weather = {"buoy.csv": result()}
    workspace.tasks.submit(Job("", result, lambda run: workspace.param.update(results={"sweep": run})))
    finish_jobs()
    workspace.undo()
    assert (workspace.weather, workspace.results, workspace.history.can_undo) == ({}, {}, False)
    act(workspace, quantity="propagation_factor")
    workspace.redo()
    assert workspace.weather == {}


def test_looking_around_is_no_step_and_nor_is_a_study_that_starts_by_itself(workspace):
    act(workspace, settings={"range_km": "9"})
    workspace.view = "sweep"
    workspace.tasks.submit(Job("", result, lambda run: workspace.param.update(results={"sweep": run})))
    finish_jobs()
    act(workspace, scenario=Scenario())
    workspace.undo()
    assert (workspace.settings, workspace.view, list(workspace.results)) == ({}, "sweep", ["sweep"])


def test_typing_a_note_is_one_step(workspace):
    for length in range(1, 5):
        act(workspace, notes="calm"[:length])
    workspace.undo()
    assert workspace.notes == ""


@pytest.mark.parametrize(("megabytes", "steps"), [(0, 5), (1, 3), (9, 1)])
def test_the_history_is_bounded_but_always_has_the_last_step(workspace, monkeypatch, megabytes, steps):
    monkeypatch.setattr(history, "MAX_STEPS", 5)
    monkeypatch.setattr(history, "MAX_BYTES", 2.5 * 2**20)
    runs = [result(megabytes) for _ in range(8)]
    for run in runs:
        act(workspace, results={"sweep": run})
    for _ in runs:
        workspace.undo()
    assert workspace.results["sweep"] is runs[-1 - steps]


def test_a_message_lasts_until_a_later_action_and_the_view_may_then_repeat_it(workspace):
    retries = []
    workspace.param.watch(retries.append, "retry")
    workspace.report_error("Coverage needs an elevation model.")
    act(workspace, view="sweep")
    act(workspace, notes="no cure")
    assert workspace.problems
    act(workspace, weather={"buoy.csv": result()})
    assert (workspace.problems, len(retries)) == ([], 1)


def test_a_refused_fields_message_stays_for_as_long_as_its_value_does(workspace):
    workspace.enter("link.frequency_ghz", "99")
    finish_jobs()
    act(workspace, view="sweep")
    assert "99" in workspace.problems[0]
    workspace.enter("link.frequency_ghz", str(workspace.scenario.link.frequency_ghz))
    assert workspace.problems == []
