import numpy as np
import pytest
import xarray as xr

from ductlab.cli.app import main
from ductlab.figures.previews import preview
from seapath import InputError, Scenario, query
from seapath.errors import TooLargeError
from seapath.readers.formats import content_of
from seapath.readers.grids.model_air import geometric_height_m, model_saturation_hpa
from seapath.readers.profiles import read_profile
from seapath.readers.reading import FileWarning, NeedsChoice
from seapath.readers.recognise import kind_of, read_as
from tests.seapath.readers.grids.models import (
    GRAVITY,
    HEIGHTS_GPM,
    expected_n,
    n_of,
    n_units,
    netcdf,
    pressure_levels,
)

pytestmark = pytest.mark.usefixtures("netcdf_in_process")
LATER = {"time": "2024-06-01 06:00"}
ERA5 = netcdf(pressure_levels())
SITES = "[sites]\ntx_lat_deg = 40\ntx_lon_deg = -2\nrx_lat_deg = 40\nrx_lon_deg = -1\n"
ONE_TIME = pressure_levels().isel(valid_time=[1])


def test_a_profile_between_grid_points():
    assert kind_of(ERA5) == "profile"
    reading = read_profile(ERA5, {"at": "40°15'N 0°24'W", "time": "2024-06-01T08:00+02:00"})
    assert n_of(reading.value) == pytest.approx(expected_n(6, 40.25, -0.4), abs=0.1)
    assert any(warning.code == "coarse-levels" for warning in reading.warnings)


def test_the_old_layout_packed_and_with_two_versions():
    old = pressure_levels(lons=(358.0, 359.0)).rename(valid_time="time", pressure_level="level")
    old = xr.concat([old.where(old.time == time) for time in old.time], "expver").sortby("level")
    old = old.assign_coords(expver=[1, 5]).transpose("time", "expver", ...)
    old["level"].attrs["units"] = "millibars"
    packing = {
        name: {"dtype": "int16", "_FillValue": -32767, "add_offset": float(field.mean())}
        | {"scale_factor": float(field.max() - field.min()) / 30_000}
        for name, field in old.items()
    }
    table = read_profile(netcdf(old, "scipy", encoding=packing), {"at": "40, -1.5"} | LATER).value
    assert n_of(table) == pytest.approx(expected_n(6, 40, -1.5), abs=0.1)


@pytest.mark.parametrize(
    ("lons", "lon"),
    [((179.0, -180.0, -179.0), 179.5), ((179.0, 180.0, 181.0), -179.5), (np.arange(0, 360.0, 10), -4)],
)
def test_longitudes_across_the_date_line_and_the_seam(lons, lon):
    grid = pressure_levels((39.0, 40.0), lons).isel(valid_time=[0])
    table = read_profile(netcdf(grid, "scipy"), {"at": f"39.3, {lon}"}).value
    assert n_of(table) == pytest.approx(expected_n(0, 39.3, lon), abs=0.1)


def test_gfs_as_thredds_serves_it_with_the_ground():
    gfs = ONE_TIME.rename(pressure_level="isobaric", latitude="lat", longitude="lon", valid_time="time")
    gfs = gfs.assign_coords(isobaric=("isobaric", gfs["isobaric"].values * 100, {"units": "Pa"}))
    fields = {
        "Geopotential_height_isobaric": (gfs["z"] / GRAVITY).assign_attrs(units="gpm"),
        "Temperature_isobaric": gfs["t"],
        "Specific_humidity_isobaric": gfs["q"][:, :-1].rename(isobaric="isobaric1"),
        "Pressure_surface": xr.full_like(gfs["t"].isel(isobaric=0, drop=True), 93_000).assign_attrs(
            units="Pa"
        ),
    }
    reading = read_profile(netcdf(xr.Dataset(fields), "scipy"), {"at": "40,0"})
    assert n_of(reading.value) == pytest.approx(expected_n(6, 40, 0)[2:-1], abs=0.1)
    assert "Levels under the ground or the sea are left out: 1000, 950 hPa." in reading.understood


