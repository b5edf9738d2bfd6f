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
from seapath.readers.tables.quantities.labels import Quantity
from seapath.readers.tables.quantities.weather import (
    AIR_TEMPERATURE,
    HUMIDITIES,
    PRESSURE,
    RELATIVE_HUMIDITY,
    SEA_TEMPERATURE,
    WIND_SPEED,
)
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
_SPIKES = {AIR_TEMPERATURE: 12.0, SEA_TEMPERATURE: 6.0, WIND_SPEED: 25.0}
#: The sun warms and cools the sea by less than this, so a day and a night do not look like two stations.
_OTHER_SEA_K = 1.0


def records(
    times: np.ndarray,
    lines: np.ndarray,
    columns: Mapping[Quantity, Floats],
    log: Log,
    level_m: Floats | None = None,
) -> xr.Dataset:
    """A record for each time, in order, with NaN for each value that is missing or impossible.

    `columns` has any one humidity, and need not have pressure. `level_m` is that of each row's sensors.
    """
    timed = ~np.isnat(times)
    log.skip("no valid date and time", lines[~timed])
    columns = {quantity: quantity.valid(column[timed]) for quantity, column in columns.items()}
    level_m = None if level_m is None else level_m[timed]
    times, lines, columns = one_per_time(times[timed], lines[timed], columns, log, level_m)
    values = {quantity.key: column for quantity, column in columns.items()}
    pressure = values.setdefault("pressure", np.full(times.size, np.nan))
    if RELATIVE_HUMIDITY not in columns:
        measure, air = (
            next(measure for measure in HUMIDITIES if measure in columns),
            values["air_temperature"],
        )
        # A dew point's ratio to saturation hardly depends on the pressure.
        at_hpa = np.where(np.isnan(pressure) | (measure.key == "dew_point"), STANDARD_PRESSURE_HPA, pressure)
        vapour = vapour_hpa(measure, columns[measure], at_hpa, air)
        values["relative_humidity"] = RELATIVE_HUMIDITY.valid(
            100 * vapour / saturation_pressure_hpa(air, at_hpa)
        )
    # In fog a sensor reads a little over saturation.
    values["relative_humidity"] = np.minimum(values["relative_humidity"], 100)

    complete = np.ones(times.size, bool)
    for quantity in dict.fromkeys([*columns, RELATIVE_HUMIDITY]):
        if quantity is not PRESSURE:
            known = ~np.isnan(values[quantity.key])
            log.skip(f"the {quantity.label} is missing or impossible", lines[complete & ~known])
            complete = complete & known
    if not complete.any():
        need = "A duct needs a time, air and sea temperature, humidity and wind, and no row has them all."
        never = [q.label for q in columns if q is not PRESSURE and np.isnan(values[q.key]).all()]
        reasons = [f"The file has no {' and no '.join(never)}."] if never and times.size else log.skipped
        raise InputError(" ".join([need, *reasons]))

    contrast = np.median(np.abs(values["air_temperature"] - values["sea_temperature"])[complete])
    if contrast > _MAX_CONTRAST_K:
        log.warn(
            f"The air and the sea typically differ by {contrast:.0f} °C. Check both columns and their units."
        )
    if (wind := np.median(values["wind_speed"][complete])) > _STORM_M_S:
        log.warn(f"The wind is typically {wind:.0f} m/s, which is a storm. Check its unit.")
    _check_shapes(times, lines, {quantity: values[quantity.key] for quantity in _SPIKES}, log)
    first, last = (np.datetime_as_string(end(times), "m").replace("T", " ") for end in (np.min, np.max))
    log.understood.append(
        f"{complete.sum():,} of {times.size:,} records, from {first} to {last}, are complete."
    )
    if guessed := np.count_nonzero(complete & np.isnan(pressure)):
        log.warnings.append(
            f"There is no pressure in {guessed:,} of the complete records, so the standard "
            f"{STANDARD_PRESSURE_HPA:g} hPa will be used. It hardly changes a duct."
        )
    keys = keys_of(Weather)
    variables = {
        name: described("time", values[name], keys[key].unit, keys[key].label)
        for name, key in WEATHER_KEYS.items()
    }
    return xr.Dataset(variables, {"time": times.astype("datetime64[s]")})


def _check_shapes(times: np.ndarray, lines: np.ndarray, columns: Mapping[Quantity, Floats], log: Log) -> None:
    for quantity, least in _SPIKES.items():
        if (rows := shapes.spikes(columns[quantity], least)).size:
            log.warn(
                f"The {quantity.label} leaps to {columns[quantity][rows[0]]:.4g} {quantity.units[0].name} "
                f"and back, on {log.row_name} {listed(lines[rows].tolist())}. "
                "If it is no reading, remove it."
            )
    if shapes.alternates((times - times[0]) / np.timedelta64(1, "s"), columns[SEA_TEMPERATURE], _OTHER_SEA_K):
        log.warn("The sea temperature goes up and down by turns, as if the rows were of two stations.")
