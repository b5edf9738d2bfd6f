"""The report on one case, with others beside it."""

from collections.abc import Sequence

from ductlab import solving
from ductlab.cases import Case, Overlay
from ductlab.figures import geometry, path_loss, ray_paths
from ductlab.figures.ray_parameters import ray_parameters
from ductlab.report import summary, tables
from ductlab.report.content import Block, Code, Figures, ReportSection, Text
from ductlab.report.document import render
from pe_compare.agreement import NARROW, TOLERANCE_DB
from pe_compare.methods import METHODS
from seapath.errors import TooLargeError

_CONVENTIONS = (
    "The propagation factor is the field relative to free space with both antennas on boresight. Path loss "
    "is free-space loss minus that factor, plus absorption where it is on. Two curves agree where they stay "
    f"within {TOLERANCE_DB:g} dB of each other for at least {NARROW:.0%} of the range; a narrower spike does "
    "not end the agreement. The radio horizon is that of a 4/3 Earth."
)


def _comparison(
    case: Case, pins: Sequence[Case], overlays: Sequence[Overlay], quantity: str
) -> list[ReportSection]:
    drawings = [path_loss.overlay(case, quantity, pins, overlays)]
    drawings += [path_loss.difference(case, pins, overlays)] if len(case.results) > 1 or overlays else []
    panels = ray_parameters(case.results["rays"]) if "rays" in case.results else []

    blocks: list[Block] = [summary.verdict(each, named=bool(pins)) for each in (case, *pins)]
    blocks += [*(Figures([each]) for each in drawings), tables.statistics(case, pins, overlays)]
    sections = [ReportSection("Path loss", blocks)]
    if panels:
        sections.append(ReportSection(f"Ray parameters: {case.name}", [Figures(panels)]))
    modes = summary.mode_blocks(case)
    return sections + [ReportSection("Modes", modes)] * bool(modes)


def _rays_and_field(
    case: Case, quantity: str, range_km: float | None, ceiling_m: float | None
) -> ReportSection:
    scenario = case.scenario
    blocks: list[Block] = []
    try:
        traced = ray_paths.trace(scenario, range_km, ceiling_m)
        profile = geometry.profile(scenario.atmosphere, traced.ceiling_m)
        blocks += [Figures([profile, geometry.ray_fan(scenario, traced)]), tables.eigenrays(traced.arrivals)]
        coverage = geometry.coverage(
            scenario, solving.field(scenario, traced.ceiling_m), traced, quantity, with_rays=False
        )
        blocks.insert(1, Figures([coverage]))
    except TooLargeError as refusal:
        blocks.append(Text([f"A figure is left out. {refusal}"], "note"))
    return ReportSection(f"Rays and field: {case.name}", [*blocks, *summary.duct_blocks(scenario.atmosphere)])


def link_report(
    case: Case,
    pins: Sequence[Case] = (),
    overlays: Sequence[Overlay] = (),
    *,
    title: str = "",
    notes: str = "",
    quantity: str = "path_loss",
    sources: Sequence[str] = (),
    extra: Sequence[ReportSection] = (),
    rays_to: tuple[float | None, float | None] = (None, None),
) -> bytes:
    """`sources` says which files the inputs came from, and `extra` holds further results.

    `rays_to` is the range of the eigenrays in km, and the top of their plots in m.
    """
    cases = [case, *pins]
    methods = [f"{METHODS[name].label}. {METHODS[name].summary}" for name in case.results]
    again: list[Block] = [
        Text(["Save a scenario as a .toml file, then drop it on the Files tab or pass it to ductlab run."])
    ]
    for each in cases:
        again += [Text([each.name] * bool(pins)), Code(each.scenario.to_toml())]
    sections = [
        *_comparison(case, pins, overlays, quantity),
        _rays_and_field(case, quantity, *rays_to),
        *extra,
        ReportSection(
            "Inputs", [tables.inputs([(each.name, each.scenario) for each in cases]), Text(sources)]
        ),
        ReportSection("Method", [Text([*methods, _CONVENTIONS]), tables.settings(cases)]),
        ReportSection("Run it again", again),
    ]
    return render(title or case.scenario.title or "Ray tracing and the parabolic equation", sections, notes)
