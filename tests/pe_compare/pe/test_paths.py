"""Paths that change with range."""

import numpy as np
import pytest
from scipy.special import ai_zeros, airy

from ductlab.validation import closed_forms
from pe_compare import pe, references
from pe_compare.pe.grid.plan import choose_grid
from pe_compare.pe.march import receivers
from pe_compare.pe.request import FieldRequest
from seapath import Scenario
from seapath.bundled import EXAMPLES
from seapath.results import amplitude_db, settings_of
from tests.notes import codes

FLAT = {"kind": "table", "height_m": [0, 5000], "m_units": [330, 330]}


def apart_db(scenario, expected_db, **options):
    found = pe.solve(scenario, **options)["propagation_factor"].values
    return references.largest_difference_db(scenario.range.ranges_m, expected_db, found)


def ray(scenario, run_m, climb_m):
    """A wave through uniform air, relative to free space at each range."""
    path_m = np.hypot(run_m, climb_m)
    phase = scenario.link.wavenumber * (1 + 330e-6) * path_m
    return (
        scenario.antenna.amplitude(climb_m / path_m) * np.exp(1j * phase) * scenario.range.ranges_m / path_m
    )


@pytest.mark.parametrize("air", [{"kind": "evaporation", "duct_height_m": 14}, {"kind": "surface_duct"}])
def test_identical_stations_are_one_atmosphere(air):
    plain = Scenario.from_dict({"atmosphere": air})
    stations = {"kind": "stations", "stations": [air | {"range_km": km} for km in (0, 25, 60)]}
    expected = pe.solve(plain)["propagation_factor"].values
    assert apart_db(Scenario.from_dict({"atmosphere": stations}), expected) < 0.01


def test_the_march_through_stations_that_hardly_differ_is_continuous():
    ducts = [{"range_km": km, "duct_height_m": 10 + km * 1e-6} for km in (0, 60)]
    scenario = Scenario.from_dict({"atmosphere": {"kind": "stations", "stations": ducts}})
    assert scenario.varies_with_range
    assert apart_db(scenario, pe.solve(Scenario())["propagation_factor"].values) < 0.01


@pytest.mark.parametrize("frequency_ghz", [0.5, 3, 10])
def test_a_knife_edge_follows_the_fresnel_integral(frequency_ghz):
    scenario = closed_forms.knife_edge().updated({"link.frequency_ghz": frequency_ghz})
    assert apart_db(scenario, closed_forms.fresnel_edge_db(scenario)) < 0.3


@pytest.mark.parametrize(("polarization", "mirror"), [("horizontal", -1), ("vertical", 1)])
def test_before_a_tall_wall_the_two_way_field_is_that_of_the_images(polarization, mirror):
    wall_m, tx_m, rx_m = 3000, 30, 20
    scenario = Scenario.from_dict(
        {
            "link": {
                "frequency_ghz": 1,
                "tx_height_m": tx_m,
                "rx_height_m": rx_m,
                "polarization": polarization,
            },
            "range": {"start_km": 1.5, "stop_km": 2.95, "step_m": 1},
            "atmosphere": FLAT,
            "terrain": {"kind": "edges", "range_km": [wall_m / 1000], "height_m": [400]},
            "pe": {"two_way": True},
        }
    )
    ranges_m = scenario.range.ranges_m
    out, back = (
        ray(scenario, run_m, rx_m - tx_m) + mirror * ray(scenario, run_m, -rx_m - tx_m)
        for run_m in (ranges_m, 2 * wall_m - ranges_m)
    )
    expected = amplitude_db(out + mirror * back)
    assert apart_db(scenario, expected) < 0.5
    assert apart_db(scenario.updated({"pe.two_way": False}), expected) > 3


def test_echoes_between_two_edges_are_followed_to_the_tolerance():
    scenario = Scenario.from_dict(
        {
            "link": {"frequency_ghz": 0.3},
            "range": {"start_km": 1, "stop_km": 6, "step_m": 20},
            "terrain": {"kind": "edges", "range_km": [3.01, 5.01], "height_m": [25, 80]},
            "pe": {"two_way": True},
        }
    )
    loose, tight = (pe.solve(scenario.updated({"pe.two_way_tolerance": each})) for each in (1e-2, 1e-5))
    assert 3 <= settings_of(loose)["two_way_passages"] < settings_of(tight)["two_way_passages"]
    assert "two-way-unconverged" not in codes(tight)
    assert np.nanmedian(np.abs(loose["path_loss"] - tight["path_loss"])) < 0.05


