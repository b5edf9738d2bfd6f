"""A solver over many cases: a Python function, a folder or a zip. One bad case never stops the rest."""

import io
import math
import time
import zipfile
import zlib
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np
import xarray as xr

from ductlab.studies.base import with_notes
from ductlab.studies.check.standard_cases import standard_cases
from ductlab.studies.check.study import Check
from ductlab.studies.check.submission import read_submission
from seapath import InputError, Scenario, progress
from seapath.errors import TooLargeError
from seapath.notes import Note, warning
from seapath.readers.curves import Curve
from seapath.readers.reading import listed
from seapath.readers.text import MEGABYTE, SIZE_LIMIT_BYTES, read_file
from seapath.results import described, notes_of, provenance
from seapath.schema.messages import quoted

TEXT_COLUMNS, NUMBER_COLUMNS = ("verdict", "cause", "finding", "remedy"), ("median_db", "p90_db")
_MAX_ZIPPED = 400
#: A case gives its scenario and its curve, or None for the curve if the solver does not cover it.
Case = Callable[[], tuple[Scenario, Any]]


def table_of(results: Mapping[str, xr.Dataset], settings: Mapping[str, Any]) -> xr.Dataset:
    """A row for each check on `case`, and all their differences on `point`."""
    checks = list(results.values())
    variables = {"case": described("case", list(results), "1", "Case")}
    for name in TEXT_COLUMNS:
        variables[name] = described("case", [each.attrs.get(name, "") for each in checks], "1", name.title())
    for name in NUMBER_COLUMNS:
        variables[name] = described("case", [float(each.get(name, np.nan)) for each in checks], "dB", name)
    for name, unit in (("range", "m"), ("difference", "dB")):
        values = [np.asarray(each.get(name, [])) for each in checks]
        variables[name] = described("point", np.concatenate(values), unit, name.title())
    rows = np.repeat(np.arange(len(checks)), [each.size for each in values])
    variables["row"] = described("point", rows, "1", "The point's place on `case`")
    own = [note.about(name) for name, each in results.items() for note in notes_of(each)]
    attributes = provenance(Scenario(), settings, own)
    return xr.Dataset(
        variables, attrs=attributes | {"study": "check", "scenario": "# Each case has its own."}
    )


def _checked(
    cases: Mapping[str, Case], options: Mapping[str, Any], longest_s: float = math.inf
) -> xr.Dataset:
    # A wrong option is told once, not for every case.
    stand_in = {"scenario": Scenario(), "curve": Curve("", np.empty(0), np.empty(0), "path_loss")}
    study, results = Check.checked({**options, **stand_in}), {}
    started_s = time.thread_time()
    for index, (name, case) in enumerate(cases.items()):
        try:
            if time.thread_time() - started_s > longest_s:
                raise TooLargeError("The time limit was reached. Use ductlab check for the remaining cases.")
            with progress.stage(index, len(cases)):
                scenario, curve = case()
                results[name] = (
                    xr.Dataset(
                        attrs={"verdict": "skipped", "finding": "The solver does not cover this case."}
                    )
                    if curve is None
                    else study.replaced(scenario=scenario, curve=curve).compute()
                )
        except InputError as error:
            results[name] = xr.Dataset(attrs={"verdict": "error", "finding": " ".join(str(error).split())})
    return table_of(results, {"against": study.against, "tolerance_db": study.tolerance_db})


