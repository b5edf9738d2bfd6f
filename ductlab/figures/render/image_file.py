"""A HoloViews figure as SVG, PDF or PNG, by matplotlib, at the size and in the type of a journal's column."""

import io
import warnings
from collections.abc import Iterator
from itertools import cycle
from typing import Any

import holoviews as hv
import matplotlib as mpl
from matplotlib.colors import to_rgb
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter

from ductlab.figures.render.elements import LOCK

SUFFIXES = (".svg", ".pdf", ".png")
COLUMN_CM = 9.0
_CM_PER_INCH = 2.54
#: A panel's height over its width, alone and in a stack.
_SHAPE, _STACKED_SHAPE = 0.72, 0.52
_LEGEND_PT = 7.0
_SETTINGS: Any = {
    "font.size": 8,
    "axes.titlesize": 8,
    "axes.linewidth": 0.6,
    "grid.linewidth": 0.4,
    "grid.color": "#e0e0e0",
    "legend.fontsize": _LEGEND_PT,
    "savefig.dpi": 600,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "text.parse_math": False,  # a file's name may hold dollar signs
}
#: For solid curves that would print alike, in widths of the line.
_SPARE_DASHES = ((4, 1.2), (1, 1), (5, 1, 1, 1), (8, 1.5), (3, 1, 1, 1, 1, 1), (2, 2))
#: Two greys are told apart if they are this share of the way from black to white apart.
_DISTINCT_GREY = 0.45


def _grey(line: Any) -> float:
    """Luma, by ITU-R BT.601."""
    red, green, blue = to_rgb(line.get_color())
    return 0.299 * red + 0.587 * green + 0.114 * blue


def _dash_where_alike(lines: list[Any]) -> None:
    """So that the figure can be read in grey."""
    solid: list[Any] = []
    dashes = cycle(_SPARE_DASHES)
    for line in (line for line in lines if line.get_linestyle() == "-"):
        if any(
            abs(_grey(line) - _grey(other)) < _DISTINCT_GREY
            and 0.5 < line.get_linewidth() / other.get_linewidth() < 2
            for other in solid
        ):
            line.set_dashes(next(dashes))
        else:
            solid.append(line)


def _keep_underscored_labels(panel: Any, axes: Any) -> None:
    """matplotlib leaves a label that starts with _ out of the legend, so a zero-width space goes first."""
    labels = {label for label in panel.traverse(lambda each: each.label) if label.startswith("_")}
    for artist in axes.get_children():
        if artist.get_label() in labels:
            artist.set_label(f"\N{ZERO WIDTH SPACE}{artist.get_label()}")


def _legend(part: Any, axes: Any, width_in: float) -> float:
    """Put the legend under the panel, where it covers no curve. Returns its height in inches."""
    if old := axes.get_legend():
        old.remove()
    handles, labels = axes.get_legend_handles_labels()
    _dash_where_alike([each for each in handles if each in axes.lines])
    if not labels:
        return 0.0
    # A sample of the line and the gaps take four ems, and a letter a little over half of one.
    entry_in = (4 + 0.55 * max(map(len, labels))) * _LEGEND_PT / 72
    columns = max(int(width_in / entry_in), 1)
    part.legend(
        handles,
        labels,
        loc="outside lower center",
        ncols=columns,
        frameon=False,
        columnspacing=1,
        labelspacing=0.3,
    )
    return (-(-len(labels) // columns) * 1.35 + 1) * _LEGEND_PT / 72


def _draw(panel: Any, part: Any, width_in: float) -> float:
    axes = part.add_subplot()
    # HoloViews places colour bars and fixes the shape by hand, which a constrained layout cannot follow.
    panel = panel.opts({"Image": {"colorbar": False}}, backend="matplotlib", clone=True)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "linestyle is redundantly defined")  # by HoloViews, on a time axis
        plot = hv.renderer("matplotlib").get_plot(panel, fig=part.figure, axis=axes)
    axes.set_axisbelow(True)
    axes.set_aspect("equal" if plot.data_aspect else "auto")
    for image, element in zip(axes.images, panel.traverse(specs=[hv.Image]), strict=False):
        part.colorbar(image, ax=axes, label=element.vdims[0].pprint_label.strip(), aspect=25, pad=0.02)
    if axes.get_xscale() == "log":
        axes.xaxis.set_major_formatter(FormatStrFormatter("%g"))
    if isinstance(axes.xaxis.get_major_locator(), AutoDateLocator):
        axes.xaxis.set_major_formatter(ConciseDateFormatter(axes.xaxis.get_major_locator()))
    _keep_underscored_labels(panel, axes)
    return _legend(part, axes, width_in)


def _panels(figure: Any) -> Iterator[tuple[int, int, Any]]:
    if isinstance(figure, hv.Layout | hv.NdLayout):
        for (row, column), item in figure.grid_items().items():
            yield row, column, item[1] if isinstance(item, tuple) else item
    else:
        yield 0, 0, figure


def image_bytes(figure: Any, suffix: str, width_cm: float | None = None) -> bytes:
    """One column wide, or two if panels stand side by side. `suffix` is one of `SUFFIXES`."""
    panels = list(_panels(figure))
    rows, columns = (1 + max(panel[index] for panel in panels) for index in (0, 1))
    width_in = (width_cm or COLUMN_CM * min(columns, 2)) / _CM_PER_INCH
    content = io.BytesIO()
    with LOCK, mpl.rc_context(_SETTINGS):
        page = Figure(layout="constrained")
        parts = page.subfigures(rows, columns, squeeze=False)
        legend_in = max(_draw(panel, parts[row, column], width_in / columns) for row, column, panel in panels)
        shape = _STACKED_SHAPE if rows > 1 and columns == 1 else _SHAPE
        page.set_size_inches(width_in, rows * (shape * width_in / columns + legend_in))
        page.savefig(content, format=suffix.removeprefix("."))
    return content.getvalue()
