"""A long study on the command line, which the same command resumes."""

from collections.abc import Callable
from pathlib import Path

import xarray as xr

from ductlab.api.results import save_result
from ductlab.cli import terminal
from ductlab.presenters import presenter_of
from ductlab.report.content import Text
from ductlab.studies.execution import checkpoint


def run_resumably(study: Callable[..., xr.Dataset], output: Path, scheduler: str | None) -> xr.Dataset:
    """Finished work is kept beside the output until the output is safely written."""
    folder = output.with_name(f"{output.name}.partial")
    if folder.is_dir():
        terminal.show(Text([f"Resuming from {folder}."]))
    with checkpoint.until_saved(folder):
        with terminal.progress_bar("Solving"):
            result = study(scheduler=scheduler, checkpoint=folder)
        save_result(result, output)
    terminal.show(*presenter_of(result).blocks(result))
    return result
