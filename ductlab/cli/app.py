"""The `ductlab` command. A subcommand is imported when called, so none waits for another's libraries."""

import sys
import warnings
from typing import Annotated

from cyclopts import App, Parameter

from ductlab import startup
from ductlab.studies import STUDIES
from seapath import InputError, __version__
from seapath.readers.reading import FileWarning, NeedsChoice

_INTERRUPTED = 130
#: Each command's function, and its line in `ductlab --help`, which then imports none of them.
COMMANDS = {
    "serve": ("serve:serve", "Start the dashboard."),
    "examples": ("examples:examples", "Copy the example scenarios and files to a folder."),
    "run": ("solve:run", "Solve a scenario and compare the methods."),
    "rays": ("solve:rays", "List every eigenray at one range."),
    "figure": ("figure:figure", "Draw one figure as SVG, PDF or PNG."),
    "report": ("report:report", "Write one self-contained HTML page."),
    "profile": ("profile:profile", "Read a sounding or a profile, and list its ducts."),
    **{name.replace("_", "-"): (f"studies:{name}", help) for name, help in STUDIES.items()},
    "check": ("check:check", STUDIES["check"]),
    "cases": ("check:cases", "Write the standard cases, on which to run your own solver."),
    "terrain": ("maps:terrain", "Cut the terrain between two positions from elevation models."),
    "validate": ("validate:validate", "Check every method against independent answers."),
}

app = App(
    name="ductlab",
    help="Ray tracing and the parabolic equation for radio links over the sea.",
    version=__version__,
    suppress_keyboard_interrupt=False,
    help_format="plaintext",  # The list of commands has no markup, whose parser is slow to import.
)
for _name, (_target, _help) in COMMANDS.items():
    app.command(f"ductlab.cli.{_target}", name=_name, help=_help, help_format="markdown")
app.meta.suppress_keyboard_interrupt = False  # It does not follow the app's setting.


@app.meta.default
def _with_shared_options(
    *words: Annotated[str, Parameter(show=False, allow_leading_hyphen=True)],
    verbose: Annotated[bool, Parameter(negative=(), help="Print every note, not only the warnings.")] = False,
) -> None:
    from ductlab.cli import terminal  # here, so that `--help` starts sooner

    terminal.verbose.set(verbose)
    app(words)


def _prepare(command: str) -> None:
    """Only in a process that is the command's own."""
    if command in COMMANDS:
        startup.preload(f"ductlab.cli.{COMMANDS[command][0].partition(':')[0]}")


def main(arguments: list[str] | None = None) -> None:
    if arguments is None and len(sys.argv) > 1:
        _prepare(sys.argv[1])
    # A stream that cannot write "−" or "°", such as a pipe in cp1252, gets a stand-in and no exception.
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    with warnings.catch_warnings():
        warnings.filterwarnings("always", category=FileWarning)
        warnings.showwarning = lambda message, *_, **__: print(f"warning: {message}", file=sys.stderr)
        try:
            app.meta(arguments)
        except InputError as error:
            advice = "\nAnswer with --choose KEY=OPTION, or beside `path` in a scenario file."
            sys.exit(f"error: {error}" + advice * isinstance(error, NeedsChoice))
        except KeyboardInterrupt:
            print("Interrupted.", file=sys.stderr)
            sys.exit(_INTERRUPTED)
