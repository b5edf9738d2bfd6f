"""The field over a conductor, polarised horizontally, in an evaporation duct that grows between stations."""

import numpy as np
from scipy.fft import dst

from benchmarks.reference.air import Tables, air_of, aperture, factor_table, vacuum_wavenumber

_RANGE_STEP_M, _HEIGHT_STEP_M, _HEIGHTS = 10.0, 0.05, 8191
#: The upper half absorbs, by this many nepers a metre at the top, and as the fourth power of depth.
_ABSORPTION_PER_M = 0.01


def split_step_table(case: Tables) -> np.ndarray:
    """By the symmetric split-step sine transform."""
    stations, link, k0 = case["atmosphere"]["stations"], case["link"], vacuum_wavenumber(case)
    ranges_m, ducts_m = np.array([(1e3 * each["range_km"], each["duct_height_m"]) for each in stations]).T
    z, top = _HEIGHT_STEP_M * np.arange(1, _HEIGHTS + 1), _HEIGHT_STEP_M * (_HEIGHTS + 1)
    k = k0 * air_of(stations[0]).refractive_index(link["tx_height_m"])
    diffract = np.exp(1j * _RANGE_STEP_M * (np.sqrt(k**2 - (np.pi * z / _HEIGHT_STEP_M / top) ** 2 + 0j) - k))
    absorption = _ABSORPTION_PER_M * np.maximum(2 * z / top - 1, 0) ** 4

    field, receiver, received = aperture(case, k, z), np.argmin(np.abs(z - link["rx_height_m"])), []
    for middle_m in np.arange(_RANGE_STEP_M / 2, 1e3 * case["range"]["stop_km"], _RANGE_STEP_M):
        air = air_of({"kind": "evaporation", "duct_height_m": np.interp(middle_m, ranges_m, ducts_m)})
        refract = np.exp((1j * (k0 * air.refractive_index(z) - k) - absorption) * _RANGE_STEP_M / 2)
        field = refract * dst(diffract * dst(refract * field, 1, norm="ortho"), 1, norm="ortho")
        received.append(field[receiver])
    return factor_table(case, k, _RANGE_STEP_M, received)
