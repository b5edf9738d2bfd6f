"""Errors whose message is written for the user, and is shown without a traceback."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """A value or a file cannot be used. The message names the cause and what is allowed."""


class TooLargeError(InputError):
    """The work asked for is past a stated limit. The message says what to reduce."""


@contextmanager
def errors_about(subject: str) -> Iterator[None]:
    """Start the message of an `InputError` with its subject, if any. It keeps its class and its choices."""
    try:
        yield
    except InputError as error:
        error.args = (f"{subject}: {error}" if subject else str(error),)
        raise
