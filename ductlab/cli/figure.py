"""`ductlab figure`."""

from pathlib import Path

from ductlab.api.figures import SUFFIXES, save_figure
from ductlab.cli import terminal
from ductlab.cli.options import Changes, Methods, Paths, Repeated, RequiredOutput, assignments, read_overlays
from ductlab.figures.render.elements import to_holoviews
from ductlab.figures.render.numbers import columns_of
from ductlab.presenters import figure_of, presenter_of
from ductlab.report.content import Text, Verdict
from ductlab.results import open_result, with_method_dimension
from pe_compare.comparison import compare
from seapath.output import check_output, csv_bytes, write_atomically


def figure(
    source: Path,
    /,
    *,
    output: RequiredOutput,
    kind: str | None = None,
    methods: Methods = "rays,pe",
    range_km: float | None = None,
    at: Repeated = None,
    width_cm: float | None = None,
    overlay: Paths = None,
    changes: Changes = Changes(),
) -> None:
    """Draw one figure, sized for a journal's column.

    Parameters
    ----------
    source
        A scenario file, or a netCDF result. A result is solved again only if you change its scenario.
    output
        The .svg, .pdf, .png or .html file to write, or .csv for the numbers of the figure's first panel.
    kind
        For a link: loss, factor, difference, rays, ray-parameters, ducts, coverage, profile, duct-models or
        modes. Each study has its own kinds. Give any wrong name to list them.
    range_km
        The range of the receiver, for a figure of rays or of a sweep. By default the last range.
    at
        Hold a key of a sweep at one of its values, as in link.rx_height_m=10. May be repeated.
    width_cm
        By default 9, or 18 for panels side by side.
    overlay
        Also draw the curve in this file. May be repeated.
    """
    check_output(output, *SUFFIXES, ".csv", inputs=overlay or ())
    options = {
        "range_km": range_km,
        "at": assignments("--at", at),
        "overlays": read_overlays(overlay, changes),
    }
    with terminal.progress_bar("Solving"):
        if source.suffix.lower() == ".nc" and changes == Changes():
            result = with_method_dimension(open_result(source))
        else:
            result = compare(changes.load(source), methods)
        rows = figure_of(result, kind, **{name: value for name, value in options.items() if value})
    if output.suffix.lower() == ".csv":
        write_atomically(output, csv_bytes(columns_of(rows[0][0])))
    else:
        save_figure(to_holoviews(rows), output, width_cm)
    words = [block for block in presenter_of(result).blocks(result) if isinstance(block, Text | Verdict)]
    terminal.show(*words, wrote=output)
