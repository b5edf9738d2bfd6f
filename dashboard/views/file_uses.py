"""What can be done with each kind of file, and what is shown of it first."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from dashboard.widgets.file_reading import FileReading
from dashboard.workspace import MAX_OVERLAYS, Workspace
from ductlab.cases import FileCredit, Overlay, overlays_from
from ductlab.figures.previews import preview
from ductlab.report import tables
from ductlab.report.content import Block, Figures, Text
from seapath.atmosphere.stations import Stations
from seapath.readers.elevation import ElevationModel


@dataclass(frozen=True)
class Offer:
    """`uses` are by the label of their button, and the first is the usual one."""

    uses: Mapping[str, Callable[[], Any]]
    preview: list[Block]


def _figures(file: FileReading) -> list[Block]:
    return [Figures(row) for row in preview(file.value, file.file_name)]


def _use(
    workspace: Workspace, changes: Mapping[str, Any], file: FileReading, values: Sequence[float] = ()
) -> None:
    """`values` are some of the file's, by which a report knows whether the scenario still holds them."""
    if workspace.edit(changes):
        assert file.reading
        credits = (
            [*workspace.credits, FileCredit.of(file.file_name, file.reading, values)]
            if values
            else workspace.credits
        )
        workspace.param.update(credits=list(dict.fromkeys(credits)), view="compare")


def _profile(workspace: Workspace, file: FileReading, _: Sequence[FileReading]) -> Offer:
    table, atmosphere = file.value, workspace.scenario.atmosphere
    if isinstance(table, Stations):
        first: Any = table.stations[0].atmosphere
        use = partial(_use, workspace, {"atmosphere": table}, file, first.m_units)
        return Offer({"Use these stations": use}, _figures(file))
    uses = {"Use this profile": partial(_use, workspace, {"atmosphere": table}, file, table.m_units)}
    present = atmosphere.stations if isinstance(atmosphere, Stations) else ()
    for index, station in enumerate(present):
        stations = list(present)
        stations[index] = station.model_copy(update={"atmosphere": table})
        use = partial(_use, workspace, {"atmosphere.stations": stations}, file, table.m_units)
        uses[f"Use at the {station.range_km:g} km station"] = use
    hint = Text(["Once it is in use, the Duct height slider joins an evaporation duct beneath it."])
    return Offer(uses, [*_figures(file), tables.ducts(table), hint])


def _terrain(workspace: Workspace, file: FileReading, _: Sequence[FileReading]) -> Offer:
    land = file.value
    points = land.as_changes()
    uses = {"Use this terrain": partial(_use, workspace, points, file, land.height_m)}
    if land.kind == "profile":
        masts = points | {"link.heights_above": "ground"}
        uses["Use it, with the antennas on masts"] = partial(_use, workspace, masts, file, land.height_m)
    return Offer(uses, _figures(file))


def _scenario(workspace: Workspace, file: FileReading, _: Sequence[FileReading]) -> Offer:
    def open_it() -> None:
        workspace.load(file.value)
        workspace.view = "compare"

    return Offer({"Open this scenario": open_it}, [tables.inputs([(file.file_name, file.value)])])


def _study(workspace: Workspace, file: FileReading, _: Sequence[FileReading]) -> Offer:
    inputs = tables.inputs([(file.file_name, file.value.scenario), *file.value.pins])
    return Offer({"Open this study": partial(workspace.open_study, file.value)}, [inputs])


def _lay(
    workspace: Workspace, overlays: list[Overlay], hints: Mapping[str, Any], view: str = "compare"
) -> None:
    names = {overlay.name for overlay in overlays}
    together = [overlay for overlay in workspace.overlays if overlay.name not in names] + overlays
    if len(together) > MAX_OVERLAYS:
        workspace.report_error(
            f"The plots hold {MAX_OVERLAYS} curves from files. Remove one in the sidebar first."
        )
    elif workspace.edit(hints):
        workspace.param.update(overlays=together, view=view)


def _curves(workspace: Workspace, file: FileReading, _: Sequence[FileReading]) -> Offer:
    overlays = overlays_from(file.file_name, file.value)
    hints = dict(overlays[0].curve.hints)
    if hints.get("range.stop_km", math.inf) <= workspace.scenario.range.start_km:
        hints["range.start_km"] = hints["range.stop_km"] / 10
    uses, blocks = {"Lay over the plots": partial(_lay, workspace, overlays, {})}, _figures(file)
    uses["Fit a duct to it"] = partial(_lay, workspace, overlays, {}, "fit")
    if hints:
        uses["Lay over, and take the file's settings"] = partial(_lay, workspace, overlays, hints)
        stated = ", ".join(f"{key} = {tables.shown(value)}" for key, value in hints.items())
        blocks.append(Text([f"The file's settings: {stated}."]))
    return Offer(uses, blocks)


def _weather(workspace: Workspace, file: FileReading, alike: Sequence[FileReading]) -> Offer:
    def use(files: Sequence[FileReading]) -> None:
        workspace.param.update(weather={each.file_name: each.value for each in files}, view="climate")

    uses = {"Use this weather": partial(use, [file])}
    if len(alike) > 1:
        uses[f"Use all {len(alike)} weather files"] = partial(use, alike)
    return Offer(uses, _figures(file))


def _elevation(workspace: Workspace, file: FileReading, alike: Sequence[FileReading]) -> Offer:
    def use(files: Sequence[FileReading]) -> None:
        model = ElevationModel.joined([each.value for each in files])
        workspace.param.update(elevation=model, gap_answers={}, view="map")

    together = {f"Use all {len(alike)} elevation files": partial(use, alike)} if len(alike) > 1 else {}
    return Offer(together | {"Use this elevation model": partial(use, [file])}, _figures(file))


def _antenna(workspace: Workspace, file: FileReading, _: Sequence[FileReading]) -> Offer:
    use = partial(_use, workspace, file.value.as_changes(), file, file.value.gain_db)
    return Offer({"Use this pattern": use}, _figures(file))


_OFFERS = {
    "elevation": _elevation,
    "antenna": _antenna,
    "profile": _profile,
    "terrain": _terrain,
    "curves": _curves,
    "weather": _weather,
    "scenario": _scenario,
    "study": _study,
}


def offer_for(workspace: Workspace, file: FileReading, files: Sequence[FileReading]) -> Offer:
    """For a file that has been read, among all that have been dropped."""
    return _OFFERS[file.kind](
        workspace, file, [each for each in files if each.reading and each.kind == file.kind]
    )
