"""From hourly weather at sea to a link's availability."""

import hashlib
import json
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np
import xarray as xr

from ductlab.studies import running
from ductlab.studies.availability import FAILED, FLAGGED, MISSING, SOLVED, STATUSES, with_budget
from ductlab.studies.hours import hourly
from ductlab.studies.outcome import Outcome, summarised
from pe_compare import methods, pe
from pe_compare.pe.gaps import DIVERGED
from seapath import InputError, Scenario
from seapath.arrays import Floats
from seapath.atmosphere.weather import STANDARD_PRESSURE_HPA, USUAL_SENSOR_HEIGHT_M, Weather
from seapath.errors import TooLargeError
from seapath.fields import keys_of
from seapath.limits import LONGEST_SOLVE_S
from seapath.link import Link
from seapath.parsing import quoted
from seapath.readers.weather import WEATHER_KEYS
from seapath.results import described, notes_of, provenance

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
_MOST_HEIGHTS = 100
_HEIGHT_STEPS_M = (0.5, 1, 2, 5, 10, 20, 50)
#: COARE, and the making of one hour's scenario.
_WEATHER_S = 0.004


def climate(
    scenario: Scenario,
    observations: Sequence[xr.Dataset],
    *,
    method: str = "total",
    wind_height_m: float = USUAL_SENSOR_HEIGHT_M,
    air_height_m: float = USUAL_SENSOR_HEIGHT_M,
    scheduler: str | None = None,
    checkpoint: Path | None = None,
) -> xr.Dataset:
    """Duct height and path loss in each hour, at the scenario's last range, and the link's availability.

    `observations` are values from `read_weather`, and take the place of the scenario's atmosphere.
    `method` is `total`, which adds troposcatter to the PE's field, or `pe`.
    The result's settings list their `source` attributes, such as file names.
    `scheduler` is the address of a Dask cluster, and `checkpoint` a folder for finished work.
    """
    _check_method(method)
    hours = hourly(observations)
    link = _link(scenario, wind_height_m, air_height_m)
    heights_m = _receiver_heights_m(scenario.link)
    work, complete = _work(link, heights_m, hours)

    values = np.full((hours.sizes["time"], 1 + heights_m.size), np.nan, np.float32)
    status = np.full(len(values), MISSING, object)
    remarks: list[tuple[str, ...]] = [()] * len(values)

    def keep(number: int, outcome: Outcome) -> None:
        hour, (failure,) = complete[number], outcome.failures
        values[hour] = outcome.values[0]
        status[hour] = FAILED if failure else FLAGGED if np.isnan(values[hour, 0]) else SOLVED
        remarks[hour] = (f"Failed: {failure}",) if failure else outcome.notes

    running.run(work, keep, scheduler, checkpoint)

    below_floor = np.isposinf(values[:, 1:])
    loss_db = np.where(below_floor, np.float32(np.nan), values[:, 1:])
    own_height = heights_m.searchsorted(scenario.link.rx_height_m)
    settings = {
        "method": method,
        "range_km": scenario.range.stop_km,
        "wind_height_m": wind_height_m,
        "air_height_m": air_height_m,
        "weather": ", ".join(str(records.attrs.get("source", "unnamed")) for records in observations),
    }
    notes = [
        *_treatment(
            status, values[:, 1 + own_height] if method == "total" else loss_db[:, own_height], hours
        ),
        _LEFT_OUT[method],
        *summarised((note for hour in remarks for note in hour), "hour"),
    ]
    result = xr.Dataset(
        {
            "duct_height": described("time", values[:, 0], "m", "Duct height"),
            "path_loss": described("time", loss_db[:, own_height], "dB", "Path loss"),
            "status": described("time", status, "1", f"One of {', '.join(STATUSES)}"),
            "path_loss_by_height": described(("time", "rx_height"), loss_db, "dB", "Path loss"),
        },
        {
            "time": xr.Variable("time", hours["time"].values, {"long_name": "Time (UTC)"}),
            "rx_height": described("rx_height", heights_m, "m", "Receiver height"),
        },
        {"study": "climate", **provenance(scenario, settings, notes)},
    )
    if method == "total":
        result["pe_loss"] = described(("time", "rx_height"), loss_db, "dB", "Loss by the PE alone")
        result["below_floor"] = described(("time", "rx_height"), below_floor, "1", "Under the PE's floor")
    return with_budget(result, scenario.budget)


