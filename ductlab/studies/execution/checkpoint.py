"""Finished jobs on disk, so that an interrupted study resumes."""

import hashlib
import io
import json
import re
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

import numpy as np

from ductlab.studies.execution.outcome import Outcome
from seapath import InputError
from seapath.installation import code_fingerprint
from seapath.output import write_atomically

#: A file of ours, or the temporary one that a kill left in its place.
_OUR_FILE = re.compile(r"\.?[0-9a-f]{32}-\d+\.npz(\.\d+\.tmp)?")
#: Taken on import, so that it describes the code that runs even if the files are changed later.
_CODE = [code_fingerprint(), *map(version, ("numpy", "scipy", "pycoare", "p676"))]


class Checkpoint:
    """Files are named by a hash of the study's `identity` and of the code, so that no others are read."""

    def __init__(self, folder: Path, identity: str) -> None:
        self._folder = Path(folder)
        self._prefix = hashlib.sha256(json.dumps([_CODE, identity]).encode()).hexdigest()[:32]
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"Cannot keep finished work in {folder}: {error.strerror}.") from None

    def save(self, outcomes: Mapping[int, Outcome]) -> None:
        """Keep outcomes by the number of their job. One with a failure is left to be tried again."""
        kept = {str(job): outcome for job, outcome in outcomes.items() if not any(outcome.failures)}
        if not kept:
            return
        arrays = {job: outcome.values for job, outcome in kept.items()}
        arrays["notes"] = np.array(json.dumps({job: outcome.notes for job, outcome in kept.items()}))
        content = io.BytesIO()
        np.savez(content, allow_pickle=False, **arrays)
        write_atomically(self._folder / f"{self._prefix}-{next(iter(kept))}.npz", content.getvalue())

    def load(self) -> Iterator[dict[int, Outcome]]:
        """What each call of `save` kept. A damaged file is passed over, and its jobs are solved again."""
        for path in self._folder.glob(f"{self._prefix}-*.npz"):
            try:
                with path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
                    notes = json.loads(arrays["notes"].item())
                    outcomes = {int(job): Outcome(arrays[job], notes=tuple(notes[job])) for job in notes}
            except (OSError, EOFError, ValueError, KeyError, zipfile.BadZipFile):
                continue
            yield outcomes


def discard(folder: Path) -> None:
    """Remove a checkpoint once the result is safely written. Files that are not ours stay."""
    for path in Path(folder).glob("*"):
        if _OUR_FILE.fullmatch(path.name):
            path.unlink(missing_ok=True)
    with suppress(OSError):
        Path(folder).rmdir()
