"""Permittivity of sea water: the double-Debye model of ITU-R P.527."""

from math import exp

from numpy.polynomial.polynomial import polyval

from seapath.sea.surface import lossy_permittivity


def conductivity_s_per_m(temperature_c: float, salinity_psu: float) -> float:
    """Ionic conductivity."""
    t, s = temperature_c, salinity_psu
    at_35_psu = polyval(t, (2.903602, 8.607e-2, 4.738817e-4, -2.991e-6, 4.3047e-9))
    ratio_at_15_c = s * polyval(s, (37.5109, 5.45216, 1.4409e-2)) / polyval(s, (1004.75, 182.283, 1))
    alpha_0 = polyval(s, (6.9431, 3.2841, -9.9486e-2)) / polyval(s, (84.850, 69.024, 1))
    alpha_1 = polyval(s, (49.843, -0.2276, 0.198e-2))
    return float(at_35_psu * ratio_at_15_c * (1 + alpha_0 * (t - 15) / (alpha_1 + t)))


def permittivity(frequency_ghz: float, temperature_c: float, salinity_psu: float) -> complex:
    """Complex relative permittivity, with loss as a positive imaginary part."""
    t, s = temperature_c, salinity_psu
    theta = 300 / (273.15 + t) - 1
    pure_static = 77.66 + 103.3 * theta
    pure_first_ghz = 20.20 - 146.4 * theta + 316 * theta**2

    static = pure_static * exp(-3.33330e-3 * s + 4.74868e-6 * s**2)
    middle = 0.0671 * pure_static * exp(-6.28908e-3 * s + 1.76032e-4 * s**2 - 9.22144e-5 * t * s)
    optical = (3.52 - 7.52 * theta) * (1 + s * (-2.04265e-3 + 1.57883e-4 * t))
    # Copies of the model differ on the sign of the cubic term; minus agrees with Klein and Swift.
    salt_shift = float(polyval(t, (2.3232e-3, -7.9208e-5, 3.6764e-6, -3.5594e-7, 8.9795e-9)))
    first_ghz = pure_first_ghz * (1 + s * salt_shift)
    second_ghz = 39.8 * pure_first_ghz * (1 + s * (-1.99723e-2 + 1.81176e-4 * t))

    return (
        (static - middle) / (1 - 1j * frequency_ghz / first_ghz)
        + (middle - optical) / (1 - 1j * frequency_ghz / second_ghz)
        + lossy_permittivity(optical, conductivity_s_per_m(t, s), frequency_ghz)
    )
