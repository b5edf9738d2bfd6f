"""Absorption by oxygen and water vapour, after ITU-R P.676, and by rain."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
import p676

from seapath.absorption import rain
from seapath.arrays import Floats
from seapath.atmosphere.refractivity import ZERO_CELSIUS_K
from seapath.link import Link
from seapath.notes import Note, info, warning
from seapath.schema.fields import Number, Switchable, option, quantity

#: e = ρ T / 216.7, with e in hPa and ρ in g/m³.
_VAPOUR_CONSTANT = 216.7


@lru_cache(maxsize=256)
def gases_db_per_km(
    frequency_ghz: float, dry_pressure_hpa: float, temperature_c: float, water_vapour_g_m3: float
) -> float:
    """Specific attenuation by P.676's sum over the lines."""
    kelvin = temperature_c + ZERO_CELSIUS_K
    vapour_hpa = water_vapour_g_m3 * kelvin / _VAPOUR_CONSTANT
    return float(p676.specific_attenuation(frequency_ghz, dry_pressure_hpa, vapour_hpa, kelvin))


def vapour_density_g_m3(vapour_hpa: Floats, temperature_c: Floats) -> Floats:
    return _VAPOUR_CONSTANT * vapour_hpa / (temperature_c + ZERO_CELSIUS_K)


class Absorption(Switchable):
    """The air is taken to be the same along the whole path. The defaults are ITU's reference air."""

    enabled: bool = option(
        False,
        "Absorption by gases and rain",
        "Add the loss by oxygen and water vapour (ITU-R P.676), and by rain.",
    )
    dry_pressure_hpa: Number = quantity(
        1013.25, 500, 1100, "hPa", "Dry-air pressure", "The total less that of water vapour."
    )
    temperature_c: Number = quantity(15.0, -40, 50, "°C", "Air temperature", "Along the path.")
    water_vapour_g_m3: Number = quantity(
        7.5, 0, 50, "g/m³", "Water vapour density", "About 20 g/m³ over a tropical sea."
    )
    rain_mm_h: Number = quantity(
        0.0, 0, 250, "mm/h", "Rain rate", "At one point of the path (ITU-R P.838, P.530)."
    )

    def db_per_km(self, frequency_ghz: float) -> float:
        """Specific attenuation by the gases; 0 when absorption is off."""
        if not self.enabled:
            return 0.0
        return gases_db_per_km(
            frequency_ghz, self.dry_pressure_hpa, self.temperature_c, self.water_vapour_g_m3
        )

    @property
    def raining(self) -> bool:
        return self.enabled and self.rain_mm_h > 0

    def rain_db(self, link: Link, range_m: Floats) -> Floats:
        """The rain's loss up to each range; 0 when absorption is off."""
        if not self.raining:
            return np.zeros(np.shape(range_m))
        tilt_deg = 90 if link.polarization == "vertical" else 0
        return rain.loss_db(self.rain_mm_h, link.frequency_ghz, tilt_deg, range_m / 1000)

    def loss_db(self, link: Link, range_m: Floats) -> Floats:
        """Gases and rain together, up to each range."""
        return self.db_per_km(link.frequency_ghz) * range_m / 1000 + self.rain_db(link, range_m)

    def notes(self, link: Link, farthest_m: float) -> Iterator[Note]:
        """For a result whose rain is outside its models, or switched off."""
        if self.rain_mm_h and not self.enabled:
            yield warning("rain-off", "Rain is left out. To include it, turn on absorption.enabled.")
        if self.raining and farthest_m > 1000 * rain.LONGEST_KM:
            yield info(
                "rain-range", f"Rain loss (ITU-R P.530) is extrapolated beyond {rain.LONGEST_KM:g} km."
            )
        if self.raining and link.frequency_ghz < rain.LOWEST_GHZ:
            yield info("rain-frequency", f"Rain loss is that at {rain.LOWEST_GHZ:g} GHz, where P.838 starts.")
