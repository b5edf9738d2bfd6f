"""Material widgets in the house style."""

import math
from collections.abc import Callable
from typing import Any

import panel as pn
import panel_material_ui as pmui

from dashboard.history import Action, as_part_of
from seapath import InputError
from seapath.schema.messages import quoted
from seapath.schema.values import typed_number

STRETCH = {"sizing_mode": "stretch_width"}
FIELD = {"size": "small", "margin": (7, 10), **STRETCH}
#: What a list box shows until something is chosen.
UNCHOSEN = "Choose…"
#: In panel-material-ui 0.16, which Python 3.11 gets, the icon of an empty box ignores the pointer.
_HELP_ICON = {"& label svg": {"pointerEvents": "auto"}}


class Slider(pmui.FloatSlider):
    _moving = False

    def on_drag(self, action: Callable[[float], Any]) -> None:
        """Call `action` when the visitor moves the slider, and not when `move` does."""
        drag = Action()

        def follow(*events: Any) -> None:
            nonlocal drag
            changed = {event.name for event in events}
            if "value" in changed and not self._moving:
                with as_part_of(drag):  # one step for Undo
                    action(round(self.value, 6))
            if "value_throttled" in changed:  # the visitor has let go
                drag = Action()

        self.param.watch(follow, ["value", "value_throttled"])

    def move(self, value: float, **bounds: float) -> None:
        self._moving = True
        try:
            self.param.update(value=value, **bounds)
        finally:
            self._moving = False


def number_in(box: Any, limits: tuple[float, float] | None, typed: str) -> float | None:
    """The number typed in a box that is not bound to the scenario; None if it is empty."""
    text = typed_number(typed)
    try:
        value = None if text is None else float(text)
    except ValueError:
        value = math.nan
    low, high = limits or (-math.inf, math.inf)
    box.error_state = value is not None and not low <= value <= high
    if box.error_state:
        allowed = f" from {low:g} to {high:g}" if limits else ""
        raise InputError(f"{box.label} must be a number{allowed}; got {quoted(text)}.")
    return value


def field_style(**params: Any) -> dict[str, Any]:
    """A field fills its column, unless it is given a width."""
    return FIELD | ({"sizing_mode": None} if "width" in params else {}) | params


def text_box(label: str, text: str = "", help: str = "", **params: Any) -> Any:
    return pmui.TextInput(label=label, value=text, description=help, sx=_HELP_ICON, **field_style(**params))


def button(label: str, action: Callable[[], Any], help: str = "", **params: Any) -> Any:
    style = {"variant": "outlined", "size": "small", "margin": (5, 5), "align": "center"}
    # A tooltip replaces the label for screen readers, so it has to repeat it.
    tooltip = help and f"{label}: {help[0].lower()}{help[1:]}"
    return pmui.Button(label=label, description=tooltip, on_click=lambda _: action(), **style | params)


def switch(label: str, on: bool, action: Callable[[bool], Any], help: str = "") -> Any:
    widget = pmui.Switch(
        label=label, value=on, description=help, size="small", margin=(4, 12), align="center"
    )
    widget.param.watch(lambda event: action(event.new), "value")
    return widget


def select(
    label: str, options: Any, value: Any, action: Callable[[Any], Any], help: str = "", **params: Any
) -> Any:
    widget = pmui.Select(label=label, options=options, value=value, description=help, **field_style(**params))
    widget.param.watch(lambda event: action(event.new), "value")
    return widget


def toolbar(*items: Any) -> Any:
    return pn.FlexBox(*items, align_items="center", margin=(4, 0, 0, 0), **STRETCH)


def folds(*sections: tuple[str, Any]) -> Any:
    """From each heading and its content. One is open at a time."""
    return pmui.Accordion(
        *sections,
        toggle=True,
        disable_gutters=True,
        title_variant="body2",
        elevation=0,
        margin=(4, 0),
        sx={
            "& .MuiAccordionSummary-root": {"minHeight": 32},
            "& .MuiAccordionSummary-content": {"my": "4px"},
            "& .MuiAccordionDetails-root": {"p": 0},
        },
        **STRETCH,
    )


def wrapping_row(*items: Any) -> Any:
    """A row that becomes a column where there is no room, as on a phone. See `flexible`."""
    return pn.Row(*items, styles={"flex-wrap": "wrap"}, **STRETCH)


def flexible(share: int, least_px: int) -> dict[str, Any]:
    """Parameters for an item of a wrapping row: its share of spare width, and the width at which it wraps."""
    return {"stylesheets": [f":host {{ flex: {share} 1 {least_px}px !important; min-width: 0 !important; }}"]}


def fill(holder: Any, *items: Any) -> None:
    """Put items that include plots on a live page.

    As one child, because Bokeh fails if it lays out a new plot while a sibling is still being built.
    """
    holder.objects = [pn.Column(*items, **STRETCH)]