@pytest.mark.parametrize("slope", [0.02, -0.02])
def test_an_even_slope_reflects_as_a_tilted_mirror(slope):
    """To a tenth of a radian in the lobes' phase: the grid is sheared, not turned, under waves of 5°."""
    foot_m, tx_m, rx_m = 100, 125, 200
    scenario = Scenario.from_dict(
        {
            "link": {"frequency_ghz": 1, "tx_height_m": tx_m, "rx_height_m": rx_m},
            "range": {"start_km": 2, "stop_km": 4, "step_m": 10},
            "antenna": {"pattern": "isotropic"},
            "atmosphere": FLAT,
            "terrain": {"kind": "profile", "range_km": [0, 4.5], "height_m": [foot_m, foot_m + 4500 * slope]},
        }
    )
    ranges_m, depth_m = scenario.range.ranges_m, 2 * (tx_m - foot_m) / (1 + slope**2)
    image = ray(scenario, ranges_m - slope * depth_m, rx_m - tx_m + depth_m)
    found = 10 ** (pe.solve(scenario)["propagation_factor"].values / 20)
    np.testing.assert_allclose(found, np.abs(ray(scenario, ranges_m, rx_m - tx_m) - image), atol=0.1)


def creeping_waves_db(scenario, radius_m):
    """Fock's modes round a conducting cylinder: f″ + (y − t) f = 0, with f an outgoing Airy function."""
    link, turn = scenario.link, np.exp(2j * np.pi / 3)
    height_m = (radius_m / (2 * link.wavenumber**2)) ** (1 / 3)
    x = scenario.range.ranges_m / (2 * link.wavenumber * height_m**2)
    t = ai_zeros(30)[link.polarization == "vertical"] / turn
    at_ground, slope = airy(t * turn)[:2]
    at_tx, at_rx = (airy((t - z / height_m) * turn)[0] for z in (link.tx_height_m, link.rx_height_m))
    modes = at_tx * at_rx / (t * at_ground**2 - (turn * slope) ** 2)
    return amplitude_db(np.sqrt(4 * np.pi * x) * (np.exp(1j * np.outer(x, t)) @ modes))


@pytest.mark.parametrize("polarization", ["horizontal", "vertical"])
@pytest.mark.parametrize(("frequency_ghz", "radius_km", "mast_m"), [(0.3, 20, 10), (3, 100, 8), (1, 300, 5)])
def test_behind_a_rounded_hill_the_field_is_that_of_the_creeping_waves(
    frequency_ghz, radius_km, mast_m, polarization
):
    range_km = np.linspace(0, 6, 301)
    height_m = 1 + 1000 * range_km * (6 - range_km) / (2 * radius_km)
    link = {"tx_height_m": mast_m, "rx_height_m": 1.5 * mast_m, "heights_above": "ground"}
    scenario = Scenario.from_dict(
        {
            "link": link | {"frequency_ghz": frequency_ghz, "polarization": polarization},
            "range": {"start_km": 3, "stop_km": 5.9, "step_m": 50},
            "antenna": {"pattern": "isotropic"},
            "atmosphere": FLAT,
            "terrain": {"kind": "profile", "range_km": range_km.tolist(), "height_m": height_m.tolist()},
        }
    )
    expected = creeping_waves_db(scenario, 1000 * radius_km)
    assert expected[0] > -80
    assert apart_db(scenario, expected) < 0.5


def test_ground_far_beneath_the_path_still_reflects():
    """A grid for the last range alone must not thin away the mirror that the wave meets near 1 km."""
    range_km = np.linspace(0, 10, 201)
    height_m = 50 + 2 * np.sin(range_km * np.pi / 2) ** 2
    scenario = Scenario.from_dict(
        {
            "link": {"frequency_ghz": 1, "tx_height_m": 110, "rx_height_m": 604},
            "range": {"start_km": 10, "stop_km": 10},
            "antenna": {"pattern": "isotropic"},
            "terrain": {"kind": "profile", "range_km": range_km.tolist(), "height_m": height_m.tolist()},
        }
    )
    whole_curve = pe.solve(scenario.updated({"range.start_km": 0.5, "range.step_m": 500}))
    assert apart_db(scenario, whole_curve["propagation_factor"].values[-1:]) < 0.1


