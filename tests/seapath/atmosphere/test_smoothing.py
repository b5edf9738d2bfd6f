import math

import numpy as np
import pytest

from seapath import Scenario
from seapath.atmosphere.table import Table


@pytest.mark.parametrize("scale_m", [0.01, 7, 300])
def test_a_constant_gradient_is_kept_to_the_ends_of_an_uneven_table(scale_m):
    height = np.cumsum(np.random.default_rng(1).uniform(0.1, 30, 60))
    table = Table(height_m=height.tolist(), m_units=(330 + 0.2 * height).tolist(), smoothing_m=scale_m)
    assert table.profile().m_units(height) == pytest.approx(330 + 0.2 * height, abs=1e-6)


@pytest.mark.parametrize("period_m", [8, 60])
def test_a_ripple_is_damped_by_the_gaussians_transform(period_m):
    height, wavenumber = np.arange(0, 400, 0.25), 2 * math.pi / period_m
    table = Table(
        height_m=height.tolist(), m_units=(330 + np.sin(wavenumber * height)).tolist(), smoothing_m=10
    )
    levels = table.profile().bases_m[10:-10]
    expected = 330 + math.exp(-((10 * wavenumber) ** 2) / 2) * np.sin(wavenumber * levels)
    assert table.profile().m_units(levels) == pytest.approx(expected, abs=0.003)


def test_smoothing_is_off_unless_given_and_is_always_noted():
    plain = Scenario().updated({"atmosphere.kind": "table"})
    smooth = plain.updated({"atmosphere.smoothing_m": 12})
    assert "smoothing_m" not in plain.to_toml()
    assert plain.atmosphere.notes() == ()
    assert "12 m" in Scenario.from_toml(smooth.to_toml()).atmosphere.notes()[0]


def test_stations_are_written_with_and_without_smoothing():
    stations = [{"range_km": 0, "kind": "table"}, {"range_km": 9, "kind": "table", "smoothing_m": 5}]
    scenario = Scenario.from_dict({"atmosphere": {"kind": "stations", "stations": stations}})
    assert Scenario.from_toml(scenario.to_toml()) == scenario
