"""Files: one place to drop any file. The study changes only when the visitor says so."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import panel as pn

from dashboard.jobs import Runner
from dashboard.views.base import View
from dashboard.views.file_uses import Offer, Use, offer_for, record_uses
from dashboard.widgets import controls
from dashboard.widgets.blocks import BlocksView
from dashboard.widgets.choices import choice_widget
from dashboard.widgets.drop_zone import DropZone
from dashboard.widgets.examples import MADE_UP
from dashboard.widgets.file_reading import FileReading
from dashboard.widgets.readouts import TextView
from ductlab.cases import unused_name
from ductlab.report.content import Text
from seapath.bundled import EXAMPLES
from seapath.readers.reading import Choice, listed
from seapath.readers.text import MEGABYTE, SIZE_LIMIT_BYTES

_MAX_FILES = 24
#: Starts the long end of a refusal, which is shown only when its file is chosen.
_ADVICE = " What would work:"
_HINT = (
    "Drop any file here: a sounding, a refractivity profile, a weather model file, measured or PETOOL path "
    "loss, a signal log, a terrain profile, an elevation model, buoy weather, an antenna pattern, "
    "a scenario or a saved study.",
    f"The limit is {SIZE_LIMIT_BYTES // MEGABYTE} MB for each file. Only you see your files. "
    "You can check what was read before you use it.",
)
_EXAMPLES = {
    "Sounding": "sounding.txt",
    "Profile table": "profile.csv",
    "Measurement": "measurement.csv",
    "Terrain": "terrain.txt",
    "Elevation model": "islands.nc",
    "Buoy weather": "buoy.csv",
    "Archive of soundings": "soundings.csv",
}


class FilesView(View):
    key, tab, label = "files", "Files", "Files"
    follows = ("scenario", "weather", "elevation")

    def build(self) -> None:
        self._files: dict[str, FileReading] = {}
        #: The latest drop's number, its files, and the names of those for which there was no room.
        self._drop: int | None = None
        self._dropped: list[FileReading] = []
        self._left_out: list[str] = []
        self._previewed: object = None
        self._chosen = controls.select("File", [""], "", lambda _: self._show(), width=320, visible=False)
        self._refusals, self._warnings = TextView(tone="error"), TextView(tone="note")
        self._account = pn.Column(**controls.STRETCH, **controls.flexible(2, 320))
        self._buttons = controls.toolbar()
        self._records = Runner(lambda error: self.workspace.report_error(str(error)))
        self._preview = BlocksView(self.workspace)
        examples = controls.toolbar(
            TextView("No file yet? Try a made-up example:", sizing_mode=None, align="center"),
            *(
                controls.button(label, partial(self._try, name), variant="text")
                for label, name in _EXAMPLES.items()
            ),
        )
        preview = pn.Column(self._preview, **controls.STRETCH, **controls.flexible(3, 400))
        self.layout.objects = [
            TextView(*_HINT),
            DropZone(self._receive),
            examples,
            self._refusals,
            self._warnings,
            self._chosen,
            self._buttons,
            self._records.busy,
            controls.wrapping_row(self._account, preview),
        ]

    def _try(self, name: str) -> None:
        self._receive(MADE_UP + name, (EXAMPLES / name).read_bytes(), None)

    def _receive(self, name: str, content: bytes, drop: int | None) -> None:
        if drop is None or drop != self._drop:
            self._drop, self._dropped, self._left_out = drop, [], []
        if len(self._dropped) == _MAX_FILES:
            self._left_out.append(name)
            self._show()
            return
        file = self._file_for(name, content)
        self._dropped.append(file)
        # The oldest file makes room for a new one.
        earlier = [each for each in self._files.items() if each[0] != file.file_name][1 - _MAX_FILES :]
        self._files = dict(earlier) | {file.file_name: file}
        self._chosen.param.update(options=list(self._files), value=file.file_name, visible=bool(earlier))
        file.read(self.workspace.scenario.sites)

    def _file_for(self, name: str, content: bytes) -> FileReading:
        """The same file is read again. Another of the same name gets a number, unless it mends a bad one."""
        stem, dot, suffix = name.partition(".")
        taken = [
            other
            for other, file in self._files.items()
            if file.content != content and (file.reading or file.used or file in self._dropped)
        ]
        name = unused_name(stem, taken, dot + suffix)
        file = self._files.get(name)
        return file if file and file.content == content else FileReading(name, content, self._show)

    def refresh(self) -> None:
        for file in self._files.values():
            file.follow(self.workspace.scenario.sites)
        self._show()

    def _show(self) -> None:
        file = self._files.get(self._chosen.value)
        if file is None:
            return
        self._show_alerts([each.alert for each in self._dropped if each is not file])
        files = list(self._files.values())
        offer = offer_for(self.workspace, file, files) if file.reading else Offer({}, list)
        uses = {**offer.uses, **record_uses(self.workspace, file, files, self._records)}
        if self._account.objects != [file]:
            self._account.objects = [file]
        self._buttons.objects = [
            self._control(label, use, first=not index) for index, (label, use) in enumerate(uses.items())
        ]
        if file.reading is not self._previewed:
            self._previewed = file.reading
            self._preview.show(offer.preview())

    def _show_alerts(self, alerts: list[Text]) -> None:
        """Of the files that came with the one that is shown."""
        refusals = [" ".join(alert.lines).partition(_ADVICE)[0] for alert in alerts if alert.tone == "error"]
        if self._left_out:
            refusals.append(
                f"Drop at most {_MAX_FILES} files at a time. These were not read: {listed(self._left_out)}."
            )
        self._refusals.show(Text(refusals, "error"))
        others = [line for alert in alerts if alert.tone != "error" for line in alert.lines]
        self._warnings.show(Text(others, "note"))

    @staticmethod
    def _control(label: str, use: Use | Mapping[str, Use], first: bool) -> Any:
        if isinstance(use, Mapping):
            return choice_widget(Choice(label, label, tuple(use), None), lambda _, option: use[option]())
        return controls.button(label, use, variant="contained" if first else "outlined")
