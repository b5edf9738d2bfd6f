"""Coverage around the invented islands that ship."""

import numpy as np
import pytest
import xarray as xr

import ductlab
from ductlab.figures import maps
from ductlab.figures.polar_grid import gridded_loss
from ductlab.report.content import KeyFigure
from ductlab.studies import coverage
from ductlab.studies.coverage import study
from ductlab.studies.coverage.presenter import blocks, clicked_scenario
from ductlab.studies.execution import running
from seapath import InputError, Scenario, progress
from seapath.bundled import EXAMPLES
from seapath.geo.geodesy import Position
from seapath.readers.elevation import open_elevation
from seapath.results import notes_of, settings_of
from tests.notes import codes

#: A ship in the sound, with the islet to its east and the large island to its west.
SHIP = Position(36.054, -39.93)
BASE = Scenario().updated(
    {
        "link": {"frequency_ghz": 0.5, "heights_above": "ground"},
        "sites": {"tx_lat_deg": SHIP.lat_deg, "tx_lon_deg": SHIP.lon_deg},
        "range": {"start_km": 1, "stop_km": 16, "step_m": 100},
        "budget.sensitivity_dbm": -65,
    }
)
AZIMUTHS = (0, 30, 90, 150, 180, 250)


@pytest.fixture(scope="module")
def model():
    return open_elevation([EXAMPLES / "islands.nc"])


@pytest.fixture(scope="module")
def result(model):
    return ductlab.coverage(BASE, model, AZIMUTHS)


@pytest.fixture
def solved(monkeypatch):
    """The azimuth of each radial that is solved, all in this thread and each in a batch of its own."""
    azimuths, solve = [], study._solve
    monkeypatch.setattr(study, "_solve", lambda *given: azimuths.append(given[-1][0]) or solve(*given))
    monkeypatch.setattr(running, "START_UP_S", running.LONGEST_IN_THREAD_S)
    monkeypatch.setattr(running, "BATCH_S", 1e-9)
    return azimuths


@pytest.mark.parametrize("azimuth", [90, 180, 250])
def test_a_radial_equals_the_single_link_on_its_bearing(model, result, azimuth):
    rx = SHIP.moved(azimuth, 16_000)
    link = BASE.updated({"sites.rx_lat_deg": rx.lat_deg, "sites.rx_lon_deg": rx.lon_deg})
    link = link.updated({"terrain": ductlab.read_elevation(model, link).value})
    assert link.terrain.present == (azimuth != 180)
    alone = ductlab.solve(link, "total").path_loss
    np.testing.assert_allclose(result.path_loss.sel(azimuth=azimuth), alone, atol=1e-3)


def test_land_throws_its_shadow_on_its_own_side(result):
    loss = result.path_loss.sel(range=slice(11_000, None)).median("range")
    assert (loss.sel(azimuth=90) > loss.sel(azimuth=0) + 10).item()
    assert result.reach.sel(azimuth=0) == 16_000 > result.reach.sel(azimuth=90)
    ground = result.ground_height
    assert ground.sel(east=6700, north=0, method="nearest") > 80
    assert ground.sel(east=0, north=6700, method="nearest") == 0
    assert "independent-radials" in codes(result)
    assert "bare-land" in codes(result)


def test_open_sea_is_solved_once_and_a_stopped_study_resumes(model, result, solved, tmp_path):
    def stop(_):
        if len(list(tmp_path.glob("*.npz"))) == 2:
            raise progress.Cancelled

    with pytest.raises(progress.Cancelled), progress.listening(stop):
        coverage.coverage(BASE, model, AZIMUTHS, checkpoint=tmp_path)
    fractions = []
    with progress.listening(fractions.append):
        resumed = coverage.coverage(BASE, model, AZIMUTHS, checkpoint=tmp_path)
    assert sorted(solved) == [0, 90, 250]
    assert settings_of(resumed)["distinct_radials"] == 3
    assert (min(filter(None, fractions)), fractions[-1]) == (pytest.approx(2 / 3), 1)
    xr.testing.assert_identical(resumed, result)


def test_another_budget_needs_no_solving_unless_its_gains_differ(model, result):
    weaker = BASE.updated({"budget.sensitivity_dbm": -50})
    again = ductlab.coverage(weaker, model, AZIMUTHS[:2])
    changed = coverage.with_budget(result, weaker.budget)
    xr.testing.assert_equal(changed["reach"][:2], again["reach"])
    assert (changed["reach"] < result["reach"]).any()
    assert changed.attrs["scenario"] == again.attrs["scenario"]
    assert coverage.with_budget(result, BASE.updated({"budget.tx_gain_dbi": 45}).budget) is None


def test_the_default_budget_is_warned_of_until_one_is_set(model, result):
    unset = ductlab.coverage(BASE.updated({"budget": None}), model, AZIMUTHS[:2])
    assert "needs-budget" in codes(unset)
    assert "needs-budget" not in codes(coverage.with_budget(unset, BASE.budget))
    assert "needs-budget" in codes(coverage.with_budget(result, Scenario().budget))


def test_a_click_on_a_saved_result_opens_the_nearest_radial(result, tmp_path):
    ductlab.save_result(result, tmp_path / "all.nc")
    stored = ductlab.open_result(tmp_path / "all.nc")
    link = clicked_scenario(stored, east_km=-9, north_km=-2)
    assert link.sites.bearing_deg == pytest.approx(250)
    np.testing.assert_allclose(
        ductlab.solve(link, "total").path_loss, result.path_loss.sel(azimuth=250), atol=1e-3
    )
    assert clicked_scenario(stored, -0.1, 5).sites.rx.lat_deg > SHIP.lat_deg  # 359° is nearest to 0°


