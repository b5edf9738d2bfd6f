"""The channel at one range: its complex response over a band, and the delays behind it."""

from collections.abc import Sequence
from typing import Annotated

import numpy as np
import xarray as xr

from ductlab.studies import coherent_field, one_range
from ductlab.studies.base import Study
from ductlab.studies.channel import delays
from ductlab.studies.channel.delays import NO_PATHS, DelayedPaths
from ductlab.studies.channel.plan import MAX_POINTS, MIN_POINTS, ChannelPlan, plan_channel, planned_seconds
from ductlab.studies.one_range import retuned
from ductlab.studies.options import (
    MethodsWithPhase,
    OnPage,
    RangeKm,
    ScenarioOption,
)
from pe_compare.methods import METHODS, each_method, labelled
from raytrace.eigenrays import Eigenrays
from seapath import progress
from seapath.arrays import Complexes
from seapath.limits import shared_by
from seapath.notes import Note, info, warning
from seapath.results import amplitude_db, described, path_loss_db
from seapath.schema.fields import Count, Number, quantity

_PROFILE_POINTS, _PROFILE_MARGIN = 401, 4  # the margin is in units of 1 / bandwidth
_LISTED_PATHS = 100
_NOT_RESOLVED = info(
    "paths-not-resolved",
    "The response cannot be resolved into separate paths, so it gives no delay spread. This happens in a "
    "shadow, with a single path, and in a duct whose modes change with frequency.",
)
_ALIASED = warning(
    "too-few-frequencies",
    "The frequencies are too far apart for the response's ripple, so the delay profile is aliased. Use "
    "more points.",
)
_LATE_ECHOES = warning(
    "late-echoes",
    "Echoes from the terrain may arrive too late for this frequency step. Use more points to check.",
)
#: The response at each frequency, the paths behind it, and the notes.
_Response = tuple[Complexes, DelayedPaths, list[Note]]


class Channel(Study):
    """Find the frequency response and the delay spread at one range.

    Returns
    -------
    xarray.Dataset
        For each `solver`: `path_loss` (dB) and `phase` (rad) on `frequency` (GHz); `delay_profile` (dB) on
        `delay` (ns); each path's `path_delay` (ns) and `path_power` (dB); the RMS `delay_spread` (ns); and
        `coherence_bandwidth` (MHz). Phases and delays count from `reference_delay` (ns).

    Examples
    --------
    >>> import ductlab
    >>> channel = ductlab.channel(ductlab.Scenario(), range_km=10, bandwidth_mhz=500, methods=["rays"])
    >>> round(channel.delay_spread.item(), 2)
    0.45
    """

    tab, label = "Channel", "Over frequency"
    also_reads = ("radio_climate",)

    scenario: ScenarioOption
    range_km: RangeKm
    bandwidth_mhz: Annotated[Number, OnPage("bandwidth_mhz")] = quantity(
        100.0, 0.001, 40_000, "MHz", "Bandwidth", "Centred on the link's frequency."
    )
    methods: MethodsWithPhase
    points: Count | None = quantity(
        None,
        MIN_POINTS,
        MAX_POINTS,
        "",
        "Points",
        "How many frequencies. By default enough to follow the ripple.",
    )

    def _plan(self, traced: bool) -> ChannelPlan:
        link = one_range.at_range(self.scenario, self.range_km)
        return plan_channel(link, self.bandwidth_mhz, self.methods, self.points, traced)

    def estimate_seconds(self) -> float:
        """It traces no rays, so it counts the delays of a flat Earth."""
        return planned_seconds(self._plan(traced=False))

    def compute(self) -> xr.Dataset:
        plan = self._plan(traced=True)
        link, frequencies_ghz = plan.link, plan.frequencies_ghz
        solved = each_method(
            self.methods,
            lambda name: _by_rays(plan) if METHODS[name].kind == "ray" else _by_waves(name, plan),
            lambda _, reason: (np.full(frequencies_ghz.size, np.nan + 0j), NO_PATHS, [reason]),
        )
        responses, found, _ = zip(*solved.values(), strict=True)
        notes = [note for name, (*_, remarks) in solved.items() for note in labelled(name, remarks)]
        factor_db, range_m = amplitude_db(np.array(responses)), link.range.ranges_m
        tuned = zip(retuned(link, frequencies_ghz), factor_db.T, strict=True)
        loss_db = np.column_stack([path_loss_db(each, range_m, column) for each, column in tuned])
        for name, row_db in zip(solved, loss_db, strict=True):
            notes += one_range.scatter_notes(link, row_db.mean()) * (METHODS[name].kind == "wave")
        notes += [_ALIASED] * bool(2 * plan.longest_ns * (frequencies_ghz[1] - frequencies_ghz[0]) > 1)
        notes += [_LATE_ECHOES] * (link.pe.two_way and link.terrain.present)

        dims = ("method", "frequency")
        variables = {
            "frequency": described("frequency", frequencies_ghz, "GHz", "Frequency"),
            "path_loss": described(dims, loss_db, "dB", "Path loss"),
            "propagation_factor": described(dims, factor_db, "dB", "Propagation factor"),
            "phase": described(dims, np.angle(responses), "rad", "Phase against the reference delay"),
            "reference_delay": described(
                (), coherent_field.reference_delay_ns(link), "ns", "Reference delay"
            ),
            **_delay_variables(plan, np.array(responses), found),
        }
        settings = {"range_km": link.range.stop_km, "bandwidth_mhz": self.bandwidth_mhz}
        return one_range.study_result(self.scenario, self.methods, variables, settings, notes)


