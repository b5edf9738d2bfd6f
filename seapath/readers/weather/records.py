"""Weather records at sea: the Dataset that every format becomes."""

from collections.abc import Mapping

import numpy as np
import xarray as xr

from seapath.arrays import Floats
from seapath.atmosphere.refractivity import saturation_pressure_hpa
from seapath.atmosphere.weather import STANDARD_PRESSURE_HPA, Weather
from seapath.errors import InputError
from seapath.readers.reading import Log, listed
from seapath.readers.tables import shapes
from seapath.readers.tables.humidity import vapour_hpa
from seapath.readers.tables.quantities import weather
from seapath.readers.tables.quantities.labels import Quantity
from seapath.readers.tables.quantities.weather import RELATIVE_HUMIDITY, SEA_TEMPERATURE
from seapath.readers.weather.rain_and_tide import rain_and_tide
from seapath.readers.weather.stations import one_per_time
from seapath.results import described
from seapath.schema.fields import keys_of

#: Each variable of the records, and the key of the `weather` atmosphere that it fills.
WEATHER_KEYS = {
    "air_temperature": "air_temperature_c",
    "sea_temperature": "sea_temperature_c",
    "relative_humidity": "relative_humidity_percent",
    "wind_speed": "wind_speed_m_s",
    "pressure": "pressure_hpa",
}
#: A record without one of these is of no use. Pressure hardly changes a duct.
NEEDED = [name for name in WEATHER_KEYS if name != "pressure"]
#: Only an outbreak of polar air sets the air and the sea further apart, and not for long.
_MAX_CONTRAST_K = 15.0
#: Force 10 on the Beaufort scale.
_STORM_M_S = 24.5
#: No front or squall goes this far and comes back in one record.
_SPIKES = {weather.AIR_TEMPERATURE: 12.0, SEA_TEMPERATURE: 6.0, weather.WIND_SPEED: 25.0}
#: The sun warms and cools the sea by less than this, so a day and a night do not look like two stations.
_OTHER_SEA_K = 1.0


def records(
    times: np.ndarray,
    lines: np.ndarray,
    columns: Mapping[Quantity, Floats],
    log: Log,
    level_m: Floats | None = None,
    rain_period_h: float | None = None,
) -> xr.Dataset:
    """A record for each time, in order, with NaN for each value that is missing or impossible.

    `columns` has any one humidity, and need not have pressure, rain or sea level. `level_m` is that of each
    row's sensors, and `rain_period_h` the time that an amount of rain is stated to cover.
    """
    timed = ~np.isnat(times)
    log.skip("no valid date and time", lines[~timed])
    columns = {quantity: quantity.valid(column[timed]) for quantity, column in columns.items()}
    level_m = None if level_m is None else level_m[timed]
    times, lines, columns = one_per_time(times[timed], lines[timed], columns, log, level_m)
    optional = {quantity: columns.pop(quantity) for quantity in weather.OPTIONAL if quantity in columns}
    values = {quantity.key: column for quantity, column in columns.items()}
    pressure = values.setdefault("pressure", np.full(times.size, np.nan))
    if RELATIVE_HUMIDITY not in columns:
        measure = next(measure for measure in weather.HUMIDITIES if measure in columns)
        air = values["air_temperature"]
        # A dew point's ratio to saturation hardly depends on the pressure.
        at_hpa = np.where(np.isnan(pressure) | (measure.key == "dew_point"), STANDARD_PRESSURE_HPA, pressure)
        vapour = vapour_hpa(measure, columns[measure], at_hpa, air)
        percent = 100 * vapour / saturation_pressure_hpa(air, at_hpa)
        values["relative_humidity"] = RELATIVE_HUMIDITY.valid(percent)
    # In fog a sensor reads a little over saturation.
    values["relative_humidity"] = np.minimum(values["relative_humidity"], 100)

    complete = np.ones(times.size, bool)
    for quantity in dict.fromkeys([*columns, RELATIVE_HUMIDITY]):
        if quantity is not weather.PRESSURE:
            known = ~np.isnan(values[quantity.key])
            log.skip(f"the {quantity.label} is missing or impossible", lines[complete & ~known])
            complete = complete & known
    if not complete.any():
        need = "A duct needs a time, air and sea temperature, humidity and wind, and no row has them all."
        never = [q.label for q in columns if q is not weather.PRESSURE and np.isnan(values[q.key]).all()]
        reasons = [f"The file has no {' and no '.join(never)}."] if never and times.size else log.skipped
        raise InputError(" ".join([need, *reasons]))

    contrast = np.median(np.abs(values["air_temperature"] - values["sea_temperature"])[complete])
    if contrast > _MAX_CONTRAST_K:
        told = f"The air and the sea typically differ by {contrast:.0f} °C."
        log.warn("air-sea-difference", f"{told} Check both columns and their units.")
    if (wind := np.median(values["wind_speed"][complete])) > _STORM_M_S:
        log.warn("storm-wind", f"The wind is typically {wind:.0f} m/s, which is a storm. Check its unit.")
    _check_shapes(times, lines, {quantity: values[quantity.key] for quantity in _SPIKES}, log)
    first, last = (np.datetime_as_string(end(times), "m").replace("T", " ") for end in (np.min, np.max))
    log.understood.append(f"{complete.sum():,} of {times.size:,} records, {first} to {last}, are complete.")
    if guessed := np.count_nonzero(complete & np.isnan(pressure)):
        told = f"{guessed:,} of the records have no pressure, so {STANDARD_PRESSURE_HPA:g} hPa is used."
        log.warn("no-pressure", f"{told} This has little effect on a duct.", "info")
    keys = keys_of(Weather)
    variables = {
        n: described("time", values[n], keys[k].unit, keys[k].label) for n, k in WEATHER_KEYS.items()
    }
    variables |= rain_and_tide(times, optional, rain_period_h, log)
    return xr.Dataset(variables, {"time": times.astype("datetime64[s]")})


def _check_shapes(times: np.ndarray, lines: np.ndarray, columns: Mapping[Quantity, Floats], log: Log) -> None:
    for quantity, least in _SPIKES.items():
        if (rows := shapes.spikes(columns[quantity], least)).size:
            told = f"an outlier of {columns[quantity][rows[0]]:.4g} {quantity.units[0].name}"
            where = f"on {log.row_name} {listed(lines[rows].tolist())}"
            log.warn("outlier", f"The {quantity.label} has {told}, {where}. If it is wrong, remove it.")
    if shapes.alternates((times - times[0]) / np.timedelta64(1, "s"), columns[SEA_TEMPERATURE], _OTHER_SEA_K):
        log.warn("mixed-stations", "The sea temperature alternates. Check that all rows are of one station.")
