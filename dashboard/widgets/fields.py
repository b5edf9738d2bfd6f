"""Controls bound to one key of the scenario, which supplies their label, unit, limits and help."""

from typing import Any

import panel as pn
import panel_material_ui as pmui

from dashboard.widgets import controls
from dashboard.workspace import Workspace
from seapath.schema.fields import Key


def _shown(value: float | None) -> str:
    return "" if value is None else f"{value:.10g}"


class Field(pn.viewable.Viewer):
    """A number is typed as text, so that a wrong one gets a message instead of being clamped."""

    def __init__(self, workspace: Workspace, path: str, key: Key, value: Any, **params: Any) -> None:
        super().__init__()
        self.path = path
        self._workspace, self._key = workspace, key
        self._showing = False
        if key.choices:
            options = {choice.replace("_", " ").capitalize(): choice for choice in key.choices}
            self.widget = controls.select(key.label, options, value, self._edit, key.help, **params)
        elif key.limits:
            help = f"{key.help} {key.allowed[0].upper()}{key.allowed[1:]}."
            self.widget = controls.text_box(key.labelled, _shown(value), help, **params)
            self.widget.param.watch(self._edit_number, "value")
        else:
            self.widget = controls.switch(key.label, value, self._edit, key.help)

    def show(self, value: Any) -> None:
        """Follow a change that was made elsewhere."""
        self._showing = True
        try:
            self._display(value)
        finally:
            self._showing = False

    def _display(self, value: Any) -> None:
        if self._key.limits:
            if self.widget.error_state or self.widget.value != _shown(value):
                self.widget.param.update(value=_shown(value), error_state=False)
        else:
            self.widget.value = value

    def _edit(self, value: Any) -> bool:
        return self._showing or self._workspace.edit({self.path: value})

    def _edit_number(self, event: Any) -> None:
        typed = controls.typed_number(event.new)
        # An empty box means "automatic" where the key allows that, and is a mistake elsewhere.
        self.widget.error_state = not self._edit(
            "" if typed is None and self._key.default is not None else typed
        )

    def __panel__(self) -> Any:
        return self.widget


class SliderField(Field):
    """A slider over the usual values, with a box that takes any allowed one."""

    def __init__(
        self, workspace: Workspace, path: str, key: Key, value: float, usual_end: float, step: float
    ) -> None:
        super().__init__(workspace, path, key, value, margin=(8, 10, 0, 10))
        assert key.limits
        self._usual_end = usual_end
        self.slider = controls.Slider(
            start=key.limits[0],
            end=max(usual_end, value),
            step=step,
            value=value,
            label="",
            show_value=False,
            size="small",
            margin=(0, 18, 0, 18),
            sx={"& .MuiSlider-thumb, & .MuiSlider-track": {"transition": "none"}},
            css_classes=[f"slider-{key.name}"],
            **controls.STRETCH,
        )
        self.slider.on_drag(self._edit)

    def _display(self, value: float | None) -> None:
        super()._display(value)
        if value is not None and abs(value - self.slider.value) > 1e-6:
            self.slider.move(value, end=max(self._usual_end, value))

    def enable(self, enabled: bool) -> None:
        if self.slider.disabled == enabled:
            self.slider.disabled = self.widget.disabled = not enabled

    def __panel__(self) -> Any:
        return pmui.Column(self.widget, self.slider, margin=0, **controls.STRETCH)
