"""Write the glossary and the scenario keys from the code: `python docs/generate.py`.

They are committed, so that they can be read in the repository. A test fails when they are out of date.
"""

import json
from collections.abc import Iterator
from pathlib import Path

from seapath.glossary import TERMS
from seapath.scenario import KINDS, Scenario
from seapath.schema.fields import Section, keys_of
from seapath.schema.messages import Key

FOLDER = Path(__file__).parent / "reference"
_KEYS_INTRODUCTION = """
Every key of a [scenario file](scenario.md) is optional. Commands and Python join a table and a key with a
dot, as in `link.frequency_ghz`. A key's name ends in its unit. The words in bold are its label on the page.

Before the first table, `format = 1` names this format, and `title` is the report's title. `path` names a
[file](files.md) to read, in place of the lists of an antenna or the terrain. An atmosphere takes it with
`kind = "file"`. The two sites are 0.01 to 500 km apart.
"""


def _glossary() -> Iterator[str]:
    yield "# Glossary\n"
    yield "The page's help uses these definitions. In brackets is the related key or Python name."
    for name in sorted(TERMS, key=str.lower):
        definition, code = TERMS[name]
        yield f"\n## {name}\n\n{definition}" + f" [`{code}`]" * bool(code)


def _row(key: Key) -> str:
    default = f"`{json.dumps(key.default)}`" if isinstance(key.default, str | float | int) else ""
    if key.limits:
        allowed = f"{key.limits[0]:,.10g} to {key.limits[1]:,.10g} {key.unit}".rstrip()
    else:
        allowed = ", ".join(f"`{choice}`" for choice in key.choices)
    return f"| `{key.name}` | {default} | {allowed} | **{key.label}.** {key.help} |"


def _table(section: type[Section], skip: str = "") -> Iterator[str]:
    if rows := [_row(key) for key in keys_of(section).values() if key.name != skip]:
        yield from ("", "| Key | Default | Allowed | Description |", "| --- | --- | --- | --- |", *rows)


def _keys() -> Iterator[str]:
    yield f"# Scenario keys\n{_KEYS_INTRODUCTION}".rstrip()
    for name, field in Scenario.model_fields.items():
        if isinstance(field.default, Section):
            yield f"\n## `[{name}]`"
            if name not in KINDS:
                yield from _table(type(field.default))
        for kind in KINDS.get(name, ()):
            label = (kind.__doc__ or "").splitlines()[0]
            is_default = type(field.default) is kind
            yield (
                f'\n### {label}\n\n`kind = "{keys_of(kind)["kind"].default}"`' + ", the default" * is_default
            )
            yield from _table(kind, skip="kind")


def pages() -> dict[Path, str]:
    return {
        FOLDER / name: "\n".join(["<!-- Written by docs/generate.py. -->", *lines, ""])
        for name, lines in (("glossary.md", _glossary()), ("keys.md", _keys()))
    }


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
