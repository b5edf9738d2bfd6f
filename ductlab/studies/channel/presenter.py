"""A channel, as it is shown."""

import numpy as np
import xarray as xr

from ductlab.figures.by_method import alone, each_method, trusted
from ductlab.report.content import Block, Figures, Text, TextTable, number
from ductlab.studies.channel import figures
from ductlab.studies.channel.delays import CORRELATION
from pe_compare.methods import METHODS
from seapath.results import notes_of, settings_of

FIGURES = {
    "response": alone(figures.response),
    "phase": alone(figures.phase),
    "delay": alone(figures.delay_profile),
}
#: A band whose ends and middle differ by less than a half in power needs no equaliser.
_FLAT_DB = 3.0


def _flatness(result: xr.Dataset) -> str:
    settings, (method, part) = settings_of(result), trusted(result, "propagation_factor")
    where, factor_db = f"At {settings['range_km']:g} km", part["propagation_factor"].values
    if np.isnan(factor_db).all():
        return f"{where} no method has an answer in this band."
    ripple_db = np.nanmax(factor_db) - np.nanmin(factor_db)
    kind = "flat" if ripple_db <= _FLAT_DB else "frequency-selective"
    return (
        f"{where} the channel is {kind} over {settings['bandwidth_mhz']:g} MHz: "
        f"by {METHODS[method].phrase} its response varies by {ripple_db:.1f} dB."
    )


def _spread(result: xr.Dataset) -> str:
    method, part = trusted(result, "delay_spread")
    spread_ns, coherence_mhz = float(part["delay_spread"]), float(part["coherence_bandwidth"])
    if np.isnan(spread_ns):
        return "No separate paths were found, so there is no delay spread."
    text = f"By {METHODS[method].phrase} the RMS delay spread is {spread_ns:.3g} ns"
    if np.isnan(coherence_mhz):
        return f"{text}. One path dominates, so the correlation never falls to {CORRELATION:g}."
    return f"{text}, and the coherence bandwidth is {coherence_mhz:,.4g} MHz."


def _table(result: xr.Dataset) -> TextTable:
    names = "mean_delay", "delay_spread", "coherence_bandwidth"
    return TextTable(
        f"Delays, and the bandwidth at a correlation of {CORRELATION:g}",
        ["Method", "Mean delay (ns)", "RMS delay spread (ns)", "Coherence bandwidth (MHz)"],
        [
            [METHODS[method].label, *(number(float(part[name]), ".4g") for name in names)]
            for method, part in each_method(result)
        ],
    )


def blocks(result: xr.Dataset) -> list[Block]:
    if result["path_loss"].isnull().all():
        return [Text([_flatness(result)], "verdict"), Text(notes_of(result), "note")]
    reference = (
        f"Phases and delays count from {float(result['reference_delay']):,.3f} ns: the time to come the "
        "range at the transmitter's height. Fields vary as exp(i(kx − ωt)), so a delay adds to the phase."
    )
    return [
        Text([_flatness(result), _spread(result)], "verdict"),
        Figures([figures.response(result), figures.delay_profile(result)]),
        Figures([figures.phase(result)]),
        _table(result),
        Text([reference]),
        Text(notes_of(result), "note"),
    ]


def columns(result: xr.Dataset) -> dict[str, np.ndarray]:
    return {"frequency_ghz": result["frequency"].values} | {
        f"{method}_{name}_{unit}": part[name].values
        for method, part in each_method(result)
        for name, unit in (("propagation_factor", "db"), ("phase", "rad"))
    }
