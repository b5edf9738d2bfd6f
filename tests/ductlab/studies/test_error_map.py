import numpy as np
import pytest

import ductlab
from seapath import InputError, Scenario


@pytest.fixture(scope="module")
def no_duct():
    changes = {"atmosphere": {"kind": "standard"}, "link.frequency_ghz": 1.5}
    return Scenario().updated(changes), ductlab.error_map(Scenario().updated(changes), 40)


def test_a_cell_is_rays_minus_the_pe_at_its_own_place(no_duct):
    scenario, result = no_duct
    cell = result.sel(height=20, range=42_000, method="nearest")
    link = scenario.at_range(cell["range"].item() / 1000).updated({"link.rx_height_m": cell["height"].item()})
    rays_db, pe_db = (ductlab.solve(link, name)["path_loss"].item() for name in ("rays", "pe"))
    assert abs(rays_db - pe_db) > 0.15
    assert cell["difference"].item() == pytest.approx(rays_db - pe_db, abs=0.05)


def test_the_shadow_starts_at_the_radio_horizon(no_duct):
    _, result = no_duct
    radius_m = 1e6 / 0.118
    horizon_m = np.sqrt(2 * radius_m * 40) + np.sqrt(2 * radius_m * result["height"])
    beyond_m = result["range"] - horizon_m
    assert result["shadow"].where(beyond_m > 500, True).all()
    assert not result["shadow"].where(beyond_m < -500, False).any()
    assert result["difference"].where(result["shadow"]).isnull().all()
    assert f"No ray arrives: {100 * result['shadow'].mean().item():.0f} %" in ductlab.summary(result)
    assert "Near a caustic: 0 %" in ductlab.summary(result)


@pytest.mark.parametrize("ceiling_m", [0, float("inf"), "high"])
def test_a_bad_ceiling(ceiling_m):
    with pytest.raises(InputError, match="ceiling_m must be"):
        ductlab.error_map(Scenario(), ceiling_m)