def test_the_island_is_converged_and_blank_where_the_receiver_is_underground():
    island = Scenario.from_file(EXAMPLES / "island.toml")
    result = pe.solve(island)
    assert np.isnan(result["path_loss"].sel(range=13_900))
    assert "inside-terrain" in codes(result)
    beyond = island.updated({"range.start_km": 16})
    assert 0 < apart_db(beyond, pe.solve(beyond)["propagation_factor"].values, refinement=1.5) < 0.1


@pytest.mark.parametrize("table_size", [1, 2**12])
def test_outputs_read_a_few_at_a_time_give_the_same_curve(table_size, monkeypatch):
    scenario = Scenario.from_dict(
        {
            "link": {"frequency_ghz": 0.3, "polarization": "vertical"},
            "range": {"start_km": 1, "stop_km": 4, "step_m": 5},
            "sea": {"kind": "water"},
            "terrain": {"kind": "profile", "range_km": [0, 2, 3, 3, 4], "height_m": [0, 0, 10, 30, 5]},
            "pe": {"two_way": True},
        }
    )
    at_once = pe.solve(scenario)["path_loss"]
    monkeypatch.setattr(receivers, "LARGEST_TABLE", table_size)
    assert np.isfinite(at_once).all()
    np.testing.assert_allclose(pe.solve(scenario)["path_loss"], at_once, atol=1e-4)


@pytest.mark.parametrize("polarization", ["horizontal", "vertical"])
@pytest.mark.parametrize(
    "atmosphere", [{}, {"kind": "elevated_duct", "base_height_m": 700}], ids=["sea", "aloft"]
)
def test_a_domain_that_is_lowered_over_a_plateau_loses_no_wave(polarization, atmosphere):
    """The plateau ends in a cliff that is deeper than its own domain is high."""
    terrain = {"range_km": [0, 3, 3.6, 4, 6, 6], "height_m": [600, 620, 680, 610, 600, 0]}
    link = {"frequency_ghz": 3, "polarization": polarization, "heights_above": "ground", "tx_height_m": 90}
    scenario = Scenario().updated(
        {
            "link": link,
            "atmosphere": atmosphere,
            "antenna.pattern": "isotropic",
            "range": {"start_km": 40, "stop_km": 60, "step_m": 200},
            "terrain": {"kind": "profile", **terrain},
        }
    )
    grid = choose_grid(FieldRequest.of(scenario, None))
    assert min(segment.domain.top_m for segment in grid.segments) < 0.7 * grid.domain.top_m
    # A refined grid is never lowered.
    assert 0 < apart_db(scenario, pe.solve(scenario, refinement=1.2)["propagation_factor"].values) < 0.1


@pytest.mark.parametrize(
    ("range_km", "height_m"),
    [
        ([0, 0.2], [10, 0]),
        ([0, 0.2, 0.2], [2, 12, 0]),
        ([1, 1, 1.5, 2, 2.2], [0, 15, 25, 5, 0]),
        ([2.5, 4.1], [0, 40]),
        ([2.5, 2.5, 4.1], [0, 40, 3]),
    ],
    ids=["slope under tx", "rise and cliff", "island", "slope under rx", "cliff and fall"],
)
def test_ground_far_beneath_a_narrow_beam_leaves_the_phase_of_free_space(range_km, height_m):
    scenario = Scenario.from_dict(
        {
            "link": {"frequency_ghz": 3, "tx_height_m": 300, "rx_height_m": 310},
            "range": {"start_km": 3, "stop_km": 4, "step_m": 37},
            "atmosphere": FLAT,
            "terrain": {"kind": "profile", "range_km": range_km, "height_m": height_m},
        }
    )
    ranges_m = scenario.range.ranges_m
    direct = ray(scenario, ranges_m, 10) * np.exp(-1j * scenario.link.wavenumber * ranges_m)
    phase = pe.solve(scenario, phase=True)["phase"].values
    np.testing.assert_allclose(np.angle(np.exp(1j * phase) / direct), 0, atol=0.05)
