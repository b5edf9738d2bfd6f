"""The place to drop files.

Panel's FileDropper animates for as long as the page is open and fails if its view closes during an upload.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn
import param
from panel.custom import JSComponent

from seapath.readers.text import MEGABYTE, SIZE_LIMIT_BYTES, SPLIT_IT

_STYLE = """
label { display: grid; place-content: center; min-height: 4.75em; padding: 0 1em; cursor: pointer;
        text-align: center; font-size: 15px; background: #eef4f9;
        border: 1px dashed #8a99a8; border-radius: 6px; }
label.over, label:focus-within { border: 1px solid #12395b; background: #dcebf7; }
input { position: absolute; width: 1px; opacity: 0; }
[role=alert] { color: #b3261e; white-space: pre-line; overflow-wrap: anywhere; }
"""


class DropZone(JSComponent):
    """Hands each uploaded file's name and bytes to `receive`, with a number that those of one drop share."""

    limit_bytes = param.Integer(SIZE_LIMIT_BYTES, constant=True)
    too_large = param.String(
        f"is too large: the limit is {SIZE_LIMIT_BYTES // MEGABYTE} MB. {SPLIT_IT}", constant=True
    )

    _stylesheets = (_STYLE,)
    _esm = "drop_zone.js"

    def __init__(self, receive: Callable[[str, bytes, int], None]) -> None:
        super().__init__(sizing_mode="stretch_width", margin=(5, 10), css_classes=["drop-zone"])
        self._receive = receive
        self._content = bytearray()

    def _handle_msg(self, piece: dict[str, Any]) -> None:
        """A file comes in pieces, in order, since Bokeh drops a connection whose message passes 20 MB."""
        del self._content[piece["start"] :]
        if len(self._content) != piece["start"] or piece["start"] > SIZE_LIMIT_BYTES:
            return
        self._content += piece["bytes"]
        if len(self._content) >= piece["size"]:
            content, self._content = bytes(self._content), bytearray()
            # Panel drops changes to widgets until the page has loaded.
            pn.state.onload(partial(self._receive, str(piece["name"]), content, int(piece["drop"])))
