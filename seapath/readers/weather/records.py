"""Weather records at sea: the quantities that they hold, and the Dataset that every buoy format becomes."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import xarray as xr

from seapath.arrays import Floats
from seapath.atmosphere.refractivity import saturation_pressure_hpa
from seapath.atmosphere.weather import STANDARD_PRESSURE_HPA, Weather
from seapath.errors import InputError
from seapath.fields import keys_of
from seapath.readers.reading import Log
from seapath.readers.tables import quantities
from seapath.readers.tables.labels import Quantity, Unit
from seapath.readers.tables.quantities import DEW_POINT, RELATIVE_HUMIDITY
from seapath.results import described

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

# The limits leave out NDBC's codes for missing data: 99 for wind, 999 for temperatures and 9999 for pressure.
AIR_TEMPERATURE = replace(
    quantities.TEMPERATURE,
    key="air_temperature",
    label="air temperature",
    names=f"{quantities.TEMPERATURE.names}|atmp",
    symbols=f"{quantities.TEMPERATURE.symbols}|t2m",
    unless=f"{quantities.TEMPERATURE.unless}|ocean",
)
SEA_TEMPERATURE = replace(
    quantities.TEMPERATURE,
    key="sea_temperature",
    label="sea temperature",
    names="(?:sea|ocean|water)(?: ?(?:surface|water))? ?temp(?:erature)?|"
    "temp(?:erature)? (?:sea|water)|sst|wtmp",
    symbols="ts|tw|t ?sea|t ?water|sea|water",
    limits=(-3, 45),
    unless="air",
)
WIND_SPEED = Quantity(
    "wind_speed",
    "wind speed",
    "wind ?(?:speed|spd|velocity)|wspd",
    "wind|ws|u|u10|ff|speed",
    (
        Unit("m/s", "m ?(?:per )?s(?:ec(?:ond)?)?(?: ?1)?|mps|met(?:er|re)s? per second"),
        Unit("knots", "kn|kts?|knots?", 1852 / 3600),
        Unit("km/h", "km ?(?:per )?h(?:r|our)?(?: ?1)?|kph", 1 / 3.6),
        Unit("mph", "mph|miles per hour", 0.44704),
    ),
    (0, 90),
    unless="gusts?|max(?:imum)?|peak|dir(?:ection)?|current",
)
PRESSURE = replace(
    quantities.PRESSURE,
    symbols=f"{quantities.PRESSURE.symbols}|slp|mslp?",
    limits=(800, 1100),
    unless="vapou?r|vap|partial|water|tendency",
)


def records(times: np.ndarray, lines: np.ndarray, columns: Mapping[Quantity, Floats], log: Log) -> xr.Dataset:
    """The rows that have a time, in order, with NaN for each value that is missing or impossible.

    `columns` has either humidity, and need not have pressure.
    """
    values = {quantity.key: quantity.valid(column) for quantity, column in columns.items()}
    pressure = values.setdefault("pressure", np.full(times.size, np.nan))
    if DEW_POINT in columns:
        vapour, saturation = (
            saturation_pressure_hpa(values[name], STANDARD_PRESSURE_HPA)
            for name in ("dew_point", "air_temperature")
        )
        values["relative_humidity"] = RELATIVE_HUMIDITY.valid(100 * vapour / saturation)
    # In fog a sensor reads a little over saturation.
    values["relative_humidity"] = np.minimum(values["relative_humidity"], 100)

    timed = complete = ~np.isnat(times)
    log.skip("no valid date and time", lines[~timed])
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

    first, last = (
        np.datetime_as_string(end(times[timed]), "m").replace("T", " ") for end in (np.min, np.max)
    )
    log.understood.append(
        f"{complete.sum():,} of {timed.sum():,} records, from {first} to {last}, are complete."
    )
    if guessed := np.count_nonzero(complete & np.isnan(pressure)):
        log.warnings.append(
            f"There is no pressure in {guessed:,} of the complete records, so the standard "
            f"{STANDARD_PRESSURE_HPA:g} hPa will be used. It hardly changes a duct."
        )
    keys = keys_of(Weather)
    variables = {
        name: described("time", values[name][timed], keys[key].unit, keys[key].label)
        for name, key in WEATHER_KEYS.items()
    }
    return xr.Dataset(variables, {"time": times[timed].astype("datetime64[s]")}).sortby("time")
