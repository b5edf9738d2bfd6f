"""Check that a Dask cluster has our code: a worker that cannot unpickle a task dies, and the study hangs."""

from collections.abc import Callable, Sequence
from typing import Any

from seapath import InputError, __version__
from seapath.installation import code_fingerprint


def _probe() -> Callable[[], str]:
    # Defined in here so that it is sent by value, and runs where Ductlab is missing.
    def installed() -> str:
        try:
            import ductlab.studies.sweep
            from seapath.installation import code_fingerprint

            return f"has Ductlab {ductlab.__version__} (code {code_fingerprint()})"
        except ImportError as error:
            return f"lacks the Python package {(error.name or str(error)).partition('.')[0]}"

    return installed


def _check(who: str, found: str) -> None:
    ours = f"Ductlab {__version__} (code {code_fingerprint()})"
    if found != f"has {ours}":
        raise InputError(f"The cluster's {who} {found}. Install {ours} there, as it is here, and restart it.")


def check_scheduler(client: Any) -> None:
    _check("scheduler", client.run_on_scheduler(_probe()))


def check_workers(client: Any, addresses: Sequence[str]) -> None:
    """A worker that has just left is passed over."""
    for address, found in client.run(_probe(), workers=list(addresses), on_error="ignore").items():
        _check(f"worker at {address}", found)
