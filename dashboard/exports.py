"""What a visitor can download of the current study."""

from collections.abc import Callable, Iterable

from dashboard.workspace import Workspace
from ductlab import solving
from ductlab.api.results import result_bytes
from ductlab.report.content import ReportSection
from ductlab.report.link import link_report
from seapath import dotted
from seapath.output import netcdf_bytes


def scenario_file(workspace: Workspace) -> None:
    workspace.download("Saving the scenario", ".toml", workspace.scenario.to_toml().encode)


def csv_file(workspace: Workspace) -> None:
    scenario, methods = workspace.scenario, workspace.methods
    workspace.download(
        "Writing CSV", ".csv", lambda: result_bytes(solving.case(scenario, methods).comparison, ".csv")
    )


def netcdf_file(workspace: Workspace) -> None:
    scenario, methods = workspace.scenario, workspace.methods
    workspace.download(
        "Writing netCDF", ".nc", lambda: netcdf_bytes(solving.case(scenario, methods).comparison)
    )


def report(workspace: Workspace, from_views: Iterable[Callable[[], list[ReportSection]]]) -> None:
    scenario, methods, pins, overlays = (
        workspace.scenario,
        workspace.methods,
        workspace.pins,
        workspace.overlays,
    )
    notes, quantity, from_views = workspace.notes, workspace.quantity, list(from_views)
    in_use = dotted.flatten(scenario.to_dict()).values()
    sources = [
        " ".join([f"From {source.name}:", *source.lines])
        for source in workspace.sources
        if list(source.values) in in_use
    ]

    def make() -> bytes:
        extra = [section for sections in from_views for section in sections()]
        case = solving.case(scenario, methods)
        return link_report(case, pins, overlays, notes=notes, quantity=quantity, sources=sources, extra=extra)

    workspace.download("Writing the report", ".html", make)
