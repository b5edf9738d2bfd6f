"""Each page's shell and Python blocks run in order, in a folder that holds only `ductlab examples`.

A block that follows the line `<!-- not run -->` is left out. A TOML block that begins `# NAME.toml` is saved
under that name.
"""

import os
import re
import shutil
import subprocess
import sysconfig
from itertools import pairwise
from pathlib import Path

import pytest
from markdown_it import MarkdownIt

import ductlab

DOCS = Path(__file__).parents[2] / "docs"


def examples(page):
    return [
        block
        for before, block in pairwise(MarkdownIt().parse(page.read_text(encoding="utf-8")))
        if block.info in ("sh", "python", "toml") and before.content.strip() != "<!-- not run -->"
    ]


PAGES = [page.relative_to(DOCS).as_posix() for page in sorted(DOCS.rglob("*.md")) if examples(page)]


@pytest.mark.filterwarnings("ignore::ductlab.FileWarning")
@pytest.mark.parametrize("page", PAGES)
def test_the_examples_of_a_page_run(page, tmp_path, monkeypatch):
    shutil.copytree(ductlab.EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)
    names = {"__name__": "__main__"}
    for block in examples(DOCS / page):
        if block.info == "sh":
            subprocess.run(["bash", "-euo", "pipefail", "-c", block.content], check=True)
        elif block.info == "python":
            lines_above = "\n" * (block.map[0] + 1)  # so that a traceback shows the page's own line
            exec(compile(lines_above + block.content, DOCS / page, "exec"), names)
        elif named := re.match(r"# (\S+\.toml)\n", block.content):
            Path(named[1]).write_text(block.content, encoding="utf-8")
