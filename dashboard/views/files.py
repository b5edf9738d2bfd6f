"""Files: a profile, a curve, terrain or a scenario. The study changes only when the visitor says so."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import panel as pn

from dashboard.views.base import View
from dashboard.widgets import controls
from dashboard.widgets.blocks import BlocksView
from dashboard.widgets.file_reading import FileReading, Reader
from dashboard.widgets.readouts import TextView
from dashboard.workspace import FileCredit
from ductlab.cases import Overlay, overlays_from
from ductlab.figures import geometry, path_loss
from ductlab.figures.palette import OVERLAY_COLOURS
from ductlab.report import tables
from ductlab.report.content import Block, Figures, Text
from seapath import Scenario
from seapath.atmosphere.stations import Stations
from seapath.readers.curves import read_curves
from seapath.readers.profiles import read_profile
from seapath.readers.reading import Reading
from seapath.readers.terrain import read_terrain
from seapath.readers.text import SIZE_LIMIT_BYTES

#: Ducts that matter to a link over the sea lie below this.
_PREVIEW_CEILING_M = 3000.0
Offer = tuple[list[Any], list[Block]]  # buttons, and a preview


def _read_scenario(content: bytes, _: Mapping[str, str]) -> Reading[Scenario]:
    return Reading(Scenario.from_toml(content), "a Ductlab scenario")


def _source(name: str, reading: Reading[Any], values: tuple[float, ...]) -> FileCredit:
    return FileCredit(name, (*reading.understood, *reading.skipped, *reading.warnings), values)


class FilesView(View):
    label = "Files"

    def build(self) -> None:
        self._current: FileReading | None = None
        self._reading, self._offer = pn.Column(**controls.STRETCH), pn.Column(**controls.STRETCH)
        sorts: list[tuple[str, str, Reader, Callable[[str, Reading[Any]], Offer]]] = [
            (
                "Profile",
                "Soundings (Wyoming, IGRA2), or a table of M, N or weather.",
                read_profile,
                self._offer_profile,
            ),
            (
                "Curve",
                "PETOOL text or MAT, Ductlab results, or measurements.",
                read_curves,
                self._offer_curves,
            ),
            (
                "Terrain",
                "Two columns, range and height. PETOOL's files too.",
                read_terrain,
                self._offer_terrain,
            ),
            (
                "Scenario",
                "A TOML file, or the one inside a netCDF result.",
                _read_scenario,
                self._offer_scenario,
            ),
        ]
        zones = [
            pn.Column(
                TextView(heading, tone="heading"),
                TextView(hint, min_height=44),
                controls.DropZone(
                    partial(self._receive, read, offer), css_classes=[f"drop-{heading.lower()}"]
                ),
                **controls.STRETCH,
            )
            for heading, hint, read, offer in sorts
        ]
        limit = TextView(
            f"Any encoding or separator, up to {SIZE_LIMIT_BYTES // 2**20} MB. Only you see your files."
        )
        self.layout.objects = [pn.Row(*zones, **controls.STRETCH), limit, self._reading, self._offer]

    def _receive(
        self, read: Reader, offer: Callable[[str, Reading[Any]], Offer], name: str, content: bytes
    ) -> None:
        def show(file: FileReading) -> None:
            if file is self._current:
                buttons, preview = offer(name, file.reading) if file.reading else ([], [])
                controls.fill(self._offer, controls.toolbar(*buttons), BlocksView(preview))

        self._current = FileReading(name, content, read, show)
        self._offer.objects = []
        self._reading.objects = [self._current]

    def _use(
        self, label: str, changes: Mapping[str, Any], source: FileCredit | None = None, **style: Any
    ) -> Any:
        def use() -> None:
            if self.workspace.edit(changes):
                sources = [*self.workspace.sources, source] if source else self.workspace.sources
                self.workspace.param.update(sources=list(dict.fromkeys(sources)), view="compare")

        return controls.button(label, use, **{"variant": "contained"} | style)

    def _offer_profile(self, name: str, reading: Reading[Any]) -> Offer:
        table = reading.value
        source = _source(name, reading, table.m_units)
        buttons = [self._use("Use this profile", {"atmosphere": table}, source)]
        atmosphere = self.workspace.scenario.atmosphere
        if isinstance(atmosphere, Stations):
            for index, station in enumerate(atmosphere.stations):
                stations = list(atmosphere.stations)
                stations[index] = station.model_copy(update={"atmosphere": table})
                label = f"Use at the {station.range_km:g} km station"
                buttons.append(
                    self._use(label, {"atmosphere.stations": stations}, source, variant="outlined")
                )
        ceiling_m = min(table.height_m[-1], table.height_m[0] + _PREVIEW_CEILING_M)
        hint = Text(["Once it is in use, the Duct height slider joins an evaporation duct beneath it."])
        return buttons, [hint, Figures([geometry.profile(table, ceiling_m)]), tables.ducts(table)]

    def _offer_terrain(self, name: str, reading: Reading[Any]) -> Offer:
        source = _source(name, reading, reading.value.height_m)
        preview = Figures([geometry.terrain(reading.value)])
        return [self._use("Use this terrain", {"terrain": reading.value}, source)], [preview]

    def _offer_scenario(self, name: str, reading: Reading[Any]) -> Offer:
        return [self._use("Open this scenario", dict(reading.value))], [
            tables.inputs([(name, reading.value)])
        ]

    def _offer_curves(self, name: str, reading: Reading[Any]) -> Offer:
        overlays = overlays_from(name, reading.value)
        hints = dict(overlays[0].curve.hints)
        if hints.get("range.stop_km", math.inf) <= self.workspace.scenario.range.start_km:
            hints["range.start_km"] = hints["range.stop_km"] / 10
        buttons = [
            controls.button("Lay over the plots", partial(self._lay, overlays, {}), variant="contained")
        ]
        preview: list[Block] = [Figures([path_loss.file_curves(overlays)])]
        if hints:
            buttons.append(
                controls.button("Lay over, and take the file's settings", partial(self._lay, overlays, hints))
            )
            stated = ", ".join(f"{key} = {tables.shown(value)}" for key, value in hints.items())
            preview.insert(0, Text([f"The file's settings: {stated}."]))
        return buttons, preview

    def _lay(self, overlays: list[Overlay], hints: Mapping[str, Any]) -> None:
        workspace = self.workspace
        names = {overlay.name for overlay in overlays}
        together = [overlay for overlay in workspace.overlays if overlay.name not in names] + overlays
        if len(together) > len(OVERLAY_COLOURS):
            workspace.complain(
                f"The plots hold {len(OVERLAY_COLOURS)} curves from files. Remove one in the sidebar first."
            )
        elif workspace.edit(hints):
            workspace.param.update(overlays=together, view="compare")
