import numpy as np
import pytest

import ductlab
from ductlab.validation.closed_forms import flat_earth
from seapath import InputError, Scenario, query
from seapath.antenna import Antenna
from seapath.antenna.beamlets import TOLERANCE

#: Straight in dB near the horizon, at 5 dB a degree, so that it has a closed form there.
RAMP = {"angle_deg": [-90, -4, -2, 0, 2, 4, 90], "gain_db": [-20, -20, -10, 0, 10, 20, 20]}


def ramp(angle_deg):
    return 10 ** ((5 * angle_deg - 20) / 20)


def sinc(angle_deg):
    return np.sinc(0.8859 * angle_deg / 1.5)


def cosecant(angle_deg):
    u = 2 * np.sin(np.radians(angle_deg)) / np.radians(1.5)
    return np.where(u < 1.2011, 2 ** (-(u**2) / 2), 0.7285 / u)


BEAMS = {
    "table": (RAMP | {"elevation_deg": 0.5}, ramp),
    "sinc": ({"pattern": "sinc", "beamwidth_deg": 1.5, "elevation_deg": 1.4}, sinc),
    "cosecant": ({"pattern": "cosecant_squared", "beamwidth_deg": 1.5, "elevation_deg": -1.5}, cosecant),
}


def gain_db(antenna, angle_deg):
    return 20 * np.log10(np.abs(antenna.amplitude(np.sin(np.radians(angle_deg)))))


def field(scenario, method):
    return 10 ** (ductlab.solve(scenario, method).propagation_factor.values / 20)


@pytest.mark.parametrize("pattern", ["gaussian", "sinc", "cosecant_squared"])
def test_the_beamwidth_is_at_half_power_about_the_tilt(pattern):
    antenna = Antenna(pattern=pattern, beamwidth_deg=3, elevation_deg=2)
    assert gain_db(antenna, [0.5, 2, 3.5]) == pytest.approx([-3.01, 0, -3.01], abs=0.09)


def test_the_first_sidelobe_of_an_even_aperture():
    assert Antenna(pattern="sinc").amplitude(np.linspace(0, 0.2, 2000)).min() == pytest.approx(
        -0.2172, abs=1e-4
    )


def test_a_cosecant_squared_beam_lights_one_altitude_evenly():
    angle_deg = np.linspace(4, 40, 19)
    at_altitude_db = gain_db(Antenna(pattern="cosecant_squared"), angle_deg) + 20 * np.log10(
        np.sin(np.radians(angle_deg))
    )
    assert np.ptp(at_altitude_db) < 0.05


def test_a_table_is_followed_through_its_points():
    angles = np.arange(-60.0, 61)
    gains = np.random.default_rng(1).uniform(-25, 0, angles.size)
    antenna = Antenna(angle_deg=angles.tolist(), gain_db=(gains + 17).tolist())
    assert gain_db(antenna, angles[1:-1]) == pytest.approx((gains - gains.max())[1:-1], abs=0.1)
    assert not antenna.notes()


@pytest.mark.parametrize("method", ["rays", "pe", "modes", "total"])
@pytest.mark.parametrize("beam", BEAMS)
def test_every_method_gives_the_two_rays_of_a_flat_sea(beam, method):
    keys, shape = BEAMS[beam]
    scenario = Scenario.from_dict(flat_earth().to_dict() | {"antenna": keys})
    scenario = scenario.updated({"range.start_km": 4, "range.stop_km": 10})
    ranges, expected = scenario.range.ranges_m, 0
    wavenumber = scenario.link.wavenumber * (1 + 1e-6 * scenario.atmosphere.profile().surface_m_units)
    for sign, drop_m in ((1, 10), (-1, 50)):
        off_axis_deg = -np.degrees(np.arctan(drop_m / ranges)) - keys["elevation_deg"]
        expected = expected + sign * shape(off_axis_deg) * np.exp(1j * wavenumber * np.hypot(ranges, drop_m))
    assert field(scenario, method) == pytest.approx(np.abs(expected), abs=0.025 * np.abs(expected).max())


@pytest.mark.parametrize("beam", BEAMS)
def test_the_methods_agree_in_a_duct(beam):
    scenario = Scenario.from_dict(
        {"antenna": BEAMS[beam][0], "range": {"start_km": 6, "stop_km": 15, "step_m": 500}}
    )
    pe = field(scenario, "pe")
    assert field(scenario, "rays") == pytest.approx(pe, abs=0.04 * pe.max())


