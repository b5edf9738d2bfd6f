"""The register of atmospheres that hold at one place. The first is the default."""

from seapath.atmosphere.base import Atmosphere
from seapath.atmosphere.evaporation import Evaporation, Standard
from seapath.atmosphere.table import Table
from seapath.atmosphere.trilinear import ElevatedDuct, SurfaceDuct
from seapath.atmosphere.weather import Weather

LOCAL_ATMOSPHERES: tuple[type[Atmosphere], ...] = (
    Evaporation,
    Standard,
    Weather,
    SurfaceDuct,
    ElevatedDuct,
    Table,
)
