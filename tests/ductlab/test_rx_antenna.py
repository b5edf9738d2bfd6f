"""The receiving antenna: reciprocity, closed forms, and its way through files, links and studies."""

import numpy as np
import pytest

import ductlab
from benchmarks.reciprocity import PAIRS, link, losses_db
from ductlab.report import tables
from ductlab.validation.closed_forms import flat_earth, two_rays_db
from pe_compare import modes, pe
from pe_compare.methods import METHODS
from seapath import InputError, Scenario, query
from seapath.antenna import RxAntenna
from seapath.bundled import EXAMPLES
from tests.ductlab.test_link_studies import run
from tests.notes import codes
from tests.seapath.test_antenna import BEAMS, field

TILTED = {"beamwidth_deg": 0.8, "elevation_deg": 0.4}
#: What each method's numerics allow, in dB. Rays are exact unless they are marched.
TOLERANCE_DB = {"rays": 0.02, "shooting": 0.05, "pe": 0.05, "modes": 0.001, "total": 0.05}


@pytest.mark.parametrize(
    ("path", "pair", "methods"),
    [
        ("In sight", "table and sinc", "rays shooting pe"),
        ("Beyond the horizon", "wide and narrow", "rays pe modes"),
        ("Troposcatter", "Gaussians", "total"),
        ("Inside the duct", "isotropic and cosecant", "rays pe"),
        ("Vertical polarisation", "Gaussians", "rays pe"),
        ("Apertures in the sea, 150 MHz", "Gaussians", "pe modes"),
        ("Rough sea", "table and sinc", "rays pe modes"),
        ("Duct that grows with range", "table and sinc", "rays pe"),
        ("Behind a hill", "table and sinc", "pe"),
        ("Masts on slopes", "wide and narrow", "rays pe"),
        ("Masts on slopes, vertical", "Gaussians", "pe"),
        ("Two knife edges, two-way", "Gaussians", "pe"),
    ],
)
def test_swapping_the_ends_with_their_antennas_keeps_the_loss(path, pair, methods):
    for method in methods.split():
        there_db, back_db = losses_db(link(path, pair), method)
        assert there_db == pytest.approx(back_db, abs=TOLERANCE_DB[method]), method


@pytest.mark.parametrize("beam", BEAMS)
def test_every_method_gives_the_two_rays_of_a_flat_sea_with_both_patterns(beam):
    keys, shape = BEAMS[beam]
    ranges = {"start_km": 4, "stop_km": 10, "step_m": 200}
    scenario = flat_earth().updated({"antenna": {"pattern": "gaussian", **TILTED}, "range": ranges})
    # Rays leave out diffraction between the two apertures, which is 2 % at 3 GHz and 0.5 % at 12.
    scenario = scenario.updated({"rx_antenna": keys, "link.frequency_ghz": 12})
    ranges_m, expected = scenario.range.ranges_m, 0
    wavenumber = scenario.link.wavenumber * (1 + 1e-6 * scenario.atmosphere.profile().surface_m_units)
    # The direct wave comes down to the receiver, and the reflected one comes up to it.
    for sign, drop_m in ((1, 10), (-1, 50)):
        dip_deg = np.degrees(np.arctan(drop_m / ranges_m))
        beams = 2 ** (-2 * ((-dip_deg - 0.4) / 0.8) ** 2) * shape(sign * dip_deg - keys["elevation_deg"])
        expected = expected + sign * beams * np.exp(1j * wavenumber * np.hypot(ranges_m, drop_m))
    within = pytest.approx(np.abs(expected), abs=0.01 * np.abs(expected).max())
    assert 10 ** (two_rays_db(scenario) / 20) == within
    assert field(scenario, "rays") == within
    for method in ("rays", "pe", "modes"):
        result = METHODS[method].module().solve(scenario, rx_heights_m=[19, 20, 70])
        assert 10 ** (result["propagation_factor"].values[1] / 20) == within, method


def test_two_beams_aimed_at_each_other_give_free_space():
    aim_deg = np.degrees(np.arctan(200 / 5000))
    beams = {"antenna.elevation_deg": aim_deg, "rx_antenna": {"beamwidth_deg": 1, "elevation_deg": -aim_deg}}
    aloft = flat_earth().updated({"link.tx_height_m": 200, "link.rx_height_m": 400} | beams)
    aloft = aloft.updated({"antenna.pattern": "gaussian"}).at_range(5)
    for method in ("rays", "pe"):
        assert field(aloft, method) == pytest.approx(1, abs=0.005)


def test_the_wave_solvers_agree_at_every_height_down_to_the_sea():
    scenario, heights_m = link("Vertical polarisation", "table and sinc"), np.arange(0.5, 60, 1.5)
    by_pe, by_modes = (
        10 ** (each.solve(scenario, rx_heights_m=heights_m)["propagation_factor"].values / 20)
        for each in (pe, modes)
    )
    assert by_pe == pytest.approx(by_modes, abs=0.003 * by_modes.max())


def test_the_leading_mode_is_received_by_the_aperture():
    result = modes.solve(link("Beyond the horizon", "wide and narrow").at_range(150))
    assert result["excitation"].values[0] == pytest.approx(result["propagation_factor"].item(), abs=0.05)


def test_a_mast_on_a_slope_keeps_its_beam_level():
    """Rays ignore the ground's reflection, and this beam looks away from it."""
    scenario = link("Masts on slopes", "Gaussians").updated(
        {"link.frequency_ghz": 9, "link.tx_height_m": 300, "link.rx_height_m": 60, "range.start_km": 17}
    )
    scenario = scenario.updated(
        {"range.step_m": 500, "antenna.elevation_deg": -0.5, "rx_antenna": TILTED | {"elevation_deg": 1}}
    )
    assert field(scenario, "pe") == pytest.approx(field(scenario, "rays"), rel=0.02)


