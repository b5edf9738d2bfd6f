"""The analysis of the path profile (Attachment 2 to Annex 1), for many receivers at once."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pe_compare.itu.ground import Ground
from pe_compare.itu.search import best_of_all
from pe_compare.itu.sight import Sightlines
from seapath.arrays import Floats

#: A value for the transmitter's end of each path, and one for the receiver's.
Ends = tuple[Floats, Floats]


@dataclass(frozen=True, eq=False, kw_only=True)
class PathProfiles:
    """From one transmitter to each receiver. Heights are above the sea, and antennas above their ground."""

    ground: Ground
    radius_km: float
    distance_km: Floats
    tx_m: float
    rx_m: Floats
    rx_ground_m: Floats
    coasts_km: Ends

    def sightlines(self, height_m: Floats, radius_km: float) -> Sightlines:
        return Sightlines(
            (self.ground.range_km, height_m), radius_km, self.distance_km, (self.tx_m, self.rx_m)
        )

    @cached_property
    def sight(self) -> Sightlines:
        """Over bare ground, in median air."""
        return self.sightlines(self.ground.height_m, self.radius_km)

    @cached_property
    def sea_share(self) -> Floats:
        """ω, Eq. (7)."""
        return self.ground.sea_share(self.distance_km)

    @cached_property
    def inland_factor(self) -> Floats:
        """τ, Eq. (3a)."""
        return 1 - np.exp(-4.12e-4 * self.ground.longest_km(self.ground.inland, self.distance_km) ** 2.41)

    @cached_property
    def _horizon_points(self) -> tuple[np.ndarray, np.ndarray]:
        sight = self.sight
        tx, rx = (
            np.where(sight.blocked, point, sight.tightest) for point in (sight.tx_horizon, sight.rx_horizon)
        )
        return tx, rx

    @property
    def horizons_km(self) -> Ends:
        """From each antenna to its horizon, or in sight to the tightest point: Eqs. (155), (158)."""
        tx, rx = self._horizon_points
        return self.ground.range_km[tx], self.distance_km - self.ground.range_km[rx]

    @cached_property
    def _fitted_m(self) -> Ends:
        """The ends of the least-squares line through the ground: Eqs. (161) to (164)."""
        x, h, d = self.ground.range_km, self.ground.height_m, self.distance_km
        last = x.searchsorted(d) - 1
        before = np.pad(_moments(x[:-1], h[:-1], x[1:], h[1:]).cumsum(axis=1), ((0, 0), (1, 0)))
        area, moment = before[:, last] + _moments(x[last], h[last], d, self.rx_ground_m)
        return (2 * area * d - moment) / d**2, (moment - area * d) / d**2

    def _no_higher_than_ground(self, tx_m: Floats, rx_m: Floats) -> Ends:
        return np.minimum(tx_m, self.ground.height_m[0]), np.minimum(rx_m, self.rx_ground_m)

    @cached_property
    def diffraction_heights_m(self) -> Ends:
        """The antennas above the smooth Earth of the diffraction model: Eqs. (165) to (167), and (38)."""
        flat = self.sightlines(self.ground.height_m, np.inf)
        (tx_lift, rx_lift), (tx_m, rx_m) = flat.lifts, self._fitted_m
        lowering = np.divide(
            flat.highest_intrusion_m, tx_lift + rx_lift, out=np.zeros(tx_lift.size), where=flat.blocked
        )
        tx_m, rx_m = self._no_higher_than_ground(tx_m - lowering * tx_lift, rx_m - lowering * rx_lift)
        return self.tx_m - tx_m, self.rx_m - rx_m

    @property
    def ducting_heights_m(self) -> Ends:
        """The antennas above the smooth Earth of the ducting model: Eqs. (168) and (170)."""
        tx_m, rx_m = self._no_higher_than_ground(*self._fitted_m)
        return self.tx_m - tx_m, self.rx_m - rx_m

    @property
    def roughness_m(self) -> Floats:
        """The highest ground above that smooth Earth, from horizon to horizon: Eqs. (169) and (171)."""
        if not self.ground.height_m.any():
            return np.zeros(self.distance_km.size)
        tx_m, rx_m = self._no_higher_than_ground(*self._fitted_m)
        slope = (rx_m - tx_m) / self.distance_km

        def rise_m(point: np.ndarray, path: np.ndarray) -> Floats:
            return self.ground.height_m[point] - slope[path] * self.ground.range_km[point]

        return rise_m(best_of_all(rise_m, *self._horizon_points), np.arange(slope.size)) - tx_m


def _moments(near_km: Floats, near_m: Floats, far_km: Floats, far_m: Floats) -> Floats:
    """Twice the area under straight pieces of ground, and six times its moment about the transmitter."""
    moment = far_m * (2 * far_km + near_km) + near_m * (far_km + 2 * near_km)
    return (far_km - near_km) * np.array([near_m + far_m, moment])
