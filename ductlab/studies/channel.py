"""The channel at one range: its complex response over a band, and the delays behind it."""

from collections.abc import Iterable

import numpy as np
import xarray as xr

from ductlab.studies import coherent_field, delays, one_range
from ductlab.studies.channel_plan import ChannelPlan, plan_channel, planned_seconds, retuned
from ductlab.studies.delays import NO_PATHS, DelayedPaths
from seapath import Scenario, progress
from seapath.arrays import Complexes
from seapath.results import amplitude_db, described, path_loss_db

DEFAULT_BANDWIDTH_MHZ = 100.0
_PROFILE_POINTS, _PROFILE_MARGIN = 401, 4  # the margin is in units of 1 / bandwidth
_LISTED_PATHS = 100
_NOT_PARTED = (
    "Its response does not part into separate paths, as in a shadow, where one path is alone, or in a duct "
    "whose modes change with frequency. So it gives no delay spread."
)


def channel(
    scenario: Scenario,
    range_km: float | None = None,
    bandwidth_mhz: float = DEFAULT_BANDWIDTH_MHZ,
    methods: Iterable[str] = ("rays", "pe"),
    *,
    points: int | None = None,
) -> xr.Dataset:
    """The response on (method, frequency), the profile on (method, delay), and the paths on (method, path).

    Phases and delays count from `reference_delay`: see `coherent_field`.
    """
    plan = plan_channel(scenario, range_km, bandwidth_mhz, methods, points)
    one_range.check_seconds(
        planned_seconds(plan), "The channel", "Narrow the band, ask for fewer points, or use rays."
    )
    link, frequencies_ghz, notes = plan.link, plan.frequencies_ghz, []
    responses, found = [], []
    for index, name in enumerate(plan.methods):
        with progress.stage(index, len(plan.methods)):
            response, paths, remarks = _by_rays(plan) if name == "rays" else _by_pe(plan)
        responses.append(response)
        found.append(paths)
        notes += one_range.labelled(name, remarks)

    factor_db, range_m = amplitude_db(np.array(responses)), link.range.ranges_m
    tuned = zip(retuned(link, frequencies_ghz), factor_db.T, strict=True)
    loss_db = np.column_stack([path_loss_db(each, range_m, column) for each, column in tuned])
    if "pe" in plan.methods:
        notes += one_range.scatter_notes(link, loss_db[plan.methods.index("pe")].mean())
    if 2 * plan.longest_ns * (frequencies_ghz[1] - frequencies_ghz[0]) > 1:
        notes.append("These frequencies step over ripples of the response, and its delay profile is aliased.")
    if scenario.pe.two_way and scenario.terrain.present:
        notes.append(
            "Echoes from the terrain may come too late for these frequencies to follow their ripple."
        )

    dims = ("method", "frequency")
    variables = {
        "frequency": described("frequency", frequencies_ghz, "GHz", "Frequency"),
        "path_loss": described(dims, loss_db, "dB", "Path loss"),
        "propagation_factor": described(dims, factor_db, "dB", "Propagation factor"),
        "phase": described(dims, np.angle(responses), "rad", "Phase against the reference delay"),
        "reference_delay": described((), coherent_field.reference_delay_ns(link), "ns", "Reference delay"),
        **_delay_variables(plan, np.array(responses), found),
    }
    settings = {"range_km": link.range.stop_km, "bandwidth_mhz": float(bandwidth_mhz)}
    return one_range.study_result("channel", scenario, plan.methods, variables, settings, notes)


def estimate_seconds(
    scenario: Scenario,
    range_km: float | None = None,
    bandwidth_mhz: float = DEFAULT_BANDWIDTH_MHZ,
    methods: Iterable[str] = ("rays", "pe"),
    *,
    points: int | None = None,
) -> float:
    """Roughly how long `channel` takes. It traces no rays, so it counts the delays of a flat Earth."""
    return planned_seconds(plan_channel(scenario, range_km, bandwidth_mhz, methods, points, traced=False))


def _by_rays(plan: ChannelPlan) -> tuple[Complexes, DelayedPaths, list[str]]:
    eigenrays, tuned = plan.eigenrays, retuned(plan.link, plan.frequencies_ghz)
    assert eigenrays
    field = np.zeros((len(tuned), 1), dtype=complex)
    for batch in eigenrays.batches():
        field[:] = [eigenrays.summed(batch, each).field for each in tuned]
    return np.where(field == 0, np.nan, field)[:, 0], plan.ray_paths, eigenrays.notes(field, tuned[0])


def _by_pe(plan: ChannelPlan) -> tuple[Complexes, DelayedPaths, list[str]]:
    link, shown = plan.link, plan.frequencies_ghz.size
    tuned = retuned(link, np.concatenate([plan.frequencies_ghz, plan.probe_frequencies_ghz]))
    height_m, excess_m = np.array([link.link.rx_height_m]), coherent_field.level_excess_m(link)
    field, notes = np.empty(len(tuned), dtype=complex), []
    for index, each in enumerate(tuned):
        with progress.stage(index, len(tuned)):
            (field[index],), remarks = coherent_field.field_by_height("pe", each, height_m, excess_m)
        notes += remarks * (index < shown)
    paths = delays.paths_in(plan.probe_frequencies_ghz, field[shown:])
    return field[:shown], paths, notes + [_NOT_PARTED] * (paths is NO_PATHS)


def _delay_variables(
    plan: ChannelPlan, responses: Complexes, found: list[DelayedPaths]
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
