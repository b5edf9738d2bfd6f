"""Text, tables and progress in the terminal."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

import rich.box
import rich.table
from rich.console import Console
from rich.progress import Progress

from ductlab.report.content import Block, Text, TextTable, text_lines
from seapath import progress

#: In a pipe or a file, a row stays on one line.
_UNWRAPPED = 1000
#: Whether a verdict shows its folded notes.
verbose = ContextVar("verbose", default=False)


def show(*blocks: Block, wrote: Path | None = None) -> None:
    """Figures are passed over. `wrote` is the command's output file."""
    console = Console(
        markup=False, emoji=False, highlight=False, width=None if sys.stdout.isatty() else _UNWRAPPED
    )
    for block in (*blocks, Text([f"Wrote {wrote}."] if wrote else [])):
        for line in text_lines([block], verbose.get()):
            console.print(line, soft_wrap=True)
        if isinstance(block, TextTable) and block.rows:
            table = rich.table.Table(
                *block.header, title=block.caption, title_justify="left", box=rich.box.SIMPLE_HEAD
            )
            for row in block.rows:
                table.add_row(*row)
            console.print()
            console.print(table)


@contextmanager
def progress_bar(label: str) -> Iterator[None]:
    with Progress(console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty()) as bar:
        task = bar.add_task(label, total=1.0)
        with progress.listening(lambda fraction: bar.update(task, completed=fraction)):
            yield
