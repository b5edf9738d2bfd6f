"""Presets, the four main controls, pins, and the folded settings."""

from typing import Any

import panel as pn

from dashboard.presets import preset_name, presets
from dashboard.sidebar.folds import folds
from dashboard.sidebar.pins import Pins
from dashboard.widgets import controls
from dashboard.widgets.fields import SliderField
from dashboard.workspace import Workspace
from ductlab.cases import duct_key
from seapath.atmosphere.evaporation import Evaporation
from seapath.link import Link
from seapath.schema.fields import keys_of

_OWN_SETTINGS = "Your own settings"


class Sidebar(pn.viewable.Viewer):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._preset = controls.select(
            "Preset",
            [*presets(), _OWN_SETTINGS],
            _OWN_SETTINGS,
            self._open,
            "Replace all settings with one of the paper's cases, or with an example.",
        )

        def link_slider(name: str, usual_end: float, step: float) -> SliderField:
            value = getattr(workspace.scenario.link, name)
            return SliderField(workspace, f"link.{name}", keys_of(Link)[name], value, usual_end, step)

        self._link = {
            "frequency_ghz": link_slider("frequency_ghz", usual_end=20, step=0.1),
            "tx_height_m": link_slider("tx_height_m", usual_end=100, step=0.5),
            "rx_height_m": link_slider("rx_height_m", usual_end=100, step=0.5),
        }
        key = keys_of(Evaporation)["duct_height_m"]
        self._duct = SliderField(
            workspace, "atmosphere.duct_height_m", key, key.default, usual_end=40, step=0.5
        )
        self._follow()
        workspace.param.watch(self._follow, ["scenario", "drafts"])

    def _open(self, name: str) -> None:
        if name not in (_OWN_SETTINGS, preset_name(self._workspace.scenario)):
            self._workspace.load(presets()[name])

    def _follow(self, *_: Any) -> None:
        scenario = self._workspace.scenario
        self._preset.value = preset_name(scenario) or _OWN_SETTINGS
        for name, field in self._link.items():
            field.show(getattr(scenario.link, name))
        key = duct_key(scenario)
        self._duct.enable(key is not None)
        self._duct.path = f"atmosphere.{key}"
        self._duct.show(getattr(scenario.atmosphere, key) if key else None)

    def __panel__(self) -> Any:
        frequency, *heights = self._link.values()
        workspace = self._workspace
        return pn.Column(
            self._preset,
            frequency,
            self._duct,
            *heights,
            Pins(workspace),
            folds(workspace),
            margin=(6, 0),
            **controls.STRETCH,
        )
