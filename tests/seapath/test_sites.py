import pytest

from seapath import InputError, Scenario, query
from seapath.geo.sites import Sites

#: Half a degree of the equator.
SITES, LENGTH_KM = Sites.at((0, 10), (0, 10.5)), 55.66
NORTH = {"sites.tx_lat_deg": 60, "sites.rx_lat_deg": 60.2, "sites.rx_lon_deg": 10}
HILL = {"kind": "profile", "range_km": [10, 11, 12], "height_m": [0, 30, 0]}
CARRIERS = {
    "itself": lambda scenario: scenario,
    "file": lambda scenario: Scenario.from_toml(scenario.to_toml()),
    "tables": lambda scenario: Scenario.from_dict(scenario.to_dict()),
    "link": lambda scenario: query.from_pairs(query.to_pairs(scenario))[0],
}
carried = pytest.mark.parametrize("carry", CARRIERS.values(), ids=CARRIERS)


def followers(scenario):
    return scenario.range.stop_km, scenario.radio_climate.latitude_deg


@carried
def test_length_and_latitude_follow_the_sites(carry):
    scenario = Scenario().updated({"sites": SITES}).updated({"range.step_m": 50, "radio_climate.n0": 330})
    assert carry(scenario) == scenario
    assert followers(scenario) == (LENGTH_KM, 0)
    assert scenario.sites.bearing_deg == 90
    moved = carry(scenario).updated(NORTH)
    assert followers(moved) == pytest.approx((22.283, 60.1), abs=1e-3)  # 111.41 km to a degree at 60° N
    assert (moved.range.step_m, moved.radio_climate.n0, moved.notes()) == (50, 330, [])
    assert followers(moved.updated({"sites": None})) == followers(Scenario())


@carried
def test_what_is_stated_stays_even_if_it_is_the_default(carry):
    scenario = Scenario.from_dict(
        {"sites": SITES, "range": {"stop_km": 60}, "radio_climate": {"latitude_deg": 45}}
    )
    moved = carry(scenario).updated(NORTH)
    assert followers(moved) == (60, 45)
    assert [note.code for note in moved.notes()] == ["range-not-at-site"]
    assert moved.updated({"range.stop_km": None}).range.stop_km == 22.283


def test_a_site_that_is_moved_in_a_saved_file_or_as_it_is_loaded_sets_the_length(tmp_path):
    saved = Scenario(sites=SITES).to_toml()
    assert Scenario.from_toml(saved.replace("10.5", "10.25")).range.stop_km == 27.83
    (tmp_path / "link.toml").write_text(saved)
    changes = {"range.step_m": 20}, {"sites.rx_lon_deg": "10.25"}
    assert Scenario.from_file(tmp_path / "link.toml", *changes).range.stop_km == 27.83


def test_a_short_path_starts_nearer():
    short = Scenario(sites=SITES).updated({"sites.rx_lon_deg": 10.02})
    assert (short.range.start_km, short.range.stop_km) == (0.22, 2.226)
    assert short.updated({"sites": SITES}).range.start_km == 5


@carried
def test_terrain_is_never_left_behind_in_silence(carry):
    scenario = carry(Scenario().updated({"sites": SITES, "terrain": HILL}))
    with pytest.raises(InputError, match="a site has moved"):
        scenario.updated(NORTH)
    with pytest.raises(InputError, match="a site has moved"):
        Scenario.from_toml(scenario.to_toml().replace("rx_lon_deg = 10.5", "rx_lon_deg = 10.4"))
    assert scenario.updated({"sites.rx_lon_deg": 10.500004}).terrain == scenario.terrain
    assert not scenario.updated(NORTH | {"terrain": None}).terrain.present
    for change in ({"terrain.ends_deg": None}, {"terrain": HILL}):
        assert scenario.updated(NORTH | change).terrain.ends_deg == (60, 10, 60.2, 10)


@pytest.mark.parametrize(
    ("degrees", "cause"),
    [
        ((139.7, 35.6, 139.8, 35.5), "swapped with tx_lon_deg"),
        ((38.5, -28.6, -28.2, 38.7), "latitude and longitude swapped"),
        ((38.5, -28.6, 38.7, 28.2), "wrong sign"),
        ((38.5, -28.6, 38.5, -28.6), "0 km from the transmitter"),
        ((95, 200), "tx_lat_deg must be a number from -90 to 90"),
        ((38.5,), "both tx_lat_deg and tx_lon_deg"),
        ((None, None, 38.5, -28.6), "needs the transmitter's"),
    ],
)
def test_impossible_sites_are_told_why(degrees, cause):
    with pytest.raises(InputError, match=cause):
        Scenario.from_dict({"sites": dict(zip(Sites.model_fields, degrees, strict=False))})


def test_a_path_across_the_date_line_is_short():
    assert Sites.at((0, 179.75), (0, -179.75)).length_km == Sites.at((0, 179.75), (0, 180.25)).length_km
    assert Sites.at((0, 179.75), (0, -179.75)).length_km == LENGTH_KM
