"""WMO's binary formats, GRIB and BUFR, decoded by ecCodes in a child process."""

import re
from pathlib import Path
from typing import Any

from seapath.extras import import_extra
from seapath.readers.binary.process import in_child_process

#: A bulletin's heading may come first. The eighth byte is the edition.
GRIB_SIGNATURE = re.compile(rb"[\x00-\x7e]{0,200}?GRIB...[\x01\x02]", re.DOTALL)
BUFR_SIGNATURE = re.compile(rb"[\x00-\x7e]{0,200}?BUFR...[\x02-\x04]", re.DOTALL)
#: For the whole file. The process ends itself much sooner if one message holds it up.
TIME_LIMIT_S = 300.0


def decoded(content: bytes | Path, kind: str, task: str, **request: object) -> Any:
    """What the function `task` of `wmo_process` returns for the file and the request."""
    import_extra("eccodes", "wmo", f"A {kind} file")
    return in_child_process(f"{__package__}.wmo_process:{task}", content, kind, TIME_LIMIT_S, **request)
