"""A scenario whose M is wrong by a gradient, as when the Earth's curvature is counted twice or left out."""

from dataclasses import replace
from functools import partial

from pydantic import SerializeAsAny

from seapath import Scenario
from seapath.atmosphere.base import Atmosphere
from seapath.atmosphere.profile import Profile
from seapath.atmosphere.stations import Stations


class _AddedGradient(Atmosphere):
    kind: str = "added_gradient"
    air: SerializeAsAny[Atmosphere]
    gradient: float

    def profile(self, range_m: float = 0.0) -> Profile:
        profile = self.air.profile(range_m)
        return replace(profile, slope=profile.slope + self.gradient)


def with_gradient(scenario: Scenario, m_units_per_m: float) -> Scenario:
    """With a gradient added to M at every height. No scenario file can say this."""
    added, air = partial(_AddedGradient, gradient=m_units_per_m), scenario.atmosphere
    if isinstance(air, Stations):
        stations = [
            each.model_copy(update={"atmosphere": added(air=each.atmosphere)}) for each in air.stations
        ]
        return scenario.model_copy(
            update={"atmosphere": air.model_copy(update={"stations": tuple(stations)})}
        )
    return scenario.model_copy(update={"atmosphere": added(air=air)})
