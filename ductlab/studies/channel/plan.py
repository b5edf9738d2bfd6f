"""The frequencies at which a channel is solved, chosen from the delays of its rays."""

import math
from dataclasses import dataclass

import numpy as np

from ductlab.studies.channel.delays import NO_PATHS, DelayedPaths
from ductlab.studies.one_range import retuned
from pe_compare import methods as register
from raytrace.coherent import ray_fields
from raytrace.eigenrays import Eigenrays
from seapath import InputError, Scenario, progress
from seapath.arrays import Floats
from seapath.errors import TooLargeError
from seapath.limits import shared_by
from seapath.link import SPEED_OF_LIGHT_M_S, Link
from seapath.schema.fields import keys_of

MIN_POINTS, DEFAULT_POINTS, MAX_POINTS = 3, 41, 4001
#: A narrow band cannot resolve the PE's paths. They are sought in one that holds a ripple of the response,
#: within these shares of the carrier.
_PROBE_SHARES = (0.2, 0.6)
_PROBE_POINTS, _MAX_PROBE_POINTS = 25, 401
#: Frequencies to each ripple of the response. Half of the probe's must still have more than two.
_POINTS_PER_RIPPLE, _PROBE_PER_RIPPLE = 24, 6
#: A path this far under the strongest makes a ripple of 0.1 dB, and does not set the step in frequency.
_FAINT_POWER = 1e-4
_RAY_SUM_S = 5e-4
_M_PER_NS = SPEED_OF_LIGHT_M_S / 1e9


@dataclass(frozen=True)
class ChannelPlan:
    link: Scenario
    methods: tuple[str, ...]
    eigenrays: Eigenrays | None
    ray_paths: DelayedPaths
    longest_ns: float  # the greatest delay, either side of the reference, that the frequencies must follow
    frequencies_ghz: Floats
    probe_frequencies_ghz: Floats


def plan_channel(
    link: Scenario, bandwidth_mhz: float, names: tuple[str, ...], points: int | None, traced: bool
) -> ChannelPlan:
    carrier_ghz, limits_ghz = link.link.frequency_ghz, keys_of(Link)["frequency_ghz"].limits
    assert limits_ghz
    half_ghz = bandwidth_mhz / 2000
    band_ghz = round(carrier_ghz - half_ghz, 12), round(carrier_ghz + half_ghz, 12)
    if band_ghz[0] < limits_ghz[0] or band_ghz[1] > limits_ghz[1]:
        raise InputError(
            f"A bandwidth of {bandwidth_mhz:g} MHz runs from {band_ghz[0]:g} to {band_ghz[1]:g} GHz, and "
            f"frequencies must be from {limits_ghz[0]:g} to {limits_ghz[1]:g} GHz. Narrow the band."
        )
    eigenrays = _traced(link) if traced else None
    paths = _ray_paths(eigenrays, link) if eigenrays else NO_PATHS
    strong_ns = np.abs(paths.delay_ns[paths.power >= _FAINT_POWER * paths.power.max(initial=0)])
    longest_ns = float(strong_ns.max(initial=0)) or _flat_earth_delay_ns(link)

    if points is None:
        ripples = 2 * half_ghz * longest_ns
        points = min(max(2 * math.ceil(_POINTS_PER_RIPPLE * ripples / 2) + 1, DEFAULT_POINTS), MAX_POINTS)
    least_ghz, most_ghz = (share * carrier_ghz for share in _PROBE_SHARES)
    wanted_ghz = min(max(1 / longest_ns, least_ghz), most_ghz)
    width_ghz = min(wanted_ghz, _MAX_PROBE_POINTS / _PROBE_PER_RIPPLE / longest_ns)
    probe_band_ghz = np.clip([carrier_ghz - width_ghz / 2, carrier_ghz + width_ghz / 2], *limits_ghz)
    probes = max(math.ceil(_PROBE_PER_RIPPLE * width_ghz * longest_ns), _PROBE_POINTS)
    frequencies_ghz, probe_frequencies_ghz = (
        np.linspace(*band_ghz, points),
        np.linspace(probe_band_ghz[0], probe_band_ghz[1], probes),
    )
    return ChannelPlan(link, names, eigenrays, paths, longest_ns, frequencies_ghz, probe_frequencies_ghz)


def _traced(link: Scenario) -> Eigenrays | None:
    """The rays' delays also tell the PE how closely to space its frequencies."""
    try:
        with progress.stage(0, 100):
            return Eigenrays(link)
    except TooLargeError:
        return None


def _flat_earth_delay_ns(link: Scenario) -> float:
    """Of the reflected ray."""
    range_m = float(link.range.ranges_m[0])
    return (
        math.hypot(range_m, link.tx_altitude_m + float(link.rx_altitude_m(range_m))) - range_m
    ) / _M_PER_NS


def planned_seconds(plan: ChannelPlan) -> float:
    (highest,) = retuned(plan.link, plan.frequencies_ghz[-1:])
    solves = plan.frequencies_ghz.size + plan.probe_frequencies_ghz.size
    with shared_by(solves):
        return _RAY_SUM_S * plan.frequencies_ghz.size + sum(
            register.estimate_seconds(name, highest) * (1 if register.METHODS[name].kind == "ray" else solves)
            for name in plan.methods
        )


def _ray_paths(eigenrays: Eigenrays, link: Scenario) -> DelayedPaths:
    for batch in eigenrays.batches():  # one range is one batch
        amplitude, _ = ray_fields(link, batch.rays, eigenrays.summed(batch, link).bounded_db)
        return DelayedPaths(batch.rays.excess_m / _M_PER_NS, amplitude**2)
    return NO_PATHS
