import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seapath import InputError, Scenario, query
from seapath.bundled import DATA, EXAMPLES
from seapath.schema import dotted

SHIPPED = sorted(DATA.glob("*/*.toml"))


def test_the_defaults_are_the_papers_link():
    scenario = Scenario()
    assert scenario == Scenario.from_file(EXAMPLES / "paper.toml")
    assert scenario.range.ranges_m[[0, 1, -1]].tolist() == [5000, 5010, 60000]
    assert scenario.link.horizon_m == pytest.approx(50_500, abs=100)
    assert scenario.link.free_space_loss_db(60_000) == pytest.approx(
        92.45 + 20 * np.log10(4.5 * 60), abs=0.01
    )


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.stem)
def test_a_scenario_survives_toml_and_pickle(path):
    scenario = Scenario.from_file(path)
    copies = {scenario, Scenario.from_toml(scenario.to_toml()), pickle.loads(pickle.dumps(scenario))}
    assert len(copies) == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("link.frequency_ghz = 99", "link.frequency_ghz must be a number from 0.1 to 40 GHz; got 99"),
        ("link.frequency_ghz = true", "link.frequency_ghz must be a number"),
        ("link.tx_height_m = nan", "link.tx_height_m must be a number"),
        ("link.frequency = 3", "Did you mean frequency_ghz"),
        ("link.polarization = 'circular'", "one of horizontal, vertical"),
        ("link = 3", "link must be a table"),
        ("range.stop_km = 2", "must not be less than start_km"),
        ("range.step_m = 0.01", "raise step_m"),
        ("atmosphere.kind = 'fog'", "atmosphere.kind must be one of evaporation"),
        ("atmosphere = {kind = 'standard', duct_height_m = 3}", "not a key of kind standard"),
        ("atmosphere = {kind = 'table', height_m = [0, 5, 5], m_units = [1, 2, 3]}", "5 follows 5"),
        ("atmosphere = {kind = 'table', height_m = [0, 5, 9]}", "give both"),
        (
            "atmosphere = {kind = 'stations', stations = [{duct_height_m = 3}]}",
            "stations.0.range_km is missing",
        ),
        ("atmosphere = {kind = 'stations', stations = [{range_km = 1}, {range_km = 1}]}", "two stations"),
        ("sea = {kind = 'water', salinity_psu = 3, relative_permittivity = 70}", "not both"),
        ("terrain = {kind = 'profile', range_km = [0, 1], height_m = [50, 0]}", "Raise the transmitter"),
        ("terrain = {range_km = [1], height_m = [5]}", "points need kind"),
        ("format = 2", "reads format 1"),
    ],
)
def test_a_bad_value_is_named_with_what_is_allowed(text, message):
    with pytest.raises(InputError, match=message):
        Scenario.from_toml(text)


def test_letter_case_does_not_matter():
    scenario = Scenario.from_toml(
        "[Link]\nFrequency_GHz = 3\npolarization = 'Vertical'\n[SEA]\nKind = 'Water'"
    )
    assert (scenario.link.frequency_ghz, scenario.link.polarization, scenario.sea.kind) == (
        3,
        "vertical",
        "water",
    )


def test_a_new_kind_starts_from_its_own_defaults_and_the_sea_keeps_its_wind():
    windy = Scenario().updated({"sea.wind_speed_m_s": 8, "atmosphere.duct_height_m": 3})
    changed = windy.updated({"sea.kind": "water", "atmosphere.kind": "standard"})
    assert (changed.sea.wind_speed_m_s, changed.sea.salinity_psu, changed.atmosphere.kind) == (
        8,
        35,
        "standard",
    )
    by_constants = changed.updated({"sea.relative_permittivity": 80})
    assert (by_constants.sea.relative_permittivity, by_constants.sea.salinity_psu) == (80, None)


@pytest.mark.parametrize("key", ["absorption.temperature_c", "absorption.rain_mm_h", "budget.losses_db"])
@pytest.mark.parametrize("stated", [None, "true", "false"])
def test_any_key_turns_its_table_on_by_every_way_in_unless_enabled_is_given(key, stated, tmp_path):
    table = key.partition(".")[0]
    pairs = {key: "20"} | ({f"{table}.enabled": stated} if stated else {})
    (tmp_path / "off.toml").write_text(f"{table}.enabled = false")
    scenario = Scenario.from_toml("\n".join(f"{key} = {text}" for key, text in pairs.items()))
    assert getattr(scenario, table).enabled == (stated != "false")
    assert Scenario().updated(pairs) == Scenario.from_file(tmp_path / "off.toml", pairs) == scenario
    assert query.from_pairs(pairs)[0] == query.from_pairs(query.to_pairs(scenario))[0] == scenario
    assert Scenario.from_toml(scenario.to_toml()) == scenario
    assert Scenario().updated({table: getattr(scenario, table).model_dump()}) == scenario


def test_restoring_a_default_turns_no_table_on():
    assert Scenario().updated({"budget.losses_db": None}) == Scenario()
    assert not Scenario(budget={"losses_db": 1}).updated({"budget.enabled": None}).budget.enabled


KEYS = sorted({key for path in SHIPPED for key in dotted.flatten(Scenario.from_file(path).to_dict())})
VALUES = st.recursive(st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=5), st.lists)


@given(st.dictionaries(st.sampled_from([*KEYS, "link", "atmosphere.stations"]), VALUES, max_size=3))
def test_any_change_gives_a_storable_scenario_or_a_message(changes):
    try:
        scenario = Scenario().updated(changes)
    except InputError as error:
        assert str(error)
    else:
        assert Scenario.from_toml(scenario.to_toml()) == scenario


def test_changes_to_a_file_apply_before_anything_is_checked(tmp_path):
    path = tmp_path / "link.toml"
    path.write_text("[Range]\nStart_km = 80\n[atmosphere]\nduct_height_m = 5")
    hill = {"terrain.kind": "profile", "terrain.range_km": [0, 1], "terrain.height_m": [90, 0]}
    rest = {
        "link.tx_height_m": 100,
        "range.stop_km": 90,
        "atmosphere.kind": "standard",
        "budget.losses_db": 1,
    }
    assert Scenario.from_file(path, hill, rest) == Scenario().updated({"range.start_km": 80} | hill | rest)
    with pytest.raises(InputError, match="Raise the transmitter"):
        Scenario.from_file(path, hill, {"range.stop_km": 90})
