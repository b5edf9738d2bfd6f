"""One colour for each method, everywhere. Okabe and Ito's hues are safe for colour-blind readers."""

from ductlab.figures.drawing import Colours, Style
from pe_compare.methods import METHODS

INK = "#22303c"
MUTED = "#6b7785"
BRAND = "#12395b"
NO_VALUE = "#c4c4c4"

#: A dashed curve is wider, so that it shows where it lies on a solid one.
METHOD_STYLES = {
    name: Style(method.colour, dash=method.dash, width=2.3) if method.dash else Style(method.colour)
    for name, method in METHODS.items()
}
#: Rays by their number of bounces: the method's colour, then a darker and a lighter shade of it.
BOUNCE_STYLES = {
    "Direct": METHOD_STYLES["rays"],
    "Reflected": Style("#5c2900", dash=(6, 3)),
    "2+ bounces": Style("#E69F00", width=1.1),
}
#: A pinned case keeps its methods' colours and takes a dash of its own.
PIN_DASHES = ((7, 4), (2, 3), (9, 3, 2, 3), (14, 5), (2, 7), (9, 3, 2, 3, 2, 3))
OVERLAY_COLOURS = ("#000000", "#E69F00", "#56B4E9", "#7b3294", "#8c8c00", "#777777")

SINGLE_CURVE = Style(INK)
FREE_SPACE = Style(MUTED, dash=(5, 4), width=1.2)
HORIZON = Style(INK, "vrule", dash=(2, 3), width=1.3)
AGREEMENT = Style("#56B4E9", "vband", alpha=0.13)
SHADOW = Style("#000000", "vband", alpha=0.08)
BUDGET = Style("#000000", dash=(10, 3, 2, 3), width=1.2)
LAND = Style("#8a7a5c", "area")
TRAPPING_LAYER = Style("#E69F00", "hband", alpha=0.22)
#: The ground on a map: one colour for the sea, and an atlas's for land from low to high.
_SEA, _RELIEF = "#d5e8f4", ("#a9c99a", "#e3d9a0", "#b98f5e", "#5e4028")


def duct_model_style(index: int) -> Style:
    """By the model's place in its register."""
    colours = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
    return Style(
        colours[index % len(colours)], dash=(*PIN_DASHES, "solid")[(index - 1) % (len(PIN_DASHES) + 1)]
    )


def colour_scale(colours: Colours) -> list[str]:
    """256 colours for a map, from its lowest value to its highest."""
    from bokeh.palettes import PuOr11, Viridis256, interp_palette  # the terminal's tables need no Bokeh

    if colours == "diverging":
        return list(interp_palette(PuOr11, 256))
    if colours == "relief":
        return [_SEA, *interp_palette(_RELIEF, 255)]
    return list(Viridis256 if colours == "rising" else Viridis256[::-1])


def ordered_colours(count: int) -> list[str]:
    """Dark to light, for curves that differ by one rising number."""
    lightest = 215  # the yellow end is too pale on white
    scale = colour_scale("rising")
    return [scale[round(lightest * index / max(count - 1, 1))] for index in range(count)]
