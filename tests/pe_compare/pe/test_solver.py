import numpy as np
import pytest

from ductlab.validation import closed_forms
from pe_compare import pe, references
from seapath import InputError, Scenario, progress
from seapath.errors import TooLargeError
from seapath.results import notes_of, settings_of
from tests.notes import codes


def factor_db(scenario, **options):
    return pe.solve(scenario, **options)["propagation_factor"].values


def apart_db(scenario, expected_db, found_db):
    return references.largest_difference_db(scenario.range.ranges_m, expected_db, found_db)


@pytest.mark.parametrize("name", references.names())
def test_it_matches_the_reference_with_no_grid_given(name):
    scenario = references.scenario(name)
    assert apart_db(scenario, references.table(name)["propagation_factor_db"], factor_db(scenario)) < 0.05


@pytest.mark.parametrize("seed", range(30))
def test_refining_the_grid_changes_nothing(seed):
    random = np.random.default_rng(seed)

    def spread(low, high):
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    scenario = Scenario().updated(
        {
            "link.frequency_ghz": spread(0.3, 20),
            "link.tx_height_m": spread(2, 100),
            "link.rx_height_m": spread(2, 100),
            "range.start_km": spread(2, 10),
            "range.stop_km": spread(20, 120),
            "range.step_m": 100,
            "antenna.pattern": "isotropic" if seed % 4 == 0 else "gaussian",
            "antenna.beamwidth_deg": spread(1, 10),
            "antenna.elevation_deg": random.uniform(-0.5, 0.5),
            "atmosphere.duct_height_m": max(0, random.uniform(-5, 40)),
        }
    )
    assert 0 < apart_db(scenario, factor_db(scenario, refinement=2), factor_db(scenario)) < 0.05


def test_steep_waves_leave_no_ripple_on_the_weak_field_of_low_antennas():
    scenario = Scenario.from_dict(
        {
            "link": {"frequency_ghz": 0.168, "tx_height_m": 4, "rx_height_m": 2.4},
            "range": {"start_km": 4, "stop_km": 24, "step_m": 100},
            "antenna": {"pattern": "isotropic"},
            "atmosphere": {"kind": "standard"},
        }
    )
    assert apart_db(scenario, factor_db(scenario, refinement=3), factor_db(scenario)) < 0.05


@pytest.mark.parametrize("polarization", ["horizontal", "vertical"])
@pytest.mark.parametrize(("wind_m_s", "limit_db"), [(0, 0.05), (12, 0.25)])
def test_over_flat_water_it_gives_two_rays(polarization, wind_m_s, limit_db):
    """Two rays are themselves approximate where roughness changes the reflection across a Fresnel zone."""
    scenario = closed_forms.flat_earth().updated(
        {
            "link.polarization": polarization,
            "sea.kind": "water",
            "sea.wind_speed_m_s": wind_m_s,
            "range.start_km": 1,
            "range.stop_km": 6,
        }
    )
    assert apart_db(scenario, closed_forms.two_rays_db(scenario), factor_db(scenario)) < limit_db


def test_a_breath_of_wind_is_the_smooth_sea():
    scenario = references.scenario("vertical-sea-3ghz")
    breath = scenario.updated({"sea.wind_speed_m_s": 0.01})
    assert apart_db(scenario, factor_db(scenario), factor_db(breath)) < 0.01


def test_the_antennas_can_change_places():
    link = {"antenna.pattern": "isotropic", "link.tx_height_m": 6, "link.rx_height_m": 45}
    scenario = Scenario().updated(link)
    swapped = scenario.updated({"link.tx_height_m": 45, "link.rx_height_m": 6})
    assert apart_db(scenario, factor_db(scenario), factor_db(swapped)) < 0.05


def test_many_receivers_and_the_picture_agree_with_single_runs():
    scenario = Scenario().updated({"range.step_m": 120, "range.start_km": 12})
    together = pe.solve(scenario, rx_heights_m=[8, 60], field=True)
    for height_m in (8, 60):
        alone = factor_db(scenario.updated({"link.rx_height_m": height_m}))
        assert apart_db(scenario, alone, together["propagation_factor"].sel(rx_height=height_m).values) < 0.05
        pictured = together["field_factor"].interp(height=height_m, field_range=together["range"]).values
        assert apart_db(scenario, alone, pictured) < 0.5


