import tomllib

import numpy as np
import pytest
import xarray as xr

import pe_compare
from pe_compare.studies.climate import climate, with_budget
from pe_compare.studies.sweep import cell_scenario
from seapath import Scenario
from seapath.link import Budget
from seapath.readers.buoy import read_buoy
from seapath.readers.curves import read_curves


def holds(tables, stored):
    """Later releases may add keys, and may neither drop nor change one."""
    if isinstance(stored, dict):
        return all(key in tables and holds(tables[key], value) for key, value in stored.items())
    if isinstance(stored, list):
        return len(tables) == len(stored) and all(map(holds, tables, stored))
    return tables == stored


def test_a_scenario_opens_whole_and_is_solved(stored):
    scenario = Scenario.from_file(stored / "scenario.toml")
    assert holds(scenario.to_dict(), tomllib.loads((stored / "scenario.toml").read_text(encoding="utf-8")))
    assert pe_compare.pe.solve(scenario)["path_loss"].sel(range=30_000).notnull()


@pytest.mark.parametrize("name", ["run.nc", "sweep.nc", "climate.nc"])
def test_a_result_opens_as_its_scenario(stored, name):
    written = tomllib.loads(xr.load_dataset(stored / name).attrs["scenario"])
    assert holds(Scenario.from_file(stored / name).to_dict(), written)


def test_a_run_is_an_overlay_and_is_solved_again_with_the_same_variables(stored):
    old = xr.load_dataset(stored / "run.nc")
    curves = read_curves((stored / "run.nc").read_bytes()).value
    assert [curve.range_m.size for curve in curves] == [old.sizes["range"]] * 3
    new = pe_compare.compare(Scenario.from_file(stored / "run.nc"), ("rays", "pe", "modes"))
    assert all(new[name].dims == old[name].dims for name in old.variables)
    assert np.percentile(abs(new["path_loss"] - old["path_loss"]), 95) < 0.05


def test_a_sweep_gives_its_cells(stored):
    old = xr.load_dataset(stored / "sweep.nc")
    scenario = cell_scenario(old, {"frequency_ghz": 1.5, "duct_height_m": 15})
    cell = old["path_loss"].sel({"method": "pe", "frequency_ghz": 1.5, "duct_height_m": 15})
    assert np.median(abs(pe_compare.pe.solve(scenario)["path_loss"] - cell)) < 0.05


def test_a_climate_study_takes_another_budget_and_keeps_its_variables(stored):
    old = xr.load_dataset(stored / "climate.nc")
    assert with_budget(old, Budget(tx_power_dbm=90))["availability"] == 100
    assert with_budget(old, Budget(tx_power_dbm=-40))["availability"] == 0
    records = read_buoy((stored / "weather.csv").read_bytes()).value
    new = climate(Scenario.from_file(stored / "climate.nc"), [records])
    assert all(new[name].dims == old[name].dims for name in old.variables)
    assert np.median(abs(new["path_loss"] - old["path_loss"])) < 0.1
