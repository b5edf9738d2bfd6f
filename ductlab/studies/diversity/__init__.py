"""A second antenna or frequency for a cut, a fading run or an availability study."""

from ductlab.studies.diversity.study import Diversity

diversity, estimate_seconds = Diversity.functions()
