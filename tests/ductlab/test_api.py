import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pydantic
import pytest
import xarray as xr

import ductlab
import pe_compare
from ductlab import EXAMPLES, InputError, Scenario
from seapath.link import Link

COARSE = Scenario().updated({"range.step_m": 500})
RELEASED = Path(__file__).parents[1] / "released" / "files"


def python(code, **options):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, **options)


def test_solving_loads_no_plotting_library_and_no_dask():
    code = "import sys, ductlab; ductlab.compare(ductlab.Scenario()); ductlab.sweep; print(*sys.modules)"
    loaded = set(python(code, check=True).stdout.split())
    assert "xarray" in loaded
    assert not loaded & {"bokeh", "holoviews", "matplotlib", "panel", "distributed"}
    bare = set(python("import sys, ductlab; print(*sys.modules)", check=True).stdout.split())
    assert not bare & {"dask", "numpy", "pydantic"}


@pytest.mark.parametrize(
    "code", ["import ductlab", "import pe_compare, seapath; pe_compare.compare(seapath.Scenario())"]
)
def test_a_users_own_raytrace_is_named(tmp_path, code):
    (tmp_path / "raytrace.py").write_text("")
    assert "raytrace.py hides Ductlab's own package" in python(code, cwd=tmp_path).stderr


def test_solver_selects_one_curve_with_the_older_functions_numbers():
    curve = ductlab.compare(COARSE).path_loss.sel(solver="pe")
    assert curve.dims == ("range",)
    np.testing.assert_array_equal(curve, pe_compare.pe.solve(COARSE)["path_loss"])
    assert ductlab.solve(COARSE, "PE", rx_heights_m=[5, 10]).path_loss.dims == ("rx_height", "range")


@pytest.mark.parametrize("method", ["rays", "pe", "modes"])
def test_a_methods_result_is_saved_whole(tmp_path, method):
    result = ductlab.solve(COARSE, method)
    ductlab.save_result(result, tmp_path / "r.nc")
    xr.testing.assert_identical(ductlab.open_result(tmp_path / "r.nc"), result)


def test_a_file_keeps_the_dimension_method_and_a_part_of_a_result_is_saved_as_csv(tmp_path):
    both = ductlab.compare(COARSE)
    ductlab.save_result(both, tmp_path / "r.nc")
    assert xr.load_dataset(tmp_path / "r.nc")["path_loss"].dims == ("method", "range")
    ductlab.save_result(both.sel(solver="pe", range=[60_000]), tmp_path / "r.csv")
    header, row = (tmp_path / "r.csv").read_text().splitlines()
    assert header == "range_m,free_space_loss_db,pe_path_loss_db,pe_propagation_factor_db"
    assert float(row.split(",")[2]) == pytest.approx(145.4, abs=0.1)


def test_the_last_releases_results_are_drawn_reported_and_exported(tmp_path):
    results = [ductlab.open_result(RELEASED / name) for name in ("run.nc", "sweep.nc", "climate.nc")]
    assert "the strongest mode is leaky" in ductlab.summary(results[0])
    for result, rows in zip(results, (111, 6 * 111, 11), strict=True):
        assert ductlab.plot(result).values()
        ductlab.save_result(result, tmp_path / "r.csv")
        assert len((tmp_path / "r.csv").read_text().splitlines()) == 1 + rows
    ductlab.save_report(results, tmp_path / "r.html", title="<b>Old</b>")
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert all(part in page for part in ("&lt;b&gt;Old", '"spreading"', "<h2>Sweep", '"climate_months"'))


def test_climate_takes_paths_and_readings():
    weather = RELEASED / "weather.csv"
    by_path = ductlab.climate(COARSE, weather)
    xr.testing.assert_identical(by_path, ductlab.climate(COARSE, [ductlab.read_weather(weather)]))
    assert "weather.csv" in by_path.attrs["settings"]


def test_a_keyword_answers_a_readers_question(tmp_path):
    (tmp_path / "mast.csv").write_text("height,M\n0,330\n100,334\n200,338\n")
    with pytest.raises(ductlab.NeedsChoice, match=r"mast\.csv: .*height_unit"):
        ductlab.read_profile(tmp_path / "mast.csv")
    assert ductlab.read_profile(tmp_path / "mast.csv", height_unit="ft").value.height_m[1] == pytest.approx(
        30.48
    )


@pytest.mark.parametrize("caught", [InputError, pydantic.ValidationError])
@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Link(frequency_ghz=400), "frequency_ghz must be a number from 0.1 to 40"),
        (lambda: Scenario(link={"tx_height_m": "tall"}), "link.tx_height_m must be a number"),
        (lambda: Scenario(lnik={}), "Did you mean link"),
        (lambda: Scenario(range={"start_km": 90}), "must not be less than start_km"),
    ],
)
def test_a_constructors_error_is_ours_and_pydantics(make, message, caught):
    with pytest.raises(caught, match=message) as raised:
        make()
    assert raised.value.errors()
    assert message in str(pickle.loads(pickle.dumps(raised.value)))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ductlab.solve("link.toml"), "Scenario.from_file"),
        (lambda: ductlab.solve(COARSE, "fdtd"), "rays, pe"),
        (lambda: ductlab.open_result(EXAMPLES / "paper.toml"), "not a netCDF file"),
        (lambda: ductlab.open_result("absent.nc"), "no such file"),
        (lambda: ductlab.save_result(ductlab.solve(COARSE), "r.xlsx"), ".nc or .csv"),
        (lambda: ductlab.plot(ductlab.solve(COARSE).path_loss), "whole Dataset"),
        (lambda: ductlab.plot(COARSE, "pie"), "one of loss, factor"),
        (lambda: ductlab.plot(COARSE, "loss", range_km=3), "takes no range_km"),
        (lambda: ductlab.save_figure(ductlab.solve(COARSE), "f.pdf"), "from ductlab.plot"),
        (lambda: ductlab.save_report([], "r.html"), "at least one"),
    ],
)
def test_a_mistake_gets_a_message(call, message):
    with pytest.raises(InputError, match=message):
        call()
