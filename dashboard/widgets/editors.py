"""Editors for whole tables of the scenario. Each has `show(section)`, to follow changes made elsewhere."""

from collections.abc import Callable, Collection, Sequence
from typing import Any

import panel as pn
import panel_material_ui as pmui

from dashboard.widgets import controls
from dashboard.widgets.fields import Field
from dashboard.workspace import Workspace
from seapath import InputError
from seapath.schema.fields import Section, keys_of
from seapath.schema.parsing import kinds_by_name

#: A longer table is not shown as text: it is edited in its file.
_MAX_EDITED_POINTS = 10_000


def kind_label(kind: type[Section]) -> str:
    return (kind.__doc__ or kind.__name__).splitlines()[0]


def kind_select(label: str, kinds: Sequence[type[Section]], value: str, action: Callable[[str], Any]) -> Any:
    options = {kind_label(kind): name for name, kind in kinds_by_name(kinds).items()}
    return controls.select(label, options, value, action, "The settings of the chosen kind are shown below.")


class KeysEditor(pn.viewable.Viewer):
    """A field for each number, choice and switch of a table. They are rebuilt when its kind changes."""

    def __init__(
        self, workspace: Workspace, prefix: str, skip: Collection[str] = (), layout: Any = None, **params: Any
    ) -> None:
        super().__init__()
        self._workspace, self._prefix, self._skip, self._params = workspace, prefix, {"kind", *skip}, params
        self._layout = pn.Column(**controls.STRETCH) if layout is None else layout
        self._built_for: tuple[type, str] | None = None
        self._fields: dict[str, Field] = {}
        workspace.param.watch(self._follow_drafts, "drafts")

    def _follow_drafts(self, *_: Any) -> None:
        for field in self._fields.values():
            field.follow_drafts()

    def show(self, section: Section, prefix: str = "") -> None:
        prefix = prefix or self._prefix
        if self._built_for != (type(section), prefix):
            self._built_for = type(section), prefix
            self._fields = {
                name: Field(self._workspace, f"{prefix}.{name}", key, getattr(section, name), **self._params)
                for name, key in keys_of(type(section)).items()
                if name not in self._skip and (key.limits or key.choices or isinstance(key.default, bool))
            }
            self._layout.objects = list(self._fields.values())
        for name, field in self._fields.items():
            field.show(getattr(section, name))

    def __panel__(self) -> Any:
        return self._layout


class PointsEditor(pn.viewable.Viewer):
    """Two columns of a table as text, which can be typed or pasted from a spreadsheet."""

    def __init__(
        self, workspace: Workspace, label: str, columns: tuple[str, str], read: Callable[[bytes], Any]
    ) -> None:
        super().__init__()
        self._workspace, self._columns, self._read = workspace, columns, read
        self._prefix, self._points = "", ""
        self._text = pmui.TextAreaInput(
            label=label,
            description="One point on each line, below the header. You can paste from a spreadsheet.",
            rows=6,
            max_length=1_000_000,
            sx={"& textarea": {"fontFamily": "monospace", "fontSize": 13}},
            **controls.FIELD,
        )
        self._layout = pn.Column(
            self._text,
            controls.button("Apply points", self._apply, margin=(0, 10, 8, 10)),
            **controls.STRETCH,
        )

    def show(self, section: Section, prefix: str) -> None:
        columns = [getattr(section, name, ()) for name in self._columns]
        if len(columns[0]) > _MAX_EDITED_POINTS:
            columns = [(), ()]
        points = "\n".join(f"{first:.10g}  {second:.10g}" for first, second in zip(*columns, strict=True))
        self._layout.visible = bool(points)
        if (prefix, points) != (self._prefix, self._points):
            self._prefix, self._points = prefix, points
            self._text.value = f"{'  '.join(self._columns)}\n{points}"

    def _apply(self) -> None:
        try:
            reading = self._read(self._text.value_input.encode())
        except InputError as error:
            self._workspace.report_error(error)
            return
        if reading.skipped:
            self._workspace.report_error("\n".join(["The points were not applied.", *reading.skipped]))
        else:
            self._workspace.edit(
                {f"{self._prefix}.{name}": getattr(reading.value, name) for name in self._columns}
            )

    def __panel__(self) -> Any:
        return self._layout
