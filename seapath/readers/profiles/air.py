"""Heights and M from pressure, temperature and any measure of humidity."""

import numpy as np

from seapath.arrays import Floats
from seapath.atmosphere import refractivity
from seapath.atmosphere.refractivity import ZERO_CELSIUS_K
from seapath.atmosphere.weather import STANDARD_PRESSURE_HPA
from seapath.readers.profiles.levels import Levels
from seapath.readers.reading import Log
from seapath.readers.tables import shapes
from seapath.readers.tables.columns import usable_rows
from seapath.readers.tables.quantities import general
from seapath.readers.tables.quantities.general import HEIGHT, PRESSURE, TEMPERATURE, VAPOUR_PRESSURE

HOW_M_IS_COMPUTED = "M is computed by ITU-R P.453, with 0.157 M-units/m for the Earth's curvature."
#: The gas constant of dry air over standard gravity: the scale height per kelvin.
_METRES_PER_KELVIN = 287.05 / 9.80665
#: One less the ratio of the molar masses of water and dry air.
_VAPOUR_LIGHTNESS = 0.378
#: Of the standard atmosphere, in its lowest kilometres.
_SCALE_HEIGHT_M = 8300.0
_STANDARD_TEMPERATURE_C = 15.0
_NO_HEIGHT = 99999
#: Pressure is often rounded to 1 hPa, which is 8 m, so a smaller climb tells nothing.
_LEAST_CLIMB_M = 30.0
#: Heights within the first share of those from pressure settle their unit, and beyond the second are suspect.
_UNIT_TOLERANCE, _SPAN_TOLERANCE = 0.07, 0.2
#: Outside the eye of a storm, and as extrapolated from no higher than `_NEAR_SURFACE_M`.
_SEA_LEVEL_HPA = (950.0, 1070.0)
_NEAR_SURFACE_M = 500.0
#: Under the tropopause, no level is this much warmer or colder than both its neighbours.
_SPIKE_K, _UNDER_TROPOPAUSE_M = 15.0, 5000.0
#: A humidity of 0 between levels this moist is a code.
_DRY_SPIKE_SHARE = 0.1


def standard_pressure_hpa(height_m: Floats, log: Log) -> Floats:
    log.warn("no-pressure", "The pressure is taken from the standard atmosphere, by height.")
    return STANDARD_PRESSURE_HPA * np.exp(-HEIGHT.valid(height_m) / _SCALE_HEIGHT_M)


def units_by_pressure(heights: Floats, pressure_hpa: Floats, temperature_c: Floats) -> list[str]:
    """The unit, if there is one, in which a column of heights spans what the pressures do."""
    known = ~np.isnan(heights + PRESSURE.valid(pressure_hpa)) & (heights >= 0) & (heights != _NO_HEIGHT)
    temperature = np.nan_to_num(TEMPERATURE.valid(temperature_c[known]), nan=_STANDARD_TEMPERATURE_C)
    climb = _span(_climb_m(pressure_hpa[known], temperature, 0 * temperature))
    span = _span(heights[known])
    fitting = (unit.name for unit in HEIGHT.units if abs(unit.scale * span - climb) < _UNIT_TOLERANCE * climb)
    return list(fitting) if climb > _LEAST_CLIMB_M else []


def _span(values: Floats) -> float:
    """Without the ends, where a stray value would be."""
    return float(np.ptp(np.percentile(values, (10, 90)))) if values.size else 0.0


def _check_heights(log: Log, height_m: Floats, pressure_hpa: Floats, climb_m: Floats) -> None:
    span, climb = _span(height_m), _span(climb_m)
    if abs(span - climb) > max(_LEAST_CLIMB_M, _SPAN_TOLERANCE * climb) and climb:
        told = f"The heights span {span / climb:.2f} times what the pressures imply."
        log.warn("heights-against-pressure", f"{told} Check their units.")
    elif height_m.size:
        lowest = np.argmin(height_m)
        at_sea_hpa = pressure_hpa[lowest] * np.exp(height_m[lowest] / _SCALE_HEIGHT_M)
        if height_m[lowest] < _NEAR_SURFACE_M and not _SEA_LEVEL_HPA[0] < at_sea_hpa < _SEA_LEVEL_HPA[1]:
            told = f"A pressure of {pressure_hpa[lowest]:.0f} hPa is unlikely at {height_m[lowest]:.0f} m."
            log.warn("heights-above-ground", f"{told} Check that the heights are above sea level.")


