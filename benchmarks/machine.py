"""What a benchmark ran on."""

import os
import platform
from contextlib import suppress
from pathlib import Path

import numpy as np


def machine() -> str:
    processor = platform.machine()
    with suppress(OSError, IndexError):
        processor = Path("/proc/cpuinfo").read_text().split("model name")[1].splitlines()[0].strip("\t: ")
    return f"{processor}, {os.cpu_count()} cores; Python {platform.python_version()}, NumPy {np.__version__}."
