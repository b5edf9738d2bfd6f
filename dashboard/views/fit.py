"""Fit a duct: the evaporation duct that explains a measurement best."""

from functools import partial
from typing import Any, ClassVar

from dashboard.views.results import LiveView, Plan
from dashboard.widgets import controls
from ductlab.api.readers import read_curves
from ductlab.cases import overlays_from
from ductlab.studies import fit
from pe_compare.methods import METHODS
from seapath import InputError
from seapath.bundled import EXAMPLES
from seapath.results import scenario_of

_EXAMPLE = "measurement.csv"


class FitView(LiveView):
    key, tab, label = "fit", "Compare", "Fit a duct"
    follows = (*LiveView.follows, "overlays")
    defaults: ClassVar = {"fit_method": "pe", "fit_offset_db": ""}

    def inputs(self) -> list[Any]:
        self._names: list[str] = []
        self._curve = controls.select("Measurement", [""], "", self._choose, width=200)
        self._example = controls.button("Use a made-up example", self._use_example)
        self._apply = controls.button("Use this duct", self._use_duct, variant="contained")
        methods = {METHODS[name].label: name for name in ("pe", "total")}
        help = "Measured minus modelled loss. Empty to have it fitted."
        return [
            self._curve,
            self._example,
            self.setting_select("fit_method", "Method", methods),
            self.setting_box("fit_offset_db", "Known offset (dB)", help),
            self._apply,
        ]

    def _choose(self, name: str) -> None:
        if self._curve.options == self._names:
            self.refresh()

    def _use_example(self) -> None:
        self.workspace.overlays = overlays_from(_EXAMPLE, read_curves(EXAMPLES / _EXAMPLE).value)

    def _use_duct(self) -> None:
        if self.result is None:
            self.workspace.report_error("There is no fitted duct yet.")
        elif self.workspace.edit({"atmosphere": scenario_of(self.result).atmosphere}):
            self.workspace.view = "compare"

    def refresh(self) -> None:
        names = [overlay.name for overlay in self.workspace.overlays]
        if names and names != self._names:
            self._curve.param.update(options=names, value=names[-1])
        self._names = names
        self._curve.visible, self._example.visible = bool(names), not names
        super().refresh()

    def plan(self) -> Plan:
        curves = {overlay.name: overlay.curve for overlay in self.workspace.overlays}
        if self._curve.value not in curves:
            raise InputError("A fit needs measured loss or received power. Drop the file on the Files tab.")
        problem = self.workspace.scenario, curves[self._curve.value], self.setting("fit_method")
        offset_db = self.number("fit_offset_db")
        return (
            partial(fit.estimate_seconds, *problem, offset_db=offset_db),
            partial(fit.fit, *problem, offset_db=offset_db),
        )
