"""The evaporation duct that explains a measurement best, and whether the measurement can tell."""

from ductlab.studies.fit.study import Fit

fit, estimate_seconds = Fit.functions()
