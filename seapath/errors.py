"""Errors whose message is written for the user, and is shown without a traceback."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """A value or a file cannot be used. The message names the cause and what is allowed.

    A table's constructor raises an error that is both this and pydantic's `ValidationError`.

    Examples
    --------
    >>> import ductlab
    >>> try:
    ...     ductlab.Scenario().updated({"link.frequency_ghz": 400})
    ... except ductlab.InputError as error:
    ...     print(error)
    link.frequency_ghz must be a number from 0.1 to 40 GHz; got 400.
    """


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
