"""Make the site's menu from `index.md`, which then stays plain Markdown.

Each `##` heading is a part, and each item beneath it that begins with a link is one of its pages.
"""

import re

from sphinx.application import Sphinx

_ITEM = re.compile(r"^- \[(.+?)\]\((\S+?)\.md\)", re.MULTILINE)


def _add_menu(app: Sphinx, page: str, source: list[str]) -> None:
    if page != app.config.root_doc:
        return
    for part in source[0].split("\n## ")[1:]:
        pages = [f"{title} <{path}>" for title, path in _ITEM.findall(part)]
        lines = ["```{toctree}", ":hidden:", f":caption: {part.splitlines()[0]}", *pages, "```"]
        source[0] += "\n" + "\n".join(lines) + "\n"


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("source-read", _add_menu)
    return {"parallel_read_safe": True}
