"""The studies of one link whose views have more than their options' controls."""

from collections.abc import Callable
from functools import partial
from typing import Any

import xarray as xr

from dashboard.views import range_picker
from dashboard.views.rays_and_field import open_cut
from dashboard.views.results import LiveView
from dashboard.views.study import StudyView
from dashboard.widgets.readouts import TextView
from ductlab.report.content import Block
from ductlab.studies.cut.presenter import blocks
from ductlab.studies.cut.study import Cut
from ductlab.studies.diversity.study import Diversity
from ductlab.studies.error_map.study import ErrorMap
from ductlab.studies.fading.study import Fading

_FIRST_STUDIES = {"The ships' motion": "fading", "Nearby heights": "cut", "Each hour's duct": "climate"}


class CutView(LiveView):
    study = Cut
    follows = (*LiveView.follows, "quantity", "switched_on")

    def inputs(self) -> list[Any]:
        return [*super().inputs(), self.quantity_switch(), *self.method_switches()]

    def presentation(self) -> Callable[[xr.Dataset], list[Block]]:
        return partial(blocks, quantity=self.workspace.quantity)


class ErrorMapView(LiveView):
    study = ErrorMap

    def on_tap(self, figure: str, x: float, y: float) -> None:
        open_cut(self, x)


class FadingView(LiveView):
    study = Fading

    def inputs(self) -> list[Any]:
        hint = TextView("Set the sea state under Heave, roll and tide.", sizing_mode=None, align="center")
        return [*super().inputs(), hint]


class DiversityView(StudyView):
    study = Diversity
    starts_unasked = True

    def inputs(self) -> list[Any]:
        return [
            *super().inputs(),
            self.setting_select("diversity_over", "Variation from", _FIRST_STUDIES),
            *range_picker.range_widgets(self),
            self.setting_box("duration_s", "Duration (s)", "Of the ships' motion."),
        ]
