"""Build the manual with `sphinx-build -W -c docs . build/manual`. Neither that nor the site needs a network.

The source folder is the whole repository, so that a link means the same there and in the site.
"""

import sys
from pathlib import Path

import ductlab

sys.path.insert(0, str(Path(__file__).parent / "_ext"))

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
exclude_patterns = [".*", "build"]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4
default_role = "py:obj"
autodoc_typehints = "none"  # The docstrings give the types, in words.
napoleon_use_rtype = False

html_theme = "furo"
html_title = f"Ductlab {release}"
html_static_path = ["_static"]
html_css_files = ["manual.css"]
html_math_renderer = "mathml"
html_show_copyright = False
html_copy_source = False