def _by_rays(plan: ChannelPlan) -> _Response:
    eigenrays, tuned = plan.eigenrays or Eigenrays(plan.link), retuned(plan.link, plan.frequencies_ghz)
    field = np.zeros((len(tuned), 1), dtype=complex)
    for batch in eigenrays.batches():
        field[:] = [eigenrays.summed(batch, each).field for each in tuned]
    return np.where(field == 0, np.nan, field)[:, 0], plan.ray_paths, eigenrays.notes(field, tuned[0])


def _by_waves(method: str, plan: ChannelPlan) -> _Response:
    one_range.check_seconds(
        plan.link, planned_seconds(plan), "The channel", "Narrow the band, or ask for fewer points."
    )
    link, shown = plan.link, plan.frequencies_ghz.size
    tuned = retuned(link, np.concatenate([plan.frequencies_ghz, plan.probe_frequencies_ghz]))
    height_m, excess_m = np.array([link.link.rx_height_m]), coherent_field.level_excess_m(link)
    field, notes = np.empty(len(tuned), dtype=complex), []
    for index, each in enumerate(tuned):
        with progress.stage(index, len(tuned)), shared_by(len(tuned)):
            (field[index],), remarks = coherent_field.field_by_height(method, each, height_m, excess_m)
        notes += remarks * (index < shown)
    paths = delays.paths_in(plan.probe_frequencies_ghz, field[shown:])
    return field[:shown], paths, coherent_field.merged(notes) + [_NOT_RESOLVED] * (paths is NO_PATHS)


def _delay_variables(
    plan: ChannelPlan, responses: Complexes, found: Sequence[DelayedPaths]
) -> dict[str, xr.Variable]:
    frequencies_ghz = plan.frequencies_ghz
    margin_ns = _PROFILE_MARGIN / (frequencies_ghz[-1] - frequencies_ghz[0])
    delay_ns = np.linspace(-1, 1, _PROFILE_POINTS) * (plan.longest_ns + margin_ns)
    profile_db = amplitude_db(delays.band_limited_profile(frequencies_ghz, responses, delay_ns))
    listed = np.full(
        (2, len(found), min(max(1, *(each.power.size for each in found)), _LISTED_PATHS)), np.nan
    )
    for row, paths in enumerate(found):
        strongest = np.argsort(-paths.power)[:_LISTED_PATHS]
        listed[:, row, : strongest.size] = (
            paths.delay_ns[strongest],
            amplitude_db(paths.power[strongest] ** 0.5),
        )
    return {
        "delay": described("delay", delay_ns, "ns", "Delay after the reference"),
        "delay_profile": described(("method", "delay"), profile_db, "dB", "Power delay profile in the band"),
        "path_delay": described(("method", "path"), listed[0], "ns", "Delay after the reference"),
        "path_power": described(("method", "path"), listed[1], "dB", "Power over that of free space"),
        "mean_delay": described("method", [each.mean_ns for each in found], "ns", "Mean delay"),
        "delay_spread": described("method", [each.spread_ns for each in found], "ns", "RMS delay spread"),
        "coherence_bandwidth": described(
            "method", [each.coherence_mhz for each in found], "MHz", "Coherence bandwidth"
        ),
    }
