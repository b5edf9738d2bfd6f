"""From hourly weather at sea to a link's availability."""

from ductlab.studies.climate.availability import with_budget
from ductlab.studies.climate.study import Climate

__all__ = ["climate", "estimate_seconds", "with_budget"]

climate, estimate_seconds = Climate.functions()
