"""The look that every figure shares, on the page and in the report."""

from typing import Any

from bokeh.themes import Theme

from ductlab.figures.palette import INK, MUTED

_RULE = "#c9d0d6"
#: Wide enough for any tick label, so that stacked plots line up and new labels cause no new layout.
_LEFT_BORDER_PX = 62

#: The Material page restyles in the browser every kind of model that the document's theme does not name.
THEME = Theme(
    json={
        "attrs": {
            "Plot": {"outline_line_color": _RULE},
            "Title": {"text_font_size": "13px", "text_color": INK},
            "Axis": {
                "axis_label_text_font_style": "normal",
                "axis_label_text_font_size": "12px",
                "axis_label_text_color": INK,
                "major_label_text_color": MUTED,
                "axis_line_color": _RULE,
                "major_tick_line_color": _RULE,
                "minor_tick_line_color": None,
            },
            "Grid": {"grid_line_color": "#edf0f2"},
            "Legend": {
                "border_line_color": None,
                "label_text_font_size": "12px",
                "label_text_color": INK,
                "margin": 0,
                "padding": 2,
                "spacing": 10,
                "glyph_height": 14,
                "label_height": 14,
            },
            "BaseColorBar": {"width": 12, "title_text_font_style": "normal", "title_text_font_size": "12px"},
        }
    }
)


def frame(plot: Any) -> None:
    """The borders and the toolbar."""
    plot.update(min_border_left=_LEFT_BORDER_PX, sizing_mode="stretch_width")
    # Bokeh never clears a canvas's outermost pixels, which keep specks of its first layout.
    plot.stylesheets = [".bk-Canvas { clip-path: inset(1px); }"]
    plot.toolbar.update(logo=None, autohide=True)
