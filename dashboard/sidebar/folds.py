"""The settings that stay folded away. Each is built when first opened, to keep the first screen quick."""

from collections.abc import Callable
from typing import Any

import panel as pn
import panel_material_ui as pmui

from dashboard.sidebar.atmosphere import AtmosphereEditor
from dashboard.widgets import controls
from dashboard.widgets.editors import KeysEditor, PointsEditor, kind_select
from dashboard.widgets.readouts import TextView
from dashboard.workspace import Workspace
from seapath import Scenario
from seapath.readers.terrain import read_terrain
from seapath.scenario import KINDS, LONGEST_TITLE
from seapath.schema.fields import keys_of
from seapath.terrain import Terrain

#: A fold's widgets, and the function that makes them follow the scenario.
Contents = tuple[list[Any], Callable[[Scenario], None]]
_LONGEST_NOTES = 20_000
_MAIN_KEYS = ("frequency_ghz", "tx_height_m", "rx_height_m")


def _plain(*tables: str) -> Callable[[Workspace], Contents]:
    def build(workspace: Workspace) -> Contents:
        editors = {table: KeysEditor(workspace, table, skip=_MAIN_KEYS) for table in tables}

        def show(scenario: Scenario) -> None:
            for table, editor in editors.items():
                editor.show(getattr(scenario, table))

        return list(editors.values()), show

    return build


def _atmosphere(workspace: Workspace) -> Contents:
    editor = AtmosphereEditor(workspace)
    return [editor], editor.show


def _sea(workspace: Workspace) -> Contents:
    def set_kind(new: str) -> None:
        if new != workspace.scenario.sea.kind:
            workspace.edit({"sea.kind": new})

    kind = kind_select("Kind of sea", KINDS["sea"], workspace.scenario.sea.kind, set_kind)
    keys = KeysEditor(workspace, "sea")
    hint = TextView("Give either permittivity and conductivity, or temperature and salinity.")

    def show(scenario: Scenario) -> None:
        kind.value = scenario.sea.kind
        hint.visible = bool(scenario.sea.alternatives)
        keys.show(scenario.sea)

    return [kind, keys, hint], show


def _first_terrain(scenario: Scenario, kind: str) -> dict[str, Any]:
    """Something to edit: a hill or an edge in the middle of the path, half as high as the antennas."""
    middle_km, top_m = scenario.range.stop_km / 2, (scenario.link.tx_height_m + scenario.link.rx_height_m) / 4
    if kind == "edges":
        return {"terrain.range_km": [middle_km], "terrain.height_m": [top_m]}
    return {
        "terrain.range_km": [0.9 * middle_km, middle_km, 1.1 * middle_km],
        "terrain.height_m": [0, top_m, 0],
    }


def _terrain(workspace: Workspace) -> Contents:
    def set_kind(new: str) -> None:
        scenario = workspace.scenario
        if new == scenario.terrain.kind:
            return
        points = {} if len(scenario.terrain.range_km) > 1 else _first_terrain(scenario, new)
        if not workspace.edit({"terrain": None} if new == "none" else {"terrain.kind": new} | points):
            kind.value = scenario.terrain.kind

    options = {"None": "none", "Height profile": "profile", "Knife edges": "edges"}
    help = keys_of(Terrain)["kind"].help
    kind = controls.select("Kind of terrain", options, workspace.scenario.terrain.kind, set_kind, help)
    keys = KeysEditor(workspace, "terrain")
    points = PointsEditor(
        workspace,
        "Terrain points",
        ("range_km", "height_m"),
        lambda text: read_terrain(text, {"kind": kind.value}),
    )

    def show(scenario: Scenario) -> None:
        kind.value = scenario.terrain.kind
        keys.show(scenario.terrain)
        points.show(scenario.terrain, "terrain")

    return [kind, points, keys], show


def _report(workspace: Workspace) -> Contents:
    title = controls.text_box(
        "Title",
        workspace.scenario.title,
        "The heading of the report, and the name of downloads.",
        max_length=LONGEST_TITLE,
    )
    title.param.watch(
        lambda event: event.new == workspace.scenario.title or workspace.edit({"title": event.new}), "value"
    )
    notes = pmui.TextAreaInput(
        label="Notes",
        description="They are printed under the report's title.",
        rows=4,
        max_length=_LONGEST_NOTES,
        **controls.FIELD,
    )
    notes.value = workspace.notes
    workspace.param.watch(
        lambda event: event.new == notes.value_input or notes.param.update(value=event.new), "notes"
    )
    notes.param.watch(lambda event: workspace.param.update(notes=event.new), "value_input")
    return [title, notes], lambda scenario: title.param.update(value=scenario.title)


FOLDS: dict[str, Callable[[Workspace], Contents]] = {
    "Atmosphere": _atmosphere,
    "Antenna and range": _plain("link", "antenna", "rx_antenna", "range"),
    "Sea": _sea,
    "Terrain": _terrain,
    "Gases, rain and link budget": _plain("absorption", "budget"),
    "Radio climate": _plain("radio_climate"),
    "Heave, roll and tide": _plain("motion"),
    "Solver settings": _plain("pe", "shooting"),
    "Report title and notes": _report,
}


def folds(workspace: Workspace) -> Any:
    holders = {heading: pn.Column(**controls.STRETCH) for heading in FOLDS}
    accordion = controls.folds(*holders.items())

    def fill(event: Any) -> None:
        for heading in (list(FOLDS)[index] for index in event.new):
            if not holders[heading].objects:
                widgets, show = FOLDS[heading](workspace)
                show(workspace.scenario)
                workspace.param.watch(lambda change, show=show: show(change.new), "scenario")
                holders[heading].objects = widgets

    accordion.param.watch(fill, "active")
    return accordion
