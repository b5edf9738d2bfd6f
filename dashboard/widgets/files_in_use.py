"""The files that a study reads, each as a button that removes it."""

from functools import partial
from typing import Any

from dashboard.widgets import controls
from dashboard.widgets.readouts import TextView
from dashboard.workspace import Workspace


def files_in_use(workspace: Workspace, parameter: str, label: str, dimension: str) -> list[Any]:
    """For a parameter that holds Datasets by name, whose records lie along `dimension`. Empty if it has none.

    The label comes first, so that a double click on a button that stood there removes nothing.
    """

    def remove(name: str) -> None:
        kept = {other: each for other, each in getattr(workspace, parameter).items() if other != name}
        workspace.param.update(**{parameter: kept})

    buttons = [
        controls.button(
            f"{name}: {records.sizes[dimension]:,} records",
            partial(remove, name),
            "Remove this file.",
            end_icon="close",
            variant="text",
        )
        for name, records in getattr(workspace, parameter).items()
    ]
    return [TextView(label, sizing_mode=None, align="center", width=150), *buttons] if buttons else []