def test_a_geotiff_puts_each_radial_where_it_belongs(result, tmp_path):
    rasterio, warp = pytest.importorskip("rasterio"), pytest.importorskip("rasterio.warp")
    ductlab.save_result(result, tmp_path / "all.tif")
    lat, lon = np.transpose([SHIP.moved(azimuth, 12_000) for azimuth in (*AZIMUTHS, 300)])
    with rasterio.open(tmp_path / "all.tif") as raster:
        points = zip(*warp.transform("EPSG:4326", raster.crs, lon, lat), strict=True)
        *found, between = np.ravel(list(raster.sample(points)))
    np.testing.assert_array_equal(found, result.path_loss.sel(range=12_000))
    assert np.isnan(between)


def test_the_map_draws_the_budget_where_it_runs_out(result):
    even = result.assign(path_loss=result.path_loss * 0 + 112 + result.range / 1000)  # 122 dB at 10 km
    lines = {series.label: series for series in maps.coverage_map(even).series}
    budget, coast = (np.hypot(lines[name].x, lines[name].y) for name in ("Link budget, 122 dB", "Coast"))
    assert (np.nanmin(budget), np.nanmax(budget)) == pytest.approx((10, 10), abs=0.15)
    assert np.nanmin(coast) == pytest.approx(clicked_scenario(result, 1, 0).terrain.range_km[1], abs=0.3)
    # Of a ring from 1 to 16 km, that within 10 km is 99 / 255.
    assert "works over 39." in blocks(even)[0].answer


def test_a_cell_of_the_map_is_the_mean_in_power(result):
    striped = result.assign(path_loss=result.path_loss * 0 + 100 + 100 * (np.arange(151) % 3 > 0))
    axis_m, loss_db = gridded_loss(striped, 101)
    assert loss_db[75, 50] == pytest.approx(100 + 10 * np.log10(3), abs=1e-3)
    assert (axis_m[75], np.isnan(loss_db[50, 50])) == (8000, True)


def test_what_has_no_heights_and_what_has_no_answer_are_told(model):
    far = BASE.updated({"range.stop_km": 40, "link.heights_above": "sea"})
    notes = {note.code: note for note in notes_of(coverage.coverage(far, model, [0, 90], "p452"))}
    assert "2 of 2 radials, the nearest 27.5 km out at 0°" in notes["no-heights"]
    assert notes["receiver-under-land"].severity == "warning"
    by_modes = coverage.coverage(BASE, model, [0, 90], "modes")
    assert np.isnan(by_modes.reach.values).tolist() == [False, True]
    assert blocks(by_modes)[0].figures[-1] == KeyFigure("Area with no answer", "50.0", "%")


def test_a_field_that_is_too_weak_to_compute_is_not_served(model, tmp_path):
    far = {"range": {"start_km": 100, "stop_km": 200, "step_m": 5000}, "atmosphere": {"kind": "standard"}}
    low = {"link.frequency_ghz": 3, "link.tx_height_m": 5, "link.rx_height_m": 5}
    ductlab.save_result(ductlab.coverage(BASE.updated(far | low), model, [180], "pe"), tmp_path / "far.nc")
    shadow = ductlab.open_result(tmp_path / "far.nc")
    assert shadow.path_loss.isnull().all() and shadow.reach.item() == 0
    assert "works over 0.0 %" in (told := ductlab.summary(shadow)) and "Area with no answer" not in told
    huge = {"budget.tx_power_dbm": 100, "budget.sensitivity_dbm": -180}  # enough for a field under the floor
    assert study.Coverage.redrawn(shadow, BASE.updated(huge)).reach.isnull().all()


@pytest.mark.parametrize(
    ("changes", "arguments", "cause"),
    [
        ({"sites": None}, {}, "needs the transmitter's position"),
        ({"sites.tx_lat_deg": -39.93, "sites.tx_lon_deg": 36.05}, {}, "swapped"),
        ({"sites.tx_lon_deg": -39.856, "link.heights_above": "sea"}, {}, "Raise the transmitter"),
        ({"range.step_m": 0.1}, {}, "the limit is 20,000,000"),
        ({}, {"azimuths_deg": [0, np.nan]}, "Azimuths are"),
        ({}, {"azimuths_deg": np.arange(0, 360, 0.05)}, "the limit is 3,600"),
        ({}, {"method": "rays,pe"}, "one method"),
    ],
)
def test_bad_input_is_refused_before_any_work(model, solved, changes, arguments, cause):
    for call in (coverage.coverage, coverage.estimate_seconds):
        with pytest.raises(InputError, match=cause):
            call(BASE.updated(changes), model, **arguments)
    assert not solved


def test_the_colour_bar_fits_the_served_area_whatever_the_shadows_hold(result):
    deep = result.assign(path_loss=result["path_loss"].where(result["azimuth"] == AZIMUTHS[0], 1500))
    low_db, high_db = maps.coverage_map(deep).raster.limits
    assert low_db > deep["path_loss"].min() - 20
    assert BASE.budget.max_path_loss_db < high_db <= BASE.budget.max_path_loss_db + 50
