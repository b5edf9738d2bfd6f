"""A whole study as one file: its scenario, pins, overlaid curves, notes, weather, log and results.

The file is a zip archive of `study.json` and of raw arrays, which that names by number. It holds no code and
no path, so it is safe to open from an upload.
"""

import io
import json
import zipfile
import zlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, Self

import numpy as np
import xarray as xr

from ductlab.cases import FileCredit, Overlay
from seapath import InputError, Scenario, __version__
from seapath.errors import TooLargeError
from seapath.readers.curves import Curve
from seapath.schema.messages import quoted

FORMAT = 1
SUFFIX = ".ductlab"
_INDEX = "study.json"
#: Once unpacked. The page's largest sweep takes about 100 MB.
_MAX_BYTES, _MAX_INDEX_BYTES = 400_000_000, 64_000_000
#: What a damaged archive, or an index with the wrong contents, raises.
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    LookupError,
    TypeError,
    ValueError,
    AttributeError,
    RuntimeError,
)


@dataclass(frozen=True, eq=False)
class SavedStudy:
    """All that the page holds, as a .ductlab file keeps it.

    Parameters
    ----------
    scenario : Scenario
        The link.
    settings : dict
        The page's settings, as text by URL parameter.
    notes : str
        Your own words, for the report.
    pins : list
        The pinned links, each as (name, scenario).
    overlays : list
        Your curves on the plots, each with its `name` and its `curve`.
    credits : list
        Which files the scenario's parts came from.
    weather : dict
        Weather records, as Datasets by the name of their file.
    logs : dict
        Logs of a signal against time, likewise.
    results : dict
        Datasets, by the name of their study.
    elevation_files : list
        Each elevation model's name, content and answers to its reader. Only a browser's tab keeps these.
    elevation_checksum, gap_answers
        Of the elevation model in use, and the answers about its gaps. They tell whether a map is current.

    Examples
    --------
    >>> import ductlab
    >>> link = ductlab.Scenario()
    >>> study = ductlab.SavedStudy(link, pins=[("3 GHz", link.updated({"link.frequency_ghz": 3}))])
    >>> ductlab.save_study(study, "two-bands.ductlab")
    """

    scenario: Scenario = field(default_factory=Scenario)
    settings: Mapping[str, str] = field(default_factory=dict)
    notes: str = ""
    pins: Sequence[tuple[str, Scenario]] = ()
    overlays: Sequence[Overlay] = ()
    credits: Sequence[FileCredit] = ()
    weather: Mapping[str, xr.Dataset] = field(default_factory=dict)
    results: Mapping[str, xr.Dataset] = field(default_factory=dict)
    #: Each file's name, content and answers to its reader. Only what a browser's tab keeps has these.
    elevation_files: Sequence[tuple[str, bytes, Mapping[str, object]]] = ()
    #: Of the elevation model that was in use, with the answers about its gaps: they tell if a map is current.
    elevation_checksum: str = ""
    gap_answers: Mapping[str, str] = field(default_factory=dict)
    logs: Mapping[str, xr.Dataset] = field(default_factory=dict)

    def to_bytes(self) -> bytes:
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:

            def store(value: Any) -> Any:
                if isinstance(value, np.generic):
                    return value.item()
                entry = {"array": value.dtype.str, "shape": value.shape}
                if value.dtype.kind in "OUT":
                    return entry | {"array": "text", "text": value.ravel().tolist()}
                member = f"arrays/{len(archive.namelist())}"
                archive.writestr(member, value.tobytes())
                return entry | {"member": member}

            archive.writestr(_INDEX, json.dumps(self._index(), default=store))
        return content.getvalue()

    def _index(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "ductlab_version": __version__,
            "scenario": self.scenario.to_toml(),
            "settings": dict(self.settings),
            "notes": self.notes,
            "pins": [{"name": name, "scenario": scenario.to_toml()} for name, scenario in self.pins],
            "overlays": list(map(asdict, self.overlays)),
            "credits": list(map(asdict, self.credits)),
            "weather": {name: each.to_dict(data="array") for name, each in self.weather.items()},
            "logs": {name: each.to_dict(data="array") for name, each in self.logs.items()},
            "results": {name: each.to_dict(data="array") for name, each in self.results.items()},
            "elevation_checksum": self.elevation_checksum,
            "gap_answers": dict(self.gap_answers),
            "elevation_files": [
                [name, np.frombuffer(content, np.uint8), answers]
                for name, content, answers in self.elevation_files
            ],
        }

    @classmethod
    def from_bytes(cls, content: bytes) -> Self:
        try:
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                unpacked = sum(member.file_size for member in archive.infolist())
                if unpacked > _MAX_BYTES or archive.getinfo(_INDEX).file_size > _MAX_INDEX_BYTES:
                    raise TooLargeError(
                        f"The study unpacks to {unpacked / 1e6:.0f} MB, which is past the limit."
                    )
                index = json.loads(archive.read(_INDEX), object_hook=_array_reader(archive))
            return cls._from_index(index)
        except InputError:
            raise
        except _DAMAGE:
            raise InputError("The file is not a study that Ductlab saved, or it is damaged.") from None

    @classmethod
    def _from_index(cls, index: dict[str, Any]) -> Self:
        if index["format"] != FORMAT:
            raise InputError(
                f"The study has format {quoted(index['format'])}, and this Ductlab reads {FORMAT}."
            )
        return cls(
            Scenario.from_toml(index["scenario"]),
            {key: str(value) for key, value in index["settings"].items()},
            str(index["notes"]),
            [(str(pin["name"]), Scenario.from_toml(pin["scenario"])) for pin in index["pins"]],
            [Overlay(str(each["name"]), Curve(**each["curve"])) for each in index["overlays"]],
            [
                FileCredit(str(each["name"]), tuple(map(str, each["lines"])), int(each["checksum"]))
                for each in index["credits"]
            ],
            {name: xr.Dataset.from_dict(each) for name, each in index["weather"].items()},
            {name: xr.Dataset.from_dict(each) for name, each in index["results"].items()},
            [
                (str(name), data.tobytes(), dict(answers))
                for name, data, answers in index.get("elevation_files", ())
            ],
            str(index.get("elevation_checksum", "")),
            {key: str(answer) for key, answer in index.get("gap_answers", {}).items()},
            {name: xr.Dataset.from_dict(each) for name, each in index.get("logs", {}).items()},
        )


def _array_reader(archive: zipfile.ZipFile) -> Callable[[dict[str, Any]], Any]:
    unread = set(archive.namelist())

    def read(entry: dict[str, Any]) -> Any:
        if "array" not in entry or "shape" not in entry:
            return entry
        if entry["array"] == "text":
            return np.array(list(map(str, entry["text"])), object).reshape(entry["shape"])
        unread.remove(entry["member"])  # each once, so that the limit on size holds
        return np.frombuffer(archive.read(entry["member"]), entry["array"]).reshape(entry["shape"]).copy()

    return read


def is_saved_study(content: bytes) -> bool:
    try:
        return _INDEX in zipfile.ZipFile(io.BytesIO(content)).namelist()
    except _DAMAGE:
        return False
