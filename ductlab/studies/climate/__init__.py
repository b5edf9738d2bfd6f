"""The availability study with no effects."""

from ductlab.studies.availability import with_budget
from ductlab.studies.climate.study import Climate

__all__ = ["climate", "estimate_seconds", "with_budget"]

climate, estimate_seconds = Climate.functions()
