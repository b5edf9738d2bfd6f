"""M against height by Monin–Obukhov similarity, from the turbulent scales that a bulk model gives."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from seapath.arrays import Floats
from seapath.atmosphere.duct_models.base import REFERENCE_WIND_HEIGHT_M, ModelledDuct, Observations
from seapath.atmosphere.profile import ROUGHNESS_LENGTH_M, STANDARD_GRADIENT, Profile
from seapath.atmosphere.refractivity import ZERO_CELSIUS_K, modified, refractivity, vapour_pressure_hpa
from seapath.notes import Note, info, warning

VON_KARMAN = 0.4
DRY_LAPSE_K_PER_M = 0.00976
#: Gravity over the gas constant of dry air: pressure falls by this share per metre, times 1 / temperature.
_HYDROSTATIC_K_PER_M = 0.03416
#: Moist air is as light as dry air that is warmer by this share of its specific humidity.
VIRTUAL_TEMPERATURE_FACTOR = 0.61

#: Similarity holds in about the lowest tenth of the marine boundary layer.
HIGHEST_TOP_M = 100.0
#: Similarity gives far higher ducts in stable air, and measurements do not support them.
HIGHEST_STABLE_DUCT_M = 40.0
#: Past this z / L at the sensors turbulence is intermittent, and they are above the surface layer.
MAX_STABLE_AT_SENSORS = 1.0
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
    """The weather at the sensors, and the turbulent scales that carry it to other heights.

    Observations are the last axis of every array.
    """

    weather: Observations
    specific_humidity: Floats
    temperature_scale_k: Floats
    humidity_scale: Floats
    #: 1 / L, of the Obukhov length: positive in stable air, and 0 in neutral air.
    stability_per_m: Floats
    wind_roughness_m: Floats
    #: The model's stability functions ψ(z / L), and the largest z / L at which they were measured.
    psi_wind: Callable[[Floats], Floats]
    psi_heat: Callable[[Floats], Floats]
    most_stable: float

    @property
    def top_m(self) -> Floats:
        """How high similarity is followed: at least to the sensors, whose readings bound it."""
        stability_per_m = np.maximum(self.stability_per_m, self.most_stable / HIGHEST_TOP_M)
        return np.maximum(self.weather.air_height_m, self.most_stable / stability_per_m)

    def wind_m_s(self, height_m: float) -> Floats:
        at_height, at_sensor = (
            np.log(each_m / self.wind_roughness_m) - self.psi_wind(each_m * self.stability_per_m)
            for each_m in (height_m, self.weather.wind_height_m)
        )
        return self.weather.wind_speed_m_s * at_height / at_sensor

    def m_units(self, height_m: Floats) -> Floats:
        """M by similarity. Temperature and humidity share one shape, and pressure is hydrostatic."""
        sensor_m, sensor_c = self.weather.air_height_m, self.weather.air_temperature_c
        shape = (self._shape(height_m) - self._shape(sensor_m)) / VON_KARMAN
        temperature_c = (
            sensor_c + self.temperature_scale_k * shape - DRY_LAPSE_K_PER_M * (height_m - sensor_m)
        )
        humidity = self.specific_humidity + self.humidity_scale * shape
        lightness = 1 + VIRTUAL_TEMPERATURE_FACTOR * self.specific_humidity
        scale_height_m = (sensor_c + ZERO_CELSIUS_K) * lightness / _HYDROSTATIC_K_PER_M
        pressure_hpa = self.weather.pressure_hpa * np.exp(-height_m / scale_height_m)
        vapour_hpa = vapour_pressure_hpa(humidity, pressure_hpa)
        return modified(refractivity(pressure_hpa, temperature_c, vapour_hpa), height_m)

    def _shape(self, height_m: Floats) -> Floats:
        return np.log(height_m + ROUGHNESS_LENGTH_M) - self.psi_heat(height_m * self.stability_per_m)

    def _layers(self) -> Floats:
        """A `Profile`'s three arrays. In each layer (z + z0) dM/dz is straight, and exact at the ends."""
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
        return np.array([bases, slope, log_gradient - slope * shifted])

    def ducts(self, model: str, strongest_wind_m_s: float) -> list[ModelledDuct]:
        """`model` is the name for notes, of a model that holds up to that wind."""
        weather, layers = self.weather, self._layers()
        highest_sensor_m = np.maximum(weather.wind_height_m, weather.air_height_m)
        winds = f"winds above {strongest_wind_m_s:g} m/s"
        extrapolated = info("wind-extrapolated", f"The duct model ({model}) is extrapolated in {winds}.")
        columns = (
            self.m_units(layers[0, 0]),
            _duct_height_m(*layers),
            self.stability_per_m,
            self.wind_m_s(REFERENCE_WIND_HEIGHT_M),
            self.stability_per_m * highest_sensor_m,
            self.top_m,
            weather.wind_speed_m_s > strongest_wind_m_s,
        )
        return [
            ModelledDuct(
                Profile(surface, *layers[..., index].copy()),
                height_m,
                stability,
                wind_10_m_s,
                _doubts(height_m, zeta, top_m) + (extrapolated,) * too_windy,
            )
            for index, (surface, height_m, stability, wind_10_m_s, zeta, top_m, too_windy) in enumerate(
                zip(*(column.tolist() for column in columns), strict=True)
            )
        ]


def _duct_height_m(bases_m: Floats, slope: Floats, log_weight: Floats) -> Floats:
    """Of the least M in each column of layers. It is NaN where M still falls at the surface layer's top."""
    bottom, top, slope, log_weight = bases_m[:-1], bases_m[1:], slope[:-1], log_weight[:-1]

    def rise(height_m: Floats) -> Floats:
        return slope * (height_m - bottom) + log_weight * np.log1p(
            (height_m - bottom) / (bottom + ROUGHNESS_LENGTH_M)
        )

    # The gradient is continuous, so the least M is at the surface or at the level point of some layer.
    with np.errstate(divide="ignore", invalid="ignore"):
        level_m = -log_weight / slope - ROUGHNESS_LENGTH_M
    level_m = np.where((level_m > bottom) & (level_m < top) & (slope > 0), level_m, bottom)
    whole = rise(top)
    lowest = (np.cumsum(whole, axis=0) - whole + rise(level_m)).argmin(axis=0)
    falls = slope[-1] + log_weight[-1] / (bottom[-1] + ROUGHNESS_LENGTH_M) < 0
    return np.where(falls, np.nan, level_m[lowest, np.arange(lowest.size)])


def _doubts(height_m: float, zeta_at_sensors: float, top_m: float) -> tuple[Note, ...]:
    """Why a duct is not to be believed, if it is not."""
    stable, advice = zeta_at_sensors > 0, "Use a measured profile."
    if zeta_at_sensors > MAX_STABLE_AT_SENSORS:
        return (warning("air-too-stable", f"The air is too stable for the duct model. {advice}"),)
    if math.isnan(height_m):
        air = f"In this {'stable' if stable else 'dry'} air M has no minimum below {top_m:.0f} m"
        return (warning("duct-undefined", f"{air}, so the duct is undefined. {advice}"),)
    if stable and height_m > HIGHEST_STABLE_DUCT_M:
        duct = f"This stable air gives a duct of {height_m:.0f} m, but measured ones stay below"
        return (warning("duct-implausible", f"{duct} {HIGHEST_STABLE_DUCT_M:g} m. {advice}"),)
    return ()