def test_the_ground_shows_where_ecmwf_repeats_the_humidity_and_is_not_blended_with_the_sea():
    grid = ONE_TIME.copy(deep=True)
    grid["q"][:, :3, :, -1] = grid["q"][:, 2, :, -1]
    content = netcdf(grid)
    assert n_of(read_profile(content, {"at": "40,0.8"}).value) == pytest.approx(
        expected_n(6, 40, 1)[3:], abs=0.1
    )
    assert n_of(read_profile(content, {"at": "40,0.2"}).value) == pytest.approx(expected_n(6, 40, 0), abs=0.1)
    assert len(read_profile(content, {"at": "40,0.8", "ground_m": "200"}).value.height_m) == 5


def test_heights_are_geometric():
    # The US Standard Atmosphere, whose gravity is that of 45.5°, has 11 km of geopotential at 11,019 m.
    assert geometric_height_m(np.array(11_000 * GRAVITY), 45.5) == pytest.approx(11_019, abs=0.5)
    assert geometric_height_m(HEIGHTS_GPM * GRAVITY, 0)[0] == pytest.approx(110 * GRAVITY / 9.7803, abs=0.01)


@pytest.mark.parametrize(
    ("centre", "celsius", "hpa"),
    # Murphy and Koop (2005): 2.865 over water and 2.599 over ice at −10 °C; 0.509 and 0.380 at −30 °C.
    [("water", -30, 0.509), ("ECMWF", -30, 0.380), ("NCEP", -10, 2.732), ("ECMWF", -10, 2.684)],
)
def test_a_model_s_saturation_in_cold_air(centre, celsius, hpa):
    # P.453's fits differ from theirs by up to 0.3 %, and the rules here by 1.8 % or more.
    assert model_saturation_hpa(np.array(celsius), np.array(0), centre) == pytest.approx(hpa, rel=0.003)


def test_questions_and_refusals():
    with pytest.raises(
        NeedsChoice, match=r"(?s)latitudes 39 to 41° and longitudes -2 to 1°.*2 times"
    ) as asked:
        read_profile(ERA5)
    assert [choice.key for choice in asked.value.choices if choice.value is None] == ["at", "time"]
    with pytest.raises(
        NeedsChoice, match=r"(?s)outside the grid. .*swapped.*not an option.*2024-06-01T06:00"
    ):
        read_profile(ERA5, {"at": "-1,40", "time": "2024-06-01T03"})
    with pytest.raises(InputError, match=r"no humidity.*specific_humidity"):
        read_profile(netcdf(ONE_TIME.drop_vars("q")))


def test_a_scenario_s_sites_place_stations_even_after_a_change(tmp_path):
    (tmp_path / "era5.nc").write_bytes(ERA5)
    (tmp_path / "link.toml").write_text(
        SITES + '[atmosphere]\npath = "era5.nc"\ntime = 2024-06-01T06:00:00Z\nevaporation_duct_height_m = 9\n'
    )
    with pytest.warns(FileWarning):
        scenario = Scenario.from_file(tmp_path / "link.toml", {"sites.rx_lon_deg": 0})
    stations = scenario.atmosphere.stations
    assert [each.range_km for each in stations] == pytest.approx([0, 85.39, 170.78], abs=0.01)
    for station, lon in zip(stations, (-2, -1, 0), strict=True):
        assert n_of(station.atmosphere) == pytest.approx(expected_n(6, 40, lon), abs=0.1)
        assert station.atmosphere.evaporation_duct_height_m == 9
    assert Scenario.from_toml(scenario.to_toml()) == scenario
    ((drawing,),) = preview(scenario.atmosphere, "era5.nc")
    assert [line.label for line in drawing.series[:3]] == [f"{each.range_km:g} km" for each in stations]
    # The warning stays with the scenario, and is told once for all its stations.
    (coarse,) = (note for note in scenario.notes() if note.code == "profile-coarse")
    assert "2 more stations" in coarse


