"""A bulk model with the stability functions and roughness lengths of NAVSLaM 2.0 (Frederickson).

It follows the published description, and its results have not been compared with those of the original code.
"""

import math

import numpy as np

from seapath.arrays import Floats
from seapath.atmosphere.duct_models.base import ModelledDuct, Observations
from seapath.atmosphere.duct_models.surface_layer import (
    DRY_LAPSE_K_PER_M,
    VIRTUAL_TEMPERATURE_FACTOR,
    VON_KARMAN,
    SurfaceLayer,
)
from seapath.atmosphere.profile import ROUGHNESS_LENGTH_M
from seapath.atmosphere.refractivity import ZERO_CELSIUS_K, saturation_pressure_hpa, specific_humidity

_GRAVITY_M_S2 = 9.81
_CHARNOCK = 0.011
#: Salt lowers the vapour pressure over water of 35 psu to this share.
_SEA_SATURATION = 0.9812
#: Convection stirs a calm by this many times its own velocity scale, in a mixed layer this deep.
_GUSTINESS, _MIXED_LAYER_M = 1.25, 600.0
_LIGHTEST_WIND_M_S, _STRONGEST_WIND_M_S = 0.1, 30.0
#: About the largest z / L in the SHEBA measurements (Grachev and others, 2007).
_MOST_STABLE = 100.0
#: Only the first guess for a calm, which has no gusts yet, has a 1 / L beyond this.
_MOST_UNSTABLE_PER_M = -50.0
#: The same for every observation, so that none depends on the others. Ordinary weather needs about ten.
_ITERATIONS = 25

_BUSINGER_DYER = 16.0
_A_WIND, _B_WIND = 5.0, 5 / 6.5
_A_HEAT, _B_HEAT, _C_HEAT = 10.0, 4.5, 3.0


def psi_wind(zeta: Floats) -> Floats:
    """∫ (1 − φ) dζ / ζ, of φ = (1 − 16 ζ)^(−1/4) below ζ = 0 and 1 + a ζ ∛(1 + ζ) / (1 + b ζ) above it."""
    x = np.sqrt(np.sqrt(1 - _BUSINGER_DYER * np.minimum(zeta, 0)))
    unstable = np.log((1 + x) ** 2 * (1 + x**2) / 8) - 2 * np.arctan(x) + math.pi / 2
    root = math.cbrt(1 / _B_WIND - 1)

    def integral(y: Floats | float) -> Floats:
        """Of 3 y³ / (y³ + root³), with y = ∛(1 + ζ)."""
        logarithm = np.log((y + root) ** 2 / (y**2 - y * root + root**2)) / 2
        return 3 * y - root * (logarithm + math.sqrt(3) * np.arctan((2 * y / root - 1) / math.sqrt(3)))

    return unstable - _A_WIND / _B_WIND * (integral(np.cbrt(1 + np.maximum(zeta, 0))) - integral(1.0))


def psi_heat(zeta: Floats) -> Floats:
    """Likewise, of φ = (1 − 16 ζ)^(−1/2) below ζ = 0 and 1 + (a ζ + b ζ²) / (1 + c ζ + ζ²) above it."""
    unstable = 2 * np.log((1 + np.sqrt(1 - _BUSINGER_DYER * np.minimum(zeta, 0))) / 2)
    # By partial fractions: the denominator is (ζ + near)(ζ + far).
    far = (_C_HEAT + math.sqrt(_C_HEAT**2 - 4)) / 2
    near, stable = 1 / far, np.maximum(zeta, 0)
    near_weight = (_A_HEAT - _B_HEAT * near) / (far - near)
    return unstable - near_weight * np.log1p(stable / near) - (_B_HEAT - near_weight) * np.log1p(stable / far)


def ducts(weather: Observations) -> list[ModelledDuct]:
    return surface_layer(weather).ducts("NAVSLaM", _STRONGEST_WIND_M_S)


def surface_layer(weather: Observations) -> SurfaceLayer:
    """The turbulent scales, by iteration from neutral air."""
    air_c, sea_c, pressure_hpa = weather.air_temperature_c, weather.sea_temperature_c, weather.pressure_hpa
    wind_m, air_m = weather.wind_height_m, weather.air_height_m
    vapour_hpa = weather.relative_humidity_percent / 100 * saturation_pressure_hpa(air_c, pressure_hpa)
    humidity = specific_humidity(vapour_hpa, pressure_hpa)
    at_sea = specific_humidity(_SEA_SATURATION * saturation_pressure_hpa(sea_c, pressure_hpa), pressure_hpa)
    warmer_k, damper = air_c + DRY_LAPSE_K_PER_M * air_m - sea_c, humidity - at_sea
    lighter = warmer_k / (air_c + ZERO_CELSIUS_K) + damper / (humidity + 1 / VIRTUAL_TEMPERATURE_FACTOR)
    # Of air, after Andreas (1989).
    viscosity_m2_s = 1.326e-5 * np.polyval([-4.84e-9, 8.301e-6, 6.542e-3, 1], air_c)

    wind_m_s = np.maximum(weather.wind_speed_m_s, _LIGHTEST_WIND_M_S)
    stability_per_m, gust_m_s = np.zeros((2, wind_m_s.size))
    roughness_m = np.full(wind_m_s.size, ROUGHNESS_LENGTH_M)
    for _ in range(_ITERATIONS):
        drag = VON_KARMAN / (np.log(wind_m / roughness_m) - psi_wind(wind_m * stability_per_m))
        friction_m_s = drag * np.hypot(wind_m_s, gust_m_s)
        roughness_m = _CHARNOCK * friction_m_s**2 / _GRAVITY_M_S2 + 0.11 * viscosity_m2_s / friction_m_s
        # The roughness length of heat and vapour is that of COARE 3.0.
        heat_roughness_m = np.minimum(1.15e-4, 5.5e-5 * (roughness_m * friction_m_s / viscosity_m2_s) ** -0.6)
        transfer = VON_KARMAN / (np.log(air_m / heat_roughness_m) - psi_heat(air_m * stability_per_m))
        buoyancy_m_s2 = _GRAVITY_M_S2 * transfer * lighter
        gust_m_s = _GUSTINESS * np.cbrt(_MIXED_LAYER_M * friction_m_s * np.maximum(-buoyancy_m_s2, 0))
        stability_per_m = VON_KARMAN * buoyancy_m_s2 / friction_m_s**2
        stability_per_m = np.clip(stability_per_m, _MOST_UNSTABLE_PER_M, _MOST_STABLE / wind_m)
    return SurfaceLayer(
        weather,
        specific_humidity=humidity,
        temperature_scale_k=transfer * warmer_k,
        humidity_scale=transfer * damper,
        stability_per_m=stability_per_m,
        wind_roughness_m=roughness_m,
        psi_wind=psi_wind,
        psi_heat=psi_heat,
        most_stable=_MOST_STABLE,
    )
