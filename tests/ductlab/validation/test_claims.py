import pytest

from ductlab.validation import claims, curvature, paper, study
from pe_compare import references
from seapath import Scenario


def verdict_on(found, words):
    (claim,) = [claim for claim in found if words in claim.statement]
    return claim.verdict


def test_the_papers_cases_are_those_of_the_references():
    for (frequency, duct), scenario in paper.cases().items():
        shipped = references.scenario(f"paper-{frequency:g}ghz-{duct:g}m")
        assert scenario == shipped.updated({"range.step_m": 10})


def test_verdicts():
    found = claims.assess()
    assert verdict_on(found, "match closely") == "holds"
    assert verdict_on(found, "less loss than rays") == "holds in part"
    assert verdict_on(found, "all but cancel") == "not reproduced"
    assert verdict_on(found, "1.5 GHz, 10 m duct") == "not reproduced"


def test_verdicts_follow_the_results(monkeypatch):
    doubled = {case: curvature.curved_twice(scenario) for case, scenario in paper.cases().items()}
    monkeypatch.setattr(paper, "cases", lambda: doubled)
    found = claims.assess()
    assert verdict_on(found, "all but cancel") == "holds"
    assert verdict_on(found, "4.5 GHz, 20 m duct") == "holds"


def test_curvature_is_added_once_more():
    once, twice = (s.atmosphere.profile() for s in (Scenario(), curvature.curved_twice(Scenario())))
    assert twice.m_units(100.0) - once.m_units(100.0) == pytest.approx(15.7)


def test_the_hypothesis_explains_the_fade_and_not_the_largest_loss():
    reading = curvature.hypothesis()
    rows = {row["Quantity"]: row for row in reading.rows}
    fade, loss = (
        rows["Last fade, 1.5 GHz, 2 m duct"],
        rows["Loss above free space at 60 km, 1.5 GHz, 10 m duct"],
    )
    assert (fade["Equations as written"], fade["Curvature doubled"]) == ("58.9 km", "38.1 km")
    assert (fade["Explained"], loss["Explained"]) == ("yes", "no")
    assert any(fade["Quantity"] in sentence for sentence in reading.explains)
    assert any(loss["Quantity"] in sentence for sentence in reading.leaves_unexplained)


def test_numbers_read_as_prose():
    assert study.listed([-0.01, -2, 3.14]) == "0.0, −2.0 and 3.1"
