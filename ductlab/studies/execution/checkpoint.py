"""Finished jobs on disk, so that an interrupted study resumes.

A file is named STUDY-PROCESS-RUN-JOB.npz, so several runs can share a folder. While a run is solving,
its empty file STUDY-PROCESS-RUN.running keeps the others from removing that study's files.
"""

import hashlib
import io
import json
import os
import re
import secrets
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from importlib.metadata import version
from pathlib import Path

import numpy as np
import psutil

from ductlab.studies.execution.outcome import Outcome
from seapath import InputError
from seapath.installation import code_fingerprint
from seapath.notes import Note
from seapath.output import write_atomically

#: A file of ours, or the temporary one that a kill left in its place.
_OUR_FILE = re.compile(r"\.?(?P<study>[0-9a-f]{32})-(?P<pid>\d+)[-0-9a-f]*\.(npz|running)(\.\d+\.tmp)?")
#: Taken on import, so that it describes the code that runs even if the files are changed later.
_CODE = [code_fingerprint(), *map(version, ("numpy", "scipy", "pycoare", "p676"))]
_studies_run: ContextVar[set[str]] = ContextVar("studies_run")


class Checkpoint:
    """Files are named by a hash of the study's `identity` and of the code, so that no others are read."""

    def __init__(self, folder: Path, identity: str) -> None:
        self._folder = Path(folder)
        self._study = hashlib.sha256(json.dumps([_CODE, identity]).encode()).hexdigest()[:32]
        self._run = f"{self._study}-{os.getpid()}-{secrets.token_hex(4)}"
        self._write(".running", b"")
        _studies_run.get(set()).add(self._study)

    def close(self) -> None:
        (self._folder / f"{self._run}.running").unlink(missing_ok=True)

    def save(self, outcomes: Mapping[int, Outcome]) -> None:
        """Keep outcomes by the number of their job. One with a failure is left to be tried again."""
        kept = {str(job): outcome for job, outcome in outcomes.items() if not any(outcome.failures)}
        if not kept:
            return
        arrays = {job: outcome.values for job, outcome in kept.items()}
        notes = {job: [(n.code, n.severity, n.text) for n in kept[job].notes] for job in kept}
        content = io.BytesIO()
        np.savez(content, allow_pickle=False, notes=np.array(json.dumps(notes)), **arrays)
        self._write(f"-{next(iter(kept))}.npz", content.getvalue())

    def load(self) -> Iterator[dict[int, Outcome]]:
        """What each call of `save` kept. A damaged file is passed over, and its jobs are solved again."""
        for path in self._folder.glob(f"{self._study}-*.npz"):
            try:
                with path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
                    outcomes = {
                        int(job): Outcome(arrays[job], notes=tuple(Note(*note) for note in notes))
                        for job, notes in json.loads(arrays["notes"].item()).items()
                    }
            except (OSError, EOFError, ValueError, KeyError, zipfile.BadZipFile):
                continue
            yield outcomes

    def _write(self, ending: str, content: bytes) -> None:
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"Cannot keep finished work in {self._folder}: {error.strerror}.") from None
        write_atomically(self._folder / f"{self._run}{ending}", content)


@contextmanager
def until_saved(folder: Path) -> Iterator[None]:
    """If this block ends without an error, remove the checkpoints of the studies that ran in it."""
    studies: set[str] = set()
    token = _studies_run.set(studies)
    try:
        yield
    finally:
        _studies_run.reset(token)
    _remove(Path(folder), studies)


def discard(folder: Path) -> None:
    """Remove the checkpoints in a folder. Those of a study that is still running stay, as do other files."""
    _remove(Path(folder), None)


def _remove(folder: Path, studies: set[str] | None) -> None:
    files = [file for path in folder.glob("*") if (file := _OUR_FILE.fullmatch(path.name))]
    in_use = {file["study"] for file in files if ".running" in file[0] and _is_running(folder, file)}
    for file in files:
        if file["study"] not in in_use and (studies is None or file["study"] in studies):
            with suppress(OSError):
                (folder / file[0]).unlink()
    with suppress(OSError):
        folder.rmdir()


def _is_running(folder: Path, marker: re.Match[str]) -> bool:
    """A killed run leaves its marker behind, and a later process may be given its number."""
    try:
        return psutil.Process(int(marker["pid"])).create_time() <= (folder / marker[0]).stat().st_mtime + 1
    except (psutil.Error, OSError):
        return False
