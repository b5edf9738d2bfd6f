"""What a march is asked for."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from pe_compare.pe.air import M_UNIT
from seapath import Scenario
from seapath.arrays import Floats
from seapath.atmosphere.profile import Profile
from seapath.atmosphere.stations import Stations
from seapath.rx_heights import checked_heights_m

#: A surface is Neumann-like if its Brewster angle is under this many times the angle of the logarithm in M.
NEUMANN_IMPEDANCE = 25.0
#: On a grid that holds twice the band, a screen can reflect any wave in it without aliasing. Where only a
#: smooth sea reflects, which the transform sees to, less will do.
FULL_OVERSAMPLING, SMOOTH_OVERSAMPLING = 2.0, 1.6


@dataclass(frozen=True)
class FieldRequest:
    """The field at these heights, at evenly spaced ranges.

    `refinement` tightens every choice, and `tolerance_factor` loosens those that a picture can spare.
    `field_levels` are what a pilot march found, at the sample ranges. A reduced grid leaves out the
    reflections from layers that are steeper than `max_sine`, and terrain's waves past `max_slope`.
    """

    scenario: Scenario
    ranges_m: Floats
    heights_m: Floats
    refinement: float = 1.0
    tolerance_factor: float = 1.0
    field_levels: Floats | None = None
    max_sine: float = math.inf
    max_slope: float = math.inf

    @classmethod
    def of(cls, scenario: Scenario, rx_heights_m: ArrayLike | None, refinement: float = 1.0) -> Self:
        """At the scenario's ranges, and at its receiver unless heights are given."""
        heights_m = np.array([scenario.link.rx_height_m])
        if rx_heights_m is not None:
            heights_m = checked_heights_m(scenario, rx_heights_m)
        return cls(scenario, scenario.range.ranges_m, heights_m, refinement)

    @property
    def everywhere(self) -> bool:
        """Whether this is for a picture."""
        return self.tolerance_factor > 1

    @property
    def reduced(self) -> bool:
        return self.max_sine < math.inf

    def altitudes_m(self) -> Floats:
        """Above the sea, by height and range."""
        return self.scenario.rx_altitude_m(self.ranges_m, self.heights_m[:, None])

    @cached_property
    def highest_m(self) -> Floats:
        """The highest receiver's altitude at each range."""
        return self.scenario.rx_altitude_m(self.ranges_m, self.heights_m.max())

    @cached_property
    def lowest_ground_m(self) -> Floats:
        """Between the transmitter and each range."""
        terrain = self.scenario.terrain
        here_m = np.minimum(terrain.ground_height_m(self.ranges_m), terrain.ground_height_m(0.0))
        if terrain.kind != "profile":
            return here_m
        range_m, height_m = terrain.points_m
        passed_m = np.minimum.accumulate(np.append(np.inf, np.where(range_m > 0, height_m, np.inf)))
        return np.minimum(here_m, passed_m[np.searchsorted(range_m, self.ranges_m)])

    @property
    def highest_ground_m(self) -> float:
        """Of all that the march passes."""
        terrain = self.scenario.terrain
        if not terrain.present:
            return 0.0
        range_m, height_m = terrain.points_m
        return float(
            height_m[range_m <= self.last_m].max(initial=float(terrain.ground_height_m(self.last_m)))
        )

    def reflected_slopes(self, altitudes_m: Floats) -> Floats:
        """Of the waves to receivers by way of the lowest ground, which are steeper than the direct ones."""
        return np.abs(self.scenario.tx_altitude_m + altitudes_m - 2 * self.lowest_ground_m) / self.ranges_m

    @cached_property
    def profiles(self) -> list[Profile]:
        """Those between which the path's air lies."""
        atmosphere = self.scenario.atmosphere
        if not (isinstance(atmosphere, Stations) and atmosphere.varies_with_range):
            return [atmosphere.profile()]
        return [station.atmosphere.profile() for station in atmosphere.stations]

    @cached_property
    def log_angle(self) -> float:
        """The scale of the angles by which the logarithm in M bends a wave."""
        return math.sqrt(M_UNIT * max(abs(profile.log_weight[0]) for profile in self.profiles))

    @property
    def neumann_like(self) -> bool:
        """Whether the sea lets the field into that logarithm, as a conductor does vertical polarisation."""
        alpha = self.scenario.surface.impedance
        return (
            alpha is not None
            and abs(alpha) < NEUMANN_IMPEDANCE * self.scenario.link.wavenumber * self.log_angle
        )

    @property
    def brewster_sine(self) -> float:
        """Of the land; 0 where it has no such angle."""
        land = self.scenario.terrain.surface(self.scenario.link)
        return abs(land.impedance or 0) / self.scenario.link.wavenumber if land.vertical else 0.0

    @cached_property
    def oversampling(self) -> float:
        """How many times the band the grid must hold, and the screens keep free of a grating's resonance."""
        kinked = any(profile.bases_m.size > 1 for profile in self.profiles)
        reflects = kinked or self.neumann_like or self.scenario.surface.rms_height_m > 0
        # The shorter taper errs where the band is tightest: at a few ranges of a curve, but all over a cut.
        return FULL_OVERSAMPLING if reflects or self.ranges_m.size == 1 else SMOOTH_OVERSAMPLING

    @property
    def two_way(self) -> bool:
        return self.scenario.pe.two_way and self.scenario.terrain.present

    @property
    def last_m(self) -> float:
        """How far the march must go: echoes come from beyond the last receiver too."""
        last_m = float(self.ranges_m[-1])
        return max(last_m, self.scenario.terrain.range_km[-1] * 1000 + 1) if self.two_way else last_m
