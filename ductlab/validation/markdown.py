"""Tables for the manual."""

from collections.abc import Iterable, Mapping


def table(rows: Iterable[Mapping[str, str]]) -> str:
    """A Markdown table, headed by the keys of the first row."""
    first, *others = rows
    lines = [list(first), ["---"] * len(first), *(list(row.values()) for row in (first, *others))]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)
