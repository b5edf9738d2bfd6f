"""A second antenna or frequency for a cut, a fading run or a climate study. A frequency is solved anew."""

from ductlab.studies.diversity.study import Diversity

diversity, estimate_seconds = Diversity.functions()
