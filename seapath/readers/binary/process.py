"""Run a library on a user's file, and tell a damaged file from a failure of ours.

A damaged file can crash or hang HDF5 and ecCodes, so they run in a child process, which starts in `serve`.
"""

import errno
import os
import pickle
import pkgutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from seapath.errors import InputError, TooLargeError
from seapath.progress import Cancelled

#: A damaged count can ask for any amount. The finest global grid needs a tenth of this.
_MEMORY_LIMIT_BYTES = 2**31
#: OpenBLAS reserves memory for each core as NumPy loads, which passes that limit from about 50 cores.
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
#: The child writes this once its libraries are loaded. Until then, no failure is the file's.
_READY = b"ductlab reader is ready"
_KILLED_BY_SYSTEM = -9
_PROGRAM_ERRORS = (ImportError, NameError, AttributeError, TypeError, NotImplementedError, MemoryError)


class ReaderError(InputError):
    """Ductlab or the computer failed while reading a file that may be good."""


def _failure(kind: str, cause: str) -> ReaderError:
    advice = "The file may be good. Check the free memory and disk space, and report this if it continues."
    return ReaderError(f"Ductlab failed while reading the {kind} file ({cause}). {advice}")


def _damage(kind: str) -> InputError:
    return InputError(f"The {kind} file is damaged or incomplete. Save or download it again.")


@contextmanager
def reading_binary(kind: str) -> Iterator[None]:
    """Turn a library's exception into a message. No library lists what it raises on a damaged file."""
    try:
        yield
    except (InputError, Cancelled):
        raise
    except Exception as error:
        # A damaged offset makes a seek fail with EINVAL. Other codes come from the system.
        if isinstance(error, _PROGRAM_ERRORS) or getattr(error, "errno", None) not in (None, errno.EINVAL):
            raise _failure(kind, f"{type(error).__name__}: {error}") from error
        raise _damage(kind) from error


def in_child_process(task: str, content: bytes | Path, kind: str, limit_s: float, **arguments: object) -> Any:
    """What `task`, a `module:function`, returns for the path of the file and the arguments."""
    command = [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"]
    env = os.environ | _ONE_THREAD | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))}
    too_slow = f"The {kind} file takes too long to read. It may be damaged or too large, or the CPU is busy."
    with reading_binary(kind), tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = content if isinstance(content, Path) else Path(folder, "content")
        if isinstance(content, bytes):
            path.write_bytes(content)
        request = pickle.dumps((task, path, kind, arguments))
        try:
            done = subprocess.run(command, input=request, capture_output=True, timeout=limit_s, env=env)
        except subprocess.TimeoutExpired:
            raise TooLargeError(too_slow) from None
    _, ready, pickled = done.stdout.partition(_READY)
    if not ready or done.returncode == _KILLED_BY_SYSTEM:
        last_line = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise _failure(kind, last_line or f"its process ended with code {done.returncode}")
    if not pickled:
        raise TooLargeError(too_slow) if b"Timeout (" in done.stderr else _damage(kind)
    if isinstance(answer := pickle.loads(pickled), InputError):
        raise answer
    return answer


def serve() -> None:
    """The child: a pickled request on standard input, and the pickled answer or error as output."""
    task, path, kind, arguments = pickle.load(sys.stdin.buffer)
    function = pkgutil.resolve_name(task)
    with suppress(ImportError, ValueError, OSError):  # Windows has no such limits, and macOS refuses one
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY_LIMIT_BYTES, _MEMORY_LIMIT_BYTES))
    with os.fdopen(os.dup(1), "wb") as output:
        os.dup2(2, 1)  # ecCodes prints some errors to standard output
        output.write(_READY)
        output.flush()
        try:
            with reading_binary(kind):
                answer = pickle.dumps(function(path, **arguments))
        except InputError as error:
            answer = pickle.dumps(error)
        output.write(answer)
