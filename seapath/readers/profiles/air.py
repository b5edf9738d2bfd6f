"""Heights and M from pressure, temperature and any measure of humidity."""

import numpy as np

from seapath.arrays import Floats
from seapath.atmosphere import refractivity
from seapath.atmosphere.refractivity import ZERO_CELSIUS_K, saturation_pressure_hpa, vapour_pressure_hpa
from seapath.atmosphere.weather import STANDARD_PRESSURE_HPA
from seapath.readers.profiles.levels import Levels
from seapath.readers.reading import Log
from seapath.readers.tables import quantities
from seapath.readers.tables.columns import usable_rows
from seapath.readers.tables.labels import Quantity
from seapath.readers.tables.quantities import HEIGHT, PRESSURE, TEMPERATURE, VAPOUR_PRESSURE

#: The gas constant of dry air over standard gravity: the scale height per kelvin.
_METRES_PER_KELVIN = 287.05 / 9.80665
#: One less the ratio of the molar masses of water and dry air.
_VAPOUR_LIGHTNESS = 0.378
#: Vapour density in g/m³ is this times e / T, by ITU-R P.453.
_DENSITY_PER_PRESSURE = 216.7
#: Of the standard atmosphere, in its lowest kilometres.
_SCALE_HEIGHT_M = 8300.0


def standard_pressure_hpa(height_m: Floats) -> Floats:
    return STANDARD_PRESSURE_HPA * np.exp(-HEIGHT.valid(height_m) / _SCALE_HEIGHT_M)


def vapour_hpa(measure: Quantity, values: Floats, pressure_hpa: Floats, temperature_c: Floats) -> Floats:
    """Vapour pressure from one of `quantities.HUMIDITIES`; NaN where an input is missing or impossible."""
    values, pressure, temperature = (
        measure.valid(values),
        PRESSURE.valid(pressure_hpa),
        TEMPERATURE.valid(temperature_c),
    )
    match measure:
        case quantities.DEW_POINT:
            return saturation_pressure_hpa(values, pressure)
        case quantities.DEPRESSION:
            return saturation_pressure_hpa(temperature - values, pressure)
        case quantities.RELATIVE_HUMIDITY:
            return values / 100 * saturation_pressure_hpa(temperature, pressure)
        case quantities.SPECIFIC_HUMIDITY:
            return vapour_pressure_hpa(values, pressure)
        case quantities.MIXING_RATIO:
            return vapour_pressure_hpa(values / (1 + values), pressure)
        case quantities.VAPOUR_DENSITY:
            return values * (temperature + ZERO_CELSIUS_K) / _DENSITY_PER_PRESSURE
    return values


def levels_from_weather(
    log: Log, lines: np.ndarray, height_m: Floats, pressure_hpa: Floats, temperature_c: Floats, vapour: Floats
) -> Levels:
    """M by ITU-R P.453. A level that has no height gets one from its pressure."""
    rows = np.flatnonzero(usable_rows(log, lines, {PRESSURE: pressure_hpa, TEMPERATURE: temperature_c}))
    pressure, temperature, vapour = (
        pressure_hpa[rows],
        temperature_c[rows],
        VAPOUR_PRESSURE.valid(vapour[rows]),
    )
    height = HEIGHT.valid(height_m[rows])
    if missing := np.count_nonzero(np.isnan(height)):
        if missing == rows.size:
            log.warnings.append("No level has a height, so the lowest is taken to be at sea level.")
        height = _completed_heights(height, pressure, temperature, vapour)
        log.understood.append(f"The heights of {missing:,} levels come from their pressure and temperature.")
    log.understood.append("M is computed by ITU-R P.453, with 0.157 M-units/m for the Earth's curvature.")
    m_units = refractivity.modified(refractivity.refractivity(pressure, temperature, vapour), height)
    humid = ~np.isnan(vapour)
    log.skip("no usable humidity", lines[rows[~humid]])
    return Levels(lines[rows[humid]], height[humid], m_units[humid], from_weather=True)


def _completed_heights(
    height_m: Floats, pressure_hpa: Floats, temperature_c: Floats, vapour: Floats
) -> Floats:
    """Thicknesses by the hypsometric equation, stretched to pass through the heights that are given."""
    upward = np.argsort(-pressure_hpa, kind="stable")
    vapour_share = np.minimum(np.nan_to_num(vapour) / pressure_hpa, 1)
    virtual_k = ((temperature_c + ZERO_CELSIUS_K) / (1 - _VAPOUR_LIGHTNESS * vapour_share))[upward]
    thickness = (
        -_METRES_PER_KELVIN * (virtual_k[1:] + virtual_k[:-1]) / 2 * np.diff(np.log(pressure_hpa[upward]))
    )
    climb, given = np.append(0.0, np.cumsum(thickness)), height_m[upward]
    known = ~np.isnan(given)
    offset = np.interp(climb, climb[known], (given - climb)[known]) if known.any() else 0.0
    completed = np.empty_like(height_m)
    completed[upward] = np.where(known, given, climb + offset)
    return completed
