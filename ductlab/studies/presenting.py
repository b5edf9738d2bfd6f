"""What the studies' presenters share."""

import math
from typing import Any

from ductlab.report.content import KeyFigure


def key_figures(*figures: tuple[str, Any, str, str]) -> list[KeyFigure]:
    """From a label, a number, its format and its unit. A figure that is NaN is left out."""
    return [
        KeyFigure(label, format(float(value), spec), unit)
        for label, value, spec, unit in figures
        if math.isfinite(float(value))
    ]
