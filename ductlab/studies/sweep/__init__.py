"""One scenario solved over a grid of values of its numeric keys."""

from ductlab.studies.sweep.axes import numeric_keys
from ductlab.studies.sweep.study import Sweep, cell_scenario
from seapath.schema.values import parse_values

__all__ = ["cell_scenario", "estimate_seconds", "numeric_keys", "parse_values", "sweep"]

sweep, estimate_seconds = Sweep.functions()
