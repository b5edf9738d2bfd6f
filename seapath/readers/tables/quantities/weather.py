"""The quantities of weather records at sea, with the names that people give them."""

from dataclasses import replace

from seapath.readers.tables.quantities import general, units
from seapath.readers.tables.quantities.labels import Quantity, Unit

#: Loggers write these for "no reading", and each is also a temperature or a wind in some unit.
_NINES = (-9, -9.9, -9.99, -9.999, -99, -99.9, 99, 99.9, 99.99, 999, 999.9)
_EXTREMES = "max(?:imum)?|min(?:imum)?(?<![0-9] min)"

# The limits leave out NDBC's codes for missing data: 99 for wind, 999 for temperatures and 9999 for pressure.
AIR_TEMPERATURE = replace(
    general.TEMPERATURE,
    label="air temperature",
    unless=f"{general.TEMPERATURE.unless}|{_EXTREMES}",
    codes=_NINES,
    may_be_steady=True,
)
_SEA = (
    "(?:sea|ocean|water)(?: ?(?:surface|water))?(?: (?:skin|foundation))? ?temp(?:erature)?|"
    "temp(?:erature)? (?:of )?(?:sea|water)|sstp?|wtmp|otmp|wassertemperatur|"
    "temperatur[ae] (?:de la mer|de l eau|de mer|del? (?:agua|mar))"
)
SEA_TEMPERATURE = replace(
    AIR_TEMPERATURE,
    label="sea temperature",
    names=_SEA,
    specific=_SEA,
    symbols="ts|tw|tos|t ?sea|t ?water|sea|water",
    limits=(-3, 45),
    unless=f"air|bottom|floor|cooling|{_EXTREMES}",
    codes=(*_NINES, 0),
)
DEW_POINT = replace(general.DEW_POINT, codes=_NINES, may_be_steady=True)
RELATIVE_HUMIDITY = replace(general.RELATIVE_HUMIDITY, codes=(0,), may_be_steady=True)
HUMIDITIES = (
    RELATIVE_HUMIDITY,
    DEW_POINT,
    general.SPECIFIC_HUMIDITY,
    general.MIXING_RATIO,
    general.VAPOUR_PRESSURE,
)

_NOT_THE_WIND = (
    "gusts?|gst|peak|dir(?:ection)?|current|ship|vessel|platform|boat|sog|rel(?:ative)?|apparent|waves?|"
    f"stress|vertical|upward|{_EXTREMES}"
)
_WIND = "wind ?(?:speed|spd|velocity|geschwindigkeit)|wspd|vitesse du vent|velocidad del viento"
WIND_SPEED = Quantity(
    "wind speed",
    _WIND,
    "wind|ws|ws ?10m?|u|u10|ff|tws|sfcwind|speed",
    units.SPEEDS,
    (0, 90),
    unless=f"{_NOT_THE_WIND}|component|(?:east|north)(?:ward)?|zonal|meridional|[uvxy] wind|speed [uvxyen]",
    specific=_WIND,
    weak="speed",
    codes=_NINES[6:],
    has_namesakes=True,
    may_be_steady=True,
)


def _component(direction: str, words: str, letter: str) -> Quantity:
    way = f"(?:{direction}(?:ward)?|{words}|{letter})"
    return Quantity(
        f"{direction}ward wind",
        f"{way} ?(?:component (?:of )?)?wi?nd(?: speed)?|wind ?(?:speed|velocity)? ?{way}|wsp{letter}",
        f"{letter}|{letter} ?10m?|10{letter}|{letter}as",
        units.SPEEDS,
        (-90, 90),
        unless=_NOT_THE_WIND,
        weak=letter,  # as likely a current
        codes=_NINES[4:],
    )


WIND_COMPONENTS = (
    _component("east", "zonal|x|(?<=speed )e", "u"),
    _component("north", "meridional|y|(?<=speed )n", "v"),
)
PRESSURE = replace(
    general.PRESSURE,
    symbols=f"{general.PRESSURE.symbols}|slp|mslp?|prmsl|psl|bp",
    limits=(800, 1100),
    unless="vapou?r|vap|partial|water|tendency|dbar",
)
# The limit is above any rain that has been measured for an hour, and under the code 999.
RAIN_RATE = Quantity(
    "rain",
    "(?:hourly|daily|event|total)?rain(?:fall|rate)?|preci?p(?:itation|itacion|itations|itacao|rate)?|prcp|"
    "prate|niederschlags?(?:hohe|menge)?|regen|lluvia|pluie|chuva|pioggia",
    "rr|rrr|rr1|pr|ppt|pcp|prec|tp|mtpr|tprate",
    units.RAIN_RATES,
    (0, 500),
    unless="prob(?:ability)?|chance|type|duration|hits|snow|hail|cover|temp(?:erature)?|attenuation|db|%|"
    "sensor|peak|convective|large scale|max(?:imum)?",
    codes=_NINES[6:],
    own_key="rain",
)
#: A gauge that is never emptied reaches metres.
RAIN_AMOUNT = replace(RAIN_RATE, units=units.RAIN_AMOUNTS, limits=(0, 100_000))
SEA_LEVEL = Quantity(
    "sea level",
    "tides?|tidal (?:height|level|elevation)|(?<!above )(?<!above mean )(?<!at )(?:sea|water) ?level|"
    "(?:sea|water) surface (?:height|elevation)|wasserstand|pegel|maree|marea|nivel del mar",
    "ssh|zos|slev|wl",
    (units.METRES, units.FEET, Unit("cm", "cm|centimet(?:er|re)s?", 0.01), Unit("mm", "mm", 0.001)),
    (-20, 20),
    unless=f"press?(?:ure)?|[hk]?pa|mb(?:ar)?|inhg|temp(?:erature)?|waves?|current|speed|time|{_EXTREMES}",
    codes=(*_NINES, -999, 9999, -9999),
    code_gap=2.0,
)
#: A record is complete without these.
OPTIONAL = (RAIN_RATE, RAIN_AMOUNT, SEA_LEVEL)
#: Of a sensor, above or beneath the surface, in files that give each a row.
SENSOR_LEVEL = Quantity(
    "sensor level", "(?!)", "z|depth|deph|height|altitude|level", (units.METRES,), (-11_000, 1000)
)
KNOWN = (AIR_TEMPERATURE, SEA_TEMPERATURE, WIND_SPEED, *WIND_COMPONENTS, PRESSURE)
