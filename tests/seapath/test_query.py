import pytest

from seapath import InputError, Scenario, query
from seapath.bundled import DATA


@pytest.mark.parametrize("path", sorted(DATA.glob("*/*.toml")), ids=lambda path: path.stem)
def test_a_scenario_survives_a_link(path):
    scenario = Scenario.from_file(path)
    assert query.from_pairs(query.to_pairs(scenario)) == (scenario, [])
    assert query.unpack(query.pack(scenario)) == scenario


@pytest.mark.parametrize(
    "changes",
    [
        {"budget.tx_power_dbm": 10},
        {"title": "1,5 & <b>"},
        {"atmosphere.kind": "stations"},
        {"terrain.kind": "edges", "terrain.range_km": [3], "terrain.height_m": [9]},
    ],
)
def test_awkward_scenarios_survive_a_link(changes):
    scenario = Scenario().updated(changes)
    assert query.from_pairs(query.to_pairs(scenario)) == (scenario, [])


def test_a_bad_value_is_named_and_the_good_ones_around_it_are_kept():
    pairs = {"link.tx_height_m": "12", "link.frequency_ghz": "true", "link.rx_height_m": "9", "d": "1"}
    scenario, problems = query.from_pairs(pairs)
    assert scenario == Scenario().updated({"link.tx_height_m": 12, "link.rx_height_m": 9})
    assert "link.frequency_ghz" in problems[0]
    assert "'d'" in problems[1]


def test_a_link_cannot_make_the_server_read_a_file():
    pairs = {"atmosphere.kind": "file", "atmosphere.path": str(DATA / "examples" / "profile.csv")}
    scenario, problems = query.from_pairs(pairs)
    assert scenario == Scenario()
    assert problems


def test_a_link_that_was_cut_short_says_so():
    with pytest.raises(InputError, match="cut short"):
        query.unpack(query.pack(Scenario())[:-9])
