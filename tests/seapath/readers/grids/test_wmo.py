import sys

import numpy as np
import pytest

from seapath import InputError
from seapath.errors import TooLargeError
from seapath.readers.grids.from_grib import MAX_MESSAGES
from seapath.readers.profiles import read_profile
from seapath.readers.reading import NeedsChoice
from seapath.readers.recognise import kind_of
from seapath.readers.weather import read_weather
from tests.seapath.readers.grids.models import expected_n, grib, n_of, n_units, pressure_levels, single_levels

PASCALS, HEIGHTS_M = [101_000, 95_000, 90_000], [12, 540, 1000]
KELVINS, DEW_POINTS_K = np.array([293.15, 290.15, 288.15]), np.array([288.15, 283.15, 273.15])
#: Saturation at those dew points, from the Smithsonian tables, in moist air.
VAPOUR_HPA = 1.004 * np.array([17.04, 12.27, 6.108])


@pytest.fixture
def eccodes():
    return pytest.importorskip("eccodes", reason="the extra `wmo` is not installed")


def bufr(eccodes, stations, heights_m=HEIGHTS_M):
    """One message of template 3 09 052, with a subset for each station. Later ones are 1 K warmer each."""
    count, message = len(stations), eccodes.codes_bufr_new_from_samples("BUFR4")
    for key, value in {"dataCategory": 2, "numberOfSubsets": count, "compressedData": 0}.items():
        eccodes.codes_set(message, key, value)
    for key, values in {
        "inputExtendedDelayedDescriptorReplicationFactor": [3] * count,
        "inputDelayedDescriptorReplicationFactor": [1] * count,
        "unexpandedDescriptors": [309052],
        "blockNumber": [8] * count,
        "stationNumber": stations,
        "heightOfStationGroundAboveMeanSeaLevel": [12.0] * count,
        "pressure": [*map(float, PASCALS), 92_000.0] * count,  # the last is of the wind's shear
        "extendedVerticalSoundingSignificance": [2**17, 0, 0, 0] * count,
        "nonCoordinateGeopotentialHeight": [eccodes.CODES_MISSING_LONG, *heights_m[1:]] * count,
        "airTemperature": np.concatenate([KELVINS + warmer for warmer in range(count)]),
        "dewpointTemperature": np.tile(DEW_POINTS_K, count),
    }.items():
        eccodes.codes_set_array(message, key, values)
    eccodes.codes_set(message, "pack", 1)
    return eccodes.codes_get_message(message)


@pytest.mark.parametrize(
    ("edition", "lats", "keys"),
    [(1, (41.0, 40.0), {}), (2, (39.0, 40.0, 41.0), {"jPointsAreConsecutive": 1})],
)
def test_grib_across_greenwich_in_any_order(eccodes, edition, lats, keys):
    content = grib(pressure_levels(lats), edition, **keys)
    table = read_profile(content, {"at": "40.3,-0.4", "time": "2024060106"}).value
    assert n_of(table) == pytest.approx(expected_n(6, 40.3, -0.4), abs=0.1)


def test_single_levels_in_grib_with_land_masked(eccodes):
    records = read_weather(grib(single_levels(), 1), {"at": "40.5,1.4"}).value
    assert records["air_temperature"].values == pytest.approx([20, 20], abs=0.01)
    assert records["sea_temperature"].values == pytest.approx([21, 21], abs=0.01)


def test_bufr_of_several_messages_and_subsets_asks_for_the_station(eccodes):
    content = b"IUSD01 LPMG 010000\r\r\n" + bufr(eccodes, [508]) + bufr(eccodes, [522, 579])
    with pytest.raises(NeedsChoice, match="08508, 08522, 08579"):
        read_profile(content)
    reading = read_profile(content, {"station": "08579"})
    table = reading.value
    assert table.height_m == pytest.approx(HEIGHTS_M)
    assert n_of(table) == pytest.approx(n_units(np.array(PASCALS) / 100, KELVINS + 1, VAPOUR_HPA), abs=0.15)
    assert not any(warning.code == "heights-against-pressure" for warning in reading.warnings)


def test_bufr_whose_heights_do_not_fit_its_pressures(eccodes):
    content = bufr(eccodes, [508], heights_m=[12, 640, 1000])
    assert any(warning.code == "heights-against-pressure" for warning in read_profile(content).warnings)
    mended = read_profile(content, {"heights": "from_pressure"}).value
    assert mended.height_m == pytest.approx(HEIGHTS_M, abs=3)


def test_files_that_are_cut_short_or_garbled(eccodes):
    model = grib(pressure_levels().isel(valid_time=[0]))
    for content in (model[:-30], bufr(eccodes, [508])[:-30], model[:16] + b"\xff" * 90 + model[106:]):
        with pytest.raises(InputError, match="damaged or incomplete"):
            read_profile(content, {"at": "40,0"})


def test_without_the_extra_the_install_command_is_given(monkeypatch):
    monkeypatch.setitem(sys.modules, "eccodes", None)
    with pytest.raises(InputError, match=r"pip install eccodes"):
        kind_of(b"GRIB\0\0\0\2" + bytes(99))
    with pytest.raises(InputError, match=r"pip install eccodes"):
        read_profile(b"BUFR\0\1\0\4" + bytes(99))


def test_a_grib_file_of_too_many_messages_is_refused_undecoded(eccodes):
    message = grib(single_levels()[["msl"]].isel(valid_time=[0]), 1)
    with pytest.raises(TooLargeError, match=r"100,001 messages.*netCDF"):
        read_weather(message * (MAX_MESSAGES + 1))
