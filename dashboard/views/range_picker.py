"""The range at which a view looks at the link. All such views share it."""

from contextlib import suppress
from typing import Any

from dashboard.views.base import View
from dashboard.widgets import controls
from ductlab.studies.options import RANGE_LIMITS_KM
from seapath import InputError
from seapath.glossary import defined

KEY = "range_km"
DEFAULTS = {KEY: ""}
_SLIDER_STEPS = 200


def pick(view: View, range_km: float) -> None:
    view.change(KEY, f"{range_km:.4g}")


def range_km(view: View) -> float:
    """Raises `InputError`."""
    return view.number(KEY, RANGE_LIMITS_KM) or view.workspace.scenario.range.stop_km


def range_widgets(view: View, label: str = "At range (km)", term: str = "Range") -> list[Any]:
    box = view.setting_box(KEY, label, defined(term, "Empty for the last range."))
    slider = controls.Slider(show_value=False, size="small", width=130, align="center")
    slider.on_drag(lambda km: pick(view, km))

    def follow(*_: Any) -> None:
        stop_km = view.workspace.scenario.range.stop_km
        step_km, box.placeholder = stop_km / _SLIDER_STEPS, f"{stop_km:g}"
        with suppress(InputError):  # The view says what is wrong.
            slider.move(min(max(range_km(view), step_km), stop_km), start=step_km, end=stop_km, step=step_km)

    follow()
    view.workspace.param.watch(follow, ["scenario", "settings"])
    return [box, slider]
