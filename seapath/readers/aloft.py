"""A record of the air aloft: every sounding of a file, or every time of a weather model, as one Dataset."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import xarray as xr

from seapath.atmosphere.table import Table
from seapath.errors import InputError, TooLargeError
from seapath.notes import Note, info, warning
from seapath.readers.formats import InputFile
from seapath.readers.profiles.launches import Launch, ProfileFormat, choose_station
from seapath.readers.profiles.pressure_levels import HIGHEST_FIRST_LEVEL_M
from seapath.readers.profiles.table import PROFILE_TABLE
from seapath.readers.reading import KIND_KEY, Log, NeedsChoice, Reading, listed
from seapath.readers.recognise import claim, read_source
from seapath.readers.text import SPLIT_IT
from seapath.results import described, note_attributes, notes_in

#: Most surface-based ducts lie wholly beneath this, so a higher station sees none of them.
_HIGHEST_STATION_M = 300.0
#: The ducts of a link lie in this layer, and a trapping layer shows only between three levels or more.
_DUCTING_LAYER_M, _FEWEST_LEVELS = 3000.0, 3
#: A sounding that ends lower has not reached the top of the marine layer, where ducts form.
_LOWEST_TOP_M = 1000.0
#: Every profile is padded to the longest, at 16 bytes a level.
_MAX_LEVELS = 10_000_000
_MEMBER = "member"


@dataclass(frozen=True)
class TimedProfile:
    """One time of a record. Without a `table` it cannot be used, and `problem` says why."""

    time: np.datetime64
    station: str
    table: Table | None
    problem: str = ""
    notes: tuple[Note, ...] = ()


def is_aloft(records: xr.Dataset) -> bool:
    """Whether the records are profiles, and not weather at the sea's surface."""
    return "m_units" in records


def read_record(content: bytes | Path, choices: Mapping[str, str] | None = None) -> Reading[xr.Dataset]:
    """Weather at sea or the air aloft, whichever the file holds."""
    log = Log(choices)
    try:
        source = InputFile(content, choices)
    except NeedsChoice as question:
        if members := _members(content, question, log):
            return _read(members, log)
        raise
    kind, format = claim(source, ("weather", "profile")) or ("", None)
    if log.answers.get(KIND_KEY, kind) != "profile":
        return read_source("weather", source)
    if not isinstance(format, ProfileFormat):
        read_source(
            "profile", InputFile(content, choices)
        )  # It refuses any other kind, and says what that is.
        format = PROFILE_TABLE
    return _read([(source, format)], source.log)


def read_aloft(content: bytes | Path, choices: Mapping[str, str] | None = None) -> Reading[xr.Dataset]:
    """`height` and `m_units` on `time` and `level`, with the `problem` of each profile that is unusable.

    A zip of soundings is read whole. A profile that states no date has the time NaT.
    """
    return read_record(content, {**(choices or {}), KIND_KEY: "profile"})


def _members(content: bytes | Path, question: NeedsChoice, log: Log) -> list[tuple[InputFile, ProfileFormat]]:
    """The files of a zip that hold profiles, if most do and the user has named none."""
    names = next((each.options for each in question.choices if each.key == _MEMBER), ())
    members, others = [], []
    for name in log.paced(() if _MEMBER in log.answers else names, 1):
        source = InputFile(content, log.answers | {_MEMBER: name})
        _, format = claim(source, ("weather", "profile")) or ("", None)
        if isinstance(format, ProfileFormat):
            members.append((source, format))
        else:
            others.append(name)
    if others:
        log.warn(
            "not-profiles", f"These files of the zip hold no profile, and are left out: {listed(others)}."
        )
    return members if len(members) >= len(others) else []


def _read(files: Sequence[tuple[InputFile, ProfileFormat]], log: Log) -> Reading[xr.Dataset]:
    launches = [(launch, source.log) for source, format in files for launch in format.launches(source)]
    stations = [launch.station for launch, _ in launches]
    if len(set(stations) - {""}) > 1 or "station" in log.answers:
        launches = [
            launches[index] for index in choose_station(log, [each or "unnamed" for each in stations])
        ]
    profiles = []
    for launch, file_log in log.paced(launches, 1):
        # A doubt about the file goes with each of its profiles, so that a study of the record tells it.
        own = Log(log.answers)
        own.warnings += dict.fromkeys([*log.warnings, *file_log.warnings])
        profiles.append(_profile(launch, own))
        log.adopt(own.choices)
    records = _dataset(sorted(profiles, key=lambda each: each.time.astype("datetime64[s]").astype(int)))

    dated = np.datetime_as_string(records["time"].dropna("time").values, "m")
    span = f", {' to '.join(dict.fromkeys(dated[[0, -1]]))} UTC," if dated.size else ""
    problems = Counter(each.problem for each in profiles if each.problem)
    log.understood.append(
        f"{len(profiles) - problems.total():,} of {len(profiles):,} profiles{span} can be used."
    )
    log.understood += [f"The commonest problem: {problem}" for problem, _ in problems.most_common(1)]
    return log.reading(records, listed(list(dict.fromkeys(format.name for _, format in files))))


