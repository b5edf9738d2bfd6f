"""An antenna's pattern in elevation."""

import numpy as np

from ductlab.figures import palette
from ductlab.figures.drawing import Drawing, Series, Style
from seapath.antenna import Antenna

_FLOOR_DB = -60.0
_ANGLES_DEG = np.linspace(-90, 90, 3601)


def pattern(antenna: Antenna) -> Drawing:
    """What the methods use, over the points of the table if there is one."""
    amplitude = np.abs(antenna.amplitude(np.sin(np.radians(_ANGLES_DEG))))
    gain_db = 20 * np.log10(np.maximum(amplitude, 10 ** (_FLOOR_DB / 20)))
    series = [Series("As solved", Style(palette.INK), _ANGLES_DEG, gain_db)]
    if antenna.angle_deg and antenna.gain_db:
        points = (
            np.add(antenna.angle_deg, antenna.elevation_deg),
            np.subtract(antenna.gain_db, max(antenna.gain_db)),
        )
        series.insert(0, Series("Table", Style(palette.MUTED, "points", width=1.2), *points))
    labels = "Elevation (°), positive upward", "Gain against the peak (dB)"
    return Drawing("antenna", "Antenna pattern", *labels, (-90, 90), (_FLOOR_DB, 2), series)
