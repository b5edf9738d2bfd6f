"""Loss against receiver height at one range, by any method."""

from ductlab.studies.cut.study import Cut

cut, estimate_seconds = Cut.functions()
