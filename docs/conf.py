"""Build the manual with `sphinx-build -W -c docs . build/manual`. Neither that nor the site needs a network.

The source folder is the whole repository, so that a link means the same there and in the site.
"""

import sys
from pathlib import Path

from sphinx.application import Sphinx

import ductlab

_DOCS = Path(__file__).resolve().parent
sys.path.insert(0, str(_DOCS / "_ext"))

project = "Ductlab"
author = "The Ductlab authors"
release = ductlab.__version__

extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.napoleon",
    "cyclopts.ext.sphinx",
    "contents",
    "mathml",
]
root_doc = "docs/index"
include_patterns = ["README.md", "CONTRIBUTING.md", "docs/**", "data/reference/README.md"]
exclude_patterns = [".*", "build", "docs/_*"]
templates_path = [str(_DOCS / "_templates")]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4
default_role = "py:obj"
autodoc_typehints = "none"  # The docstrings give the types, in words.
autodoc_member_order = "bysource"
napoleon_use_rtype = False

html_theme = "furo"
html_title = f"Ductlab {release}"
html_static_path = ["_static"]
html_css_files = ["manual.css"]
html_math_renderer = "mathml"
html_show_copyright = False
html_copy_source = False
html_show_search_summary = False  # A page that is opened as a file may not fetch the others.


def _is_internal(app: Sphinx, kind: str, name: str, member: object, *_: object) -> bool:
    """A class shows only the methods that have an example."""
    return name.startswith("_") or "Examples\n" not in (member.__doc__ or "")


def setup(app: Sphinx) -> None:
    app.connect("autodoc-skip-member", _is_internal)