@pytest.mark.parametrize(
    "air",
    [
        '[atmosphere]\npath = "era5.nc"',
        '[atmosphere]\npath = "era5.nc"\nto = "none"',
        '[atmosphere]\nkind = "stations"\n[[atmosphere.stations]]\nrange_km = 60\npath = "era5.nc"',
    ],
)
def test_profiles_that_stay_behind_when_a_site_moves_are_marked_wherever_they_are_stored(air, tmp_path):
    def is_marked(scenario):
        return "air-from-other-sites" in [note.code for note in scenario.notes()]

    (tmp_path / "era5.nc").write_bytes(netcdf(ONE_TIME, "scipy"))
    (tmp_path / "link.toml").write_text(SITES + air)
    with pytest.warns(FileWarning):
        scenario = Scenario.from_file(tmp_path / "link.toml")
    assert not is_marked(scenario)
    (tmp_path / "saved.toml").write_text(scenario.to_toml())
    moved = Scenario.from_file(tmp_path / "saved.toml", {"sites.rx_lat_deg": 40.2})
    assert moved == scenario.updated({"sites.rx_lat_deg": 40.2}) == query.from_pairs(query.to_pairs(moved))[0]
    assert is_marked(Scenario.from_toml(moved.to_toml()))
    assert not is_marked(moved.updated({"sites.rx_lat_deg": 40}))


def test_the_command_line_reads_a_model_at_the_sites_and_joins_a_duct(tmp_path, capsys):
    model, link, result = (tmp_path / name for name in ("era5.nc", "link.toml", "result.nc"))
    model.write_bytes(netcdf(ONE_TIME, "scipy"))
    link.write_text(SITES + "[link]\nfrequency_ghz = 0.5\n[range]\nstep_m = 1000\n")
    changes = ["--set", "sites.rx_lon_deg=-1.9", "--set", "atmosphere.evaporation_duct_height_m=9"]
    with pytest.raises(SystemExit, match=r"^0$"):
        main(["run", str(link), "--profile", str(model), "--methods", "pe", *changes, "-o", str(result)])
    assert "too coarse for thin ducts" in capsys.readouterr().err
    _, last = Scenario.from_file(result).atmosphere.stations
    assert n_of(last.atmosphere) == pytest.approx(expected_n(6, 40, -1.9), abs=0.1)
    assert last.atmosphere.evaporation_duct_height_m == 9


def test_a_grid_on_disk_may_be_past_the_limit_on_size(tmp_path):
    path = tmp_path / "large.nc"
    ONE_TIME.assign(other=("x", np.zeros(2**22 + 1))).to_netcdf(path, engine="h5netcdf")
    table = read_profile(content_of(path), {"at": "40,0"}).value
    assert n_of(table) == pytest.approx(expected_n(6, 40, 0), abs=0.1)
    with pytest.raises(TooLargeError):
        read_as("terrain", content_of(path), {})


def test_a_stated_unit_is_converted_and_a_missing_one_is_not_guessed():
    def read(**fields):
        return read_profile(
            netcdf(ONE_TIME.assign(fields), "scipy"), {"at": "40,0", "humidity": "relative_humidity"}
        )

    metres, damp = ONE_TIME["z"] / GRAVITY, xr.full_like(ONE_TIME["q"], 0.8)
    table = read(z=(metres / 10).assign_attrs(units="dam"), r=damp.assign_attrs(units="1")).value
    assert table.height_m == pytest.approx(HEIGHTS_GPM, rel=0.002)
    # Saturation is 26.66 hPa at 22.135 °C.
    assert n_of(table)[0] == pytest.approx(n_units(1000, 295.285, 0.8 * 1.004 * 26.66), abs=0.15)
    with pytest.raises(InputError, match="heights do not fit"):
        read(z=metres.assign_attrs(units=""), r=damp.assign_attrs(units="1"))
    with pytest.raises(InputError, match="seems to be a fraction"):
        read(r=damp.assign_attrs(units="%"))
