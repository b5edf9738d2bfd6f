"""`ductlab figure`."""

from pathlib import Path

from ductlab.api.figures import SUFFIXES, save_figure
from ductlab.api.results import open_result, with_method_dimension
from ductlab.cli import terminal
from ductlab.cli.options import Changes, Methods, Paths, RequiredOutput, read_overlays
from ductlab.figures.elements import to_holoviews
from ductlab.presenters import figure_of
from ductlab.report.content import Text
from pe_compare.comparison import compare
from seapath.output import check_output
from seapath.results import notes_of


def figure(
    source: Path,
    /,
    *,
    output: RequiredOutput,
    kind: str | None = None,
    methods: Methods = "rays,pe",
    range_km: float | None = None,
    width_cm: float | None = None,
    overlay: Paths = None,
    changes: Changes = Changes(),
) -> None:
    """Draw one figure, fit for a journal's column.

    Parameters
    ----------
    source
        A scenario file, or a netCDF result. A result is drawn as it is, unless its scenario is changed.
    output
        The .svg, .pdf, .png or .html file to write.
    kind
        For a link: loss, factor, difference, rays, ray-parameters, ducts, coverage, profile or modes.
        Studies have kinds of their own, which a wrong one lists.
    range_km
        Where the eigenrays are aimed, or where a sweep is read. By default the last range.
    width_cm
        By default 9, or 18 for panels side by side.
    overlay
        Draw the curve in this file over ours. May be repeated.
    """
    check_output(output, *SUFFIXES)
    options = {"range_km": range_km, "overlays": read_overlays(overlay, changes)}
    with terminal.progress_bar("Solving"):
        if source.suffix.lower() == ".nc" and changes == Changes():
            result = with_method_dimension(open_result(source))
        else:
            result = compare(changes.load(source), methods)
        rows = figure_of(result, kind, **{name: value for name, value in options.items() if value})
    save_figure(to_holoviews(rows), output, width_cm)
    terminal.show(Text(notes_of(result), "note"), Text([f"Wrote {output}."]))
