"""The register of the kinds of file, and the search for the kind and the format of one."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

from seapath.errors import InputError
from seapath.readers.formats import Format, InputFile
from seapath.readers.reading import KIND_KEY, NeedsChoice, Reading, listed
from seapath.readers.text import check_size


@dataclass(frozen=True)
class FileKind:
    """What a file can hold. `module` has its `FORMATS`, of which the last is tried on any file."""

    module: str
    description: str
    what_works: str

    @property
    def formats(self) -> Sequence[Format[Any]]:
        return import_module(self.module).FORMATS


#: In the order in which they are tried.
KINDS = {
    "elevation": FileKind(
        "seapath.readers.elevation", "an elevation model", "an SRTM .hgt, DTED, GeoTIFF or GEBCO netCDF file"
    ),
    "log": FileKind(
        "seapath.readers.logs",
        "a log for the campaign study",
        "a table or netCDF file of time with path loss or received power",
    ),
    "weather": FileKind(
        "seapath.readers.weather",
        "weather records, as from a buoy",
        "an NDBC file, ERA5's single levels, or a table or netCDF file of time, air and sea temperature, "
        "humidity and wind",
    ),
    "profile": FileKind(
        "seapath.readers.profiles",
        "a profile of the atmosphere",
        "a sounding, ERA5 or GFS on pressure levels, or a table or netCDF file of height with M, N, or "
        "temperature and humidity",
    ),
    "curves": FileKind(
        "seapath.readers.curves",
        "a curve against range",
        "a table of range or position with path loss, propagation factor or received power, "
        "or a result of Ductlab or PETOOL",
    ),
    "terrain": FileKind(
        "seapath.readers.terrain",
        "a terrain profile",
        "a table of range or position with height, or a GPX track",
    ),
    "antenna": FileKind(
        "seapath.readers.antennas",
        "an antenna's pattern",
        "a table of elevation angle with gain, a Planet MSI file or a Radio Mobile .ant file",
    ),
    "scenario": FileKind(
        "seapath.readers.scenarios", "a scenario", "a TOML file, or a netCDF result of Ductlab"
    ),
}
_TABLE_KINDS = ("weather", "profile", "curves", "log", "terrain", "antenna")
#: To find whether any answer leads to a reading, a file is read again up to this many times, or bytes.
MAX_TRIALS, _MAX_TRIAL_BYTES = 40, 50_000
#: A line of tilt and then elevations from -10°, or a line of rotation and then azimuths from 0°.
_SPLAT = r"^\s*[-\d.]+(?:[ \t]+[\d.]+\s+-10(?:\.0+)?\s+[01]\.\d+\s+-9|\s*\n\s*0\s+[01]\.\d+\s+1\s+[01]\.)"
#: Text that people have, and that no kind reads.
_OTHER_TEXT = {
    r"<kml\b": "a KML file. Export its path as GPX with elevations",
    r"^\s*<(?:\?xml|!doctype|html)(?![\s\S]*<pre)": "a web page or XML. Download the data as text or CSV",
    r'^\s*(?:\[\s*)?\{\s*(?:"|$)': "JSON. Download the data as CSV",
    r"^version https://git-lfs": "a Git LFS pointer, and not the data. Fetch it with git lfs pull",
    _SPLAT: "a SPLAT! antenna pattern, which is not read. Save its elevation angles and gains as a table",
    r"\bTTAA +\d{5} +\d{5}": "a coded TEMP message. Download the decoded sounding",
}


def kind_of(content: bytes, choices: Mapping[str, object] | None = None) -> str:
    """A key of `KINDS`, from the start of the file.

    Raises `NeedsChoice` for an archive or a workbook with several tables, or where no heading tells.
    """
    source = InputFile(content, choices)
    found = None if KIND_KEY in source.log.answers else claim(source, list(KINDS))
    if found:
        return found[0]
    other = _known_other(source)
    if KIND_KEY in source.log.answers or (source.overview.numeric and not other):
        doubt = f"The headings do not show what the table holds.{_columns(source)}"
        options = KINDS if KIND_KEY in source.log.answers else _TABLE_KINDS
        return source.log.choose(KIND_KEY, "The file holds", options, None, doubt)
    try:
        if not other:
            source.sheet()  # for the reason why it is no table
    except InputError as error:
        other = str(error)
    works = "; ".join(kind.what_works for kind in KINDS.values())
    raise InputError(f"{other or 'No table of numbers was found.'} What would work: {works}.")


def read_as(key: str, content: bytes | Path, choices: Mapping[str, object] | None) -> Reading[Any]:
    """Read a file as one kind. If that fails, the message says what it seems to be, and what would work.

    A question that has no answer with which the file can be read becomes a refusal.
    """
    return read_source(key, InputFile(content, choices))


def read_source(key: str, source: InputFile) -> Reading[Any]:
    """`read_as`, for a file that is already open."""
    content = source.packed
    try:
        return _read(key, content, source)
    except NeedsChoice as question:
        if isinstance(content, Path) or not source.is_text:
            raise
        budget = min(MAX_TRIALS, _MAX_TRIAL_BYTES // sum(len(line) + 1 for line in source.lines))
        if cause := _dead_end(key, content, source.log.answers, question, budget):
            raise InputError(cause) from None
        raise


def _dead_end(key: str, content: bytes, answers: dict[str, str], asked: NeedsChoice, budget: int) -> str:
    """The refusal, if every answer leads to one. Empty if one leads on, or if that is not known."""
    unanswered = [choice for choice in asked.choices if choice.value is None]
    # Without an open question, the user may change a choice that was made for them.
    pending = [(answers, choice) for choice in unanswered[:1] or asked.choices]
    cause = ""
    while pending:
        given, choice = pending.pop()
        if not choice.options or (budget := budget - len(choice.options)) < 0:
            return ""
        for changed in (given | {choice.key: each} for each in choice.options if each != choice.value):
            try:
                _read(key, content, InputFile(content, changed))
                return ""
            except InputError as error:
                further = [each for each in getattr(error, "choices", ()) if each.value is None]
                pending += [(changed, each) for each in further[:1]]
                if not (cause or further or " cannot be both " in str(error)):
                    said = str(asked).partition("\n")[0] + "\n"  # What the file is, if another kind.
                    cause = f" No choice helps: {str(error).removeprefix(said)}"
    return re.sub(r" ?Choose \w+ from: .*", "", str(asked)) + cause * bool(unanswered)


def _read(key: str, content: bytes | Path, source: InputFile) -> Reading[Any]:
    kind = KINDS[key]
    advice = f"What would work: {kind.what_works}."
    formats = [format for format in kind.formats if format.by_window or isinstance(content, bytes)]
    format = next((format for format in formats if format.recognises(source)), None)
    if not format and isinstance(content, Path):
        check_size(content.stat().st_size)
    mismatch = ""
    if not format and (other := claim(source, [name for name in KINDS if name != key])):
        mismatch = f"The file is {KINDS[other[0]].description}, not {kind.description}"
        if source.is_own_result and other[0] == "scenario":
            mismatch = f"The netCDF file holds a study, not {kind.description}"
        if not other[1].by_headings or source.is_netcdf:
            raise InputError(f"{mismatch}. {advice}")
        mismatch += f", according to its headings. {advice}\n"
    elif not format and (source.is_netcdf or not any(source.overview.headings)) and _known_other(source):
        raise InputError(f"{_known_other(source)} {advice}")
    tried = format or kind.formats[-1]
    try:
        return source.log.reading(tried.read(source), tried.name)
    except InputError as error:
        if type(error) is InputError and source.log.choices:  # another choice may mend it
            raise NeedsChoice(f"{mismatch}{error}", source.log.choices) from None
        helps = type(error) is InputError and not format and not mismatch
        error.args = (f"{mismatch}{error}{f' {advice}' if helps else ''}",)
        raise


def claim(source: InputFile, keys: Sequence[str]) -> tuple[str, Format[Any]] | None:
    """The first kind and format that recognise the file. A format's own marks come before any headings."""
    for by_headings in (False, True):
        for key in keys:
            for format in KINDS[key].formats:
                can_read = format.by_window or isinstance(source.whole, bytes)
                if format.by_headings == by_headings and can_read and format.recognises(source):
                    return key, format
    return None


def _columns(source: InputFile) -> str:
    headings = list(dict.fromkeys(filter(None, source.overview.headings)))
    return f" It has: {listed(headings)}." if headings else ""


def _known_other(source: InputFile) -> str:
    """What the file is, if it is something that no kind reads."""
    if source.is_netcdf:
        lack = "has no air temperature or refractivity against height or time"
        return f"The netCDF file is not one of Ductlab's results, and {lack}.{_columns(source)}"
    try:
        start = "\n".join(line[:1000] for line in source.lines[:10])
    except InputError as fault:
        return str(fault)
    found = (what for pattern, what in _OTHER_TEXT.items() if re.search(pattern, start, re.IGNORECASE))
    return next((f"The file is {what}." for what in found), "")
