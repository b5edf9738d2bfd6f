"""WMO's binary formats, GRIB and BUFR, decoded by ecCodes in a process of its own.

On a damaged file, ecCodes can abort its process, or never return.
"""

import pickle
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

from seapath.errors import TooLargeError
from seapath.extras import import_extra
from seapath.readers.text import reading_binary

#: A bulletin's heading may come first. The eighth byte is the edition.
GRIB_SIGNATURE = re.compile(rb"[\x00-\x7e]{0,200}?GRIB...[\x01\x02]", re.DOTALL)
BUFR_SIGNATURE = re.compile(rb"[\x00-\x7e]{0,200}?BUFR...[\x02-\x04]", re.DOTALL)
#: For the whole file. The process ends itself much sooner if one message holds it up.
TIME_LIMIT_S = 300.0
_SCRIPT = Path(__file__).with_name("wmo_process.py")


def decoded(content: bytes | Path, kind: str, task: str, **request: object) -> Any:
    """What the function `task` of `wmo_process` returns for the file and the request."""
    import_extra("eccodes", "wmo", f"A {kind} file")
    # -P keeps this folder off the path, where its modules would hide the standard library's.
    command = [sys.executable, "-P", str(_SCRIPT)]
    sent = pickle.dumps((task, content, request))
    with reading_binary(kind):
        try:
            done = subprocess.run(command, input=sent, capture_output=True, timeout=TIME_LIMIT_S, check=True)
        except subprocess.TimeoutExpired:
            raise TooLargeError(
                f"The {kind} file takes over {TIME_LIMIT_S:g} s to decode. Keep only the part that you need."
            ) from None
        return pickle.loads(done.stdout)
