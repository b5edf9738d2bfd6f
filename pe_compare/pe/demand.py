"""What a march is asked for."""

from dataclasses import dataclass
from functools import cached_property

from seapath import Scenario
from seapath.arrays import Floats
from seapath.atmosphere.profile import Profile
from seapath.atmosphere.stations import Stations


@dataclass(frozen=True)
class Demand:
    """The field at these heights, at evenly spaced ranges.

    `refinement` tightens every choice. `slack` loosens those that a picture can spare, and `most_points`
    gives up the steepest waves to bound the work.
    """

    scenario: Scenario
    ranges_m: Floats
    heights_m: Floats
    refinement: float = 1.0
    slack: float = 1.0
    most_points: float = float("inf")

    @cached_property
    def profiles(self) -> list[Profile]:
        """Those between which the path's air lies."""
        atmosphere = self.scenario.atmosphere
        if not (isinstance(atmosphere, Stations) and atmosphere.varies_with_range):
            return [atmosphere.profile()]
        return [station.atmosphere.profile() for station in atmosphere.stations]

    @property
    def two_way(self) -> bool:
        return self.scenario.pe.two_way and self.scenario.terrain.present

    @property
    def last_m(self) -> float:
        """How far the march must go: echoes come from beyond the last receiver too."""
        last_m = float(self.ranges_m[-1])
        return max(last_m, self.scenario.terrain.range_km[-1] * 1000 + 1) if self.two_way else last_m
