"""Which copy of Ductlab's code is running."""

import hashlib
from functools import cache
from importlib.util import find_spec
from pathlib import Path

#: The packages that compute results. They are installed side by side.
PACKAGES = ("seapath", "raytrace", "pe_compare", "ductlab")
ROOT = Path(__file__).resolve().parents[1]


@cache
def check_not_shadowed(package: str) -> None:
    """Python looks beside a user's script first, and `raytrace.py` is a likely name there."""
    spec = find_spec(package)
    if spec and spec.origin and Path(spec.origin).resolve().parent != ROOT / package:
        raise ImportError(
            f"{spec.origin} hides Ductlab's own package `{package}`, since Python finds it first. "
            "Rename it, or run your script from another folder."
        )


@cache
def code_fingerprint() -> str:
    """A hash of the source, which unlike the version changes with every edit."""
    digest = hashlib.sha256()
    for path in sorted(
        path.relative_to(ROOT).as_posix() for name in PACKAGES for path in (ROOT / name).rglob("*.py")
    ):
        # Read as text, so that a checkout with Windows line ends is the same code.
        digest.update(f"{path}\n{(ROOT / path).read_text(encoding='utf-8')}".encode())
    return digest.hexdigest()[:12]
