"""Warn where M fluctuates within a Fresnel zone: a ray follows that detail, and a wave averages over it.

That the medium must vary slowly across the first Fresnel zone is the condition for ray optics in Kravtsov
and Orlov, Geometrical Optics of Inhomogeneous Media (1990).
"""

import math

import numpy as np

from seapath import Scenario
from seapath.arrays import Floats
from seapath.atmosphere.base import Atmosphere
from seapath.atmosphere.profile import STANDARD_GRADIENT, Profile
from seapath.atmosphere.stations import Stations
from seapath.atmosphere.table import Table
from seapath.notes import Note, warning

#: A swing of the gradient counts if it changes a ray's curvature by half that of standard air.
_LEAST_SWING = STANDARD_GRADIENT / 2
#: A thin layer makes two swings, and is real structure. Two such layers make four.
_MIN_SWINGS = 5
#: The scales that may be suggested, as shares of the Fresnel radius.
_SCALES = (0.125, 0.25, 0.5, 1.0)


def fine_structure_notes(scenario: Scenario, heights_m: Floats | None = None) -> list[Note]:
    """`heights_m` stand in for the scenario's receiver."""
    tables = _tables(scenario.atmosphere)
    if not tables:
        return []
    ranges_m, tx_m = scenario.range.ranges_m, scenario.tx_altitude_m
    rx_m = scenario.rx_altitude_m(ranges_m, None if heights_m is None else heights_m.max())
    antennas_m = tx_m, float(rx_m.max())
    radius_m = math.sqrt(scenario.link.wavelength_m * ranges_m[-1]) / 2  # of the first zone, at mid-path

    def too_fine(table: Table) -> bool:
        return _swings(table.profile(), antennas_m, radius_m) >= _MIN_SWINGS

    rough = [table for table in tables if too_fine(table)]
    if not rough:
        return []
    for share in _SCALES:
        scale_m = float(f"{share * radius_m:.1g}")
        if not any(too_fine(table.model_copy(update={"smoothing_m": scale_m})) for table in rough):
            break
    key = (
        "atmosphere.smoothing_m" if tables == [scenario.atmosphere] else "smoothing_m of each station's table"
    )
    text = (
        f"The profile has detail finer than the Fresnel zone's radius of {radius_m:.2g} m, so ray optics is "
        f"not valid here. Use the PE, or smooth the profile by setting {key} to {scale_m:g}."
    )
    return [warning("fine-structure", text)]


def _tables(atmosphere: Atmosphere) -> list[Table]:
    local = (
        [each.atmosphere for each in atmosphere.stations]
        if isinstance(atmosphere, Stations)
        else [atmosphere]
    )
    return [each for each in local if isinstance(each, Table)]


def _swings(profile: Profile, antennas_m: tuple[float, float], radius_m: float) -> int:
    """How often the gradient swings from one extreme to the next within a radius, where eigenrays can go."""
    bases_m = profile.bases_m
    returning_m = bases_m[profile.base_m_units < profile.m_units(antennas_m).min()]
    reached = (bases_m < returning_m.max(initial=max(antennas_m)) + radius_m) & (profile.log_weight == 0)
    layer = np.flatnonzero(reached[:-1])
    layer = layer[np.diff(profile.slope[layer], prepend=np.inf) != 0]
    rising = np.diff(profile.slope[layer]) > 0
    extreme = layer[1:-1][rising[:-1] != rising[1:]]
    close = np.diff(bases_m[extreme] + bases_m[extreme + 1]) / 2 < radius_m
    return int(np.count_nonzero(close & (np.abs(np.diff(profile.slope[extreme])) > _LEAST_SWING)))
