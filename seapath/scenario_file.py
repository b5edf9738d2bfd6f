"""Scenario files as nested tables."""

import tomllib
from os import PathLike
from pathlib import Path
from typing import Any

from seapath.errors import InputError


def loads(content: str | bytes) -> dict[str, Any]:
    """The tables in a scenario file's content."""
    try:
        return tomllib.loads(content if isinstance(content, str) else content.decode("utf-8-sig"))
    except (tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
        raise InputError(f"The scenario is not valid TOML: {error}.") from None


def load(path: str | PathLike[str]) -> dict[str, Any]:
    """The tables in a scenario file."""
    try:
        return loads(Path(path).read_bytes())
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
