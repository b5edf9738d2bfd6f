"""Text and tables. They write text nodes only, so a user's words can never become markup.

Unlike Panel's own panes they change without a new layout of the page.
"""

from typing import Any

import param
from panel.custom import JSComponent

from ductlab.report.content import STYLES, Text, TextTable, Tone


class _Readout(JSComponent):
    _stylesheets = (STYLES,)

    def __init__(self, **params: Any) -> None:
        super().__init__(**{"sizing_mode": "stretch_width", "margin": (0, 10), **params})


class TextView(_Readout):
    lines = param.List()
    tone = param.String("plain")

    _esm = "text.js"

    def __init__(self, *lines: str, tone: Tone = "plain", **params: Any) -> None:
        super().__init__(lines=list(lines), tone=tone, **params)

    def show(self, text: Text) -> None:
        self.param.update(lines=list(text.lines), tone=text.tone)


class TableView(_Readout):
    """Shows nothing while it has no rows."""

    table = param.Dict({"caption": "", "header": [], "rows": []})

    _esm = "table.js"

    def show(self, table: TextTable) -> None:
        self.table = {
            "caption": table.caption,
            "header": list(table.header),
            "rows": list(map(list, table.rows)),
        }
