"""M against height from bulk weather: COARE 3.6 for the fluxes, Monin–Obukhov similarity for the shape.

The bulk algorithm is that of Fairall and others (2003) and Edson and others (2013).
"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from seapath.arrays import Floats
from seapath.atmosphere.profile import ROUGHNESS_LENGTH_M, STANDARD_GRADIENT, Profile
from seapath.atmosphere.refractivity import ZERO_CELSIUS_K, modified, refractivity, vapour_pressure_hpa

VON_KARMAN = 0.4
DRY_LAPSE_K_PER_M = 0.00976
#: Gravity over the gas constant of dry air: pressure falls by this share per metre, times 1 / temperature.
_HYDROSTATIC_K_PER_M = 0.03416
#: Moist air is as light as dry air that is warmer by this share of its specific humidity.
_VIRTUAL_TEMPERATURE_FACTOR = 0.61

#: Similarity holds in about the lowest tenth of the marine boundary layer.
HIGHEST_TOP_M = 100.0
#: About the largest z / L in the measurements behind COARE's stable functions (Beljaars and Holtslag).
MAX_STABLE = 10.0
#: From the top of the surface layer to this many times as high, the gradient turns into the standard one.
BLEND_RATIO = 2.0

#: Layers are evenly spaced in ln(z + this), since the stability functions change little below it.
_THINNEST_SCALE_M = 0.1
#: Enough to hold the shape of M within 0.05 M-units, and the duct height within 0.1 m, in ordinary weather.
_LAYERS = 36
#: Step of the central difference in ln(z + z0).
_LOG_STEP = 1e-3


@dataclass(frozen=True)
class SurfaceLayer:
    """The air at one height, and the turbulent scales that carry it to other heights.

    Each field has one value for each observation, and observations are the last axis of every array.
    """

    height_m: Floats
    temperature_c: Floats
    specific_humidity: Floats
    surface_pressure_hpa: Floats
    temperature_scale_k: Floats
    humidity_scale: Floats
    #: 1 / L, of the Obukhov length: positive in stable air, and 0 in neutral air.
    stability_per_m: Floats

    @classmethod
    def from_bulk(
        cls,
        *,
        air_temperature_c: ArrayLike,
        sea_temperature_c: ArrayLike,
        relative_humidity_percent: ArrayLike,
        wind_speed_m_s: ArrayLike,
        pressure_hpa: ArrayLike,
        wind_height_m: ArrayLike,
        air_height_m: ArrayLike,
    ) -> Self:
        """The sea's temperature is taken as that of its skin: a correction would need measured radiation."""
        from pycoare import coare_36
        from pycoare.util import qair

        def values(given: ArrayLike) -> Floats:
            """A fresh copy each time, since pycoare divides the humidity by 100 in place."""
            return np.array(np.broadcast_to(given, np.size(wind_speed_m_s)), dtype=float)

        # Below 1 °C, pycoare's unused cool-skin model takes the root of a negative number.
        with np.errstate(all="ignore"):
            scales = coare_36(
                values(wind_speed_m_s),
                t=values(air_temperature_c),
                rh=values(relative_humidity_percent),
                ts=values(sea_temperature_c),
                p=values(pressure_hpa),
                zu=values(wind_height_m),
                zt=values(air_height_m),
                zq=values(air_height_m),
                jcool=0,
            ).stability_parameters
        grams_per_kg = qair(air_temperature_c, pressure_hpa, values(relative_humidity_percent))
        return cls(
            height_m=values(air_height_m),
            temperature_c=values(air_temperature_c),
            specific_humidity=grams_per_kg / 1000,
            surface_pressure_hpa=values(pressure_hpa),
            temperature_scale_k=scales.tsr,
            humidity_scale=scales.qsr,
            stability_per_m=scales.zet / values(wind_height_m),
        )

    @property
    def top_m(self) -> Floats:
        """How high similarity is followed: at least to the sensors, whose readings bound it."""
        least_stability = MAX_STABLE / HIGHEST_TOP_M
        return np.maximum(self.height_m, MAX_STABLE / np.maximum(self.stability_per_m, least_stability))

    def m_units(self, height_m: Floats) -> Floats:
        """M by similarity. Temperature and humidity share one shape, and pressure is hydrostatic."""
        shape = (self._shape(height_m) - self._shape(self.height_m)) / VON_KARMAN
        lapse_k = DRY_LAPSE_K_PER_M * (height_m - self.height_m)
        temperature_c = self.temperature_c + self.temperature_scale_k * shape - lapse_k
        humidity = self.specific_humidity + self.humidity_scale * shape
        lightness = 1 + _VIRTUAL_TEMPERATURE_FACTOR * self.specific_humidity
        scale_height_m = (self.temperature_c + ZERO_CELSIUS_K) * lightness / _HYDROSTATIC_K_PER_M
        pressure_hpa = self.surface_pressure_hpa * np.exp(-height_m / scale_height_m)
        vapour_hpa = vapour_pressure_hpa(humidity, pressure_hpa)
        return modified(refractivity(pressure_hpa, temperature_c, vapour_hpa), height_m)

    def _shape(self, height_m: Floats) -> Floats:
        from pycoare.util import psit_26

        with np.errstate(invalid="ignore"):  # It multiplies uninitialised memory by NaN.
            return np.log(height_m + ROUGHNESS_LENGTH_M) - psit_26(height_m * self.stability_per_m)

    def profiles(self) -> list[Profile]:
        """In each layer (z + z0) dM/dz is a straight line, which joins its exact values at the bases."""
        span = np.log1p(self.top_m / _THINNEST_SCALE_M)
        bases = _THINNEST_SCALE_M * np.expm1(np.linspace(0, span, _LAYERS + 1))
        shifted = bases + ROUGHNESS_LENGTH_M
        above, below = (
            self.m_units(shifted * math.exp(step) - ROUGHNESS_LENGTH_M) for step in (_LOG_STEP, -_LOG_STEP)
        )
        log_gradient = (above - below) / (2 * _LOG_STEP)

        bases = np.vstack([bases, BLEND_RATIO * self.top_m])
        shifted = bases + ROUGHNESS_LENGTH_M
        log_gradient = np.vstack([log_gradient, STANDARD_GRADIENT * shifted[-1]])
        slope = np.full(bases.shape, STANDARD_GRADIENT)
        slope[:-1] = np.diff(log_gradient, axis=0) / np.diff(bases, axis=0)
        layers = np.array([bases, slope, log_gradient - slope * shifted])
        surface_m_units = self.m_units(bases[0]).tolist()
        return [Profile(m_units, *layers[..., i].copy()) for i, m_units in enumerate(surface_m_units)]
