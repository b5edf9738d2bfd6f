"""From a record of weather at sea to a link's availability."""

from ductlab.studies.availability.statistics import with_budget

__all__ = ["with_budget"]
