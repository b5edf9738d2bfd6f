"""Arguments that several commands share. To start sooner, a reader is imported only for a file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeVar

from cyclopts import Parameter

import ductlab
from ductlab.cases import Overlay, distinctly_named, overlays_from
from ductlab.cli import terminal
from ductlab.report.content import Text
from pe_compare.methods import METHODS
from seapath import InputError, Scenario, query
from seapath.scenario import sites_in_file
from seapath.schema.messages import quoted
from seapath.terrain import Terrain

if TYPE_CHECKING:
    from ductlab.reading import Reader

T = TypeVar("T")
Output = Annotated[Path | None, Parameter(name=["--output", "-o"])]
RequiredOutput = Annotated[Path, Parameter(name=["--output", "-o"])]
Methods = Annotated[str, Parameter(help=f"Any of {', '.join(METHODS)}, with commas between.")]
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


def read_and_explain(path: Path, read: "Reader[T]", choose: Sequence[str] | None) -> T:
    """Read a user's file, and print what was understood."""
    from ductlab.reading import read_path

    reading = read_path(read, path, assignments("--choose", choose))
    terminal.show(Text([f"{path.name}: {reading.format}.", *reading.understood, *reading.skipped]))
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
        Take the atmosphere from this sounding or table, or from this weather model along the sites' path.
    terrain
        Take the terrain from this profile, or cut it from this elevation model between the sites.
    antenna
        Take the transmitter's pattern from this table, Planet MSI or Radio Mobile file.
    rx_antenna
        Take the receiver's pattern from such a file.
    choose
        Answer a question about a file, as KEY=OPTION. May be repeated.
    """

    set: Repeated = None
    profile: Path | None = None
    terrain: Path | None = None
    antenna: Path | None = None
    rx_antenna: Path | None = None
    choose: Repeated = None

    @property
    def files(self) -> list[Path | None]:
        """The inputs that an output must not overwrite."""
        return [self.profile, self.terrain, self.antenna, self.rx_antenna]

    def load(self, path: Path) -> Scenario:
        """Every change is made before the scenario is checked, since it may be valid only with them all."""
        changes: dict[str, object] = {}
        typed = query.values(assignments("--set", self.set))
        if self.profile:
            from seapath.readers.grids.sites import along_sites
            from seapath.readers.profiles import read_profile

            read = along_sites(read_profile, sites_in_file(path, typed))
            changes["atmosphere"] = read_and_explain(self.profile, read, self.choose)
        for table in ("antenna", "rx_antenna"):
            if pattern := getattr(self, table):
                from seapath.readers.antennas import read_antenna

                changes |= read_and_explain(pattern, read_antenna, self.choose).as_changes(table)
        if self.terrain:
            changes |= self._terrain(self.terrain, path, changes, typed).as_changes()
        return Scenario.from_file(path, changes, typed)

    def _terrain(self, file: Path, scenario: Path, *changes: Mapping[str, object]) -> Terrain:
        from seapath.readers import elevation
        from seapath.readers.terrain import read_terrain

        if not elevation.is_elevation_model(file, file.name):
            return read_and_explain(file, read_terrain, self.choose)
        link = Scenario.from_file(scenario, *changes, Terrain().as_changes())
        reading = ductlab.read_elevation(file, link, **assignments("--choose", self.choose))
        terminal.show(Text(reading.understood))
        return reading.value


def read_overlays(files: list[Path] | None, changes: Changes) -> list[Overlay]:
    if not files:
        return []
    from seapath.readers.curves import read_curves

    return distinctly_named(
        overlay
        for path in files
        for overlay in overlays_from(path.name, read_and_explain(path, read_curves, changes.choose))
    )
