import numpy as np
import pytest
import xarray as xr

from ductlab.studies.hourly.hours import hourly
from seapath import InputError
from seapath.errors import TooLargeError
from seapath.readers.weather import WEATHER_KEYS

START = np.datetime64("2024-01-01T00:00", "s")


def records(values_by_minute):
    times = START + np.array(list(values_by_minute), int) * np.timedelta64(60, "s")
    values = np.array(list(values_by_minute.values()), float)
    return xr.Dataset(dict.fromkeys(WEATHER_KEYS, ("time", values)), {"time": times})


def series(*files):
    hours = hourly([records(file) for file in files])
    offsets = (hours["time"].values - START) // np.timedelta64(1, "h")
    return dict(zip(offsets.tolist(), hours["wind_speed"].fillna(-1).values.tolist(), strict=True))


def test_each_hour_takes_its_nearest_complete_record_in_any_order():
    assert series({70: 5, 60: np.nan, 40: 4, 20: 3, -10: 2, -20: 1}) == {0: 2, 1: 5}


def test_gaps_in_a_file_are_missing_hours_and_gaps_between_files_are_not():
    assert series({0: 1, 60: 2, 120: 3, 300: 4}, {6000: 5}) == {0: 1, 1: 2, 2: 3, 3: -1, 4: -1, 5: 4, 100: 5}


def test_sparse_records_are_missed_only_at_their_own_spacing():
    assert series({0: 1, 360: 2, 720: 3, 1440: 4}) == {0: 1, 6: 2, 12: 3, 18: -1, 24: 4}


def test_an_overlap_counts_once_and_fills_the_first_files_gaps():
    assert series({0: 1, 60: np.nan, 120: 3}, {60: 20, 120: 30, 180: 40}) == {0: 1, 1: 20, 2: 3, 3: 40}


def test_no_records_and_centuries_of_them_are_refused():
    with pytest.raises(InputError, match="at least one"):
        hourly([])
    with pytest.raises(TooLargeError, match="fewer years"):
        hourly([records({0: 1, 60: 1, 120: 1, 100 * 365 * 1440: 1})])
