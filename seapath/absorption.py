"""Absorption by oxygen and water vapour, after ITU-R P.676."""

import p676

from seapath.atmosphere.refractivity import ZERO_CELSIUS_K
from seapath.fields import Number, Switchable, option, quantity

#: e = ρ T / 216.7, with e in hPa and ρ in g/m³.
_VAPOUR_CONSTANT = 216.7


class Absorption(Switchable):
    """The air is taken to be the same along the whole path. The defaults are ITU's reference air."""

    enabled: bool = option(False, "Gaseous absorption", "Add oxygen and water vapour (ITU-R P.676).")
    dry_pressure_hpa: Number = quantity(1013.25, 500, 1100, "hPa", "Dry-air pressure", "Without the vapour.")
    temperature_c: Number = quantity(15.0, -40, 50, "°C", "Air temperature", "Along the path.")
    water_vapour_g_m3: Number = quantity(7.5, 0, 50, "g/m³", "Water vapour", "About 20 over a tropical sea.")

    def db_per_km(self, frequency_ghz: float) -> float:
        """Specific attenuation; 0 when absorption is off."""
        if not self.enabled:
            return 0.0
        kelvin = self.temperature_c + ZERO_CELSIUS_K
        vapour_hpa = self.water_vapour_g_m3 * kelvin / _VAPOUR_CONSTANT
        return float(p676.specific_attenuation(frequency_ghz, self.dry_pressure_hpa, vapour_hpa, kelvin))
