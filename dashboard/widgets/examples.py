"""Made-up files. They never mix with the visitor's own, and a button that would replace those says so."""

from typing import Any

from dashboard.widgets import controls
from dashboard.workspace import Workspace
from ductlab.cases import credit_lines
from seapath import Scenario
from seapath.bundled import EXAMPLES
from seapath.readers.elevation import open_elevation

#: Starts the name of made-up weather or elevation.
MADE_UP = "made-up "


def own_weather(workspace: Workspace) -> dict[str, Any]:
    return {name: records for name, records in workspace.weather.items() if not name.startswith(MADE_UP)}


def own_elevation_files(workspace: Workspace) -> list[tuple[str, bytes, dict[str, object]]]:
    files = workspace.elevation.files if workspace.elevation else ()
    return [file for file in files if not file[0].startswith(MADE_UP)]


def islands_button(workspace: Workspace) -> Any:
    def use() -> None:
        model = open_elevation([(f"{MADE_UP}islands.nc", (EXAMPLES / "islands.nc").read_bytes())])
        scenario = Scenario.from_file(EXAMPLES / "islands.toml")
        workspace.param.update(scenario=scenario, elevation=model, gap_answers={})

    def label() -> str:
        credits = [each for each in workspace.credits if MADE_UP not in " ".join([each.name, *each.lines])]
        has_own = own_elevation_files(workspace) or (credits and credit_lines(workspace.scenario, credits))
        return "Replace your files with the made-up islands" if has_own else "Use the made-up islands"

    button = controls.button(label(), use, variant="text")
    workspace.param.watch(lambda *_: button.param.update(label=label()), ["elevation", "credits", "scenario"])
    return button
