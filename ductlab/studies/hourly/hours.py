"""Records of any spacing, order and overlap, as one series of hours."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from seapath import InputError
from seapath.atmosphere.weather import DEFAULT_SENSOR_HEIGHT_M
from seapath.errors import TooLargeError
from seapath.readers.weather import NEEDED, WEATHER_KEYS

MAX_HOURS = 500_000  # 57 years
_HOUR = np.timedelta64(1, "h")
_HALF_HOUR = np.timedelta64(30, "m")


def hourly(observations: Sequence[xr.Dataset]) -> xr.Dataset:
    """Each hour takes the complete record nearest to it, within half an hour; the earlier file wins a tie.

    An hour with no such record is NaN. Hours between one file's end and the next one's start are left out.
    """
    if not sum(records.sizes.get("time", 0) for records in observations):
        raise InputError("The study needs at least one weather record.")
    if absent := [name for name in WEATHER_KEYS for records in observations if name not in records]:
        raise InputError(f"The weather records have no {absent[0]}; they need {', '.join(WEATHER_KEYS)}.")
    hours = np.unique(np.concatenate([_expected_hours(records["time"].values) for records in observations]))
    _check_size(hours.size)

    records = xr.concat(list(map(_with_rain_and_tide, observations)), "time")
    records = records.dropna("time", subset=NEEDED)
    times = records["time"].values
    nearest = _nearest_hour(times)
    best_first = np.argsort(np.abs(times - nearest), kind="stable")
    chosen = best_first[np.unique(nearest[best_first], return_index=True)[1]]
    series = records.isel(time=chosen).assign_coords(time=nearest[chosen].astype("datetime64[s]"))
    return series.reindex(time=hours.astype("datetime64[s]"))


def _with_rain_and_tide(records: xr.Dataset) -> xr.Dataset:
    """NaN where the file has none. Each gauge has its own datum, so the tide is taken about its mean."""
    absent = xr.full_like(records["wind_speed"], np.nan, float)
    level = records.get("sea_level", absent)
    tide = level - level.mean() if level.notnull().any() else absent
    return records[list(WEATHER_KEYS)].assign(rain_rate=records.get("rain_rate", absent), tide=tide)


def sensor_heights_m(
    observations: Sequence[xr.Dataset], wind_height_m: float | None, air_height_m: float | None
) -> tuple[float, float]:
    """Of the wind and of the air: as given, or else as the records state, or else a buoy's usual."""

    def settled(key: str, given_m: float | None) -> float:
        stated_m = {records.attrs.get(key, DEFAULT_SENSOR_HEIGHT_M) for records in observations}
        if given_m is None and len(stated_m) > 1:
            heights = " and ".join(f"{height_m:g}" for height_m in sorted(stated_m))
            raise InputError(f"The weather files differ in {key}: {heights} m. Study them apart.")
        return min(stated_m, default=DEFAULT_SENSOR_HEIGHT_M) if given_m is None else given_m

    return settled("wind_height_m", wind_height_m), settled("air_height_m", air_height_m)


def _nearest_hour(times: np.ndarray) -> np.ndarray:
    return (times + _HALF_HOUR).astype("datetime64[h]")


def _expected_hours(times: np.ndarray) -> np.ndarray:
    """The hours of one file's records, with its gaps filled at its usual spacing."""
    hours = np.unique(_nearest_hour(times))
    if hours.size < 2:
        return hours
    gaps = np.diff(hours) // _HOUR
    step = int(np.quantile(gaps, 0.5, method="lower"))
    _check_size(gaps.sum() // step)
    fills = [np.arange(hours[at], hours[at + 1], step * _HOUR) for at in np.flatnonzero(gaps >= 2 * step)]
    return np.concatenate([hours, *fills])


def _check_size(hours: int) -> None:
    if hours > MAX_HOURS:
        raise TooLargeError(
            f"The records span {hours:,} hours, and the limit is {MAX_HOURS:,}; use fewer years."
        )
