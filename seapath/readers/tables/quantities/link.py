"""The settings of a radio link, which a log may state row by row."""

from dataclasses import replace

from seapath.antenna import Antenna
from seapath.link import Budget, Link
from seapath.readers.tables.quantities import general, units
from seapath.readers.tables.quantities.labels import Quantity, Unit
from seapath.schema.fields import Section, keys_of

_RX, _TX = "rx|receiver?|receiving", "tx|transmit(?:ter|ting)?"
_HEIGHT = "height|hgt|ht|altitude|alt"
_DBI = (Unit("dBi", "dbi?"),)


def _setting(
    table: type[Section], key: str, names: str, symbols: str, spelt: tuple[Unit, ...], unless: str = "(?!)"
) -> Quantity:
    described = keys_of(table)[key]
    assert described.limits
    return Quantity(described.label.lower(), names, symbols, spelt, described.limits, unless)


RX_HEIGHT = _setting(
    Link,
    "rx_height_m",
    f"(?:{_RX}|antenna|ant) ?(?:antenna )?(?:{_HEIGHT})|(?:{_HEIGHT}) (?:of )?(?:{_RX})",
    "height|h|z|[hz] ?rx?|rx ?[hz]",
    (units.METRES, units.FEET),
    unless=_TX,
)
TX_HEIGHT = _setting(
    Link,
    "tx_height_m",
    f"(?:{_TX}) ?(?:antenna )?(?:{_HEIGHT})|(?:{_HEIGHT}) (?:of )?(?:{_TX})",
    "[hz] ?tx|[hz] t|tx ?[hz]",
    (units.METRES, units.FEET),
)
FREQUENCY = _setting(
    Link,
    "frequency_ghz",
    "freq(?:uency|uenz)?",
    "f|fc|carrier",
    (Unit("GHz", "ghz"), Unit("MHz", "mhz", 1e-3), Unit("kHz", "khz", 1e-6), Unit("Hz", "hz", 1e-9)),
    unless="offset|shift|doppler|sampl(?:e|ing)|waves?",
)
NOISE_FLOOR = replace(
    general.RECEIVED_POWER,
    label="noise floor",
    names="noise ?(?:floor|level|power)|sensitivity",
    symbols="noise|floor",
    unless="figure|ratio",
)
#: By the scenario's key that each replaces. The range and the polarisation are read in their own ways.
SETTINGS = {
    "link.rx_height_m": RX_HEIGHT,
    "link.tx_height_m": TX_HEIGHT,
    "link.frequency_ghz": FREQUENCY,
    "antenna.beamwidth_deg": _setting(Antenna, "beamwidth_deg", "beam ?width", "(?!)", units.ANGLES, _RX),
    "budget.tx_power_dbm": _setting(
        Budget, "tx_power_dbm", f"(?:{_TX}) ?(?:power|pwr)", "p ?tx", general.RECEIVED_POWER.units
    ),
    "budget.tx_gain_dbi": _setting(Budget, "tx_gain_dbi", f"(?:{_TX}) ?(?:antenna )?gain", "g ?tx", _DBI),
    "budget.rx_gain_dbi": _setting(Budget, "rx_gain_dbi", f"(?:{_RX}) ?(?:antenna )?gain", "g ?rx", _DBI),
    "budget.losses_db": _setting(
        Budget, "losses_db", "(?:other|cable|feeder) losses", "losses", units.DECIBELS
    ),
}
KNOWN = (RX_HEIGHT, TX_HEIGHT, FREQUENCY)
