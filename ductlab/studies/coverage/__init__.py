"""Path loss all round a transmitter, as one link on each bearing."""

from ductlab.studies.coverage.result import radial_scenario, with_budget
from ductlab.studies.coverage.study import Coverage

__all__ = ["coverage", "estimate_seconds", "radial_scenario", "with_budget"]

coverage, estimate_seconds = Coverage.functions()
