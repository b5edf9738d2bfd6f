"""Path: two positions on a map, and the terrain between them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

import numpy as np
from param.parameterized import batch_call_watchers

from dashboard.jobs import Job, Runner
from dashboard.views.base import View
from dashboard.widgets import controls
from dashboard.widgets.blocks import BlocksView
from dashboard.widgets.choices import choice_widget, with_choice_labels
from dashboard.widgets.examples import islands_button
from dashboard.widgets.readouts import TextView
from dashboard.workspace import Workspace
from ductlab.cases import FileCredit
from ductlab.figures import geometry, maps
from ductlab.figures.previews import preview
from ductlab.report.content import Block, Figures, KeyFigure, ReportSection, Text, Verdict
from seapath import InputError, Scenario
from seapath.geo import siting
from seapath.geo.geodesy import Position
from seapath.geo.sites import Sites
from seapath.notes import warning
from seapath.readers.elevation import ElevationModel, terrain_between
from seapath.readers.elevation.cutting import TOLERANCE_M
from seapath.readers.reading import Choice, NeedsChoice, Reading
from seapath.terrain import Terrain

_POSITION_HELP = "Latitude, then longitude: 38.53, -28.63 or 38°31.8'N 28°37.8'W."
_HINT = (
    "Type or paste the two positions, or click the map. For the map and the terrain, add elevation files "
    "(SRTM, DTED, GeoTIFF or GEBCO)."
)
_OLD_TERRAIN = (
    "The terrain in use belongs to the old positions. Add elevation files, or set Kind of terrain to None "
    "under Terrain in the sidebar."
)
_OTHER_TERRAIN = "The terrain in use is not the one that the elevation files give for this path."


@dataclass(frozen=True)
class _PathTerrain:
    """The elevation model's terrain between the sites, or why there is none."""

    reading: Reading[Terrain] | None = None
    problem: str = ""
    choices: Sequence[Choice] = ()

    def is_in_use(self, scenario: Scenario) -> bool:
        """Within what thinning moves, since a coverage study's radial is thinned apart from it."""
        if not self.reading:
            return False
        ours, theirs = self.reading.value, scenario.terrain
        range_km = np.union1d(ours.range_km, theirs.range_km)
        range_m = 1000 * range_km[range_km <= ours.range_km[-1]]
        heights_m = (terrain.ground_height_m(range_m) for terrain in (ours, theirs))
        return theirs.kind != "edges" and bool(np.abs(np.subtract(*heights_m)).max() <= 2 * TOLERANCE_M)


def _terrain(model: ElevationModel | None, sites: Sites, **answers: str) -> _PathTerrain:
    if not (model and sites.rx):
        return _PathTerrain()
    try:
        reading = terrain_between(model, sites, answers)
    except InputError as error:
        return _PathTerrain(None, str(error), error.choices if isinstance(error, NeedsChoice) else ())
    # The choices of opening a file are made beside that file.
    return _PathTerrain(reading, choices=[each for each in reading.choices if each not in model.choices])


def _set_path(workspace: Workspace, sites: Sites, found: _PathTerrain) -> None:
    scenario, changes = workspace.scenario, dict[str, Any](sites=sites)
    if sites.rx and sites != scenario.sites:
        changes |= {"range.start_km": None, "range.stop_km": None}
    if found.reading:
        changes |= found.reading.value.as_changes()
        if not scenario.terrain.ends_deg:
            changes["link.heights_above"] = "ground"
    if workspace.edit(changes) and found.reading:
        credit = FileCredit.of("the elevation model", found.reading, found.reading.value.height_m)
        workspace.credits = [*(each for each in workspace.credits if each.name != credit.name), credit]


def use_elevation(workspace: Workspace, open_model: Callable[[], ElevationModel]) -> None:
    """Take a model, and the path's terrain from it, as one step. `open_model` runs on a thread."""
    sites = workspace.scenario.sites

    def work() -> tuple[ElevationModel, _PathTerrain]:
        return (model := open_model()), _terrain(model, sites)

    def apply(model: ElevationModel, found: _PathTerrain) -> None:
        with batch_call_watchers(workspace):
            if found.reading and sites == workspace.scenario.sites:
                _set_path(workspace, sites, found)
            workspace.param.update(elevation=model, gap_answers={}, view="map")

    workspace.tasks.submit(Job("Reading the terrain", work, lambda done: apply(*done)))


def _verdict(scenario: Scenario) -> Verdict:
    sites, link, terrain = scenario.sites, scenario.link, scenario.terrain
    figures = []
    notes = siting.air_notes(sites, scenario.atmosphere) + siting.notes(sites, scenario.range, terrain)
    if sites.rx:
        figures = [
            KeyFigure("Path length", f"{sites.length_km:.2f}", "km"),
            KeyFigure("Bearing", f"{sites.bearing_deg:.1f}°"),
            KeyFigure("Highest ground", f"{max(terrain.height_m, default=0):.0f}", "m"),
        ]
    if sites.rx and not terrain.present and not terrain.ends_deg:
        text = (
            "No terrain is loaded, so the whole path is treated as sea. Add elevation files if it has land."
        )
        notes.append(warning("no-terrain", text))
    heights = (
        f"The antennas are {link.tx_height_m:g} and {link.rx_height_m:g} m above the {link.heights_above}."
    )
    return Verdict(sites.described(), figures, notes, [heights])


def _blocks(scenario: Scenario, model: ElevationModel | None) -> list[Block]:
    sites, drawings = scenario.sites, []
    if model:
        drawings.append(maps.path_map(model, sites) if sites.tx else preview(model, "")[0][0])
    if scenario.terrain.present:
        drawings.append(geometry.terrain(scenario.terrain))
    words = [_verdict(scenario)] if sites.tx else []
    return [*words, Figures(drawings)] if drawings else [*words]


