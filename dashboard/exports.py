"""What a visitor can download of the current study."""

from collections.abc import Callable, Iterable

from dashboard.workspace import Workspace
from ductlab import saved_study, solving
from ductlab.api.results import result_bytes
from ductlab.cases import credit_lines
from ductlab.report.content import ReportSection
from ductlab.report.link import link_report
from seapath.errors import TooLargeError
from seapath.readers.text import MEGABYTE, SIZE_LIMIT_BYTES


def study_file(workspace: Workspace) -> None:
    study = workspace.saved()

    def make() -> bytes:
        content = study.to_bytes()
        if len(content) > SIZE_LIMIT_BYTES:
            raise TooLargeError(
                f"This study takes {len(content) // MEGABYTE} MB, and the page could open only "
                f"{SIZE_LIMIT_BYTES // MEGABYTE} MB again. Save its largest result as netCDF, and run "
                "that study again with fewer values or a longer range step."
            )
        return content

    workspace.download("Saving the study", saved_study.SUFFIX, make)


def scenario_file(workspace: Workspace) -> None:
    workspace.download("Saving the scenario", ".toml", workspace.scenario.to_toml().encode)


def result_file(label: str, suffix: str, workspace: Workspace) -> None:
    scenario, methods = workspace.scenario, workspace.methods
    workspace.download(
        label, suffix, lambda: result_bytes(solving.case(scenario, methods).comparison, suffix)
    )


def report(
    workspace: Workspace,
    from_views: Iterable[Callable[[], list[ReportSection]]],
    rays_to: tuple[float, float | None],
) -> None:
    scenario, methods, pins, overlays = (
        workspace.scenario,
        workspace.methods,
        workspace.pins,
        workspace.overlays,
    )
    notes, quantity, from_views = workspace.notes, workspace.quantity, list(from_views)
    sources = credit_lines(scenario, workspace.credits)

    def make() -> bytes:
        extra = [section for sections in from_views for section in sections()]
        case = solving.case(scenario, methods)
        return link_report(
            case,
            pins,
            overlays,
            notes=notes,
            quantity=quantity,
            sources=sources,
            extra=extra,
            rays_to=rays_to,
        )

    workspace.download("Writing the report", ".html", make)
