"""Render HoloViews elements. Studies are drawn once for each result, so they need no updating in place."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh  # registers the backend without loading a notebook extension
from bokeh.document import Document

from ductlab.figures.theme import frame

_lock = threading.Lock()


@contextmanager
def exclusive() -> Iterator[None]:
    """HoloViews keeps options in a global store, so one thread at a time may use it."""
    with _lock:
        yield


def rendered(element: Any, name: str, title: str, height: int = 290) -> Any:
    """The element as a Bokeh plot in the house style."""
    sized = element.opts(
        title=title,
        responsive=True,
        height=height,
        shared_axes=False,
        default_tools=["box_zoom", "pan", "reset", "save"],
        active_tools=["box_zoom"],
        backend="bokeh",
    )
    # WebGL takes twice as long where the browser has no GPU.
    # In any other mode HoloViews ignores `doc`, and restyles whichever visitor's page is current.
    renderer = hv.renderer("bokeh").instance(webgl=False, mode="server")
    plot = renderer.get_plot(sized, doc=Document()).state
    plot.name = name
    frame(plot)
    return plot
