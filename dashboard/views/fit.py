"""Fit a duct: the evaporation duct that explains a measurement best."""

from typing import Any, ClassVar

from dashboard.views.results import LiveView
from dashboard.widgets import controls
from dashboard.widgets.controls import UNCHOSEN
from dashboard.widgets.examples import MADE_UP
from ductlab.api.readers import read_curves
from ductlab.cases import overlays_from
from ductlab.studies.fit.study import Fit, curve_to_fit
from seapath.bundled import EXAMPLES
from seapath.results import scenario_of

_EXAMPLE = "measurement.csv"


class CurveView(LiveView):
    """A study of one of the overlays, whose name is in the setting `curve_key`."""

    follows = (*LiveView.follows, "overlays")
    curve_key: ClassVar[str]
    curve_label: ClassVar[str]

    def inputs(self) -> list[Any]:
        self._curve = controls.select(self.curve_label, [UNCHOSEN], UNCHOSEN, self._choose, width=200)
        return [self._curve, *super().inputs()]

    def _chosen(self) -> str:
        names = [overlay.name for overlay in self.workspace.overlays]
        return curve_to_fit(names, self.setting(self.curve_key)) or UNCHOSEN

    def _choose(self, name: str) -> None:
        if name not in (self._chosen(), UNCHOSEN):
            self.change(self.curve_key, name)

    def refresh(self) -> None:
        names = [overlay.name for overlay in self.workspace.overlays]
        self._curve.param.update(options=list(dict.fromkeys([*names, self._chosen()])), value=self._chosen())
        self._curve.visible = bool(names)
        super().refresh()


class FitView(CurveView):
    study = Fit
    curve_key, curve_label = "fit_curve", "Measurement"

    def inputs(self) -> list[Any]:
        self._example = controls.button("Use a made-up example", self._use_example)
        apply = controls.button("Use this duct", self._use_duct, variant="contained")
        return [self._example, *super().inputs(), apply]

    def _use_example(self) -> None:
        self.workspace.overlays = overlays_from(MADE_UP + _EXAMPLE, read_curves(EXAMPLES / _EXAMPLE).value)

    def _use_duct(self) -> None:
        if self.result is None:
            self.workspace.report_error("There is no fitted duct yet.")
        elif self.workspace.edit({"atmosphere": scenario_of(self.result).atmosphere}):
            self.workspace.view = "compare"

    def refresh(self) -> None:
        self._example.visible = not self.workspace.overlays
        super().refresh()