def _check_air(
    log: Log, height_m: Floats, pressure_hpa: Floats, temperature_c: Floats, vapour: Floats
) -> None:
    low = np.argsort(height_m, kind="stable")[: np.count_nonzero(height_m < _UNDER_TROPOPAUSE_M)]
    share = vapour[low] / refractivity.saturation_pressure_hpa(temperature_c[low], pressure_hpa[low])
    dips = shapes.spikes(share, _DRY_SPIKE_SHARE)
    odd = {"temperature": shapes.spikes(temperature_c[low], _SPIKE_K), "humidity": dips[share[dips] == 0]}
    for name, rows in odd.items():
        if rows.size:
            told = f"The {name} at {height_m[low[rows[0]]]:.0f} m is an outlier, which makes a false duct."
            log.warn("outlier", f"{told} If it is wrong, remove it.")
    if (rows := low[100 * share > general.RELATIVE_HUMIDITY.limits[1]]).size:
        told = f"The humidity is far above 100 % at {rows.size:,} levels, from {height_m[rows[0]]:.0f} m."
        log.warn("supersaturated", f"{told} Check the columns of temperature and humidity, and their units.")


def levels_from_weather(
    log: Log, lines: np.ndarray, height_m: Floats, pressure_hpa: Floats, temperature_c: Floats, vapour: Floats
) -> Levels:
    """M by ITU-R P.453. A level that has no height gets one from its pressure."""
    rows = np.flatnonzero(usable_rows(log, lines, {PRESSURE: pressure_hpa, TEMPERATURE: temperature_c}))
    pressure, temperature = pressure_hpa[rows], temperature_c[rows]
    height, vapour = HEIGHT.valid(height_m[rows]), VAPOUR_PRESSURE.valid(vapour[rows])
    climb, given = _climb_m(pressure, temperature, vapour), ~np.isnan(height)
    _check_heights(log, height[given], pressure[given], climb[given])
    if missing := np.count_nonzero(~given):
        if missing == rows.size:
            log.warn("no-heights", "No level has a height, so the lowest is assumed to be at sea level.")
        height = _completed_heights(height, climb)
        log.understood.append(f"The heights of {missing:,} levels come from their pressure and temperature.")
    _check_air(log, height, pressure, temperature, vapour)
    log.understood.append(HOW_M_IS_COMPUTED)
    m_units = refractivity.modified(refractivity.refractivity(pressure, temperature, vapour), height)
    humid = ~np.isnan(vapour)
    log.skip("no usable humidity", lines[rows[~humid]])
    return Levels(lines[rows[humid]], height[humid], m_units[humid], from_weather=True)


def _climb_m(pressure_hpa: Floats, temperature_c: Floats, vapour: Floats) -> Floats:
    """Each level's height above that of the highest pressure, by the hypsometric equation."""
    upward = np.argsort(-pressure_hpa, kind="stable")
    vapour_share = np.minimum(np.nan_to_num(vapour) / pressure_hpa, 1)
    virtual_k = ((temperature_c + ZERO_CELSIUS_K) / (1 - _VAPOUR_LIGHTNESS * vapour_share))[upward]
    mean_k = (virtual_k[1:] + virtual_k[:-1]) / 2
    thickness = -_METRES_PER_KELVIN * mean_k * np.diff(np.log(pressure_hpa[upward]))
    climb = np.zeros(pressure_hpa.size)
    climb[upward[1:]] = np.cumsum(thickness)
    return climb


def _completed_heights(height_m: Floats, climb_m: Floats) -> Floats:
    """The climb, stretched to pass through the heights that are given."""
    given = np.flatnonzero(~np.isnan(height_m))
    given = given[np.argsort(climb_m[given], kind="stable")]
    offset = np.interp(climb_m, climb_m[given], (height_m - climb_m)[given]) if given.size else 0.0
    return np.where(np.isnan(height_m), climb_m + offset, height_m)
