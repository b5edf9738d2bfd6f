"""Check a user's solver: one curve on the link as it stands, or a zip of results for many cases."""

import io
import zipfile
from functools import partial
from typing import Any

import panel as pn
import xarray as xr

from dashboard.jobs import Job, Runner
from dashboard.views.fit import CurveView
from dashboard.views.results import LONGEST_STUDY_SECONDS
from dashboard.widgets import controls
from dashboard.widgets.blocks import BlocksView
from dashboard.widgets.drop_zone import DropZone
from dashboard.widgets.readouts import TextView
from dashboard.workspace import Workspace
from ductlab.api.reports import study_sections
from ductlab.api.results import result_bytes
from ductlab.report.content import Block, Text
from ductlab.report.document import render
from ductlab.studies.check import presenter
from ductlab.studies.check.many_cases import check_zip
from ductlab.studies.check.standard_cases import case_files
from ductlab.studies.check.study import REFERENCES, Check
from seapath import InputError

_HOW = (
    "Run your solver on the standard cases, and save its curve for each NAME.toml as NAME.csv, with the "
    "columns range_m and propagation_factor_db. Then drop a zip of the results here."
)


class CheckView(CurveView):
    study = Check
    curve_key, curve_label = "check_curve", "Curve"


def _zipped_cases(against: str) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, file in case_files(against).items():
            archive.writestr(name, file)
    return content.getvalue()


class SolverCheck(pn.viewable.Viewer):
    """It reads only scenarios and tables, and runs no code of the user's."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._runner = workspace, Runner(workspace.report_error)
        self._upload: tuple[str, bytes] | None = None
        self._result: xr.Dataset | None = None
        self._output = BlocksView(workspace)
        self._against = controls.select("Check against", REFERENCES, "pe", lambda _: self._check(), width=150)
        self._exports = [
            controls.button(label, partial(self._save, suffix), icon="download", visible=False)
            for label, suffix in (("Errors as CSV", ".csv"), ("Report of this check", ".html"))
        ]

    def _save_cases(self) -> None:
        self._workspace.download("Solving", "-cases.zip", partial(_zipped_cases, self._against.value))

    def _save(self, suffix: str) -> None:
        def content(result: xr.Dataset) -> bytes:
            if suffix == ".csv":
                return result_bytes(result, suffix)
            return render("Check of a solver", study_sections([result]))

        if self._result is not None:
            self._workspace.download("Writing", f"-check{suffix}", partial(content, self._result))

    def _receive(self, name: str, content: bytes, _: int) -> None:
        self._upload = name, content
        self._check()

    def _check(self) -> None:
        if not self._upload:
            return
        (name, content), against = self._upload, self._against.value

        def work() -> tuple[xr.Dataset | None, list[Block]]:
            try:
                result = check_zip(content, {"against": against}, longest_s=LONGEST_STUDY_SECONDS)
            except InputError as error:
                return None, [Text([f"{name}: {error}"], "error")]
            return result, [Text([name]), *presenter.blocks(result)]

        self._show((None, []))
        self._runner.submit(Job("Checking", work, self._show))

    def _show(self, shown: tuple[xr.Dataset | None, list[Block]]) -> None:
        self._result, blocks = shown
        self._output.show(blocks)
        for button in self._exports:
            button.visible = self._result is not None

    def __panel__(self) -> Any:
        cases = controls.button("Standard cases", self._save_cases, "Save them as a zip.", icon="download")
        return pn.Column(
            TextView("Check your own solver", tone="heading"),
            TextView(_HOW),
            controls.toolbar(self._against, cases, *self._exports, self._runner.busy),
            DropZone(self._receive),
            self._output,
            **controls.STRETCH,
        )
