"""The complex field of rays and of the PE at one range, against one phase reference.

The field is relative to free space, and varies as exp(i(kx − ωt)), so a later path has a greater phase. Its
phase is 0 for a wave that has come the range at the speed that the modified index gives at a stated height.
"""

import numpy as np

from ductlab.studies.execution.outcome import summarised
from pe_compare.methods import METHODS
from pe_compare.pe import accuracy
from raytrace.coherent import ray_fields, sum_by
from raytrace.wavefronts.arrivals import WavefrontArrivals
from seapath import Scenario
from seapath.arrays import Complexes, Floats
from seapath.link import SPEED_OF_LIGHT_M_S
from seapath.notes import Note, info
from seapath.results import notes_of


def level_excess_m(link: Scenario) -> float:
    """The optical path along the transmitter's height, less the range. The rays' own phases count from it."""
    return 1e-6 * float(link.atmosphere.profile().m_units(link.tx_altitude_m)) * float(link.range.ranges_m[0])


def reference_delay_ns(link: Scenario) -> float:
    return 1e9 * (float(link.range.ranges_m[0]) + level_excess_m(link)) / SPEED_OF_LIGHT_M_S


def merged(notes: list[Note]) -> list[Note]:
    """Of many solutions, each of which may state an error of its own."""
    errors = [note for note in notes if note.code == accuracy.CODE]
    return [note for note in notes if note.code != accuracy.CODE] + summarised(errors, "solution")


def field_by_height(
    method: str, link: Scenario, heights_m: Floats, excess_m: float
) -> tuple[Complexes, list[Note]]:
    """At increasing heights, against an optical path of the range plus `excess_m`. NaN is no answer."""
    wavenumber = link.link.wavenumber
    if METHODS[method].kind != "ray":
        result = METHODS[method].module().solve(link, rx_heights_m=heights_m, phase=True)
        factor_db, phase = (result.variables[name].values[:, 0] for name in ("propagation_factor", "phase"))
        return 10 ** (factor_db / 20) * np.exp(1j * (phase - wavenumber * excess_m)), notes_of(result)

    arrivals, field = WavefrontArrivals(link, heights_m), np.zeros(heights_m.size, dtype=complex)
    for batch in arrivals.batches():
        field += sum_by(batch.height_index, *ray_fields(link, batch.rays, batch.bounded_db), field.size)
    notes = [
        *arrivals.notes,
        *[info("no-ray", "Where no ray arrives, the loss is left blank.")] * (not field.all()),
    ]
    return np.where(field == 0, np.nan, field) * np.exp(
        1j * wavenumber * (level_excess_m(link) - excess_m)
    ), notes
