"""The range at which a view looks at the link. All such views share it."""

from typing import Any

from dashboard.views.base import View
from dashboard.widgets import controls
from seapath.link import Range
from seapath.schema.fields import keys_of

KEY = "range_km"
DEFAULTS = {KEY: ""}
_SLIDER_STEPS = 200


def pick(view: View, range_km: float) -> None:
    view.change(KEY, f"{range_km:.4g}")


class RangePicker:
    def __init__(self, view: View, label: str = "At range (km)") -> None:
        self._view = view
        self._slider = controls.Slider(
            start=0.1, end=60, step=0.1, value=60, show_value=False, size="small", width=130, align="center"
        )
        self._slider.on_drag(lambda km: pick(view, km))
        self.widgets: list[Any] = [
            view.setting_box(KEY, label, "Empty for the last range.", 165),
            self._slider,
        ]

    def range_km(self) -> float:
        """Also moves the slider there. Raises `InputError`."""
        stop_km = self._view.workspace.scenario.range.stop_km
        range_km = self._view.number(KEY, keys_of(Range)["stop_km"].limits) or stop_km
        step_km = stop_km / _SLIDER_STEPS
        self._slider.move(min(max(range_km, step_km), stop_km), start=step_km, end=stop_km, step=step_km)
        return range_km
