"""Text and tables. They write text nodes only, so a user's words can never become markup.

Unlike Panel's own panes they change without a new layout of the page.
"""

from dataclasses import astuple
from typing import Any

import param
from panel.custom import JSComponent

from ductlab.report.content import STYLES, Text, TextTable, Tone, Verdict
from seapath.glossary import definition_for
from seapath.labels import with_labels


class _Readout(JSComponent):
    _stylesheets = (STYLES,)

    def __init__(self, **params: Any) -> None:
        super().__init__(**{"sizing_mode": "stretch_width", "margin": (0, 10), **params})


class TextView(_Readout):
    lines = param.List()
    tone = param.String("plain")

    _esm = "text.js"

    def __init__(self, *lines: str, tone: Tone = "plain", **params: Any) -> None:
        super().__init__(**params)
        self.show(Text(lines, tone))

    def show(self, text: Text) -> None:
        lines = map(with_labels, text.lines) if text.tone in ("note", "error") else text.lines
        self.param.update(lines=list(lines), tone=text.tone)


class VerdictView(_Readout):
    verdict = param.Dict()

    _esm = "verdict.js"

    def __init__(self, **params: Any) -> None:
        super().__init__(**params)
        self.show(Verdict(""))

    def show(self, verdict: Verdict) -> None:
        self.verdict = {
            "answer": verdict.answer,
            "figures": [[*astuple(figure), definition_for(figure.label)] for figure in verdict.figures],
            "details": [with_labels(line) for line in verdict.details],
            "warnings": [with_labels(note) for note in verdict.warnings],
            "fold_label": verdict.fold_label,
            "folded": [with_labels(note) for note in verdict.folded],
        }


class TableView(_Readout):
    """Shows nothing while it has no rows."""

    table = param.Dict({"caption": "", "header": [], "help": [], "rows": []})

    _esm = "table.js"

    def show(self, table: TextTable) -> None:
        self.table = {
            "caption": table.caption,
            "header": list(table.header),
            "help": list(map(definition_for, table.header)),
            "rows": list(map(list, table.rows)),
        }