def check_solver(
    solver: Callable[[Scenario], Any],
    against: str = "pe",
    tolerance_db: float = 0.5,
    cases: Iterable[str] | Mapping[str, Scenario] | None = None,
) -> xr.Dataset:
    """Run `check` on your own solver, over many cases.

    Parameters
    ----------
    solver : callable
        Takes a `Scenario`, and returns a curve as `check` takes it. If it returns None or raises
        NotImplementedError the verdict is "skipped", and if it fails, "error".
    against : str
        The reference: "pe" or "modes" for a wave solver, and "rays" for a ray tracer.
    tolerance_db : float
        A curve agrees if 90 % of its points are this close, in dB.
    cases : list or dict, optional
        Names of `standard_cases`, or your own scenarios by name. By default all the standard cases.

    Returns
    -------
    xarray.Dataset
        `verdict`, `cause`, `finding`, `remedy`, `median_db` and `p90_db` on `case`.

    Examples
    --------
    >>> import ductlab
    >>> def my_solver(scenario):
    ...     return ductlab.solve(scenario, "rays").path_loss
    >>> ductlab.check_solver(my_solver, cases=["01-free-space", "04-two-rays"]).verdict.values.tolist()
    ['agrees', 'agrees']
    """

    def case(scenario: Scenario) -> tuple[Scenario, Any]:
        try:
            return scenario, solver(scenario)
        except NotImplementedError:
            return scenario, None
        except Exception as error:
            raise InputError(f"The solver raised {error!r}.") from error

    if not callable(solver):
        raise InputError(f"The solver must be a function of a Scenario; got a {type(solver).__name__}.")
    known = dict(cases) if isinstance(cases, Mapping) else standard_cases()
    names = list(known if cases is None else [cases] if isinstance(cases, str) else cases)
    if (unknown := [name for name in names if name not in known]) or not names:
        raise InputError(
            f"The cases are {', '.join(known)}; got {quoted(unknown[0]) if unknown else 'none'}."
        )
    options = {"against": against, "tolerance_db": tolerance_db}
    return _checked({name: partial(case, known[name]) for name in names}, options)


def _of_files(
    names: Iterable[str],
    scenario_in: Callable[[str], Scenario],
    content: Callable[[str], bytes],
    options: Mapping[str, Any],
    choices: Mapping[str, str] | None,
    longest_s: float = math.inf,
) -> xr.Dataset:
    """Each NAME.csv that has a NAME.toml beside it, or the name of a standard case."""
    files = {
        (str(path.with_suffix("")), path.suffix.lower()): str(path) for path in map(PurePosixPath, names)
    }
    standard, notes = standard_cases(), []

    def case(stem: str) -> tuple[Scenario, Any]:
        toml, name = files.get((stem, ".toml")), PurePosixPath(stem).name
        scenario = scenario_in(toml) if toml else standard[name]
        reading = read_submission(content(files[stem, ".csv"]), choices)
        doubts.extend(warning("file-doubt", f"{name}: {doubt}") for doubt in reading.warnings)
        return scenario, reading

    doubts: list[Note] = []
    stems = sorted(
        stem
        for stem, suffix in files
        if suffix == ".csv" and ((stem, ".toml") in files or PurePosixPath(stem).name in standard)
    )
    if not stems:
        raise InputError(
            "There is nothing to check. Save your solver's curve for each NAME.toml as NAME.csv."
        )
    if without := sorted(stem for stem, suffix in files if suffix == ".toml" and stem not in stems):
        text = f"These cases have no NAME.csv, and are not checked: {listed(without)}."
        notes.append(warning("cases-without-curve", text))
    short = [PurePosixPath(stem).name for stem in stems]
    labels = short if len(set(short)) == len(short) else stems
    table = _checked(
        {label: partial(case, stem) for label, stem in zip(labels, stems, strict=True)}, options, longest_s
    )
    return with_notes(table, [*notes, *doubts])


def check_folder(
    folder: Path, options: Mapping[str, Any], load: Callable[[Path], Scenario], choices: Mapping[str, str]
) -> xr.Dataset:
    names = [path.name for path in folder.iterdir() if path.is_file()]
    return _of_files(
        names, lambda name: load(folder / name), lambda name: read_file(folder / name), options, choices
    )


def check_zip(
    content: bytes,
    options: Mapping[str, Any],
    choices: Mapping[str, str] | None = None,
    longest_s: float = math.inf,
) -> xr.Dataset:
    """Nothing is unpacked to disk, and its scenarios can name no file, so it is safe for uploads."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = [
                each
                for each in archive.infolist()
                if (path := PurePosixPath(each.filename)).suffix.lower() in (".csv", ".toml")
                and not path.name.startswith(".")
            ]
            if len(members) > _MAX_ZIPPED or sum(each.file_size for each in members) > SIZE_LIMIT_BYTES:
                raise TooLargeError(
                    f"A zip may hold {_MAX_ZIPPED} files, of {SIZE_LIMIT_BYTES // MEGABYTE} MB in all."
                )
            files = {
                str(PurePosixPath(each.filename)): archive.open(each).read(each.file_size) for each in members
            }
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError):
        raise InputError("The file is not a zip, or it is damaged or has a password.") from None
    return _of_files(
        files, lambda name: Scenario.from_toml(files[name]), files.__getitem__, options, choices, longest_s
    )
