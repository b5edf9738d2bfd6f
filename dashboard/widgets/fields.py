"""Controls bound to one key of the scenario, which supplies their label, unit, limits and help."""

from typing import Any

import panel as pn
import panel_material_ui as pmui

from dashboard.widgets import controls
from dashboard.workspace import Workspace
from seapath.labels import with_labels
from seapath.schema.fields import Key


def _shown(value: float | str | None) -> str:
    if isinstance(value, str):
        return value
    return "" if value is None else f"{value:.10g}"


class Field(pn.viewable.Viewer):
    """A number is typed as text, so that a wrong one gets a message instead of being clamped."""

    def __init__(self, workspace: Workspace, path: str, key: Key, value: Any, **params: Any) -> None:
        super().__init__()
        self.path = path
        self._workspace, self._key = workspace, key
        self._showing, self._value = False, value
        if key.choices:
            options = {key.label_of(choice): choice for choice in key.choices}
            self.widget = controls.select(key.label, options, value, self._edit, key.help, **params)
        elif key.limits:
            help = f"{key.help} {key.allowed[0].upper()}{key.allowed[1:]}."
            self.widget = controls.text_box(key.labelled, _shown(value), help, **params)
            self.widget.param.watch(self._edit_number, "value")
        else:
            self.widget = controls.switch(key.label, value, self._edit, key.help)

    def show(self, value: Any) -> None:
        """Show the scenario's value, unless one that was refused is waiting in this field."""
        self._showing, self._value = True, value
        try:
            self._display(value)
        finally:
            self._showing = False

    def _display(self, value: Any) -> None:
        draft = self._workspace.drafts.get(self.path)
        shown = draft.value if draft else value
        state = {"value": _shown(shown) if self._key.limits else shown}
        if self._key.limits or self._key.choices:
            help = f"Not applied. {with_labels(draft.reason)}" if draft else ""
            state |= {"error_state": bool(draft), "helper_text": help}
        if changed := {name: new for name, new in state.items() if getattr(self.widget, name) != new}:
            self.widget.param.update(changed)

    def follow_drafts(self) -> None:
        self.show(self._value)

    def _edit(self, value: Any) -> None:
        if not self._showing:
            self._workspace.enter(self.path, value)

    def _edit_number(self, event: Any) -> None:
        typed = controls.typed_number(event.new)
        # An empty box means "automatic" where the key allows that, and is a mistake elsewhere.
        self._edit("" if typed is None and self._key.default is not None else typed)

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
        is_refused = self.path in self._workspace.drafts
        if value is not None and not is_refused and abs(value - self.slider.value) > 1e-6:
            self.slider.move(value, end=max(self._usual_end, value))

    def enable(self, enabled: bool) -> None:
        if self.slider.disabled == enabled:
            self.slider.disabled = self.widget.disabled = not enabled

    def __panel__(self) -> Any:
        return pmui.Column(self.widget, self.slider, margin=0, **controls.STRETCH)
