"""The quantities that tables hold, with the names that people give them."""

from dataclasses import replace

from seapath.atmosphere.table import HIGHEST_M
from seapath.readers.tables.quantities import units
from seapath.readers.tables.quantities.labels import Quantity, Unit
from seapath.terrain import FARTHEST_KM

_NOT_THE_AIR = "sea|ocean|sst|skin|water|soil|surface|sfc|internal|mer|eau|del mar|agua|wasser"
_EQUIPMENT = "indoor|inside|cabin|battery|batt|cpu|board|panel|logger|box|case|engine|chip|housing"
_AIR_TEMPERATURE = (
    "(?:air|luft) ?temp(?:eratur[ea]?)?|temp(?:erature)? air|dry ?bulb|airt|atmp|dryt|t ?air|t2m"
)
_NOT_THE_GROUND = "duct|waves?|tx|rx|antenna|transmitter|receiver|angle|deg(?:rees?)?|cloud"

HEIGHT = Quantity(
    "height",
    "(?:geo(?:potential|metric|m|po?)? ?)?(?:heights?|hght|hgt|altitudes?|alt)(?:a?msl|asl|agl)?|"
    "elev(?:ation)?|hoe?he|hauteur|altura|altitud|altezza|hoogte",
    "z|h|ht|gph|level|zg|msl|agl|asl|amsl|geopotential",
    units.HEIGHTS,
    (0, HIGHEST_M),
    unless=f"{_NOT_THE_GROUND}|station",
)
#: The limits leave out -999 and 9999, and let in M relative to its value at the surface.
M = Quantity(
    "M",
    r"(?:mod(?:ified)?|m) ?(?:radio ?)?ref(?:r[a-z]*)?|m ?units?|refr[a-z]* (?:m|mod(?:ified)?|modulus)",
    "m|mod m|m mod|modified m",
    (Unit("M-units", "[mn] ?units?|mu|ppm"), units.REFRACTIVE_INDEX),
    (-900, 9000),
    unless="deficit",
)
N = Quantity(
    "N",
    r"(?:radio ?)?refractivity|refractive ?index|refr|refrac|n ?units?",
    "n|nref|ref",
    (Unit("N-units", "n ?units?|nu|ppm"), units.REFRACTIVE_INDEX),
    (0, 600),
    unless="mod(?:ified)?|m|munits?|modulus|wet|dry",
    least_peak=150,
)
PRESSURE = Quantity(
    "pressure",
    "(?:air|baro(?:metric)?|atm(?:ospheric)?)?(?:pressure|press?)|(?:luft)?druck|pression|presion",
    "p|prs|pr|pp|baro?|patm|pair|pa|plev",
    units.PRESSURES,
    (0.1, 1100),
    unless=f"{_NOT_THE_AIR}|vapou?r|vap|partial|dry|sat(?:uration)?|altitude|alt|height|temp(?:erature)?",
    least_peak=500,
)
TEMPERATURE = Quantity(
    "temperature",
    "(?:air|luft)?(?:temperatur[ea]?|temp)|dry ?bulb|airt|atmp|dryt",
    "t|ta|tt|tair|tmp|tdry|at|tas|t2m",
    units.TEMPERATURES,
    (-98, 60),
    unless=f"{_NOT_THE_AIR}|{_EQUIPMENT}|dew|dewpoint|dewpt|point|pot(?:ential)?|virt(?:ual)?|wet|wetbulb|"
    "frost|equivalent|apparent|feels|chill|brightness|humidity",
    specific=_AIR_TEMPERATURE,
    has_namesakes=True,
)
VAPOUR_PRESSURE = Quantity(
    "vapour pressure",
    "(?:water ?)?(?:vapou?r|vap) ?(?:partial )?(?:pressure|press?)|partial pressure|dampfdruck",
    "e|ea|vp|wvp|pv|pw|p vap(?:ou?r)?|vapou?r",
    units.PRESSURES[:3],
    (0, 80),
    unless="sat(?:uration|urated)?|deficit",
    least_peak=0.3,
)
DEW_POINT = replace(
    TEMPERATURE,
    label="dew point",
    names="dew ?(?:point|pt)(?: ?temp(?:erature)?)?|dew ?temp(?:erature)?|dwpt|dewp|taupunkt",
    symbols="td|t d|t ?dew|dew|dp|dpt|dwp|tdp|d2m|dewt|t2mdew",
    unless=f"depression|dep|spread|{_EQUIPMENT}",
    specific="(?!)",
)
DEPRESSION = Quantity(
    "dew-point depression",
    "dew ?(?:point|pt) ?(?:depression|dep|spread)",
    "dpdp|dpd|depr|t td",
    tuple(replace(unit, offset=0) for unit in units.TEMPERATURES),
    (0, 90),
    own_key="depression",
)
SPECIFIC_HUMIDITY = Quantity(
    "specific humidity",
    "spec(?:ific)? ?hum(?:idity)?",
    "q|qv|qa|sh|spfh|huss?|shum|qv?2m?",
    units.MASS_RATIOS,
    (0, 0.05),
    unless="sat(?:uration)?",
    least_peak=1e-4,
)
MIXING_RATIO = replace(
    SPECIFIC_HUMIDITY,
    label="mixing ratio",
    names="mix(?:ing)? ?ratio|mixr|wvmr",
    symbols="[rw](?= k?g)|mr|rv|qvapor",
    unless="sat(?:uration)?|ozone|o3|cloud",
)
RELATIVE_HUMIDITY = Quantity(
    "relative humidity",
    "(?:rel(?:ative)? ?)?(?:humidity|humid|hum)|relh|rh|rhum|(?:luft)?feuchte|humidite|humedad",
    "[hru] %|r h|hr|rf|hurs?|rh2m?",
    (Unit("%", "%|pct|pc|perc|per ?cent(?:age)?"), Unit("fraction", "frac(?:tion)?|0 1", 100)),
    (0, 110),
    unless=f"spec(?:ific)?|abs(?:olute)?|ice|mixing|g|kg|gkg|kgkg|temp(?:erature)?|soil|{_EQUIPMENT}",
    least_peak=1.5,
)
VAPOUR_DENSITY = Quantity(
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
    "ranges?|distances?|dist|entfernung|distanz|distancia|abstand",
    "r|d|x|rng",
    units.RANGES,
    (0, FARTHEST_KM * 1000),
    unless="prev(?:ious)?|interval|segment|leg|step|increment",
    specific="ranges?|distances?|dist",
)
GROUND_HEIGHT = replace(
    HEIGHT,
    names=f"{HEIGHT.names}|terrain|ground|topography|ele",
    symbols="z|h|y|ht|dem",
    units=(units.METRES, units.FEET, units.KILOMETRES),
    limits=(-11_000, 9000),  # from the deepest sea floor to the highest summit
    unless=f"{_NOT_THE_GROUND}|clutter|cover|type",
    codes=(-99, -99.9, -999, -999.9, -8888, -9999, -9999.9, 8888, 9999, 32767, -32767, -32768),
    code_gap=50,
)
FREE_SPACE_LOSS = Quantity(
    "free-space loss", "free ?space(?: ?path)?(?: ?loss)?|fsp?l", "lbf|lfs", units.DECIBELS, (0, 300)
)
PATH_LOSS = Quantity(
    "path loss",
    "(?:path|propagation|(?:basic )?transmission)? ?loss|path ?gain|pfadverlust",
    "pl|l|lb|tl",
    units.DECIBELS,
    (1, 900),
    either_sign=True,
    unless="free|freespace|fsp?l|excess|cable|feeder|packets?|pkts?|frames?|return|%|pct|percent|ratio",
    specific="(?:path|propagation|transmission) ?loss|path ?gain",
)
PROPAGATION_FACTOR = Quantity(
    "propagation factor",
    "(?:pattern )?prop(?:agation)? ?fact(?:or)?",
    "f|pf|ppf",
    units.DECIBELS,
    (-900, 60),
    unless="linear",
)
RECEIVED_POWER = Quantity(
    "received power",
    "(?:received?|rx|rcvd?) ?(?:signal ?)?(?:power|pwr|level|strength|signal)|rssi?|rsrp|rsl|"
    "signal ?(?:strength|level|power)",
    "p|pr|p ?rx|p r|rx|power|level|signal",
    (Unit("dBm", "dbm|rssi|rsrp"), Unit("dBW", "dbw", 1, 30)),
    (-250, 90),
    unless="noise",
    codes=(0, -1, -128, -200),
    code_gap=20,
)
CURVE_VALUES = (PATH_LOSS, PROPAGATION_FACTOR, RECEIVED_POWER)

KNOWN = (HEIGHT, M, N, PRESSURE, TEMPERATURE, *HUMIDITIES, RANGE, GROUND_HEIGHT, *CURVE_VALUES)
