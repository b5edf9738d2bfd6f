"""The `ductlab` command. A subcommand is imported when called, so none waits for another's libraries."""

import sys
import warnings

from cyclopts import App

from seapath import InputError, __version__
from seapath.readers.reading import FileWarning, NeedsChoice

_INTERRUPTED = 130
COMMANDS = {
    "serve": "serve:serve",
    "run": "solve:run",
    "rays": "solve:rays",
    "report": "report:report",
    "profile": "profile:profile",
    "sweep": "studies:sweep",
    "climate": "studies:climate",
    "validate": "validate:validate",
}

app = App(
    name="ductlab",
    help="Ray tracing and the parabolic equation for radio links over the sea.",
    version=__version__,
    suppress_keyboard_interrupt=False,
)
for _name, _target in COMMANDS.items():
    app.command(f"ductlab.cli.{_target}", name=_name)


def main(arguments: list[str] | None = None) -> None:
    with warnings.catch_warnings():
        warnings.simplefilter("always", FileWarning)
        warnings.showwarning = lambda message, *_, **__: print(f"warning: {message}", file=sys.stderr)
        try:
            app(arguments)
        except InputError as error:
            advice = "\nAnswer with --choose KEY=OPTION, or beside `path` in a scenario file."
            sys.exit(f"error: {error}" + advice * isinstance(error, NeedsChoice))
        except KeyboardInterrupt:
            print("Interrupted.", file=sys.stderr)
            sys.exit(_INTERRUPTED)