def elevation_buttons(workspace: Workspace) -> list[Any]:
    add = controls.button("Add elevation files", lambda: workspace.param.update(view="files"))
    return [add, islands_button(workspace)]


class PathMapView(View):
    """What it says of the terrain comes from the workspace at each refresh, so it is never outdated."""

    key, tab, label = "map", "Map", "Path"
    follows = ("scenario", "elevation", "gap_answers")

    def build(self) -> None:
        self._ends = [
            controls.text_box(label, "", _POSITION_HELP, width=260)
            for label in ("Transmitter position", "Receiver position")
        ]
        for box in self._ends:
            box.param.watch(self._typed, "value")
        #: The sites that the boxes last took from the scenario; None while they take them.
        self._sites: Sites | None = None
        #: Why the typed positions were refused, and what they were tried with.
        self._refusal: _PathTerrain | None = None
        self._tried_with: object = None
        self._terrain = lru_cache(1)(_terrain)
        self._runner = Runner(self.workspace.report_error)
        self._account, self._warnings, self._choices = TextView(), TextView(tone="note"), controls.toolbar()
        self._asked: object = None
        self._retake = controls.button("Use the terrain of the elevation files", self._typed, visible=False)
        self._output = BlocksView(self.workspace, on_tap=self._tapped)
        self.layout.objects = [
            TextView(_HINT),
            controls.toolbar(*self._ends, *elevation_buttons(self.workspace), self._runner.busy),
            self._warnings,
            self._retake,
            self._choices,
            self._output,
            self._account,
        ]

    def _tapped(self, figure: str, x: float, y: float) -> None:
        tx = self.workspace.scenario.sites.tx
        if figure == "elevation":
            self._ends[0].value = str(Position(y, x))
        elif figure == "path_map" and tx:
            self._ends[1].value = str(tx.moved(math.degrees(math.atan2(x, y)), 1000 * math.hypot(x, y)))

    def _sources(self) -> object:
        return self.workspace.elevation, self.workspace.gap_answers, self.workspace.scenario.terrain

    def _typed(self, *_: Any, **new_answers: str) -> None:
        if self._sites is None:
            return
        self._runner.cancel()
        self._tried_with = self._sources()
        try:
            sites = self._typed_sites(self._sites)
        except InputError as error:
            self._apply(self._sites, self.workspace.gap_answers, _PathTerrain(problem=str(error)))
            return
        answers = self.workspace.gap_answers | new_answers
        work = partial(self._terrain, self.workspace.elevation, sites, **answers)
        if self.workspace.elevation and sites.rx:
            self._runner.submit(Job("Reading the terrain", work, partial(self._apply, sites, answers)))
        else:
            self._apply(sites, answers, _PathTerrain())

    def _typed_sites(self, before: Sites) -> Sites:
        """A box shows its site rounded, so one that was not changed stands for the site itself."""
        tx, rx = (
            site if box.value == str(site) else box.value.strip() or None
            for box, site in zip(self._ends, (before.tx, before.rx), strict=True)
        )
        if rx and not tx:
            raise InputError("Give the transmitter position too.")
        sites = Sites.at(tx, rx) if tx else Sites()
        if not self.workspace.elevation:
            try:
                siting.tied(self.workspace.scenario.terrain, sites)
            except InputError:
                raise InputError(_OLD_TERRAIN) from None
        return sites

    def _apply(self, sites: Sites, answers: dict[str, str], found: _PathTerrain) -> None:
        workspace = self.workspace
        self._refusal = found if found.problem else None
        with batch_call_watchers(workspace):
            workspace.gap_answers = answers
            if not found.problem:
                _set_path(workspace, sites, found)
            self._tried_with = self._sources()
        if workspace.view == self.key:
            self.refresh()

    def refresh(self) -> None:
        workspace = self.workspace
        scenario, model, answers = workspace.scenario, workspace.elevation, workspace.gap_answers
        if scenario.sites != self._sites:
            self._sites = self._refusal = None
            for box, site in zip(self._ends, (scenario.sites.tx, scenario.sites.rx), strict=True):
                box.value = str(site or "")
            self._sites = scenario.sites
        if self._refusal and self._sources() != self._tried_with:
            self._typed()

        def work() -> tuple[_PathTerrain, list[Block]]:
            return self._terrain(model, scenario.sites, **answers), _blocks(scenario, model)

        workspace.plotting.submit(Job("Drawing the map", work, lambda done: self._show(scenario, *done)))

    def _show(self, scenario: Scenario, found: _PathTerrain, blocks: list[Block]) -> None:
        self._output.show(blocks)
        reading = found.reading if found.is_in_use(scenario) else None
        self._account.lines = list(reading.understood[1:]) if reading else []
        self._retake.visible = bool(found.reading and not reading and not self._refusal)
        if self._refusal:
            found, lines = self._refusal, ["The path was not changed.", self._refusal.problem]
        elif found.problem:
            lines = ["The elevation files give no terrain for this path.", found.problem]
        else:
            lines = list(reading.warnings) if reading else [_OTHER_TERRAIN] * bool(found.reading)
        asked = found.choices if (lines or self.workspace.gap_answers) and not self._retake.visible else ()
        self._warnings.show(Text(with_choice_labels(lines, asked), "note"))
        if asked != self._asked:
            self._asked = asked
            self._choices.objects = [choice_widget(choice, self._answer) for choice in asked]

    def _answer(self, key: str, option: str) -> None:
        self._typed(**{key: option})

    def report_sections(self) -> Callable[[], list[ReportSection]]:
        scenario, model = self.workspace.scenario, self.workspace.elevation
        return lambda: [ReportSection("Map", _blocks(scenario, model))] if scenario.sites.tx else []
