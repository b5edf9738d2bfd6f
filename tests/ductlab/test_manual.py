import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

import ductlab

ROOT = Path(__file__).parents[2]
PYTHON_PAGE = (ROOT / "docs" / "reference" / "results.md").read_text(encoding="utf-8")


@pytest.mark.filterwarnings("ignore::ductlab.FileWarning")
def test_the_tutorial_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec("\n".join(re.findall(r"```python\n(.*?)```", PYTHON_PAGE, re.S)), {})
    assert {"link.pdf", "report.html", "link.nc", "sweep.svg"} <= {path.name for path in tmp_path.iterdir()}


def test_the_reference_has_every_public_name():
    listed = set(re.findall(r"^\| `(\w+)", PYTHON_PAGE.partition("## Reference")[2], re.M))
    assert set(ductlab.__all__) <= listed
    assert all(hasattr(ductlab, name) for name in ductlab.__all__)


def test_the_notebook_runs_and_shows_its_figures(tmp_path):
    notebook = nbformat.read(ROOT / "docs" / "tour.ipynb", as_version=4)
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    drawing = [cell for cell in notebook.cells if cell.cell_type == "code" and "ductlab.plot" in cell.source]
    assert len(drawing) == 4
    assert all("text/html" in cell.outputs[-1]["data"] for cell in drawing)
    assert (tmp_path / "sounding.pdf").exists()


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_of_the_manual_leads_somewhere():
    broken = []
    for page in [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]:
        for link in re.findall(r"\]\((?!http)([^)\s]+)\)", page.read_text(encoding="utf-8")):
            name, _, anchor = link.partition("#")
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {link}")
    assert broken == []


def test_the_citation_names_this_version():
    assert f"\nversion: {ductlab.__version__}\n" in (ROOT / "CITATION.cff").read_text()


def test_ci_runs_the_readmes_test_command():
    (command,) = re.findall(r"^python3 .*pytest.*", (ROOT / "README.md").read_text(encoding="utf-8"), re.M)
    assert f"\n{command} " in (ROOT / ".ci" / "run").read_text()
