import numpy as np
import pytest

import ductlab
from ductlab.validation import closed_forms
from pe_compare import references
from seapath import InputError, Scenario
from tests.notes import codes

NO_DUCT = Scenario().updated({"atmosphere": {"kind": "standard"}})


@pytest.mark.parametrize("name", references.names())
def test_a_cut_passes_through_the_reference_curve(name):
    scenario, table = references.scenario(name), references.table(name)
    counted = table[references.away_from_nulls(table["range_m"], table["propagation_factor_db"])]
    for range_m, expected_db in counted[[counted.size // 3, -1]]:
        cut = ductlab.cut(scenario, range_m / 1000, methods=["pe"])
        found_db = cut["propagation_factor"].sel(rx_height=scenario.link.rx_height_m).item()
        assert found_db == pytest.approx(expected_db, abs=0.05)


def test_every_height_has_the_two_rays_of_a_flat_earth():
    scenario, heights_m = closed_forms.flat_earth().at_range(8), np.arange(2, 40, 1.5)
    expected_db = np.concatenate(
        [
            closed_forms.two_rays_db(scenario.updated({"link.rx_height_m": each}))
            for each in heights_m.tolist()
        ]
    )
    found_db = ductlab.cut(scenario, heights_m=heights_m[::-1])["propagation_factor"].values
    clear = expected_db > -4
    assert np.abs(found_db - expected_db)[:, clear].max() < 0.05


def test_a_method_that_solves_each_height_anew_gives_its_own_curves_values():
    cut = ductlab.cut(Scenario(), 60, [10, 20], ["p452"])
    alone = ductlab.solve(Scenario().at_range(60).updated({"link.rx_height_m": 20}), "p452")
    assert cut["path_loss"].sel(rx_height=20).item() == pytest.approx(alone["path_loss"].item())
    assert cut["path_loss"].sel(rx_height=10).item() > alone["path_loss"].item()


def test_scatter_is_added_or_warned_of_only_where_it_matters():
    near, far = (ductlab.cut(NO_DUCT, each, [20, 35], with_scatter=True) for each in (20, 130))
    assert list(near["solver"].values) == ["rays", "pe"]
    expected = ductlab.solve(NO_DUCT.at_range(130), "total")["path_loss"].item()
    assert far["path_loss"].sel(solver="total", rx_height=35).item() == pytest.approx(expected, abs=0.05)
    assert "scatter-left-out" not in codes(near) + codes(far)
    assert "scatter-left-out" in codes(ductlab.cut(NO_DUCT, 130, [20, 35]))


def test_heights_that_step_over_lobes_are_warned_of():
    assert "heights-too-coarse" in codes(ductlab.cut(Scenario(), 5, [10, 20, 30], ["rays"]))


def test_a_cut_beyond_the_terrain_says_that_it_ends():
    terrain = {"kind": "profile", "range_km": [0, 4, 10], "height_m": [0, 0, 5]}
    scenario = Scenario().updated({"terrain": terrain, "range.stop_km": 10})
    assert "terrain-short" not in codes(ductlab.cut(scenario, 10, 30, ["rays"]))
    assert "terrain-short" in codes(ductlab.cut(scenario, 20, [30], ["rays"]))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"range_km": -1}, "range_km must be"),
        ({"range_km": float("nan")}, "range_km must be"),
        ({"range_km": "far"}, "range_km must be"),
        ({"heights_m": []}, "height"),
        ({"heights_m": [10, -1]}, "height"),
        ({"heights_m": np.linspace(1, 100, 20_001)}, "heights"),
        ({"methods": ["fdtd"]}, "methods must be"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(InputError, match=message):
        ductlab.cut(Scenario(), **options)


def test_the_receivers_figure_is_solved_there_and_not_interpolated_across_lobes():
    cut = ductlab.cut(Scenario(), 30, [10, 20, 50])
    alone_db = ductlab.solve(Scenario().at_range(30))["path_loss"].item()
    assert alone_db == pytest.approx(154.7, abs=0.3)
    assert cut["receiver_loss"].sel(solver="pe").item() == pytest.approx(alone_db, abs=0.3)
    assert f"{cut['receiver_loss'].sel(solver='pe').item():.1f} dB" in ductlab.summary(cut)
    assert "second antenna" not in ductlab.summary(cut)
    with pytest.raises(ductlab.InputError, match="miss some lobes"):
        ductlab.diversity(cut)
