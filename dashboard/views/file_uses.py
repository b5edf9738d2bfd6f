"""What can be done with each kind of file, and what is shown of it first."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from param.parameterized import batch_call_watchers

from dashboard.jobs import Job, Runner
from dashboard.views.path_map import use_elevation
from dashboard.widgets.examples import MADE_UP, own_elevation_files, own_weather
from dashboard.widgets.file_reading import FileReading
from dashboard.workspace import MAX_OVERLAYS, Workspace
from ductlab.cases import FileCredit, Overlay, distinctly_named, overlays_from, unused_name
from ductlab.figures.previews import preview
from ductlab.report import tables
from ductlab.report.content import Block, Figures, Text
from seapath import Scenario, progress
from seapath.atmosphere.stations import Stations
from seapath.errors import errors_about
from seapath.readers.aloft import is_aloft
from seapath.readers.elevation import ElevationModel, open_elevation
from seapath.readers.logs import weather_of
from seapath.readers.tables.signals import USE_CAMPAIGN
from seapath.schema.fields import keys_of

Use = Callable[[], Any]


@dataclass(frozen=True)
class Offer:
    """`uses` are by the label of their button, or of their select box. The first is the usual one."""

    uses: Mapping[str, Use | Mapping[str, Use]]
    preview: Callable[[], list[Block]]


def _edit(workspace: Workspace, changes: Mapping[str, Any], **others: Any) -> bool:
    """Change the scenario and other parameters as one step, or nothing if the scenario would not be valid."""
    with batch_call_watchers(workspace):
        if is_valid := workspace.edit(changes):
            workspace.param.update(**others)
    return is_valid


def _figures(file: FileReading) -> list[Block]:
    return [Figures(row) for row in preview(file.value, file.file_name)]


def _use(
    workspace: Workspace, changes: Mapping[str, Any], file: FileReading, values: Sequence[float]
) -> None:
    """`values` are some of the file's, by which a report knows whether the scenario still holds them."""
    assert file.reading
    credit = [FileCredit.of(file.file_name, file.reading, values)] if values else []
    _edit(workspace, changes, credits=list(dict.fromkeys([*workspace.credits, *credit])), view="compare")


def _profile(workspace: Workspace, file: FileReading, _: Sequence[FileReading]) -> Offer:
    table, atmosphere = file.value, workspace.scenario.atmosphere
    if isinstance(table, Stations):
        first: Any = table.stations[0].atmosphere
        use = partial(_use, workspace, {"atmosphere": table}, file, first.m_units)
        return Offer({"Use these stations": use}, partial(_figures, file))
    uses = {"Use this profile": partial(_use, workspace, {"atmosphere": table}, file, table.m_units)}
    present = atmosphere.stations if isinstance(atmosphere, Stations) else ()
    for index, station in enumerate(present):
        stations = list(present)
        stations[index] = station.model_copy(update={"atmosphere": table})
        use = partial(_use, workspace, {"atmosphere.stations": stations}, file, table.m_units)
        uses[f"Use at the {station.range_km:g} km station"] = use
    hint = Text(["With this profile in use, the Duct height slider adds an evaporation duct at its bottom."])
    return Offer(uses, lambda: [*_figures(file), tables.ducts(table), hint])


def _terrain(workspace: Workspace, file: FileReading, _: Sequence[FileReading]) -> Offer:
    land = file.value
    points = land.as_changes()
    uses = {"Use this terrain": partial(_use, workspace, points, file, land.height_m)}
    if land.kind == "profile":
        masts = points | {"link.heights_above": "ground"}
        uses["Use it, with antenna heights above the ground"] = partial(
            _use, workspace, masts, file, land.height_m
        )
    return Offer(uses, partial(_figures, file))


def _scenario(workspace: Workspace, file: FileReading, _: Sequence[FileReading]) -> Offer:
    open_it = partial(workspace.param.update, scenario=file.value, view="compare")
    return Offer({"Open this scenario": open_it}, lambda: [tables.inputs([(file.file_name, file.value)])])


def _study(workspace: Workspace, file: FileReading, _: Sequence[FileReading]) -> Offer:
    inputs = tables.inputs([(file.file_name, file.value.scenario), *file.value.pins])
    return Offer({"Open this study": partial(workspace.open_study, file.value)}, lambda: [inputs])


