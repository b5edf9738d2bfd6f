"""Put a benchmark's output into the manual."""

import re
from pathlib import Path

DOCS = Path(__file__).parents[1] / "docs"


def rewrite(page: str, mark: str, text: str) -> None:
    """Replace what a page of docs/methods holds between `<!-- mark -->` and `<!-- end of mark -->`."""
    path = DOCS / "methods" / page
    before, _, after = re.split(
        rf"(?s)(?<=<!-- {mark} -->\n)(.*)(?=\n<!-- end of {mark} -->)", path.read_text("utf-8")
    )
    path.write_text(before + text + after, "utf-8")
