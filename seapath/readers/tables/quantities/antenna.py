"""The quantities of an antenna's pattern, with the names that people give them."""

import math

from seapath.readers.tables.quantities.labels import Quantity, Unit

ANGLE = Quantity(
    "elevation angle",
    "angles?|elev(?:ation)?|theta|depression|zenith|winkel",
    "el|deg(?:rees?)?",
    (
        Unit("degrees", "deg(?:rees?)?|grad"),
        Unit("radians", "rad(?:ians?)?", 180 / math.pi),
        Unit("mrad", "mrad", 0.18 / math.pi),
    ),
    (-360, 360),
    unless="az|azimuth|horizontal|phi|phase|bearing|m|ft|met(?:er|re)s?|feet",
    specific="elev(?:ation)?|el|vertical",
    own_key="angle",
)
#: Its scale is a choice of its own, since dB and linear values differ by more than a factor.
GAIN = Quantity(
    "gain",
    "gains?|directivity|pattern|attenuation|amplitude|magnitude|field|gewinn|db[id]",
    "g|db|att(?:en)?|loss|(?:rel(?:ative)? |normali[sz]ed )?(?:power|level|voltage)",
    (Unit("dB", "db[id]?|decibels?"),),
    (-1000, 1000),
    unless="az|azimuth|horizontal|cross|xpol|phase|path",
    specific="elev(?:ation)?|vertical|total",
    may_be_steady=True,
)
KNOWN = (ANGLE, GAIN)