def _is_same(first: Overlay, second: Overlay) -> bool:
    return (first.name, first.curve.quantity) == (second.name, second.curve.quantity) and all(
        np.array_equal(getattr(first.curve, name), getattr(second.curve, name), equal_nan=True)
        for name in ("range_m", "values_db")
    )


def _overlay(
    workspace: Workspace, file: FileReading, new: list[Overlay], hints: Mapping[str, Any], fit: bool = False
) -> None:
    """The curves replace those of an earlier reading of this file, and no others."""

    def is_replaced(old: Overlay) -> bool:
        is_outdated = file.gave(old.curve) and old.curve not in file.value
        return is_outdated or any(old.curve is each.curve or _is_same(old, each) for each in new)

    overlays = distinctly_named([*(old for old in workspace.overlays if not is_replaced(old)), *new])
    if len(overlays) > MAX_OVERLAYS:
        workspace.report_error(
            f"The plots can show {MAX_OVERLAYS} curves from files, and this would make {len(overlays)}. "
            "Remove some in the sidebar first."
        )
        return
    changes: dict[str, Any] = {"overlays": overlays, "view": "fit" if fit else "compare"}
    if fit:
        changes["settings"] = workspace.settings | {"fit_curve": overlays[-1].name}
    if _edit(workspace, hints, **changes):
        file.used += [each.curve for each in new]


def _stated(path: str, value: float) -> str:
    table, _, name = path.partition(".")
    key = keys_of(type(getattr(Scenario(), table)))[name]
    return f"{key.label} {value:g} {key.unit}".rstrip()


def _curves(workspace: Workspace, file: FileReading, _: Sequence[FileReading]) -> Offer:
    overlays = overlays_from(file.file_name, file.value)
    hints = dict(overlays[0].curve.hints)
    if hints.get("range.stop_km", math.inf) <= workspace.scenario.range.start_km:
        hints["range.start_km"] = hints["range.stop_km"] / 10
    add = partial(_overlay, workspace, file)

    def one_of(hints: Mapping[str, Any], fit: bool = False) -> dict[str, Use]:
        return {each.name: partial(add, [each], hints, fit) for each in overlays}

    def overlay(hints: Mapping[str, Any]) -> Use | dict[str, Use]:
        return one_of(hints) if len(overlays) > MAX_OVERLAYS else partial(add, overlays, hints)

    uses, words = {"Overlay on the plots": overlay({})}, []
    if hints:
        uses["Overlay and use the file's settings"] = overlay(hints)
        stated = ", ".join(_stated(key, value) for key, value in hints.items())
        words.append(Text([f"The file's settings: {stated}."]))
    if len(overlays) > 1:
        uses["Fit a duct to"] = one_of({}, fit=True)
    else:
        uses["Fit a duct to it"] = partial(add, overlays, {}, fit=True)
    assert file.reading
    if any(USE_CAMPAIGN in line for line in (*file.reading.understood, *file.reading.warnings)):
        uses["Read it with its times, for a campaign"] = partial(file.read_as, "log")
    return Offer(uses, lambda: [*_figures(file), *words])


def _log(workspace: Workspace, file: FileReading, _: Sequence[FileReading]) -> Offer:
    has_own = any(not name.startswith(MADE_UP) and name != file.file_name for name in workspace.logs)
    use = partial(workspace.param.update, logs={file.file_name: file.value}, view="campaign")
    uses: dict[str, Use] = {
        "Replace your log with this one" if has_own else "Use this log in a campaign": use
    }
    if weather_of(file.value) is not None:
        uses["Read only its weather"] = partial(file.read_as, "weather")
    if "range_km" in file.value:
        uses["Read it as a curve against range"] = partial(file.read_as, "curves")
    return Offer(uses, partial(_figures, file))


