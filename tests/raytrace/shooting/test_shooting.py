import numpy as np
import pytest

import raytrace
from ductlab.validation import closed_forms
from pe_compare import references
from raytrace import shooting
from raytrace.shooting.cost import estimate_seconds
from seapath import Scenario, progress
from seapath.errors import TooLargeError
from seapath.results import notes_of
from tests.notes import codes

SPARSE = {"range.start_km": 10, "range.step_m": 1000, "shooting.solution_step_m": 5000}


def test_it_finds_the_reference_rays():
    result = shooting.solve(
        references.scenario("paper-4.5ghz-10m").updated({"shooting.solution_step_m": 5000})
    )
    for row in references.table("paper-4.5ghz-10m", "rays"):
        ray = result.sel(range=row["range_m"]).isel(ray=int(row["bounces"]))
        # The tolerances are what a miss of 1 cm allows at 5 km.
        assert float(ray["launch_angle"]) == pytest.approx(row["launch_angle_deg"], abs=1.2e-4)
        assert float(ray["optical_excess"]) == pytest.approx(row["optical_excess_m"], abs=1.6e-4)
        assert float(ray["spreading"]) == pytest.approx(row["spreading_db"], abs=0.02)
    assert not result["lost"].any()
    assert notes_of(result) == []


def test_it_agrees_with_the_converged_tracer():
    scenario = Scenario().updated({"range.stop_km": 30, "atmosphere.duct_height_m": 2})
    ours, converged = shooting.solve(scenario), raytrace.solve(scenario)
    assert np.median(np.abs(ours["path_loss"].values - converged["path_loss"].values)) < 0.1
    assert list(ours["label"].values) == list(converged["label"].values)
    tolerances = {
        "arrival_angle": 1e-3,
        "grazing_angle": 1e-3,
        "bounces": 0,
        "delay": 1e-3,
        "optical_path": 3e-4,
    }
    for name, tolerance in tolerances.items():
        np.testing.assert_allclose(ours[name], converged[name], rtol=0, atol=tolerance, err_msg=name)
    assert np.abs(np.angle(np.exp(1j * (ours["phase"].values - converged["phase"].values)))).max() < 0.03


def test_it_applies_the_antenna_and_the_sea():
    scenario = closed_forms.flat_earth().updated(
        {"link.polarization": "vertical", "sea.kind": "water", "sea.wind_speed_m_s": 10}
        | {"antenna.elevation_deg": 0.5, "range.step_m": 1000, "shooting.solution_step_m": 1000}
        | {"shooting.fan_step_deg": 0.01, "shooting.tolerance_m": 1e-4}
    )
    factor = shooting.solve(scenario)["propagation_factor"]
    np.testing.assert_allclose(factor, closed_forms.two_rays_db(scenario), atol=0.01)


def test_lost_rays_are_marked_and_interpolated():
    result = shooting.solve(Scenario().updated(SPARSE | {"shooting.max_attempts": 4}))
    searched = result.isel(range=slice(None, None, 5))
    gaps = searched["lost"] & searched["spreading"].notnull()
    assert gaps.any()
    for ray, column in np.argwhere(gaps.values):
        before, here, after = searched["spreading"].values[ray, column - 1 : column + 2]
        assert here == pytest.approx((before + after) / 2)
        assert result["lost"].values[ray, 5 * column - 4 : 5 * column + 5].all()
    assert result["lost"].values[result["spreading"].isnull().values].all()
    assert f"at {int(searched['lost'][0].sum())} of 11 ranges" in notes_of(result)[0]


def test_there_is_no_value_in_the_shadow():
    scenario = Scenario().updated(SPARSE | {"atmosphere.kind": "standard"})
    result = shooting.solve(scenario)
    np.testing.assert_array_equal(result["path_loss"].notnull(), result["range"] <= 50_000)
    assert codes(result)[0] == "ray-not-found"
    assert "2 of 11" in notes_of(result)[0]


def test_it_says_when_it_ignores_trapped_rays():
    scenario = Scenario().updated(SPARSE | {"link.tx_height_m": 6, "link.rx_height_m": 8})
    assert "trapped-rays" in codes(shooting.solve(scenario))


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"link.rx_height_m": 120}, "above-ceiling"),
        ({"terrain.kind": "edges", "terrain.range_km": [9], "terrain.height_m": [20]}, "not-applicable"),
    ],
)
def test_it_says_where_it_does_not_apply(changes, reason):
    scenario = Scenario().updated(changes)
    result = shooting.solve(scenario)
    assert result["path_loss"].isnull().all()
    assert codes(result) == [reason]
    assert estimate_seconds(scenario) == 0


def test_too_much_work_is_refused():
    with pytest.raises(TooLargeError, match="solution_step_m"):
        shooting.solve(Scenario().updated({"range.stop_km": 500, "shooting.solution_step_m": 10}))


def test_progress_rises_to_the_end():
    fractions = []
    with progress.listening(fractions.append):
        shooting.solve(Scenario().updated(SPARSE | {"shooting.solution_step_m": 1000}))
    assert fractions == sorted(fractions)
    assert fractions[0] == 0 and fractions[-1] > 0.9
