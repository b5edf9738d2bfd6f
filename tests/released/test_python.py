import json
import runpy
from importlib.util import find_spec

import pytest

import pe_compare
import raytrace
import seapath
from pe_compare import references
from pe_compare.modes.cost import estimate_seconds as modes_seconds
from pe_compare.studies import checkpoint
from pe_compare.studies import climate as climate_study
from pe_compare.studies import sweep as sweep_study
from raytrace import shooting
from raytrace.frequencies import solve_frequencies
from seapath import Scenario, progress
from seapath.errors import TooLargeError
from seapath.fields import keys_of
from seapath.link import Budget, Link
from seapath.readers.buoy import read_buoy
from seapath.readers.curves import read_curves
from seapath.readers.profiles import read_profile
from seapath.readers.reading import FileWarning, NeedsChoice
from seapath.readers.terrain import read_terrain
from seapath.readers.text import read_file

SHORT = Scenario().updated({"range.start_km": 20, "range.stop_km": 30, "range.step_m": 1000})


def test_the_names_of_each_package():
    assert {"InputError", "Scenario", "__version__"} <= set(seapath.__all__)
    assert {"solve", "trajectories"} <= set(raytrace.__all__)
    assert {"compare", "modes", "pe"} <= set(pe_compare.__all__)
    assert issubclass(NeedsChoice, seapath.InputError)
    assert issubclass(TooLargeError, seapath.InputError)
    assert issubclass(FileWarning, UserWarning)
    assert keys_of(Link)["frequency_ghz"].unit == "GHz"
    assert references.table("paper-4.5ghz-10m")["propagation_factor_db"].size == 551


def test_the_usage_page(examples):
    scenario = seapath.Scenario().updated({"link.frequency_ghz": 3})
    assert seapath.Scenario.from_file(examples / "paper.toml").link == Scenario().link
    assert raytrace.solve(scenario)["launch_angle"].dims == ("ray", "range")
    assert pe_compare.pe.solve(scenario, field=True)["field_factor"].dims == ("height", "field_range")
    both = pe_compare.compare(scenario, methods=("rays", "pe"))
    assert 130 < float(both["path_loss"].sel({"method": "pe", "range": 60_000})) < 160
    assert 5000 < float(both["agreement_range"]) <= 60_000
    assert {"scenario", "settings", "notes", "ductlab_version", "format"} <= both.attrs.keys()
    assert all({"units", "long_name"} <= each.attrs.keys() for each in both.data_vars.values())
    with pytest.raises(seapath.InputError):
        scenario.updated({"link.frequency_ghz": 400})


def test_the_rays_page():
    assert set(raytrace.solve(SHORT).variables) >= {
        *("path_loss", "propagation_factor", "ray_count", "near_caustic", "launch_angle", "arrival_angle"),
        *("grazing_angle", "bounces", "caustics", "optical_path", "delay", "optical_excess", "spreading"),
        *("bounded_spreading", "phase", "label"),
    }
    paths = raytrace.trajectories(SHORT, [-0.2, 0.1], stop_m=10_000, ceiling_m=200)
    assert paths["height"].dims == paths["distance"].dims == ("ray", "point")
    assert solve_frequencies(SHORT, [1.5, 4.5])["path_loss"].dims == ("frequency", "range")


def test_the_pe_page():
    result = pe_compare.pe.solve(SHORT, field=True, field_height_m=80, refinement=2)
    assert result["height"].max() == pytest.approx(80, abs=1)
    assert pe_compare.pe.solve(SHORT, rx_heights_m=[5, 10])["path_loss"].dims == ("rx_height", "range")


def test_the_modes_and_the_shooting_pages():
    variables = {"error_estimate", "attenuation", "trapped", "excitation", "mode_shape"}
    assert variables <= set(pe_compare.modes.solve(SHORT))
    assert 0 < modes_seconds(SHORT) < 120
    result = shooting.solve(SHORT.updated({"shooting.max_attempts": 6}))
    assert result["lost"].sum("range").dims == ("ray",)


def test_a_sweep(tmp_path):
    vary = {"link.frequency_ghz": [1.5, 4.5], "atmosphere.duct_height_m": range(11, 13)}
    result = sweep_study.sweep(SHORT, vary, ("rays", "pe"), scheduler=None, checkpoint=tmp_path / "work")
    assert result["path_loss"].sel({"method": "pe", "range": 30_000}).shape == (2, 2)
    assert result["agreement_range"].dims == result["failure"].dims == ("frequency_ghz", "duct_height_m")
    assert result["frequency_ghz"].attrs["key"] == "link.frequency_ghz"
    scenario = sweep_study.cell_scenario(result, {"frequency_ghz": 4.5, "duct_height_m": 12})
    assert scenario.atmosphere.duct_height_m == 12
    assert "link.tx_height_m" in sweep_study.numeric_keys(scenario)
    assert list(sweep_study.parse_values("0:2:1,4.5")) == [0, 1, 2, 4.5]
    assert sweep_study.estimate_seconds(SHORT, vary) > 0
    checkpoint.discard(tmp_path / "work")
    assert not (tmp_path / "work").exists()


def test_a_climate_study(stored, tmp_path):
    records = read_buoy((stored / "weather.csv").read_bytes(), {}).value.assign_attrs(source="mine")
    heights = {"wind_height_m": 4, "air_height_m": 4}
    result = climate_study.climate(SHORT, [records], **heights, scheduler=None, checkpoint=tmp_path)
    stronger = climate_study.with_budget(result, Budget(tx_power_dbm=36))
    assert result["availability"].item() <= stronger["availability"].item()
    assert json.loads(result.attrs["settings"])["weather"] == "mine"
    assert climate_study.estimate_seconds(SHORT, [records], **heights) > 0


def test_a_listener_cancels():
    def cancel(_):
        raise progress.Cancelled

    with pytest.raises(progress.Cancelled), progress.listening(cancel):
        progress.report(0.5)


def test_the_readers(examples, tmp_path):
    (tmp_path / "mast.csv").write_text("height,M\n0,330\n100,334\n200,338\n")
    with pytest.raises(NeedsChoice):
        read_profile(read_file(tmp_path / "mast.csv"))
    reading = read_profile(read_file(str(tmp_path / "mast.csv")), {"height_unit": "ft"})
    assert reading.value.height_m[-1] == pytest.approx(60.96)
    assert reading.understood
    assert all(isinstance(line, str) for line in (*reading.skipped, *reading.warnings))
    assert read_curves(read_file(examples / "measurement.csv")).value[0].range_m.size > 30
    assert read_terrain(read_file(examples / "terrain.txt")).value.present


def test_the_validation_still_runs_as_a_module():
    assert find_spec("pe_compare.validation.__main__")
    assert runpy.run_module("pe_compare.validation.__main__")
