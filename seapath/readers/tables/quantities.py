"""The quantities that tables hold, with the names and units that people give them."""

from dataclasses import replace

from seapath.atmosphere.refractivity import ZERO_CELSIUS_K
from seapath.atmosphere.table import HIGHEST_M
from seapath.readers.tables.labels import Quantity, Unit
from seapath.terrain import FARTHEST_KM

_METRES = Unit("m", "m|met(?:er|re)s?|gpm|masl|mamsl|magl")
_FEET = Unit("ft", "ft|feet|foot", 0.3048)
_KILOMETRES = Unit("km", "kms?|kilomet(?:er|re)s?", 1000)
_DEGREES = "(?:o|deg(?:ree)?s? ?)?"
_TEMPERATURES = (
    Unit("C", f"{_DEGREES}(?:c|celsius|centigrade)"),
    Unit("K", f"{_DEGREES}(?:k|kelvins?)", 1, -ZERO_CELSIUS_K),
    Unit("F", f"{_DEGREES}(?:f|fahrenheit)", 5 / 9, -32 * 5 / 9),
)
_PRESSURES = (
    Unit("hPa", "h ?pa|mb|mbar|millibars?|hectopascals?"),
    Unit("kPa", "k ?pa|kilopascals?", 10),
    Unit("Pa", "pa|pascals?", 0.01),
    Unit("inHg", "in ?hg", 33.8639),
    Unit("mmHg", "mm ?hg|torr", 1.33322),
)
_MASS_RATIOS = (Unit("kg/kg", "kg ?(?:per )?kg(?: ?1)?|g g"), Unit("g/kg", "g ?(?:per )?kg(?: ?1)?", 1e-3))
_REFRACTIVE_INDEX = Unit("index", "(?!)", 1e6, -1e6)  # told by its values: headings call N an index too
_DECIBELS = (Unit("dB", "d ?b|decibels?"),)
_NOT_THE_AIR = "sea|sst|skin|water|soil|surface|sfc|internal"
_NOT_THE_GROUND = "duct|waves?|tx|rx|antenna|transmitter|receiver|angle|deg(?:rees?)?|cloud"

HEIGHT = Quantity(
    "height",
    "height",
    "(?:geo(?:potential|metric|m|p)? ?)?(?:heights?|hght|hgt|altitudes?|alt)(?:a?msl|asl|agl)?|"
    "elev(?:ation)?|hoe?he|hauteur|altura|altitud|altezza|hoogte",
    "z|h|ht|gph|level|zg|msl|agl|asl|amsl",
    (
        _METRES,
        _FEET,
        _KILOMETRES,
        Unit("kft", "kft|kilofeet", 304.8),
        Unit("cm", "cm", 0.01),
    ),
    (0, HIGHEST_M),
    unless=f"{_NOT_THE_GROUND}|station|m ?2",
)
#: The limits leave out -999 and 9999, and let in M relative to its value at the surface.
M = Quantity(
    "m",
    "M",
    r"(?:mod(?:ified)?|m) ?(?:radio ?)?ref(?:r[a-z]*)?|m ?units?|refr[a-z]* (?:m|mod(?:ified)?|modulus)",
    "m|mod m|m mod|modified m",
    (Unit("M-units", "[mn] ?units?|mu|ppm"), _REFRACTIVE_INDEX),
    (-900, 9000),
    unless="deficit",
)
N = Quantity(
    "n",
    "N",
    r"(?:radio ?)?refractivity|refractive ?index|refr|refrac|n ?units?",
    "n|nref|ref",
    (Unit("N-units", "n ?units?|nu|ppm"), _REFRACTIVE_INDEX),
    (0, 600),
    unless="mod(?:ified)?|m|munits?|modulus|wet|dry",
    least_peak=150,
)
PRESSURE = Quantity(
    "pressure",
    "pressure",
    "(?:air|baro(?:metric)?|atm(?:ospheric)?)?(?:pressure|press?)|(?:luft)?druck|pression|presion",
    "p|prs|pr|pp|baro?|patm|pair|pa|plev",
    _PRESSURES,
    (0.1, 1100),
    unless=f"{_NOT_THE_AIR}|vapou?r|vap|partial|dry|sat(?:uration)?|altitude|alt|height",
    least_peak=500,
)
TEMPERATURE = Quantity(
    "temperature",
    "temperature",
    "(?:air|luft)?(?:temperatur[ea]?|temp)|dry ?bulb",
    "t|ta|tt|tair|tmp|tdry|at",
    _TEMPERATURES,
    (-98, 60),
    unless=f"{_NOT_THE_AIR}|dew|dewpoint|point|pot(?:ential)?|virt(?:ual)?|wet|wetbulb|frost|equivalent",
)
VAPOUR_PRESSURE = Quantity(
    "vapour_pressure",
    "vapour pressure",
    "(?:water ?)?(?:vapou?r|vap) ?(?:partial )?(?:pressure|press?)|partial pressure|dampfdruck",
    "e|ea|vp|wvp|pv|pw|p vap(?:ou?r)?|vapou?r",
    _PRESSURES[:3],
    (0, 80),
    unless="sat(?:uration|urated)?|deficit",
    least_peak=0.3,
)
DEW_POINT = replace(
    TEMPERATURE,
    key="dew_point",
    label="dew point",
    names="dew ?(?:point|pt)(?: ?temp(?:erature)?)?|dew ?temp(?:erature)?|dwpt|dewp|taupunkt",
    symbols="td|t d|t ?dew|dew|dp|dpt|dwp|tdp",
    unless="depression|dep|spread",
)
DEPRESSION = Quantity(
    "depression",
    "dew-point depression",
    "dew ?(?:point|pt) ?(?:depression|dep|spread)",
    "dpdp|dpd|t td",
    tuple(replace(unit, offset=0) for unit in _TEMPERATURES),
    (0, 90),
)
SPECIFIC_HUMIDITY = Quantity(
    "specific_humidity",
    "specific humidity",
    "spec(?:ific)? ?hum(?:idity)?",
    "q|qv|qa|sh|spfh|hus|shum",
    _MASS_RATIOS,
    (0, 0.05),
    unless="sat(?:uration)?",
    least_peak=1e-4,
)
MIXING_RATIO = replace(
    SPECIFIC_HUMIDITY,
    key="mixing_ratio",
    label="mixing ratio",
    names="mix(?:ing)? ?ratio|mixr|wvmr",
    symbols="[rw](?= k?g)|mr|rv|qvapor",
    unless="sat(?:uration)?|ozone|o3|cloud",
)
RELATIVE_HUMIDITY = Quantity(
    "relative_humidity",
    "relative humidity",
    "(?:rel(?:ative)? ?)?(?:humidity|humid|hum)|relh|rh|rhum|(?:luft)?feuchte|humidite|humedad",
    "[hru] %|r h|hr|rf|hur",
    (Unit("%", "%|pct|pc|perc|per ?cent(?:age)?"), Unit("fraction", "frac(?:tion)?|0 1", 100)),
    (0, 110),
    unless="spec(?:ific)?|abs(?:olute)?|ice|mixing|g|kg|gkg|kgkg",
    least_peak=1.5,
)
VAPOUR_DENSITY = Quantity(
    "vapour_density",
    "vapour density",
    "abs(?:olute)? ?hum(?:idity)?|(?:water ?)?vapou?r ?density",
    "ah|rho ?[vw]",
    (Unit("g/m3", "g ?m ?3"), Unit("kg/m3", "kg ?m ?3", 1000)),
    (0, 60),
    least_peak=0.1,
)
#: Relative humidity comes late because it is often rounded to a whole percent.
HUMIDITIES = (
    DEW_POINT,
    DEPRESSION,
    VAPOUR_PRESSURE,
    SPECIFIC_HUMIDITY,
    MIXING_RATIO,
    RELATIVE_HUMIDITY,
    VAPOUR_DENSITY,
)

