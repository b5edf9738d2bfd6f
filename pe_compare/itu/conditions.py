"""What P.452 needs to know besides the path."""

from dataclasses import dataclass
from typing import Self

from seapath import Scenario
from seapath.absorption import gases_db_per_km

EARTH_RADIUS_KM = 6371.0


@dataclass(frozen=True, kw_only=True)
class Conditions:
    frequency_ghz: float
    vertical: bool
    time_percent: float
    n0: float
    delta_n: float
    latitude_deg: float
    #: Of both antennas together.
    gains_dbi: float
    dry_pressure_hpa: float
    temperature_c: float

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        """The gains are the budget's, whether or not it is drawn."""
        budget, air = scenario.budget, scenario.absorption
        return cls(
            frequency_ghz=scenario.link.frequency_ghz,
            vertical=scenario.link.polarization == "vertical",
            gains_dbi=budget.tx_gain_dbi + budget.rx_gain_dbi,
            dry_pressure_hpa=air.dry_pressure_hpa,
            temperature_c=air.temperature_c,
            **dict(scenario.radio_climate),
        )

    @property
    def wavelength_m(self) -> float:
        """With the speed of light as the ITU rounds it."""
        return 0.2998 / self.frequency_ghz

    @property
    def radius_km(self) -> float:
        """The median effective radius of the Earth: Eqs. (5) and (6a)."""
        return EARTH_RADIUS_KM * 157 / (157 - self.delta_n)

    def gases_db_per_km(self, water_vapour_g_m3: float) -> float:
        return gases_db_per_km(
            self.frequency_ghz, self.dry_pressure_hpa, self.temperature_c, water_vapour_g_m3
        )
