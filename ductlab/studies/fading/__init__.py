"""Loss over time at one range, as the ships heave and roll and the tide moves."""

from ductlab.studies.fading.study import Fading

fading, estimate_seconds = Fading.functions()
