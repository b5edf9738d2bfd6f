"""Path: two positions on a map, and the terrain between them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from dashboard.jobs import Job, Runner
from dashboard.views.base import View
from dashboard.widgets import controls
from dashboard.widgets.blocks import BlocksView
from dashboard.widgets.choices import choice_widget
from dashboard.widgets.readouts import TextView
from dashboard.workspace import Workspace
from ductlab.cases import FileCredit
from ductlab.figures import geometry, maps
from ductlab.figures.previews import preview
from ductlab.report.content import Block, Figures, ReportSection, Text
from seapath import InputError, Scenario
from seapath.bundled import EXAMPLES
from seapath.geo.geodesy import Position
from seapath.geo.sites import Sites
from seapath.readers.elevation import ElevationModel, open_elevation, terrain_between
from seapath.readers.reading import Choice, NeedsChoice, Reading
from seapath.terrain import Terrain

_POSITION_HELP = "Latitude, then longitude: 38.53, -28.63 or 38°31.8'N 28°37.8'W."
_HINT = (
    "Type or paste the two positions, or click the map. The terrain comes from SRTM, DTED, GeoTIFF or GEBCO "
    "files that you drop on the Files tab."
)
#: The kinds of atmosphere that a weather model's file gives.
_READ_AIR = ("table", "stations")
_AIR_STAYED = (
    "A site has moved, and the air's profiles are as they were. If they came from a weather model, drop its "
    "file on the Files tab again."
)


@dataclass(frozen=True)
class _Cut:
    """The terrain between the sites, or why there is none."""

    reading: Reading[Terrain] | None = None
    problem: str = ""
    choices: Sequence[Choice] = field(default=())


def _cut(model: ElevationModel, sites: Sites, answers: dict[str, str]) -> _Cut:
    try:
        reading = terrain_between(model, sites, answers)
    except InputError as error:
        return _Cut(problem=str(error), choices=error.choices if isinstance(error, NeedsChoice) else ())
    return _Cut(reading, choices=reading.choices)


def _link_lines(scenario: Scenario) -> list[str]:
    link = scenario.link
    heights = f"{link.tx_height_m:g} and {link.rx_height_m:g} m above the {link.heights_above}"
    return [scenario.sites.described(), f"The antennas stand {heights}."]


def _blocks(scenario: Scenario, model: ElevationModel | None) -> list[Block]:
    sites, drawings = scenario.sites, []
    if model:
        drawings.append(maps.path_map(model, sites) if sites.tx else preview(model, "")[0][0])
    if scenario.terrain.present:
        drawings.append(geometry.terrain(scenario.terrain))
    words = [Text(_link_lines(scenario), "verdict")] if sites.tx else []
    if sites.rx and not scenario.terrain.present and not scenario.terrain.ends_deg:
        words.append(Text(["No terrain is loaded, so the whole path is taken as sea."], "note"))
    return [*words, Figures(drawings)] if drawings else [*words]


def elevation_buttons(workspace: Workspace) -> list[Any]:
    def use_example() -> None:
        workspace.load(Scenario.from_file(EXAMPLES / "islands.toml"))
        workspace.param.update(elevation=open_elevation([EXAMPLES / "islands.nc"]), gap_answers={})

    return [
        controls.button("Add elevation files", lambda: workspace.param.update(view="files")),
        controls.button("Use the made-up islands", use_example, variant="text"),
    ]


class PathMapView(View):
    key, tab, label = "map", "Map", "Path"
    follows = ("scenario", "elevation", "gap_answers")

    def build(self) -> None:
        self._ends = [
            controls.text_box(label, "", _POSITION_HELP, width=260)
            for label in ("Transmitter position", "Receiver position")
        ]
        for box in self._ends:
            box.param.watch(self._typed, "value")
        self._sites: Sites | None = None
        self._cut_with: object = None
        self._runner = Runner(self.workspace.report_error)
        self._account, self._doubts, self._choices = TextView(), TextView(tone="note"), controls.toolbar()
        self._output = BlocksView(self.workspace, on_tap=self._tapped)
        self.layout.objects = [
            TextView(_HINT),
            controls.toolbar(*self._ends, *elevation_buttons(self.workspace), self._runner.busy),
            self._doubts,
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

    def _typed(self, *_: Any) -> None:
        if self._sites is None:  # the boxes are following the scenario
            return
        tx, rx = (box.value.strip() or None for box in self._ends)
        try:
            if rx and not tx:
                raise InputError("Give the transmitter's position too.")
            self._move_to(Sites.at(tx, rx) if tx else Sites())
        except InputError as error:
            self._tell(_Cut(problem=str(error)))

    def _move_to(self, sites: Sites) -> None:
        model, answers = self.workspace.elevation, self.workspace.gap_answers
        if model and sites.rx:
            work = partial(_cut, model, sites, answers)
            self._runner.submit(Job("Cutting the terrain", work, partial(self._apply, sites)))
        else:
            self._apply(sites, _Cut())

    def _apply(self, sites: Sites, cut: _Cut) -> None:
        self._tell(cut)
        if cut.problem:
            return
        workspace, changes = self.workspace, dict[str, Any](sites=sites)
        before = workspace.scenario.sites
        if sites.rx and sites != before:
            changes |= {"range.start_km": None, "range.stop_km": None}
        if cut.reading:
            changes |= cut.reading.value.as_changes()
            if not workspace.scenario.terrain.ends_deg:
                changes["link.heights_above"] = "ground"
        if not workspace.edit(changes):
            return
        if before.tx and sites.tx and sites != before and workspace.scenario.atmosphere.kind in _READ_AIR:
            self._doubts.lines = [*self._doubts.lines, _AIR_STAYED]
        if cut.reading:
            credit = FileCredit.of("the elevation model", cut.reading, cut.reading.value.height_m)
            workspace.credits = [*(each for each in workspace.credits if each.name != credit.name), credit]

    def _tell(self, cut: _Cut) -> None:
        def answer(key: str, option: str) -> None:
            self.workspace.gap_answers = self.workspace.gap_answers | {key: option}

        problem = ["The path was left as it was.", cut.problem] if cut.problem else []
        self._doubts.lines = [*problem, *(cut.reading.warnings if cut.reading else ())]
        self._account.lines = list(cut.reading.understood[1:]) if cut.reading else []
        asked = cut.choices if self._doubts.lines or self.workspace.gap_answers else ()
        self._choices.objects = [choice_widget(choice, answer) for choice in asked]

    def refresh(self) -> None:
        workspace = self.workspace
        sites = workspace.scenario.sites
        if sites != self._sites:
            self._sites = None
            for box, site in zip(self._ends, (sites.tx, sites.rx), strict=True):
                box.value = str(site or "")
            self._sites = sites
        if (source := (workspace.elevation, workspace.gap_answers)) != self._cut_with:
            self._cut_with = source
            if workspace.elevation:
                self._typed()
        work = partial(_blocks, workspace.scenario, workspace.elevation)
        workspace.plotting.submit(Job("Drawing the map", work, self._output.show))

    def report_sections(self) -> Callable[[], list[ReportSection]]:
        scenario, model = self.workspace.scenario, self.workspace.elevation
        return lambda: [ReportSection("Map", _blocks(scenario, model))] if scenario.sites.tx else []