def _adding(
    file: FileReading,
    alike: Sequence[FileReading],
    use: Callable[[Sequence[FileReading], bool], None],
    has_own: bool,
    one: str,
    several: str,
) -> Offer:
    """For files that add up. `use` takes the files, and whether those in use stay."""
    own = [each for each in alike if not each.file_name.startswith(MADE_UP)]
    alone, uses = partial(use, [file], False), {}
    if file not in own:
        uses[f"Replace your {several} with this example" if has_own else f"Use this {one}"] = alone
        return Offer(uses, partial(_figures, file))
    if len(own) > 1:
        uses[f"Use all {len(own)} {several}"] = partial(use, own, True)
    if has_own:
        uses |= {f"Use this {one} too": partial(use, [file], True), f"Use only this {one}": alone}
    else:
        uses[f"Use this {one}"] = alone
    return Offer(uses, partial(_figures, file))


def _use_weather(
    workspace: Workspace, files: Sequence[FileReading], keep: bool, values: Sequence[Any]
) -> None:
    weather = own_weather(workspace) if keep else {}
    for file, value in zip(files, values, strict=True):
        weather = {
            name: records
            for name, records in weather.items()
            if not (file.gave(records) or (name == file.file_name and records.equals(value)))
        }
        stem, dot, suffix = file.file_name.partition(".")
        weather[unused_name(stem, weather, dot + suffix)] = value
        file.used.append(value)
    for_campaign = workspace.logs and not is_aloft(values[0])
    workspace.param.update(weather=weather, view="campaign" if for_campaign else "availability")


def _weather(workspace: Workspace, file: FileReading, alike: Sequence[FileReading]) -> Offer:
    def use(files: Sequence[FileReading], keep: bool) -> None:
        _use_weather(workspace, files, keep, [each.value for each in files])

    return _adding(file, alike, use, bool(own_weather(workspace)), "weather", "weather files")


def record_uses(
    workspace: Workspace, file: FileReading, files: Sequence[FileReading], runner: Runner
) -> dict[str, Use]:
    """Profiles as a record for the availability. A file need not have been read as one profile first."""

    def use(chosen: Sequence[FileReading], keep: bool) -> None:
        readers = [(each.file_name, each.record_reader()) for each in chosen]

        def read() -> list[Any]:
            values = []
            for index, (name, reader) in enumerate(readers):
                with errors_about(name), progress.stage(index, len(readers)):
                    values.append(reader().value)
            return values

        runner.submit(Job("Reading every profile", read, partial(_use_weather, workspace, chosen, keep)))

    own = [each for each in files if each.kind == "profile" and not each.file_name.startswith(MADE_UP)]
    uses: dict[str, Use] = {}
    if file.has_many_profiles:
        replaces = file not in own and own_weather(workspace)
        label = (
            "Replace your weather with this example" if replaces else "Use every profile as a weather record"
        )
        uses[label] = partial(use, [file], file in own)
    if file in own and len(own) > 1:
        uses[f"Use all {len(own)} profile files as a weather record"] = partial(use, own, True)
    return uses


def _elevation(workspace: Workspace, file: FileReading, alike: Sequence[FileReading]) -> Offer:
    def use(files: Sequence[FileReading], keep: bool) -> None:
        new = {(each.file_name, each.content) for each in files}
        kept = [each for each in own_elevation_files(workspace) if keep and each[:2] not in new]
        models = [each.value for each in files]

        def joined() -> ElevationModel:
            earlier = (open_elevation([(name, content)], answers) for name, content, answers in kept)
            return ElevationModel.joined([*earlier, *models])

        use_elevation(workspace, joined)

    return _adding(
        file, alike, use, bool(own_elevation_files(workspace)), "elevation model", "elevation files"
    )


def _antenna(workspace: Workspace, file: FileReading, _: Sequence[FileReading]) -> Offer:
    beam = file.value
    uses = {
        f"Use this pattern at the {end}": partial(_use, workspace, beam.as_changes(table), file, beam.gain_db)
        for table, end in (("antenna", "transmitter"), ("rx_antenna", "receiver"))
    }
    return Offer(uses, partial(_figures, file))


_OFFERS = {
    "elevation": _elevation,
    "antenna": _antenna,
    "profile": _profile,
    "terrain": _terrain,
    "curves": _curves,
    "log": _log,
    "weather": _weather,
    "scenario": _scenario,
    "study": _study,
}


def offer_for(workspace: Workspace, file: FileReading, files: Sequence[FileReading]) -> Offer:
    """For a file that has been read, among all that have been dropped."""
    return _OFFERS[file.kind](
        workspace, file, [each for each in files if each.reading and each.kind == file.kind]
    )
