import pytest
from cachetools import LRUCache

from ductlab import solving
from pe_compare import pe
from seapath import Scenario
from seapath.errors import TooLargeError
from tests.notes import codes


def test_visitors_share_results_but_not_titles():
    first = solving.case(Scenario(title="secret"))
    second = solving.case(Scenario(title="other"))
    assert first.results["pe"] is second.results["pe"]
    assert "secret" not in str([each.attrs for each in (second.comparison, *second.results.values())])


def test_the_cache_drops_the_oldest_results_to_stay_within_its_bytes(monkeypatch):
    cache = LRUCache(400_000, solving._cache.getsizeof)
    monkeypatch.setattr(solving, "_cache", cache)
    scenarios = [Scenario().updated({"link.frequency_ghz": frequency}) for frequency in (1, 2, 3, 4)]
    for scenario in scenarios:
        solving.solve("pe", scenario)
    assert sum(result.nbytes for result in cache.values()) <= 400_000
    assert solving.ready(scenarios[-1], ["pe"])
    assert not solving.ready(scenarios[0], ["pe"])


def test_one_refusal_is_a_note_and_the_other_method_still_answers(monkeypatch):
    def refuse(_):
        raise TooLargeError("Shorten the path.")

    monkeypatch.setattr(pe, "solve", refuse)
    scenario = Scenario().updated({"link.frequency_ghz": 2.345})
    case = solving.case(scenario)
    assert codes(case.results["pe"]) == ["method-refused"]
    assert case.results["rays"]["path_loss"].notnull().all()
    with pytest.raises(TooLargeError):
        solving.case(scenario, ["pe"])
