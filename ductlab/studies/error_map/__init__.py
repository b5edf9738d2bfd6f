"""Where rays hold: their path loss minus the PE's, over range and height."""

from ductlab.studies.error_map.study import ErrorMap

error_map, estimate_seconds = ErrorMap.functions()
