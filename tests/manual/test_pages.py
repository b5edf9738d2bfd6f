import re
import runpy
from pathlib import Path

import nbformat
from nbclient import NotebookClient

import ductlab

ROOT = Path(__file__).parents[2]


def test_the_notebook_runs_and_shows_its_figures(tmp_path):
    notebook = nbformat.read(ROOT / "docs" / "tour.ipynb", as_version=4)
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    drawing = [cell for cell in notebook.cells if cell.cell_type == "code" and "ductlab.plot" in cell.source]
    assert len(drawing) == 4
    assert all("text/html" in cell.outputs[-1]["data"] for cell in drawing)
    assert (tmp_path / "sounding.pdf").exists()


def test_the_glossary_and_the_keys_are_those_of_the_code():
    for path, text in runpy.run_path(ROOT / "docs" / "generate.py")["pages"]().items():
        assert path.read_text(encoding="utf-8") == text, "Run python docs/generate.py"


def test_the_citation_names_this_version():
    assert f"\nversion: {ductlab.__version__}\n" in (ROOT / "CITATION.cff").read_text()


def test_ci_runs_the_readmes_test_command():
    (command,) = re.findall(r"^python3 .*pytest.*", (ROOT / "README.md").read_text(encoding="utf-8"), re.M)
    assert f"\n{command} " in (ROOT / ".ci" / "run").read_text()