def test_shooting_applies_a_sidelobe_as_the_rays_do():
    scenario = Scenario.from_dict(
        {"antenna": BEAMS["sinc"][0], "range": {"start_km": 5, "stop_km": 5.1, "step_m": 100}}
    )
    assert field(scenario, "shooting") == pytest.approx(field(scenario, "rays"), abs=0.005)


@pytest.mark.parametrize(
    "changes",
    [
        {"range.stop_km": 90, "atmosphere.duct_height_m": 4},
        {"link.frequency_ghz": 0.15, "link.polarization": "vertical", "sea.kind": "water"},
    ],
)
def test_a_rounded_table_of_a_gaussian_is_that_gaussian_even_in_shadow(changes):
    angles = np.arange(-30, 30.1, 0.5)
    gaussian = Scenario().updated({"antenna.beamwidth_deg": 6, "range.step_m": 1000, **changes})
    gains = gain_db(gaussian.antenna, angles).round(1)
    table = gaussian.updated({"antenna.angle_deg": angles.tolist(), "antenna.gain_db": gains.tolist()})
    assert table.antenna.pattern == "table"
    for method in ("pe", "modes"):
        assert field(table, method) == pytest.approx(field(gaussian, method), rel=0.02)


def test_a_tables_rounding_does_not_change_the_surface_wave():
    link = {"frequency_ghz": 0.1, "polarization": "vertical", "tx_height_m": 2}
    tables = {"link": link, "sea": {"kind": "water"}, "range": {"start_km": 2, "stop_km": 3, "step_m": 500}}
    angles = np.arange(-90, 91)
    rough = {"angle_deg": angles.tolist(), "gain_db": np.where(angles % 2, -0.25, 0).tolist()}
    table, isotropic = (
        Scenario.from_dict(tables | {"antenna": keys}) for keys in (rough, {"pattern": "isotropic"})
    )
    assert field(table, "modes") == pytest.approx(field(table, "pe"), rel=0.003)
    ripple = 1 - 10 ** (-0.25 / 20)
    assert field(table, "pe") == pytest.approx(field(isotropic, "pe"), rel=ripple + TOLERANCE)


def test_scatter_follows_the_gain_at_the_horizon():
    far = Scenario().updated({"range.start_km": 250, "range.stop_km": 250, "atmosphere.duct_height_m": 0})
    isotropic, table = (
        Scenario.from_dict(far.to_dict() | {"antenna": keys}) for keys in ({"pattern": "isotropic"}, RAMP)
    )
    dip_deg = np.degrees(np.sqrt(2 * 40 / 8.5e6))
    assert field(table, "total") / field(isotropic, "total") == pytest.approx(ramp(-dip_deg), rel=0.01)


def test_a_table_survives_a_file_a_result_and_a_link(tmp_path):
    scenario = Scenario.from_dict({"antenna": BEAMS["table"][0], "range": {"step_m": 5000}})
    ductlab.save_result(ductlab.solve(scenario, "rays"), tmp_path / "result.nc")
    assert Scenario.from_file(tmp_path / "result.nc") == scenario
    assert Scenario.from_toml(scenario.to_toml()) == query.unpack(query.pack(scenario)) == scenario
    assert query.from_pairs(query.to_pairs(scenario)) == (scenario, [])
    assert scenario.updated({"antenna.pattern": "table"}) == scenario
    assert scenario.updated({"antenna.pattern": "sinc"}).antenna == Antenna(pattern="sinc", elevation_deg=0.5)


def test_a_table_that_leaves_the_pattern_open_says_so():
    short = Scenario.from_dict({"antenna": {"angle_deg": [-1, 0, 30], "gain_db": [-3, 0, -10]}})
    assert [note.code for note in short.notes()] == ["pattern-ends"]
    assert (
        Antenna(angle_deg=[-90, 0, 0.001, 90], gain_db=[-40, -40, 0, 0]).notes()[0].code == "pattern-smoothed"
    )


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"pattern": "table"}, "needs an antenna file"),
        ({"pattern": "gaussian", **RAMP}, 'need pattern = "table"'),
        ({"angle_deg": [-1, 1], "gain_db": [0]}, "2 values"),
        ({"angle_deg": [1, -1], "gain_db": [0, 0]}, "must increase"),
        ({"angle_deg": [0, 90], "gain_db": [0, 0]}, "below the horizon"),
        ({"angle_deg": [-1, 1], "gain_db": [0, -9999]}, "gain_db must lie"),
    ],
)
def test_a_bad_table_is_refused(keys, cause):
    with pytest.raises(InputError, match=cause):
        Scenario.from_dict({"antenna": keys})
