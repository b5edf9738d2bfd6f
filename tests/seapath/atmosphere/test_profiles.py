import numpy as np
import pytest

from seapath.atmosphere import refractivity
from seapath.atmosphere.ducts import find_ducts
from seapath.atmosphere.evaporation import Evaporation, Standard
from seapath.atmosphere.table import Table
from seapath.atmosphere.trilinear import ElevatedDuct, SurfaceDuct


def test_the_evaporation_duct_follows_its_equation():
    z = np.array([0, 1e-4, 1, 10, 500])
    profile = Evaporation(duct_height_m=10).profile()
    assert profile.m_units(z) == pytest.approx(
        340 + 0.125 * (z - 10 * np.log((z + 1.5e-4) / 1.5e-4)), abs=1e-10
    )
    (duct,) = find_ducts(profile)
    assert (duct.kind, duct.top_m) == ("evaporation", pytest.approx(10, abs=1e-3))


def test_there_is_no_duct_in_standard_air_or_at_zero_height():
    assert find_ducts(Standard().profile()) == find_ducts(Evaporation(duct_height_m=0).profile()) == []


def test_a_table_is_standard_beyond_its_ends_and_says_so():
    table = Table(height_m=(10, 20), m_units=(330, 320))
    assert table.profile().m_units([0, 15, 120]) == pytest.approx([328.82, 325, 331.8])
    assert "10 m" in table.notes()[0]


def test_a_joined_duct_has_its_own_shape_and_leaves_the_table_above_alone():
    plain = Table(height_m=(65, 200, 260), m_units=(350, 366, 340))
    joined = plain.model_copy(update={"evaporation_duct_height_m": 12.0}).profile()
    below, above = np.array([0.1, 5, 12, 60]), np.array([65, 100, 230, 900])
    assert joined.m_units(above) == pytest.approx(plain.profile().m_units(above))
    assert np.diff(joined.m_units(below)) == pytest.approx(
        np.diff(Evaporation(duct_height_m=12).profile().m_units(below))
    )


def test_an_elevated_duct_reaches_down_to_where_m_equals_its_minimum():
    (duct,) = find_ducts(ElevatedDuct(base_height_m=300, thickness_m=50, deficit_m_units=11.8).profile())
    assert duct.kind == "elevated"
    assert (duct.bottom_m, duct.layer_base_m, duct.top_m, duct.strength_m_units) == pytest.approx(
        (200, 300, 350, 11.8)
    )


def test_the_lowest_trapped_frequency_of_a_linear_duct_is_kerrs():
    (duct,) = find_ducts(SurfaceDuct(base_height_m=0, thickness_m=100, deficit_m_units=20).profile())
    longest_wavelength_m = 2.514e-3 * 100 * np.sqrt(20)
    assert duct.lowest_frequency_ghz == pytest.approx(0.2998 / longest_wavelength_m, rel=1e-3)


def test_refractivity_uses_the_pressure_of_dry_air():
    assert refractivity.saturation_pressure_hpa(20, 1013.25) == pytest.approx(23.4816, abs=1e-4)
    kelvin = 293.15
    short_form = 77.6 * 1013.25 / kelvin - 5.6 * 20 / kelvin + 3.75e5 * 20 / kelvin**2
    assert refractivity.refractivity(1013.25, 20, 20) == pytest.approx(short_form)