def estimate_seconds(
    scenario: Scenario,
    observations: Sequence[xr.Dataset],
    *,
    method: str = "total",
    wind_height_m: float = USUAL_SENSOR_HEIGHT_M,
    air_height_m: float = USUAL_SENSOR_HEIGHT_M,
) -> float:
    """Roughly how long `climate` takes on this machine. It refuses whatever `climate` would."""
    _check_method(method)
    link = _link(scenario, wind_height_m, air_height_m)
    work, _ = _work(link, _receiver_heights_m(scenario.link), hourly(observations))
    return running.wall_seconds(sum(work.seconds))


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
    step_m = next(step for step in _HEIGHT_STEPS_M if top_m / step <= _MOST_HEIGHTS)
    heights_m = step_m * np.arange(1.0, top_m // step_m + 1)
    return np.union1d(heights_m[heights_m >= _LOWEST_HEIGHT_M], link.rx_height_m)


def _work(link: Scenario, heights_m: Floats, hours: xr.Dataset) -> tuple[running.Work, np.ndarray]:
    """A job for each hour that has a complete record, and the indices of those hours."""
    hours = hours.fillna({"pressure": STANDARD_PRESSURE_HPA})
    weather = np.column_stack([hours[name].values for name in WEATHER_KEYS])
    complete = np.flatnonzero(~np.isnan(weather).any(axis=1))
    hour_s = _WEATHER_S + methods.estimate_seconds("pe", link.updated({"link.rx_height_m": heights_m[-1]}))
    if hour_s > LONGEST_SOLVE_S:
        raise TooLargeError(
            f"Each hour would take about {hour_s:,.0f} s, and the limit is {LONGEST_SOLVE_S:g} s; "
            "narrow the beam, or lower the frequency, the heights or range.stop_km."
        )
    identity = json.dumps(
        ["climate", link.to_toml(), hashlib.sha256(weather[complete].tobytes()).hexdigest()]
    )
    solve = partial(_solve_hour, link, heights_m)
    return running.Work(solve, weather[complete].tolist(), [hour_s] * complete.size, identity), complete


def _solve_hour(link: Scenario, heights_m: Floats, weather: Sequence[float]) -> Outcome:
    """One row: the duct height, then the loss at each height. All of it is NaN in a flagged hour."""
    changes = {f"atmosphere.{key}": value for key, value in zip(WEATHER_KEYS.values(), weather, strict=True)}
    try:
        scenario = link.updated(changes)
    except InputError as error:
        return _flagged(str(error).splitlines()[0].removeprefix("atmosphere."))
    air = scenario.atmosphere
    assert isinstance(air, Weather)
    if air.doubt:
        return _flagged(air.doubt)
    result = pe.solve(scenario, rx_heights_m=heights_m)
    if DIVERGED in notes_of(result):
        return Outcome.failed(DIVERGED)
    loss_db = np.where(result["below_floor"].values, np.inf, result["path_loss"].values)
    row = np.append(air.duct_height_m, loss_db[:, 0]).astype(np.float32)
    return Outcome(row[None], notes=(*air.notes(), *(f"PE: {note}" for note in notes_of(result))))


def _flagged(reason: str) -> Outcome:
    return Outcome(np.full((1, 1), np.nan, np.float32), notes=(f"Flagged: {reason}",))


def _treatment(status: np.ndarray, loss_db: np.ndarray, hours: xr.Dataset) -> list[str]:
    counts = ", ".join(f"{np.count_nonzero(status == name):,} {name}" for name in STATUSES)
    notes = [f"Of {status.size:,} hours: {counts}."]
    if not np.any(status == SOLVED):
        notes.append("No hour was solved, so the availability is unknown.")
    elif np.any(status != SOLVED):
        notes.append(
            "Availability is the share of the solved hours in which the link works; its lower and upper "
            "bounds count the missing, flagged and failed hours as down and as up."
        )
    if blank := np.count_nonzero((status == SOLVED) & np.isnan(loss_db)):
        notes.append(f"In {blank:,} solved hours the PE gives no field at the receiver; they count as down.")
    if guessed := np.count_nonzero((status == SOLVED) & np.isnan(hours["pressure"].values)):
        notes.append(f"{guessed:,} solved hours had no pressure, and take {STANDARD_PRESSURE_HPA:g} hPa.")
    return notes
