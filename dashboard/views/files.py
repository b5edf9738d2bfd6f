"""Files: one place to drop any file. The study changes only when the visitor says so."""

from functools import partial
from typing import Any

import panel as pn

from dashboard.views.base import View
from dashboard.views.file_uses import Offer, offer_for
from dashboard.widgets import controls
from dashboard.widgets.blocks import BlocksView
from dashboard.widgets.drop_zone import DropZone
from dashboard.widgets.file_reading import FileReading
from dashboard.widgets.readouts import TextView
from seapath.bundled import EXAMPLES
from seapath.readers.text import MEGABYTE, SIZE_LIMIT_BYTES

_MAX_FILES = 24
_EXAMPLES = {
    "Sounding": "sounding.txt",
    "Profile table": "profile.csv",
    "Measurement": "measurement.csv",
    "Terrain": "terrain.txt",
    "Elevation model": "islands.nc",
    "Buoy weather": "buoy.csv",
}


class FilesView(View):
    key, tab, label = "files", "Files", "Files"

    def build(self) -> None:
        self._files: dict[str, FileReading] = {}
        self._chosen = controls.select("File", [""], "", lambda _: self._show(), width=320, visible=False)
        self._account = pn.Column(**controls.STRETCH, **controls.flexible(2, 320))
        self._buttons = controls.toolbar()
        self._preview = BlocksView(self.workspace)
        hint = TextView(
            "Drop any file here: a sounding, a profile or a weather model's grid, a measured or PETOOL "
            "curve, terrain or an elevation model, buoy weather, an antenna pattern, a scenario or a saved "
            f"study. Any encoding or separator, up to {SIZE_LIMIT_BYTES // MEGABYTE} MB. "
            "Only you see your files, and nothing changes until you have seen what was read."
        )
        examples = controls.toolbar(
            TextView("No file yet? Try a made-up one:", sizing_mode=None, align="center"),
            *(
                controls.button(label, partial(self._try, name), variant="text")
                for label, name in _EXAMPLES.items()
            ),
        )
        preview = pn.Column(self._preview, **controls.STRETCH, **controls.flexible(3, 400))
        self.layout.objects = [
            hint,
            DropZone(self._receive),
            examples,
            self._chosen,
            self._buttons,
            controls.wrapping_row(self._account, preview),
        ]

    def _try(self, name: str) -> None:
        self._receive(name, (EXAMPLES / name).read_bytes())

    def _receive(self, name: str, content: bytes) -> None:
        """The oldest file makes room for a new one."""
        earlier = [each for each in self._files.items() if each[0] != name][1 - _MAX_FILES :]
        file = FileReading(name, content, self.workspace.scenario.sites, self._show)
        self._files = dict(earlier) | {name: file}
        self._chosen.param.update(options=list(self._files), value=name, visible=len(self._files) > 1)
        self._show()

    def _show(self) -> None:
        file = self._files[self._chosen.value]
        offer = offer_for(self.workspace, file, list(self._files.values())) if file.reading else Offer({}, [])
        if self._account.objects != [file]:
            self._account.objects = [file]
        self._buttons.objects = [
            self._button(label, use, first=not index) for index, (label, use) in enumerate(offer.uses.items())
        ]
        self._preview.show(offer.preview)

    @staticmethod
    def _button(label: str, use: Any, first: bool) -> Any:
        return controls.button(label, use, variant="contained" if first else "outlined")