@pytest.mark.parametrize("noise_m_units", [0, 0.1])
def test_the_grid_of_a_cut_holds_at_every_height(noise_m_units):
    levels_m = np.linspace(0, 400, 81)
    m_units = 340 + 0.118 * levels_m + np.random.default_rng(0).normal(0, noise_m_units, levels_m.size)
    air = {"kind": "table", "height_m": levels_m.tolist(), "m_units": m_units.tolist()}
    scenario = Scenario().updated({"atmosphere": air, "link.frequency_ghz": 3}).at_range(50)
    heights_m = np.arange(1.0, 301)
    own, finer = (factor_db(scenario, rx_heights_m=heights_m, refinement=each)[:, 0] for each in (1, 2))
    # Heights stand in for ranges, so that a null is judged against 20 m to either side.
    assert references.largest_difference_db(100 * heights_m, finer, own) < 0.1


def test_the_papers_grid_is_used_as_given():
    scenario = references.scenario("paper-4.5ghz-10m")
    result = pe.solve(scenario.updated({"pe.range_step_m": 10, "pe.height_step_m": 0.1}))
    settings = settings_of(result)
    assert (settings["range_step_m"], settings["height_step_m"], notes_of(result)) == (10, 0.1, [])
    assert apart_db(scenario, factor_db(scenario), result["propagation_factor"].values) < 0.05


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"pe.range_step_m": 2000}, "coarse-range-step"),
        ({"pe.height_step_m": 4}, "coarse-height-step"),
        ({"pe.max_height_m": 60, "atmosphere.kind": "surface_duct"}, "low-domain"),
    ],
)
def test_a_poor_grid_gets_a_warning(changes, warning):
    assert warning in codes(pe.solve(Scenario().updated(changes)))


@pytest.mark.parametrize("height_step_m", np.geomspace(0.05, 20, 12))
@pytest.mark.parametrize("conductivity", [0, 0.01, 5])
def test_the_impedance_surface_is_stable_on_any_grid(height_step_m, conductivity):
    scenario = Scenario.from_dict(
        {
            "link": {"frequency_ghz": 0.3, "polarization": "vertical"},
            "range": {"step_m": 500},
            "sea": {"kind": "water", "relative_permittivity": 80, "conductivity_s_per_m": conductivity},
            "pe": {"height_step_m": height_step_m},
        }
    )
    found = factor_db(scenario)
    assert found.max() < 6.5
    assert found[-1] < -10


def test_where_it_has_no_answer_it_gives_nan_and_the_reason():
    deep = pe.solve(references.scenario("standard-3ghz-deep-shadow").updated({"range.stop_km": 300}))
    assert np.isnan(deep["path_loss"][-1])
    assert codes(deep) == ["below-floor"]
    changes = {"range.start_km": 0.01, "range.stop_km": 0.5, "link.frequency_ghz": 0.5}
    near = pe.solve(Scenario().updated(changes | {"antenna.pattern": "isotropic"}))
    assert np.isnan(near["path_loss"].values[[0, -1]]).tolist() == [True, False]
    assert "too-steep" in codes(near)


def test_too_much_work_and_bad_options_are_refused():
    with pytest.raises(TooLargeError, match=r"Raise pe\.range_step_m"):
        pe.solve(Scenario().updated({"pe.range_step_m": 0.1, "pe.height_step_m": 0.001}))
    with pytest.raises(InputError, match="below an antenna at 40 m"):
        pe.solve(Scenario().updated({"pe.max_height_m": 20}))
    with pytest.raises(InputError, match="rx_heights_m"):
        pe.solve(Scenario(), rx_heights_m=[10, -1])


def test_a_link_that_no_grid_could_make_affordable_is_refused_without_a_march():
    link = {"frequency_ghz": 40, "tx_height_m": 10_000, "rx_height_m": 10_000}
    duct = {"kind": "elevated_duct", "base_height_m": 5000, "thickness_m": 1000, "deficit_m_units": 150}
    span = {"start_km": 0.01, "stop_km": 2, "step_m": 0.01}
    scenario = Scenario.from_dict(
        {"link": link, "atmosphere": duct, "range": span, "antenna": {"beamwidth_deg": 0.1}}
    )
    with (
        progress.listening(lambda fraction: fraction and pytest.fail("it marched")),
        pytest.raises(TooLargeError),
    ):
        pe.solve(scenario)


def test_it_can_be_cancelled():
    def cancel_halfway(fraction):
        if 0.5 < fraction < 1:
            raise progress.Cancelled

    with progress.listening(cancel_halfway), pytest.raises(progress.Cancelled):
        pe.solve(Scenario())
