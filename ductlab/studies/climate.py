"""From hourly weather at sea to a link's availability."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import xarray as xr

from ductlab.studies import hourly_loss, similar_hours
from ductlab.studies.availability import FAILED, FLAGGED, MISSING, SOLVED, STATUSES, with_budget
from ductlab.studies.execution import running
from ductlab.studies.execution.outcome import summarised
from ductlab.studies.hourly_air import HourlyAir
from ductlab.studies.hours import hourly, sensor_heights_m
from seapath import InputError, Scenario
from seapath.arrays import Floats
from seapath.atmosphere.weather import STANDARD_PRESSURE_HPA, Weather
from seapath.link import Link
from seapath.readers.weather import WEATHER_KEYS
from seapath.results import described, provenance
from seapath.schema.fields import keys_of
from seapath.schema.messages import quoted

__all__ = ["climate", "estimate_seconds", "with_budget"]

#: The methods, and what each does not know of a real link's hours.
_LEFT_OUT = {
    "total": "Ducts above the surface layer, passing rain and fast fading are left out.",
    "pe": "Troposcatter, ducts above the surface layer, passing rain and fast fading are left out.",
}
#: Receiver heights are tried up to twice the scenario's, and at least up to a ship's mast.
_LOWEST_TOP_M = 40.0
#: A lower receiver is among the waves, and the steep M there would shorten every step of the PE.
_LOWEST_HEIGHT_M = 2.0
_MAX_HEIGHTS = 100
_HEIGHT_STEPS_M = (0.5, 1, 2, 5, 10, 20, 50)
#: The caller's own work on each hour: its surface layer, its interpolation and its scatter.
_SECONDS_PER_HOUR = 1.7e-4


def climate(
    scenario: Scenario,
    observations: Sequence[xr.Dataset],
    *,
    method: str = "total",
    interpolate: bool = True,
    wind_height_m: float | None = None,
    air_height_m: float | None = None,
    scheduler: str | None = None,
    checkpoint: Path | None = None,
) -> xr.Dataset:
    """Duct height and path loss in each hour, at the scenario's last range, and the link's availability.

    `observations` are values from `read_weather`, and take the place of the scenario's atmosphere.
    The result's settings list their `source` attributes, such as file names.
    `method` is `total`, which adds troposcatter to the PE's field, or `pe`.
    `interpolate` takes an hour from solved hours of similar air, where that is within 0.1 dB.
    The sensors' heights are those that the files state, or else 4 m, unless they are given.
    `scheduler` is the address of a Dask cluster, and `checkpoint` a folder for finished work.
    """
    _check_method(method)
    hours = hourly(observations)
    wind_height_m, air_height_m = sensor_heights_m(observations, wind_height_m, air_height_m)
    link = _link(scenario, wind_height_m, air_height_m)
    heights_m = _receiver_heights_m(scenario.link)
    hourly_loss.seconds_per_hour(link, heights_m)  # It refuses a link that is too large, before any work.
    records, complete = _records(hours)
    assert isinstance(link.atmosphere, Weather)
    air = HourlyAir.of(link.atmosphere, records)
    believed = np.isfinite(air.duct_height_m)
    shapes = air.shapes[believed] if interpolate else None
    waves = hourly_loss.solve_hours(link, heights_m, records[believed], shapes, scheduler, checkpoint)

    def on_time(values: np.ndarray, blank: object) -> np.ndarray:
        spread = np.full((hours.sizes["time"], *values.shape[1:]), blank, values.dtype)
        spread[complete[believed]] = values
        return spread

    status = on_time(np.where(waves.failed, FAILED, SOLVED).astype(object), MISSING)
    status[complete[~believed]] = FLAGGED
    duct_m = on_time(np.where(waves.failed, np.nan, air.duct_height_m[believed]).astype(np.float32), np.nan)
    loss_db, own_height = on_time(waves.loss_db, np.nan), heights_m.searchsorted(scenario.link.rx_height_m)
    below_floor = np.isposinf(loss_db)
    loss_db[below_floor] = np.nan
    blank = np.isnan(loss_db[:, own_height]) & ~(below_floor[:, own_height] & (method == "total"))

    settings = {
        "method": method,
        "interpolate": interpolate,
        "range_km": scenario.range.stop_km,
        "wind_height_m": wind_height_m,
        "air_height_m": air_height_m,
        "weather": ", ".join(str(each.attrs.get("source", "unnamed")) for each in observations),
    }
    notes = [
        *_treatment(status, blank, hours),
        *waves.summary,
        _LEFT_OUT[method],
        *link.notes(),
        *summarised((note for hour in air.notes + waves.notes for note in hour), "hour"),
    ]
    by_height = ("time", "rx_height")
    variables = {
        "duct_height": described("time", duct_m, "m", "Duct height"),
        "path_loss": described("time", loss_db[:, own_height], "dB", "Path loss"),
        "status": described("time", status, "1", f"One of {', '.join(STATUSES)}"),
        "interpolated": described(
            "time", on_time(waves.interpolated, False), "1", "Taken from similar hours"
        ),
        "path_loss_by_height": described(by_height, loss_db, "dB", "Path loss"),
    }
    if method == "total":
        variables["pe_loss"] = described(by_height, loss_db, "dB", "Loss by the PE alone")
        variables["below_floor"] = described(
            by_height, below_floor, "1", "The PE is under its numerical floor"
        )
    coords = {
        "time": xr.Variable("time", hours["time"].values, {"long_name": "Time (UTC)"}),
        "rx_height": described("rx_height", heights_m, "m", "Receiver height"),
    }
    result = xr.Dataset(variables, coords, {"study": "climate", **provenance(scenario, settings, notes)})
    return with_budget(result, scenario.budget)


def estimate_seconds(
    scenario: Scenario,
    observations: Sequence[xr.Dataset],
    *,
    method: str = "total",
    interpolate: bool = True,
    wind_height_m: float | None = None,
    air_height_m: float | None = None,
) -> float:
    """Roughly how long `climate` takes on this machine. It refuses whatever `climate` would."""
    _check_method(method)
    wind_height_m, air_height_m = sensor_heights_m(observations, wind_height_m, air_height_m)
    link = _link(scenario, wind_height_m, air_height_m)
    hour_s = hourly_loss.seconds_per_hour(link, _receiver_heights_m(scenario.link))
    hours = len(_records(hourly(observations))[0])
    solves = similar_hours.likely_solves(link, hours) if interpolate else hours
    return _SECONDS_PER_HOUR * hours + running.wall_seconds(hour_s * solves)


def _check_method(method: str) -> None:
    if method not in _LEFT_OUT:
        raise InputError(f"A climate study's method must be {' or '.join(_LEFT_OUT)}; got {quoted(method)}.")


def _link(scenario: Scenario, wind_height_m: float, air_height_m: float) -> Scenario:
    """The scenario at its last range alone, in ordinary weather, without what cannot change its loss."""
    sensors = {"kind": "weather", "wind_height_m": wind_height_m, "air_height_m": air_height_m}
    plain = scenario.updated({"atmosphere": None, "budget": None, "radio_climate": None, "title": None})
    changes = {f"atmosphere.{name}": value for name, value in sensors.items()}
    return plain.updated(changes | {"range.start_km": scenario.range.stop_km})


def _receiver_heights_m(link: Link) -> Floats:
    """Round heights, and the link's own."""
    _, highest_m = keys_of(Link)["rx_height_m"].limits or (0, np.inf)
    top_m = min(max(2 * link.rx_height_m, _LOWEST_TOP_M), highest_m)
    step_m = next(step for step in _HEIGHT_STEPS_M if top_m / step <= _MAX_HEIGHTS)
    heights_m = step_m * np.arange(1.0, top_m // step_m + 1)
    return np.union1d(heights_m[heights_m >= _LOWEST_HEIGHT_M], link.rx_height_m)


def _records(hours: xr.Dataset) -> tuple[Floats, np.ndarray]:
    """The weather of each hour that has a complete record, and the indices of those hours."""
    hours = hours.fillna({"pressure": STANDARD_PRESSURE_HPA})
    weather = np.column_stack([hours[name].values for name in WEATHER_KEYS])
    complete = np.flatnonzero(~np.isnan(weather).any(axis=1))
    return weather[complete], complete


def _treatment(status: np.ndarray, blank: np.ndarray, hours: xr.Dataset) -> list[str]:
    counts = ", ".join(f"{np.count_nonzero(status == name):,} {name}" for name in STATUSES)
    notes = [f"Of {status.size:,} hours: {counts}."]
    if not np.any(status == SOLVED):
        notes.append("No hour was solved, so the availability is unknown.")
    elif np.any(status != SOLVED):
        notes.append(
            "Availability is the share of the solved hours in which the link works; its lower and upper "
            "bounds count the missing, flagged and failed hours as down and as up."
        )
    if down := np.count_nonzero((status == SOLVED) & blank):
        notes.append(f"In {down:,} solved hours the PE gives no field at the receiver; they count as down.")
    if guessed := np.count_nonzero((status == SOLVED) & np.isnan(hours["pressure"].values)):
        notes.append(f"{guessed:,} solved hours had no pressure, and take {STANDARD_PRESSURE_HPA:g} hPa.")
    return notes
