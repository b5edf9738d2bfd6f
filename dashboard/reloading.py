"""What no link carries stays in the visitor's browser, through a reload or a restart of the server."""

import json
import secrets
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from dashboard.history import Action, as_part_of, same
from dashboard.jobs import Job, Runner
from dashboard.window.storage import MAX_PART_BYTES, Storage
from dashboard.workspace import Workspace, parameters_of
from ductlab.saved_study import SavedStudy
from seapath import InputError
from seapath.readers.elevation import ElevationModel, open_elevation
from seapath.readers.text import MEGABYTE

#: The parameters that are kept as text.
_SMALL = ("notes", "gap_answers", "saved_checksum", "opened_views")
_LARGE = ("pins", "overlays", "credits", "weather", "logs", "elevation", "results")


def _parts(values: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """Parameters that are stored together, by their name in a message."""
    parts = {
        "the pins and curves": {name: values[name] for name in ("pins", "overlays", "credits")},
        "the weather": {"weather": values["weather"]},
        "the log": {"logs": values["logs"]},
        "the elevation model": {"elevation": values["elevation"]},
        **{f"the {view} result": {"results": {view: each}} for view, each in values["results"].items()},
    }
    return {name: part for name, part in parts.items() if any(part.values())}


def _packed(part: Mapping[str, Any]) -> bytes:
    fields: dict[str, Any] = dict(part) | {"pins": [(pin.name, pin.scenario) for pin in part.get("pins", ())]}
    if model := fields.pop("elevation", None):
        fields["elevation_checksum"] = model.checksum
        fields["elevation_files"] = [
            (name, content.read_bytes() if isinstance(content, Path) else content, answers)
            for name, content, answers in model.files
        ]
    return SavedStudy(**fields).to_bytes()


def _unpacked(content: bytes) -> dict[str, Any]:
    study = SavedStudy.from_bytes(content)
    values = parameters_of(study) | {
        name: dict(getattr(study, name)) for name in ("weather", "logs", "results")
    }
    if models := [open_elevation([(name, data)], answers) for name, data, answers in study.elevation_files]:
        values["elevation"] = replace(ElevationModel.joined(models), checksum=study.elevation_checksum)
    return {name: value for name, value in values.items() if value}


class Keeper:
    """Restores what the tab has kept, and from then on sends it each part that changes."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self.storage = Storage(self._restore)
        self.restoring, self._packing = Runner(self._fail), Runner(workspace.report_error, keeps_all=True)
        #: Each part as the tab's index lists it: its version, and its parameters.
        self._listed: dict[str, tuple[str, dict[str, Any]]] = {}
        self._sent: set[str] = set()

    def _restore(self, index: Mapping[str, Any], contents: Mapping[str, bytes]) -> None:
        def read() -> dict[str, dict[str, Any]]:
            parts = {}
            for name, content in contents.items():
                with suppress(InputError):
                    parts[name] = _unpacked(content)
            return parts

        with as_part_of(Action(undoable=False)):
            self.restoring.submit(Job("Restoring your work", read, partial(self._take, index)))

    def _take(self, index: Mapping[str, Any], parts: Mapping[str, dict[str, Any]]) -> None:
        workspace, versions = self._workspace, index.get("parts", {})
        values: dict[str, Any] = {name: index[name] for name in _SMALL if name in index}
        for part in parts.values():
            values |= part | {"results": values.get("results", {}) | part.get("results", {})}
        # What the visitor has done meanwhile comes first, but not a study that started by itself.
        values["results"] = workspace.results | values.get("results", {})
        values["opened_views"] = sorted({*workspace.opened_views, *values.get("opened_views", ())})
        workspace.param.update(
            **{
                name: value
                for name, value in values.items()
                if name in ("results", "opened_views") or not getattr(workspace, name)
            }
        )
        for name, part in _parts(workspace.param.values()).items():
            if (
                name in versions
                and name in parts
                and same(part, {key: parts[name].get(key, []) for key in part})
            ):
                self._listed[name] = versions[name], part
                self._sent.add(versions[name])
        if lost := [name for name in versions if name not in parts]:
            workspace.report_error(
                f"Your browser could not keep {' and '.join(lost)} through the reload. "
                "Drop the files again, or run the study again."
            )
        self._start_keeping()

    def _fail(self, error: Exception) -> None:
        self._workspace.report_error(f"Your work from before the reload could not be restored. {error}")
        self._start_keeping()

    def _start_keeping(self) -> None:
        self._workspace.param.watch(self._keep, [*_SMALL, *_LARGE])
        self._keep()

    def _keep(self, *_: Any) -> None:
        """The index goes first, so that a part which has not arrived by a reload is known to be lost."""
        values, listed = self._workspace.param.values(), self._listed
        self._listed = {
            name: listed[name]
            if name in listed and same(listed[name][1], part)
            else (secrets.token_hex(8), part)
            for name, part in _parts(values).items()
        }
        versions = {name: version for name, (version, _) in self._listed.items()}
        self._sent &= set(versions.values())
        self.storage.index = json.dumps({name: values[name] for name in _SMALL} | {"parts": versions})
        for name, (version, part) in self._listed.items():
            if version not in self._sent:
                self._sent.add(version)
                self._packing.submit(
                    Job(f"Keeping {name}", partial(_packed, part), partial(self._send, name, version))
                )

    def _send(self, name: str, version: str, content: bytes) -> None:
        if len(content) > MAX_PART_BYTES:
            self._workspace.report_error(
                f"A reload will not keep {name}: it takes over {MAX_PART_BYTES // MEGABYTE} MB."
            )
        elif version in self._sent:
            self.storage.put(name, version, content)