RANGE = Quantity(
    "range",
    "range",
    "ranges?|distances?|dist|entfernung|distanz|distancia|abstand",
    "r|d|x|rng",
    (
        _METRES,
        _KILOMETRES,
        Unit("nmi", "nmi?|nautical miles?|n miles?", 1852),
        Unit("mi", "mi|(?:statute )?miles?", 1609.344),
        _FEET,
    ),
    (0, FARTHEST_KM * 1000),
)
GROUND_HEIGHT = replace(
    HEIGHT,
    names=f"{HEIGHT.names}|terrain|ground|topography",
    symbols="z|h|y|ht|dem",
    units=(_METRES, _FEET, _KILOMETRES),
    limits=(-11_000, 9000),  # from the deepest sea floor to the highest summit
    unless=f"{_NOT_THE_GROUND}|clutter|cover|type",
)
FREE_SPACE_LOSS = Quantity(
    "free_space_loss",
    "free-space loss",
    "free ?space(?: ?path)?(?: ?loss)?|fsp?l",
    "lbf|lfs",
    _DECIBELS,
    (0, 300),
)
PATH_LOSS = Quantity(
    "path_loss",
    "path loss",
    "(?:path|propagation|(?:basic )?transmission)? ?loss|pfadverlust",
    "pl|l|lb|tl",
    _DECIBELS,
    (1, 900),
    unless="free|freespace|fsp?l|excess|cable|packets?|return|%",
)
PROPAGATION_FACTOR = Quantity(
    "propagation_factor",
    "propagation factor",
    "(?:pattern )?prop(?:agation)? ?fact(?:or)?",
    "f|pf|ppf",
    _DECIBELS,
    (-900, 60),
    unless="linear",
)
RECEIVED_POWER = Quantity(
    "received_power",
    "received power",
    "(?:received?|rx|rcvd?) ?(?:signal ?)?(?:power|pwr|level|strength|signal)|rssi?|rsrp|rsl|"
    "signal ?(?:strength|level|power)",
    "p|pr|p ?rx|p r|rx|power|level|signal",
    (Unit("dBm", "dbm|rssi|rsrp"), Unit("dBW", "dbw", 1, 30)),
    (-250, 90),
)
CURVE_VALUES = (PATH_LOSS, PROPAGATION_FACTOR, RECEIVED_POWER)

#: A line is taken for the header by how many of these it names.
KNOWN = (HEIGHT, M, N, PRESSURE, TEMPERATURE, *HUMIDITIES, RANGE, GROUND_HEIGHT, *CURVE_VALUES)
