"""Sections as one HTML file that asks for nothing from the network."""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from bokeh.document import Document
from bokeh.embed import components
from bokeh.layouts import Row, Spacer
from bokeh.resources import Resources
from jinja2 import Environment, FileSystemLoader

from ductlab.figures.render.chart import NARROW_PX, Chart, charts_of
from ductlab.figures.render.theme import THEME
from ductlab.report.content import STYLES, ReportSection, figure_rows
from seapath import __version__
from seapath.glossary import definition_for

_TEMPLATES = Environment(loader=FileSystemLoader(Path(__file__).parent), autoescape=True, trim_blocks=True)
_TEMPLATES.globals["definition_for"] = definition_for


def _aligned(rows: Sequence[Sequence[Chart]]) -> Iterator[list[Any]]:
    """A plot is indented as far as an earlier one with its range axis, which had a narrow one beside it."""
    indented = set()
    for first, *others in rows:
        plots = [chart.plot for chart in (first, *others)]
        if first.drawing.narrow and others:
            indented.add(others[0].plot.x_range)
        yield [Spacer(width=NARROW_PX), *plots] if first.plot.x_range in indented else plots


def render(title: str, sections: Sequence[ReportSection], notes: str = "", figure: Any = None) -> bytes:
    """`figure` is a Bokeh model to show after the sections."""
    drawn = charts_of(figure_rows(block for section in sections for block in section.blocks))
    rows = [Row(children=children, sizing_mode="stretch_width") for children in _aligned(drawn)]
    rows += [] if figure is None else [figure]
    # Left to itself Bokeh copies from `curdoc()`, which on a server can be a page that has long closed.
    document = Document()
    for row in rows:
        document.add_root(row)
    script, placeholders = components(rows, theme=THEME) if rows else ("", ())
    page = _TEMPLATES.get_template("report.html.j2").render(
        title=title,
        notes=notes,
        sections=sections,
        version=__version__,
        date=f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC",
        styles=STYLES,
        # Panel's own export, and `Resources.render`, both add scripts from a CDN.
        libraries=Resources(mode="inline", components=["bokeh"]).js_raw,
        figure_script=script,
        rest="".join(placeholders[len(drawn) :]),
        next_figure=iter(placeholders).__next__,
    )
    return page.encode(errors="replace")
