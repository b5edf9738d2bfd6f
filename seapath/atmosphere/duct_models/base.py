"""What every model of the evaporation duct takes and gives."""

from collections.abc import Callable
from dataclasses import dataclass

from seapath.arrays import Floats
from seapath.atmosphere.profile import Profile
from seapath.notes import Note

#: The sea's roughness and the wind scales are stated for the wind at this height.
REFERENCE_WIND_HEIGHT_M = 10.0


@dataclass(frozen=True)
class Observations:
    """The numbers of a `Weather` atmosphere, with one value for each observation."""

    air_temperature_c: Floats
    sea_temperature_c: Floats
    relative_humidity_percent: Floats
    wind_speed_m_s: Floats
    pressure_hpa: Floats
    wind_height_m: Floats
    air_height_m: Floats


@dataclass(frozen=True)
class ModelledDuct:
    """What a model makes of one observation. `Weather` has a property for each field."""

    profile: Profile
    height_m: float
    stability_per_m: float
    wind_10_m_s: float
    #: A warning among them means that the duct is not to be believed.
    notes: tuple[Note, ...]


@dataclass(frozen=True)
class DuctModel:
    label: str
    #: An observation's duct must not depend on which others are solved with it.
    ducts: Callable[[Observations], list[ModelledDuct]]
