import numpy as np
import pytest
from scipy.integrate import quad

from seapath import Scenario
from seapath.link import Link
from seapath.sea import seawater
from seapath.sea.surface import Surface


@pytest.mark.parametrize(
    ("frequency_ghz", "temperature_c", "expected"),
    [(1.5, 20, 71.2 + 63.2j), (10, 20, 55.2 + 37.5j), (10, 30, 58.0 + 34.3j)],
)
def test_permittivity_of_ocean_water(frequency_ghz, temperature_c, expected):
    assert seawater.permittivity(frequency_ghz, temperature_c, 35) == pytest.approx(expected, abs=0.1)


def test_conductivity_of_standard_sea_water_and_of_pure_water():
    assert seawater.conductivity_s_per_m(15, 35) == pytest.approx(4.291, abs=1e-3)
    assert seawater.conductivity_s_per_m(15, 0) == 0


def test_a_lossless_surface_reflects_nothing_at_the_brewster_angle():
    surface = Surface(Link(polarization="vertical"), 80 + 0j)
    assert abs(surface.fresnel(1 / np.sqrt(81))) < 1e-12


@pytest.mark.parametrize("polarization", ["horizontal", "vertical"])
def test_the_impedance_gives_fresnels_reflection_at_small_angles(polarization):
    scenario = Scenario().updated({"sea.kind": "water", "link.polarization": polarization})
    surface, sine = scenario.surface, 0.02
    vertical_wavenumber = 1j * scenario.link.wavenumber * sine
    from_impedance = (vertical_wavenumber - surface.impedance) / (vertical_wavenumber + surface.impedance)
    assert from_impedance == pytest.approx(surface.fresnel(sine), abs=1e-5)


def test_roughness_is_the_mean_phasor_over_sinusoids_of_gaussian_amplitude():
    scenario = Scenario().updated({"sea.wind_speed_m_s": 10})
    sine, sigma = 0.02, 0.51
    phase_per_m = 2 * scenario.link.wavenumber * sine

    def mean_over_amplitude(angle):
        return np.exp(-((phase_per_m * sigma * np.sin(angle)) ** 2))

    assert scenario.surface.roughness(sine) == pytest.approx(quad(mean_over_amplitude, 0, np.pi)[0] / np.pi)
    assert Scenario().surface.reflection(sine) == -1
