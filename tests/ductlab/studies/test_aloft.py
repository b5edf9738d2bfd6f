import numpy as np
import pytest

import ductlab
from ductlab.report.content import TextTable
from ductlab.saved_study import SavedStudy
from ductlab.studies.availability import aloft, presenter
from ductlab.studies.availability.study import Availability
from ductlab.studies.base import PageInputs
from seapath import InputError, Scenario
from seapath.absorption import Absorption
from seapath.bundled import EXAMPLES
from seapath.errors import TooLargeError
from seapath.readers.aloft import read_aloft
from seapath.readers.profiles import read_profile
from tests.notes import codes
from tests.seapath.readers.test_aloft import igra

LINK = Scenario().updated(
    {"link": {"frequency_ghz": 1, "tx_height_m": 25, "rx_height_m": 20}, "range.stop_km": 70}
)
ARCHIVE = EXAMPLES / "soundings.csv"


@pytest.fixture(scope="module")
def archive():
    return ductlab.read_aloft(ARCHIVE).value


def alone(time, method, duct_m):
    table = read_profile(ARCHIVE.read_bytes(), {"sounding": str(time)[:16].replace("T", " ")}).value
    link = LINK.updated({"atmosphere": table, "range.start_km": 70})
    link = link.updated({"atmosphere.evaporation_duct_height_m": duct_m})
    return ductlab.solve(link, method)["path_loss"].item()


@pytest.mark.parametrize(("method", "duct_m"), [("pe", 0), ("total", 12)])
def test_each_profile_has_the_loss_of_a_single_solve(archive, method, duct_m):
    some = archive.isel(time=[0, 62, 70])
    result = ductlab.availability(LINK, some, method, effects=[], evaporation_duct_height_m=duct_m)
    expected = [alone(time, method, duct_m) for time in some["time"].values]
    assert result["path_loss"].values == pytest.approx(expected, abs=0.1)
    assert np.ptp(expected) > 10
    assert ("no-evaporation-duct" in codes(result)) == (not duct_m)


def test_both_ends_are_counted_from_the_profiles_as_far_as_they_go(archive):
    result = ductlab.availability(LINK, archive.isel(time=slice(0, 120, 2)), effects=[])
    ranked = np.sort(result["path_loss"].values)
    levels = result["loss_not_exceeded"]
    assert levels.sel(percent=[10, 50, 90]).values == pytest.approx(ranked[[5, 29, 53]], abs=0.02)
    assert levels.sel(percent=[0.01, 0.1, 1, 99, 99.9]).isnull().all()
    assert result["availability"] == pytest.approx(100 * np.mean(ranked <= result["max_path_loss"].item()))
    assert np.isnan(result["longest_outage"]) and "hourly-too-sparse-for-outages" in codes(result)
    ends = next(block for block in presenter.blocks(result) if isinstance(block, TextTable))
    assert ends.rows[2] == ["1", "Needs 500 profiles", "Needs 500 profiles"]


def test_a_bad_launch_costs_the_others_nothing_and_a_repeat_counts_once(tmp_path, monkeypatch):
    def solve_or_refuse(link, heights_m, solve=aloft.solve_heights):
        if link.atmosphere.height_m[0] == 20:
            raise TooLargeError("The PE would need too long.")
        return solve(link, heights_m)

    monkeypatch.setattr(aloft, "solve_heights", solve_or_refuse)
    texts = igra(1, 0, lowest_m=150) + igra(2, 0, lowest_m=900), igra(1, 0) + igra(3, 0, lowest_m=20)
    for name, text in zip("ab", texts, strict=True):
        (tmp_path / name).write_text(text)
    result = ductlab.availability(LINK, [tmp_path / "a", tmp_path / "b", EXAMPLES / "profile.csv"])
    assert list(result["status"].values) == ["solved", "flagged", "failed", "solved"]
    assert "900 m" in result["problem"].values[1] and "too long" in result["problem"].values[2]
    assert {"high-station", "profile-unusable", "profiles-repeated", "profiles-undated"} <= {*codes(result)}
    assert list(result["month"].values) == [3]
    assert presenter.blocks(result)
    with pytest.raises(InputError, match=r"No profile can be used.*900 m"):
        ductlab.availability(LINK, read_aloft(igra(2, 0, lowest_m=900).encode()))


def test_the_gases_are_the_scenario_s(archive):
    link, one = LINK.updated({"link.frequency_ghz": 3}), archive.isel(time=[62])
    clear, absorbed = (ductlab.availability(link, one, effects=names) for names in ([], ["gases"]))
    expected_db = 70 * Absorption(enabled=True).db_per_km(3)
    assert (absorbed["path_loss"] - clear["path_loss"]).item() == pytest.approx(expected_db, abs=0.01)


def test_what_needs_the_surface_is_refused(archive):
    with pytest.raises(InputError, match="one kind"):
        ductlab.availability(LINK, [ARCHIVE, EXAMPLES / "buoy.csv"])
    with pytest.raises(InputError, match="search of both masts"):
        ductlab.availability(LINK, archive, tx_limits_m=(10, 30))


def test_a_saved_result_is_current_until_the_scenario_s_joined_duct_changes(archive):
    scenario = LINK.updated({"atmosphere": {"kind": "table", "evaporation_duct_height_m": 8}})
    weather = {"soundings": archive.isel(time=[0, 1])}
    result = Availability.on_page(PageInputs(scenario, weather=weather)).solve()
    saved = SavedStudy.from_bytes(SavedStudy(weather=weather, results={"a": result}).to_bytes())
    assert not Availability.why_outdated(saved.results["a"], PageInputs(scenario, weather=saved.weather))
    deeper = scenario.updated({"atmosphere.evaporation_duct_height_m": 9})
    assert Availability.why_outdated(saved.results["a"], PageInputs(deeper, weather=saved.weather))
