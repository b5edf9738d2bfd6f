"""Errors whose message is written for the user, and is shown without a traceback."""


class InputError(ValueError):
    """A value or a file cannot be used. The message names the cause and what is allowed."""


class TooLargeError(InputError):
    """The work asked for is past a stated limit. The message says what to reduce."""
