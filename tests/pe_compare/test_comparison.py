import numpy as np
import pytest

import pe_compare
from ductlab.validation import paper
from seapath import InputError, Scenario, __version__
from seapath.results import scenario_of, settings_of


@pytest.mark.parametrize("case", paper.cases())
def test_rays_and_the_pe_agree_to_30_km_and_part_before_60(case):
    result = pe_compare.compare(paper.cases()[case])
    assert np.abs(result["difference"].sel(range=slice(5000, 30_000))).median() <= 0.5
    assert 20_000 < result["agreement_range"] < 60_000


def test_a_comparison_describes_itself():
    scenario = Scenario().updated({"title": "Ferry", "range.step_m": 500})
    result = pe_compare.compare(scenario, methods=["PE", "rays"])
    assert result["path_loss"].dims == ("method", "range")
    assert result["method"].values.tolist() == list(settings_of(result)) == ["pe", "rays"]
    assert (scenario_of(result), result.attrs["ductlab_version"]) == (scenario, __version__)
    assert all({"units", "long_name"} <= variable.attrs.keys() for variable in result.variables.values())
    assert np.allclose(result["path_loss"] + result["propagation_factor"], result["free_space_loss"])


def test_an_unknown_method_is_named():
    with pytest.raises(InputError, match="rays, pe, modes, shooting, total, p452; got 'fdtd'"):
        pe_compare.compare(Scenario(), methods=["pe", "fdtd"])
