"""A plot's legend, outside its frame.

Bokeh builds a legend anew whenever the data of any of its renderers change, which takes a sixth of the time
from slider to paint. So each entry draws a stand-in with fixed data, and holds its curve's id as a tag.
"""

import math
from typing import Any

from bokeh import models
from bokeh.core.properties import value
from bokeh.events import LegendItemClick

_WRAPPING = """
:host { contain: inline-size; width: 100% !important; grid-template-columns: 100% !important; }
.bk-grid { display: flex !important; flex-wrap: wrap; row-gap: 0 !important; width: auto !important; }
"""
_TOGGLE = """
const curve = cb_obj.item.document.get_model_by_id(cb_obj.item.tags[0])
curve.visible = !curve.visible
"""


class Legend:
    def __init__(self, plot: Any) -> None:
        self._plot = plot
        self._items: dict[str, Any] = {}
        self._nowhere = models.ColumnDataSource({"x": [math.nan], "y": [math.nan]})
        self.model = models.Legend(
            location="top_left", orientation="horizontal", click_policy="hide", stylesheets=[_WRAPPING]
        )
        self.model.js_on_event(LegendItemClick, models.CustomJS(code=_TOGGLE))
        plot.add_layout(self.model, "above")

    def label(self, renderer: Any, text: str, visible: bool) -> None:
        """Name a curve, and show or hide it. With no text it is left out of the legend."""
        renderer.visible = visible
        item = self._items.get(renderer.id)
        if item is None and text:
            stand_in = self._plot.add_glyph(self._nowhere, renderer.glyph.clone())
            item = self._items[renderer.id] = models.LegendItem(renderers=[stand_in], tags=[renderer.id])
            self.model.items.append(item)
        if item is not None:
            item.visible, item.renderers[0].visible = bool(text), visible
            if text and item.name != text:
                item.update(name=text, label=value(text))

    def list_below(self) -> None:
        """For a plot too narrow to hold its entries side by side."""
        self._plot.above.remove(self.model)
        self.model.update(orientation="vertical", spacing=0, stylesheets=[])
        self._plot.add_layout(self.model, "below")