def _profile(launch: Launch, log: Log) -> TimedProfile:
    try:
        table = launch.read(log)
        log.settle()
        _check_usable(table)
    except InputError as fault:
        return TimedProfile(launch.time, launch.station, None, " ".join(str(fault).splitlines()))
    # A solver gives the table's own notes, which depend on what is joined beneath it.
    notes = [note for note in log.warnings if note not in table.notes()]
    notes += [info("levels-skipped", text) for text in log.skipped[:1]]
    if table.height_m[0] > 0 and (top_m := table.height_m[-1]) < _LOWEST_TOP_M:
        told = (
            f"The profile ends at {top_m:.0f} m, and misses any duct above. Use deeper soundings if you can."
        )
        notes.append(warning("profile-shallow", told))
    return TimedProfile(launch.time, launch.station, table, "", tuple(notes))


def _check_usable(table: Table) -> None:
    lowest_m = table.height_m[0]
    if lowest_m > (HIGHEST_FIRST_LEVEL_M if table.read_at_deg else _HIGHEST_STATION_M):
        raise InputError(f"The profile starts {lowest_m:.0f} m above the sea, too high to describe its air.")
    # A table that starts at the sea may be a duct's corners, which need no points between them.
    if lowest_m > 0 and (count := np.searchsorted(table.height_m, _DUCTING_LAYER_M)) < _FEWEST_LEVELS:
        raise InputError(
            f"The profile has too few levels to show a duct: {count} below {_DUCTING_LAYER_M:g} m."
        )


def _dataset(profiles: Sequence[TimedProfile]) -> xr.Dataset:
    tables = {row: each.table for row, each in enumerate(profiles) if each.table}
    levels = max((len(table.height_m) for table in tables.values()), default=0)
    if levels * len(profiles) > _MAX_LEVELS:
        raise TooLargeError(f"The file has {len(profiles):,} profiles of up to {levels:,} levels. {SPLIT_IT}")
    height_m, m_units = np.full((2, len(profiles), levels), np.nan)
    for row, table in tables.items():
        height_m[row, : len(table.height_m)], m_units[row, : len(table.m_units)] = (
            table.height_m,
            table.m_units,
        )
    told = [note_attributes(each.notes) for each in profiles]
    texts = {
        "station": ([each.station for each in profiles], "Station"),
        "problem": ([each.problem for each in profiles], "Why the profile cannot be used"),
        "notes": ([each["notes"] for each in told], "The reader's doubts"),
        "note_codes": ([each["note_codes"] for each in told], "Their severities and codes"),
    }
    variables = {
        "height": described(("time", "level"), height_m, "m", "Height above the sea"),
        "m_units": described(("time", "level"), m_units, "M-units", "Modified refractivity"),
        **{
            name: described("time", np.array(each, object), "1", label)
            for name, (each, label) in texts.items()
        },
    }
    records = xr.Dataset(variables, {"time": np.array([each.time for each in profiles], "datetime64[s]")})
    place = next((table.read_at_deg for table in tables.values()), None)
    return records.assign_attrs(read_at_deg=list(place)) if place else records


def profiles_in(records: xr.Dataset) -> Iterator[TimedProfile]:
    """The profiles of a record that `is_aloft`."""
    names = "time", "station", "height", "m_units", "problem", "notes", "note_codes"
    for time, station, height_m, m_units, problem, notes, codes in zip(
        *(records[name].values for name in names), strict=True
    ):
        known = ~np.isnan(height_m)
        table = (
            None
            if problem
            else Table(height_m=tuple(height_m[known].tolist()), m_units=tuple(m_units[known].tolist()))
        )
        yield TimedProfile(
            time, station, table, problem, tuple(notes_in({"notes": notes, "note_codes": codes}))
        )
