"""What stands between two antennas, over an Earth of a given radius."""

from functools import cached_property

import numpy as np

from pe_compare.itu.search import UpperHull, best_of_all
from seapath.arrays import Floats

#: A point this close to the receiver is the receiver's own.
_SAME_PLACE_KM = 1e-9


class Sightlines:
    """From one place to many, along one profile.

    The Earth's curvature is taken out of the heights, so that rays are straight. Slopes are in m/km.
    """

    def __init__(
        self,
        profile: tuple[Floats, Floats],
        radius_km: float,
        distance_km: Floats,
        antennas_m: tuple[Floats | float, Floats],
    ) -> None:
        self.range_km, height_m = profile
        self.distance_km, self.radius_km = distance_km, radius_km
        self._smooth = not height_m.any()
        self._level_m = height_m - 500 * self.range_km**2 / radius_km
        self._tx_m = np.broadcast_to(antennas_m[0], distance_km.shape)
        self._direct_slope = (antennas_m[1] - self._tx_m) / distance_km - 500 * distance_km / radius_km
        self._last = self.range_km.searchsorted(distance_km - _SAME_PLACE_KM) - 1
        self._paths = np.arange(distance_km.size)
        self._hull = UpperHull(self.range_km, self._level_m)

    def _intrusion_m(self, point: np.ndarray, path: np.ndarray) -> Floats:
        """Height above the direct ray."""
        return self._level_m[point] - self._tx_m[path] - self._direct_slope[path] * self.range_km[point]

    def _from_tx(self, point: np.ndarray, path: np.ndarray) -> Floats:
        return self._intrusion_m(point, path) / self.range_km[point]

    def _from_rx(self, point: np.ndarray, path: np.ndarray) -> Floats:
        return self._intrusion_m(point, path) / (self.distance_km[path] - self.range_km[point])

    def _fresnel(self, point: np.ndarray, path: np.ndarray) -> Floats:
        """The knife edge's ν of Eq. (16), but for the factor √(0.002 d / λ)."""
        near_km = self.range_km[point]
        return self._intrusion_m(point, path) / np.sqrt(near_km * (self.distance_km[path] - near_km))

    @cached_property
    def tx_horizon(self) -> np.ndarray:
        """The point that the transmitter sees highest."""
        return self._hull.best(self._from_tx, self._last)

    @cached_property
    def rx_horizon(self) -> np.ndarray:
        return self._hull.best(self._from_rx, self._last)

    @cached_property
    def lifts(self) -> tuple[Floats, Floats]:
        """The slope of each antenna's horizon above the direct ray: Eqs. (14), (15) and (18)."""
        return self._from_tx(self.tx_horizon, self._paths), self._from_rx(self.rx_horizon, self._paths)

    @property
    def blocked(self) -> np.ndarray:
        """Whether each path is trans-horizon: Eq. (150)."""
        return self.lifts[0] > 0

    @property
    def elevations_mrad(self) -> tuple[Floats, Floats]:
        """Of each antenna's horizon, or of the other antenna if that is in sight: Eqs. (151) to (157)."""
        back_slope = -self._direct_slope - 1000 * self.distance_km / self.radius_km
        tx, rx = (
            1000 * np.arctan((slope + np.maximum(lift, 0)) / 1000)
            for slope, lift in zip((self._direct_slope, back_slope), self.lifts, strict=True)
        )
        return tx, rx

    @property
    def angular_distance_mrad(self) -> Floats:
        """The angle between the horizon rays: Eq. (159)."""
        tx, rx = self.elevations_mrad
        return 1000 * self.distance_km / self.radius_km + tx + rx

    @property
    def highest_intrusion_m(self) -> Floats:
        return self._intrusion_m(self._hull.best(self._intrusion_m, self._last), self._paths)

    @cached_property
    def tightest(self) -> np.ndarray:
        """On a path in sight, the point that reaches farthest into the Fresnel zone."""
        if self._smooth:  # ν then has one peak, and every point is on the hull.
            return self._hull.best(self._fresnel, self._last)
        return best_of_all(self._fresnel, np.where(self.blocked, self._last, 1), self._last)

    def knife_edge_nu(self, wavelength_m: float) -> Floats:
        """ν of the tightest point, Eq. (16), or of the crossing of the horizon rays, Eqs. (19) and (20)."""
        crossing = np.sqrt(np.abs(self.lifts[0] * self.lifts[1]))
        shape = np.where(self.blocked, crossing, self._fresnel(self.tightest, self._paths))
        return shape * np.sqrt(0.002 * self.distance_km / wavelength_m)
