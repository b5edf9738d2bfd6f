"""Units, and the ways in which headings spell them."""

from seapath.atmosphere.refractivity import ZERO_CELSIUS_K
from seapath.readers.tables.quantities.labels import Unit

STANDARD_GRAVITY_M_S2 = 9.80665

METRES = Unit("m", "m(?! 2 s)|met(?:er|re)s?|gpm|masl|mamsl|magl")
FEET = Unit("ft", "ft|feet|foot", 0.3048)
KILOMETRES = Unit("km", "kms?|kilomet(?:er|re)s?", 1000)
HEIGHTS = (
    METRES,
    FEET,
    KILOMETRES,
    Unit("kft", "kft|kilofeet", 304.8),
    Unit("cm", "cm", 0.01),
    Unit("dam", "dam|gpdam", 10),
    Unit("m2/s2", "m ?2 ?s ?2|j kg(?: ?1)?", 1 / STANDARD_GRAVITY_M_S2),
)
RANGES = (
    METRES,
    KILOMETRES,
    Unit("nmi", "nmi?|nautical miles?|n miles?", 1852),
    Unit("mi", "mi|(?:statute )?miles?", 1609.344),
    FEET,
)
_DEGREES = "(?:o|deg(?:ree)?s? ?)?"
TEMPERATURES = (
    Unit("C", f"{_DEGREES}(?:c|celsius|centigrade)"),
    Unit("K", f"{_DEGREES}(?:k|kelvins?)", 1, -ZERO_CELSIUS_K),
    Unit("F", f"{_DEGREES}(?:f|fahrenheit)", 5 / 9, -32 * 5 / 9),
)
PRESSURES = (
    Unit("hPa", "h ?pa|mb|mbar|millibars?|hectopascals?"),
    Unit("kPa", "k ?pa|kilopascals?", 10),
    Unit("Pa", "pa|pascals?", 0.01),
    Unit("inHg", "in ?hg", 33.8639),
    Unit("mmHg", "mm ?hg|torr", 1.33322),
)
_PER_SECOND = " ?(?:per )?s(?:ec(?:ond)?)?(?: ?1)?"
SPEEDS = (
    Unit("m/s", f"(?:m|met(?:er|re)s?){_PER_SECOND}|mps"),
    Unit("knots", "kn|kts?|knots?", 1852 / 3600),
    Unit("km/h", "(?:km|kilomet(?:er|re)s?) ?(?:per )?h(?:r|our)?(?: ?1)?|km?ph", 1 / 3.6),
    Unit("mph", "mp ?h|mi(?:les)? (?:per )?h(?:r|our)?", 0.44704),
    Unit("cm/s", f"cm{_PER_SECOND}", 0.01),
    Unit("ft/s", f"ft{_PER_SECOND}|fps", 0.3048),
)
_HOUR = " ?(?:per )?h(?:rs?|our)?(?: ?1)?"
#: A kilogram of water on a square metre is a millimetre deep.
_RAIN_MM = "(?:mm|millimet(?:er|re)s?|(?:kg|l) m ?2)"
RAIN_RATES = (
    Unit("mm/h", f"{_RAIN_MM}{_HOUR}|mmph"),
    Unit("in/h", f"in(?:ch(?:es)?)?{_HOUR}|iph", 25.4),
    Unit("cm/h", f"cm{_HOUR}", 10),
    Unit("m/h", f"m{_HOUR}", 1000),
    Unit("mm/min", f"{_RAIN_MM} ?(?:per )?min(?:ute)?(?: ?1)?", 60),
    Unit("mm/day", f"{_RAIN_MM} ?(?:per )?d(?:ay)?(?: ?1)?", 1 / 24),
    Unit("mm/s", f"{_RAIN_MM}{_PER_SECOND}", 3600),
    Unit("m/s", f"m{_PER_SECOND}", 3.6e6),
)
RAIN_AMOUNTS = (
    Unit("mm", _RAIN_MM),
    Unit("in", "in$|inch(?:es)?", 25.4),
    Unit("cm", "cm", 10),
    Unit("m", "m|met(?:er|re)s?", 1000),
)
MASS_RATIOS = (Unit("kg/kg", "kg ?(?:per )?kg(?: ?1)?|g g"), Unit("g/kg", "g ?(?:per )?kg(?: ?1)?", 1e-3))
REFRACTIVE_INDEX = Unit("index", "(?!)", 1e6, -1e6)  # told by its values: headings call N an index too
DECIBELS = (Unit("dB", "d ?b|decibels?"),)
ANGLES = (Unit("degrees", "deg(?:rees?)?(?: (?:north|east|n|e))?"),)
