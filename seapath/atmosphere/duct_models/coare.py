"""COARE 3.6, the bulk algorithm of Fairall and others (2003) and Edson and others (2013)."""

import numpy as np

from seapath.atmosphere.duct_models.base import ModelledDuct, Observations
from seapath.atmosphere.duct_models.surface_layer import SurfaceLayer

#: About the largest z / L in the measurements behind its stable functions (Beljaars and Holtslag, 1991).
_MOST_STABLE = 10.0
#: It was fitted to measurements up to this wind.
_STRONGEST_WIND_M_S = 25.0
#: Every sea lies between these. COARE's z0 runs away in some calms, and in a storm read 1 m above the sea.
_ROUGHNESS_LIMITS_M = (1e-6, 0.05)


def ducts(weather: Observations) -> list[ModelledDuct]:
    return surface_layer(weather).ducts("COARE", _STRONGEST_WIND_M_S)


def surface_layer(weather: Observations) -> SurfaceLayer:
    """The sea's temperature is taken as that of its skin: a correction would need measured radiation."""
    from pycoare import coare_36
    from pycoare.util import psit_26, psiu_26, qair

    # Below 1 °C, pycoare's unused cool-skin model takes the root of a negative number.
    with np.errstate(all="ignore"):
        scales = coare_36(
            weather.wind_speed_m_s,
            t=weather.air_temperature_c,
            rh=weather.relative_humidity_percent.copy(),  # pycoare divides it by 100 in place
            ts=weather.sea_temperature_c,
            p=weather.pressure_hpa,
            zu=weather.wind_height_m,
            zt=weather.air_height_m,
            zq=weather.air_height_m,
            jcool=0,
        ).stability_parameters
    grams_per_kg = qair(
        weather.air_temperature_c, weather.pressure_hpa, weather.relative_humidity_percent.copy()
    )
    quietly = np.errstate(invalid="ignore")  # Its ψ multiply uninitialised memory by NaN.
    return SurfaceLayer(
        weather,
        specific_humidity=grams_per_kg / 1000,
        temperature_scale_k=scales.tsr,
        humidity_scale=scales.qsr,
        stability_per_m=scales.zet / weather.wind_height_m,
        wind_roughness_m=np.clip(np.nan_to_num(scales.zo), *_ROUGHNESS_LIMITS_M),
        psi_wind=quietly(psiu_26),
        psi_heat=quietly(psit_26),
        most_stable=_MOST_STABLE,
    )
