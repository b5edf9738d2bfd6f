import numpy as np
import pytest

import ductlab
from pe_compare import itu, pe, total
from tests.notes import codes
from tests.pe_compare.total.test_total import ISLAND, ISOTROPIC, LINK


def at(percent, scenario=LINK):
    return scenario.updated({"radio_climate.time_percent": percent})


@pytest.fixture(scope="module")
def field():
    return pe.solve(LINK)


@pytest.mark.parametrize(("percent", "itu_program_db"), [(50, 204.68), (10, 162.99), (1, 142.52)])
def test_far_over_the_sea_it_is_the_itus_own_figure(field, percent, itu_program_db):
    assert total.from_pe(at(percent), field)["path_loss"][-1].item() == pytest.approx(itu_program_db, abs=0.1)


@pytest.mark.parametrize("terrain", [None, ISLAND])
def test_the_term_is_that_of_p452_with_its_rain_and_takes_the_beam_at_the_horizon(terrain):
    changes = {"terrain": terrain, "range.start_km": 100, "absorption.rain_mm_h": 20}
    scenario = at(10, ISOTROPIC.updated(changes))
    tilted = scenario.updated({"antenna": {"pattern": "gaussian", "elevation_deg": 1}})
    plain, weaker = (total.from_pe(each, pe.solve(scenario)) for each in (scenario, tilted))
    p452 = itu.solve(scenario)
    bounded_db = 2.5 * np.logaddexp(p452["ducting_loss"] / 2.5, p452["line_of_sight_loss"] / 2.5)  # Eq. (61)
    assert plain["ducting_loss"].values == pytest.approx(bounded_db.values, abs=0.01)
    beam_db = np.array([weaker[part] - plain[part] for part in ("ducting_loss", "troposcatter_loss")])
    assert beam_db[0] == pytest.approx(beam_db[1])
    assert beam_db.min() > 2


def test_the_loss_falls_without_a_step_as_the_share_of_the_time_does(field):
    tropics = LINK.updated({"radio_climate.latitude_deg": 0})  # where P.452 has ducts even at 50 %
    percents = [50, 49.9, *np.geomspace(49, 15, 30), 1, 0.001]
    loss_db = np.array([total.from_pe(at(each, tropics), field)["path_loss"].values for each in percents])
    falls_db = -np.diff(loss_db, axis=0)
    assert loss_db[0] == pytest.approx(total.from_pe(LINK, field)["path_loss"].values)
    assert falls_db.min() > -1e-9
    assert falls_db[0].max() < 0.2
    assert falls_db[:-2].max() < 4


def test_in_sight_it_is_the_pe_and_ducting_sets_in_without_a_step():
    scenario = at(1).updated({"range": {"start_km": 35, "stop_km": 55, "step_m": 10}})
    result = total.solve(scenario)
    in_sight = result.sel(range=slice(0, scenario.horizon_m))
    assert in_sight["path_loss"].values == pytest.approx(in_sight["pe_loss"].values)
    assert (result["pe_loss"] - result["path_loss"])[-1] > 30
    assert np.abs(result["path_loss"].diff("range")).max() < 0.2


def test_the_scenarios_own_duct_is_not_counted_twice():
    changes = {"link": {"frequency_ghz": 10, "tx_height_m": 8, "rx_height_m": 6}, "range.start_km": 60}
    result = total.solve(
        at(1).updated(changes | {"atmosphere": {"kind": "evaporation", "duct_height_m": 14}})
    )
    assert (result["pe_loss"] < result["ducting_loss"]).all()
    assert (result["ducting_loss"] < result["pe_loss"] + 15).any()  # where a sum of powers would show
    assert result["path_loss"].values == pytest.approx(result["pe_loss"].values, abs=0.01)


@pytest.mark.parametrize(("range_km", "warned"), [(30, True), (150, False)])
def test_an_answer_that_leaves_the_ducts_out_has_a_warning(range_km, warned):
    said = ductlab.summary(ductlab.solve(at(1).updated({"range.stop_km": range_km}), "total"))
    assert ("warning: PE + scatter: Passing ducts are not counted" in said) == warned


@pytest.mark.parametrize("methods", ["rays,pe", "modes", "total"])
def test_the_verdict_counts_the_ducts_whether_or_not_total_was_asked_for(field, methods):
    said = ductlab.summary(ductlab.compare(at(1).updated({"range.step_m": 5000}), methods))
    loss_db = total.from_pe(at(1), field)["path_loss"][-1]
    assert said.startswith(f"At 150 km the path loss is {loss_db:.1f} dB or less for 1 % of the time")


def test_a_total_that_was_stored_without_ducting_is_not_said_to_have_it(field):
    stored = total.from_pe(at(1), field, with_ducting=False).drop_vars("ducting_loss")
    assert "scatter-only-varies" in codes(stored)
    assert ductlab.summary(stored).startswith(
        f"At 150 km the path loss is {stored['troposcatter_loss'][-1]:.1f} dB by"
    )


def test_a_cut_and_a_sweep_have_the_ducts_of_a_single_solve():
    link = at(1).updated({"terrain": ISLAND, "link.frequency_ghz": 0.5}).at_range(100)
    expected_db = [total.solve(link.updated({"link.rx_height_m": m}))["path_loss"].item() for m in (5, 80)]
    cut = ductlab.cut(link, heights_m=[5, 80], methods=["pe"], with_scatter=True)
    sweep = ductlab.sweep(link, {"link.rx_height_m": [5, 80]}, methods=["total"])
    for study in (cut, sweep):
        assert study["path_loss"].sel(solver="total").values.ravel() == pytest.approx(expected_db, abs=0.1)