def test_the_field_plot_shows_what_the_antenna_receives():
    scenario = Scenario().updated({"rx_antenna": TILTED, "link.frequency_ghz": 1, "range.step_m": 1000})
    result = pe.solve(scenario, field=True)
    plotted = result["field_factor"].interp(height=35, field_range=result["range"])
    assert 10 ** (plotted.values / 20) == pytest.approx(
        10 ** (result.propagation_factor.values / 20), abs=0.02
    )


def test_only_an_isotropic_receiver_takes_in_an_echo_from_behind():
    cliff = {"kind": "edges", "range_km": [3], "height_m": [80]}
    near = Scenario().updated({"link.frequency_ghz": 0.3, "terrain": cliff}).at_range(2.5)
    for receiver, has_echo in ((None, True), ({"beamwidth_deg": 20}, False)):
        one_way, two_way = (
            pe.solve(near.updated({"rx_antenna": receiver, "pe.two_way": each})) for each in (False, True)
        )
        assert (abs(one_way["path_loss"] - two_way["path_loss"]).item() > 0.05) == has_echo
        assert ("no-back-lobe" in codes(two_way)) != has_echo


def test_methods_that_cannot_follow_the_beam_say_so():
    far = link("Troposcatter", "Gaussians").updated({"antenna.pattern": "isotropic"})
    for tilt_deg, missed in ((0, False), (1.5, True)):
        turned = far.updated({"rx_antenna.elevation_deg": tilt_deg})
        assert ("pattern-ignored" in codes(ductlab.solve(turned, "p452"))) == missed
        assert ("beam-off-horizon" in codes(ductlab.solve(turned, "total"))) == missed


def test_it_is_isotropic_until_it_is_given_and_then_has_the_transmitters_defaults():
    plain = Scenario()
    assert plain.rx_antenna.pattern == "isotropic"
    assert "rx_antenna" not in plain.to_toml()
    assert Scenario.from_toml("[rx_antenna]") == plain
    beam = plain.updated({"rx_antenna.elevation_deg": 1})
    assert beam == Scenario.from_toml("[rx_antenna]\nelevation_deg = 1")
    assert beam.rx_antenna == RxAntenna(pattern="gaussian", beamwidth_deg=2, elevation_deg=1)
    assert beam.updated({"rx_antenna": None}) == plain
    assert beam.updated({"rx_antenna.pattern": None}).rx_antenna.pattern == "isotropic"
    with pytest.raises(InputError, match=r"rx_antenna\.beamwidth_deg must be"):
        plain.updated({"rx_antenna.beamwidth_deg": 0})


@pytest.mark.parametrize("keys", [TILTED, TILTED | {"pattern": "isotropic"}, PAIRS["table and sinc"][0]])
def test_it_survives_a_file_and_a_link_and_is_listed(keys):
    scenario = Scenario.from_dict({"rx_antenna": keys})
    assert Scenario.from_toml(scenario.to_toml()) == scenario
    assert query.from_pairs(query.to_pairs(scenario)) == (scenario, [])
    assert "Receiver tilt (°)" in [row[0] for row in tables.inputs([("", scenario)]).rows]


def test_a_pattern_file_is_named_in_a_scenario_or_on_the_command_line(tmp_path):
    points = {"angle_deg": [-30, -4, -1, 0, 1, 4, 30], "gain_db": [-30, -12, -2, 0, -1, -6, -30]}
    rows = (f"{angle},{gain}\n" for angle, gain in zip(*points.values(), strict=True))
    (tmp_path / "beam.csv").write_text("elevation_deg,gain_db\n" + "".join(rows))
    (tmp_path / "link.toml").write_text('[rx_antenna]\npath = "beam.csv"\nelevation_deg = -3')
    given = ["--rx-antenna", tmp_path / "beam.csv", "--set", "rx_antenna.elevation_deg=-3"]
    assert run("run", EXAMPLES / "paper.toml", *given, "-o", tmp_path / "out.nc") is None
    for name in ("link.toml", "out.nc"):
        scenario = Scenario.from_file(tmp_path / name)
        assert scenario.rx_antenna == RxAntenna(**points, elevation_deg=-3)
        assert scenario.antenna == Scenario().antenna


def test_a_sweep_of_its_tilt_turns_it_on():
    scenario = Scenario().at_range(10)
    swept = ductlab.sweep(scenario, {"rx_antenna.elevation_deg": [0, 1]}, methods=["rays"])
    tilted = ductlab.solve(scenario.updated({"rx_antenna.elevation_deg": 1}), "rays")
    assert swept["path_loss"].sel(elevation_deg=1).item() == pytest.approx(tilted["path_loss"].item())
    assert Scenario.from_toml(swept.attrs["scenario"]).rx_antenna.pattern == "gaussian"


@pytest.mark.parametrize("study", ["cut", "channel"])
def test_a_study_of_one_range_gives_the_links_own_loss(study):
    scenario = Scenario().updated({"rx_antenna": TILTED, "link.frequency_ghz": 1.5}).at_range(10)
    options, place = {
        "cut": ({"heights_m": [20, 35]}, {"rx_height": 35}),
        "channel": ({"bandwidth_mhz": 20, "points": 3}, {"frequency": 1.5}),
    }[study]
    result = getattr(ductlab, study)(scenario, **options).sel(place, method="nearest")
    for method in ("rays", "pe"):
        found_db = result["propagation_factor"].sel(solver=method).item()
        assert 10 ** (found_db / 20) == pytest.approx(field(scenario, method).item(), abs=0.005)
