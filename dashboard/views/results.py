"""Views that show a study. Its options give their controls and their URL parameters."""

from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar

import xarray as xr

from dashboard.jobs import Job
from dashboard.views import range_picker
from dashboard.views.base import View
from dashboard.widgets import controls
from dashboard.widgets.blocks import BlocksView
from ductlab.api.results import result_bytes
from ductlab.presenters import presenter_of
from ductlab.report.content import Block, ReportSection, Text
from ductlab.report.study import study_section
from ductlab.studies.base import OptionError, PageInputs, Study
from ductlab.studies.options import OnPage
from seapath import InputError
from seapath.errors import TooLargeError
from seapath.schema.fields import keys_of
from seapath.schema.messages import Key

LONGEST_STUDY_SECONDS = 300.0
#: A view that names its `study` enters itself here.
VIEW_OF_STUDY: dict[type[Study], type[View]] = {}
_Shown = tuple[xr.Dataset | None, list[Block]]
#: The label and the help of the download for each suffix.
_EXPORTS = {
    ".nc": ("netCDF", "Save the whole result."),
    ".csv": ("CSV", "Save its main numbers."),
    ".html": ("Report of this study", "Save it as one HTML file, without the other views."),
    ".tif": ("GeoTIFF", "Save the loss as a map for a GIS."),
}


def _reason(error: InputError) -> _Shown:
    """In place of the last figures, which would be taken for this input's."""
    return None, [Text(str(error).splitlines(), "note")]


class ResultView(View):
    study: ClassVar[type[Study]]

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if study := vars(cls).get("study"):
            cls.key, cls.tab, cls.label = study.name().replace("_", "-"), study.tab, study.label
            cls.defaults = study.default_settings()
            VIEW_OF_STUDY[study] = cls

    def inputs(self) -> list[Any]:
        """A control for each option that has a URL parameter."""
        shown: list[Any] = []
        folded: list[Any] = []
        for name, mark in self.study.marks(OnPage).items():
            (folded if mark.folded else shown).extend(self.controls_of(keys_of(self.study)[name], mark))
        return [*shown, controls.folds(("Assumptions", controls.toolbar(*folded)))] if folded else shown

    def controls_of(self, key: Key, mark: OnPage) -> list[Any]:
        if mark.parameter == range_picker.KEY:
            return range_picker.range_widgets(self)
        if mark.choices:
            return [self.setting_select(mark.parameter, key.labelled, mark.choices, key.help)]
        return [self.setting_box(mark.parameter, key.labelled, key.help)]

    def page_inputs(self) -> PageInputs:
        workspace = self.workspace
        curves = {overlay.name: overlay.curve for overlay in workspace.overlays}
        files = workspace.weather, curves, workspace.elevation, workspace.gap_answers
        return PageInputs(
            workspace.scenario,
            workspace.settings,
            workspace.methods,
            *files,
            workspace.saved_checksum,
            workspace.logs,
        )

    def study_now(self) -> Any:
        """From the inputs as they are now. Raises `InputError`, and marks the box that is wrong."""
        wrong = ""
        try:
            return self.study.on_page(self.page_inputs())
        except OptionError as error:
            wrong = error.option
            raise
        finally:
            for name, mark in self.study.marks(OnPage).items():
                if mark.parameter in self.boxes:
                    self.boxes[mark.parameter].error_state = name == wrong

    def presentation(self) -> Callable[[xr.Dataset], list[Block]]:
        """A function that shows a result, from the inputs as they are now."""
        return lambda result: presenter_of(result).blocks(result)

    def result_now(self) -> Callable[[], xr.Dataset]:
        """A function that gives what is shown, for a download or the report."""
        raise NotImplementedError

    def is_outdated(self) -> bool:
        return False

    def download_now(self, suffix: str) -> Callable[[], xr.Dataset]:
        return self.result_now()

    def on_tap(self, figure: str, x: float, y: float) -> None:
        """The visitor clicked on a figure, at these values of its axes."""

    def export_buttons(self, **params: Any) -> list[Any]:
        return [
            controls.button(label, partial(self._save, suffix), help, icon="download", **params)
            for suffix, (label, help) in _EXPORTS.items()
            if suffix in self.study.suffixes
        ]

    def _save(self, suffix: str) -> None:
        try:
            result = self.download_now(suffix)
        except InputError as error:
            self.workspace.report_error(error)
            return
        # A CSV or a GeoTIFF has no place for the warning.
        name = f"-{self.key}{'-outdated' * self.is_outdated()}{suffix}"
        self.workspace.download("Writing", name, lambda: result_bytes(result(), suffix))

    def report_sections(self) -> Callable[[], list[ReportSection]]:
        try:
            solve, present = self.result_now(), self.presentation()
        except InputError:
            return list

        def sections() -> list[ReportSection]:
            try:
                result = solve()
            except InputError as error:
                return [ReportSection(self.label, [Text([str(error)], "note")])]
            return [study_section(self.label, result, present(result))]

        return sections

    def seconds_within_limit(self, study: Study) -> float:
        seconds = study.estimate_seconds()
        if seconds > LONGEST_STUDY_SECONDS:
            raise TooLargeError(
                f"This study would take about {seconds / 60:.0f} minutes, and the page's limit is "
                f"{LONGEST_STUDY_SECONDS / 60:g}. Make it smaller, or run it with ductlab {self.key}."
            )
        return seconds


class LiveView(ResultView):
    """Follows the sliders."""

    follows: ClassVar[tuple[str, ...]] = ("scenario", "settings")

    def build(self) -> None:
        self.result: xr.Dataset | None = None
        self.output = BlocksView(self.workspace, on_tap=self.on_tap)
        tools = controls.toolbar(*self.inputs(), *self.export_buttons(variant="text"))
        self.layout.objects = [tools, self.output]

    def result_now(self) -> Callable[[], xr.Dataset]:
        study = self.study_now()

        def solve() -> xr.Dataset:
            self.seconds_within_limit(study)
            return study.solve()

        return solve

    def refresh(self) -> None:
        self.result = None
        try:
            solve, present = self.result_now(), self.presentation()
        except InputError as error:
            self.workspace.plotting.submit(Job("", partial(_reason, error), self._show))
            return

        def work() -> _Shown:
            try:
                return (result := solve()), present(result)
            except InputError as error:
                return _reason(error)

        self.workspace.plotting.submit(Job("Solving", work, self._show))

    def _show(self, shown: _Shown) -> None:
        self.result, blocks = shown
        self.output.show(blocks)
