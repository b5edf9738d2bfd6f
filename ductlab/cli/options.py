"""Arguments that several commands share."""

import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, TypeVar

from cyclopts import Parameter

from ductlab.cli import terminal
from ductlab.report.content import Text
from seapath import InputError, Scenario, query
from seapath.parsing import quoted
from seapath.readers.profiles import read_profile
from seapath.readers.reading import FileWarning, Reading
from seapath.readers.terrain import read_terrain
from seapath.readers.text import read_file

T = TypeVar("T")
Output = Annotated[Path | None, Parameter(name=["--output", "-o"])]
RequiredOutput = Annotated[Path, Parameter(name=["--output", "-o"])]
Repeated = Annotated[list[str] | None, Parameter(negative=())]
Paths = Annotated[list[Path] | None, Parameter(negative=())]


def assignments(option: str, texts: Sequence[str] | None) -> dict[str, str]:
    """KEY=VALUE arguments as a mapping."""
    pairs: dict[str, str] = {}
    for text in texts or ():
        key, equals, value = (part.strip() for part in text.partition("="))
        if not (key and equals):
            raise InputError(f"{option} takes KEY=VALUE; got {quoted(text)}.")
        if key in pairs:
            raise InputError(f"{option} names {key} twice.")
        pairs[key] = value
    return pairs


def check_output(path: Path | None, *suffixes: str, inputs: Sequence[Path | None] = ()) -> None:
    """Refuse before the work is done, not after."""
    if path is None:
        return
    if path.suffix.lower() not in suffixes:
        raise InputError(f"The output must end in {' or '.join(suffixes)}; got {quoted(path.name)}.")
    if path.is_dir() or not (path.parent.is_dir() and os.access(path.parent, os.W_OK)):
        raise InputError(f"Cannot write {path}: it must be a file in a folder that exists and is writable.")
    if any(source and source.resolve() == path.resolve() for source in inputs):
        raise InputError(f"The output {path} is also an input. Choose another name.")


def read_and_explain(
    path: Path, read: Callable[[bytes, Mapping[str, str]], Reading[T]], choose: Sequence[str] | None
) -> T:
    """Read a user's file, and print what was understood."""
    content = read_file(path)
    try:
        reading = read(content, assignments("--choose", choose))
    except InputError as error:
        error.args = (f"{path.name}: {error}",)
        raise
    terminal.show(Text([f"{path.name}: {reading.format}.", *reading.understood, *reading.skipped]))
    for doubt in reading.warnings:
        warnings.warn(doubt, FileWarning, stacklevel=2)
    return reading.value


@Parameter(name="*")
@dataclass(frozen=True)
class Changes:
    """
    Parameters
    ----------
    set
        Change a key of the scenario, as in link.frequency_ghz=3. May be repeated.
    profile
        Take the atmosphere from this sounding or table.
    terrain
        Take the terrain from this file.
    choose
        Answer a question about a file, as KEY=OPTION. May be repeated.
    """

    set: Repeated = None
    profile: Path | None = None
    terrain: Path | None = None
    choose: Repeated = None

    def load(self, path: Path) -> Scenario:
        scenario = Scenario.from_file(path)
        tables: dict[str, object] = {}
        if self.profile:
            tables["atmosphere"] = read_and_explain(self.profile, read_profile, self.choose)
        if self.terrain:
            tables["terrain"] = read_and_explain(self.terrain, read_terrain, self.choose)
        return scenario.updated(tables).updated(query.values(assignments("--set", self.set)))
