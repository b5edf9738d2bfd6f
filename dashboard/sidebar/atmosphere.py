"""The atmosphere's controls, for one profile or for stations along the path."""

from typing import Any

import panel as pn

from dashboard.widgets import controls
from dashboard.widgets.editors import KeysEditor, PointsEditor, kind_select
from dashboard.widgets.readouts import TextView
from dashboard.workspace import Workspace
from seapath import Scenario
from seapath.atmosphere.kinds import LOCAL_ATMOSPHERES
from seapath.atmosphere.stations import Stations
from seapath.glossary import defined
from seapath.readers.profiles import read_profile
from seapath.scenario import KINDS

_NEW_STATION_KM = 20.0


class AtmosphereEditor(pn.viewable.Viewer):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._index = 0
        self._kind = kind_select("Kind of atmosphere", KINDS["atmosphere"], "evaporation", self._set_kind)
        self._station = controls.select(
            "Station", [""], "", self._pick, defined("Station", "Choose the one to edit.")
        )
        self._station_keys = KeysEditor(workspace, "")
        self._station_kind = kind_select(
            "Kind at this station", LOCAL_ATMOSPHERES, "evaporation", self._set_station_kind
        )
        self._stations = pn.Column(
            self._station,
            pn.Row(
                controls.button("Add station", self._add),
                controls.button("Remove station", self._remove),
                margin=(0, 5),
            ),
            self._station_keys,
            self._station_kind,
            **controls.STRETCH,
        )
        self._keys = KeysEditor(workspace, "atmosphere")
        self._points = PointsEditor(workspace, "Points of M", ("height_m", "m_units"), read_profile)
        self._showing = False

    def show(self, scenario: Scenario) -> None:
        self._showing = True
        try:
            atmosphere, prefix = scenario.atmosphere, "atmosphere"
            self._kind.value = atmosphere.kind
            self._stations.visible = isinstance(atmosphere, Stations)
            if isinstance(atmosphere, Stations):
                self._index = min(self._index, len(atmosphere.stations) - 1)
                options = [f"At {each.range_km:.10g} km" for each in atmosphere.stations]
                self._station.param.update(options=options, value=options[self._index])
                station, prefix = atmosphere.stations[self._index], f"atmosphere.stations.{self._index}"
                self._station_keys.show(station, prefix)
                atmosphere = station.atmosphere
                self._station_kind.value = atmosphere.kind
            self._keys.show(atmosphere, prefix)
            self._points.show(atmosphere, prefix)
        finally:
            self._showing = False

    def _entries(self) -> list[dict[str, Any]]:
        return self._workspace.scenario.to_dict()["atmosphere"]["stations"]

    def _set_kind(self, kind: str) -> None:
        if not self._showing:
            self._workspace.edit({"atmosphere.kind": kind})

    def _pick(self, option: str) -> None:
        if not self._showing:
            self._index = self._station.options.index(option)
            self.show(self._workspace.scenario)

    def _set_station_kind(self, kind: str) -> None:
        if not self._showing:
            entries = self._entries()
            entries[self._index] = {"range_km": entries[self._index]["range_km"], "kind": kind}
            self._workspace.edit({"atmosphere.stations": entries})

    def _add(self) -> None:
        entries = self._entries()
        self._index = len(entries)
        entries.append(entries[-1] | {"range_km": entries[-1]["range_km"] + _NEW_STATION_KM})
        self._workspace.edit({"atmosphere.stations": entries})

    def _remove(self) -> None:
        entries = self._entries()
        del entries[self._index]
        self._workspace.edit({"atmosphere.stations": entries})

    def __panel__(self) -> Any:
        hint = TextView("To use a sounding or a profile of your own, open the Files tab.")
        return pn.Column(self._kind, self._stations, self._keys, self._points, hint, **controls.STRETCH)
