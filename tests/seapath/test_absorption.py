import numpy as np
import pytest

from seapath import Scenario
from seapath.absorption import Absorption
from seapath.results import path_loss_db


def test_absorption_matches_the_itu_table_up_to_40_ghz(inputs):
    rows = np.loadtxt(inputs / "standards" / "ITURP676-13_gamma.csv", delimiter=",", skiprows=2)[:40]
    for frequency, pressure, kelvin, vapour, *_, expected in rows:
        air = Absorption(dry_pressure_hpa=pressure, temperature_c=kelvin - 273.15, water_vapour_g_m3=vapour)
        assert air.db_per_km(frequency) == pytest.approx(expected, rel=1e-3)


def test_absorption_is_off_by_default_and_adds_to_the_loss_in_proportion_to_range():
    clear = Scenario().updated({"link.frequency_ghz": 22.2})
    ranges = np.array([1e3, 1e4])
    assert path_loss_db(clear, ranges, 0.0) == pytest.approx(clear.link.free_space_loss_db(ranges))
    added = path_loss_db(clear.updated({"absorption.enabled": True}), ranges, 0.0) - path_loss_db(
        clear, ranges, 0.0
    )
    assert added == pytest.approx([0.19, 1.9], rel=0.05)  # the peak of the water-vapour line
