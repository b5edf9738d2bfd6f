"""Humidity in any measure: which one a table gives, and the vapour pressure that follows."""

from collections.abc import Sequence

from seapath.arrays import Floats
from seapath.atmosphere.refractivity import ZERO_CELSIUS_K, saturation_pressure_hpa, vapour_pressure_hpa
from seapath.readers.tables.columns import candidates, has_readings
from seapath.readers.tables.quantities import general
from seapath.readers.tables.quantities.labels import Quantity
from seapath.readers.tables.sheet import Sheet

#: Vapour density in g/m³ is this times e / T, by ITU-R P.453.
_DENSITY_PER_PRESSURE = 216.7


def humidity_columns(sheet: Sheet, measures: Sequence[Quantity]) -> list[tuple[Quantity, int]]:
    """Each column of humidity with its measure. Those without readings count only if there is no other."""
    found = [(measure, index) for measure in measures for index in candidates(sheet, measure)]
    return [(measure, index) for measure, index in found if has_readings(sheet, index, measure)] or found


def offer_humidity(sheet: Sheet, measures: Sequence[Quantity], found: Quantity | None) -> Quantity | None:
    by_label = {measure.label: measure for measure in measures}
    doubt = "No heading names a humidity, which is needed for the refractivity."
    usual = found.label if found else None
    return by_label.get(sheet.log.offer("humidity", "Humidity as", by_label, usual, doubt))


def vapour_hpa(measure: Quantity, values: Floats, pressure_hpa: Floats, temperature_c: Floats) -> Floats:
    """Vapour pressure from one of `general.HUMIDITIES`; NaN where an input is missing or impossible."""
    values, pressure = measure.valid(values), general.PRESSURE.valid(pressure_hpa)
    temperature = general.TEMPERATURE.valid(temperature_c)
    return {
        "dew_point": lambda: saturation_pressure_hpa(values, pressure),
        "depression": lambda: saturation_pressure_hpa(temperature - values, pressure),
        "relative_humidity": lambda: values / 100 * saturation_pressure_hpa(temperature, pressure),
        "specific_humidity": lambda: vapour_pressure_hpa(values, pressure),
        "mixing_ratio": lambda: vapour_pressure_hpa(values / (1 + values), pressure),
        "vapour_density": lambda: values * (temperature + ZERO_CELSIUS_K) / _DENSITY_PER_PRESSURE,
        "vapour_pressure": lambda: values,
    }[measure.key]()
