from itertools import permutations

import pytest

from dashboard.presets import presets
from dashboard.workspace import Workspace
from seapath import Scenario

ISLANDS = presets()["Two sites on made-up islands"]


@pytest.fixture
def workspace():
    return Workspace(["compare"], [])


@pytest.mark.parametrize(
    ("start", "typed"),
    [
        (Scenario(), {"range.stop_km": 3, "range.start_km": 1}),
        (Scenario(), {"range.start_km": 100, "range.stop_km": 101, "range.step_m": 0.01}),
        (Scenario(), {"sites.tx_lat_deg": 38, "sites.tx_lon_deg": -28}),
        (ISLANDS.updated({"title": ""}), {"link.heights_above": "sea", "link.tx_height_m": 120}),
    ],
)
def test_keys_that_limit_each_other_can_be_typed_in_any_order(workspace, start, typed):
    for order in permutations(typed):
        workspace.load(start)
        for key in order:
            workspace.enter(key, typed[key])
        assert (workspace.scenario, workspace.drafts, workspace.problems) == (start.updated(typed), {}, [])


def test_a_value_that_is_never_valid_holds_no_other_back(workspace):
    for key, value in {"link.frequency_ghz": "high", "range.stop_km": 3, "range.start_km": 1}.items():
        workspace.enter(key, value)
    assert (workspace.scenario.range.stop_km, list(workspace.drafts)) == (3, ["link.frequency_ghz"])
    assert "'high'" in workspace.problems[0]


def test_a_draft_is_applied_by_another_table_and_dropped_with_its_own(workspace):
    workspace.load(ISLANDS)
    workspace.enter("link.heights_above", "sea")
    workspace.enter("atmosphere.duct_height_m", 75)
    workspace.edit({"terrain": None, "atmosphere.kind": "standard"})
    assert (workspace.scenario.link.heights_above, workspace.drafts) == ("sea", {})


def test_a_presets_title_does_not_follow_its_sweeps_cell(workspace):
    workspace.load(ISLANDS)
    assert workspace.scenario.title == ISLANDS.title
    workspace.load(ISLANDS.updated({"link.frequency_ghz": 3}))
    assert workspace.scenario.title == ""
