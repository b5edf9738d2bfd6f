"""`ductlab examples`."""

import shutil
from pathlib import Path

from ductlab.cli.options import RequiredOutput
from seapath import InputError
from seapath.bundled import EXAMPLES


def examples(*, output: RequiredOutput = Path("examples")) -> None:
    """Copy the example scenarios and files to a folder. A file that is already there is kept.

    Parameters
    ----------
    output
        The folder to write.
    """
    missing = [path for path in EXAMPLES.iterdir() if not (output / path.name).exists()]
    try:
        output.mkdir(parents=True, exist_ok=True)
        for path in missing:
            shutil.copyfile(path, output / path.name)
    except OSError as error:
        raise InputError(f"Cannot write to the folder {output}: {error.strerror}.") from None
    print(f"Copied {len(missing)} files to {output}." if missing else f"{output} already has every example.")
