"""A channel, as it is shown."""

import numpy as np
import xarray as xr

from ductlab.figures.by_method import alone, each_method, trusted
from ductlab.report.content import Block, Figures, Text, TextTable, Verdict, number
from ductlab.studies.channel import figures
from ductlab.studies.channel.delays import CORRELATION
from ductlab.studies.presenting import key_figures
from pe_compare.methods import METHODS
from seapath.results import notes_of, settings_of

FIGURES = {
    "response": alone(figures.response),
    "phase": alone(figures.phase),
    "delay": alone(figures.delay_profile),
}
#: A band whose ends and middle differ by less than a half in power needs no equaliser.
_FLAT_DB = 3.0


def _verdict(result: xr.Dataset) -> Verdict:
    settings, (method, part) = settings_of(result), trusted(result, "propagation_factor")
    where, factor_db = f"At {settings['range_km']:g} km", part["propagation_factor"].values
    if np.isnan(factor_db).all():
        return Verdict(f"{where} no method has an answer in this band.", (), notes_of(result))
    ripple_db = np.nanmax(factor_db) - np.nanmin(factor_db)
    kind = "flat" if ripple_db <= _FLAT_DB else "frequency-selective"
    by_paths, paths = trusted(result, "delay_spread")
    source = f" ({METHODS[by_paths].label})" * (by_paths != method)
    return Verdict(
        f"{where} the channel is {kind} over {settings['bandwidth_mhz']:g} MHz, by {METHODS[method].phrase}.",
        key_figures(
            ("Median loss in the band", part["path_loss"].median(), ".1f", "dB"),
            ("Variation over the band", ripple_db, ".1f", "dB"),
            (f"RMS delay spread{source}", paths["delay_spread"], ".3g", "ns"),
            (f"Coherence bandwidth{source}", paths["coherence_bandwidth"], ",.4g", "MHz"),
        ),
        notes_of(result),
    )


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
        return [_verdict(result)]
    conventions = [
        f"Phases and delays count from {float(result['reference_delay']):,.3f} ns, the travel time at the "
        "transmitter's height. Fields vary as exp(i(kx − ωt)), so a delay adds to the phase.",
        "There is no coherence bandwidth where one path is so strong that the correlation stays over "
        f"{CORRELATION:g}.",
    ]
    return [
        _verdict(result),
        Figures([figures.response(result), figures.delay_profile(result)]),
        Figures([figures.phase(result)]),
        _table(result),
        Text(conventions),
    ]


def columns(result: xr.Dataset) -> dict[str, np.ndarray]:
    return {"frequency_ghz": result["frequency"].values} | {
        f"{method}_{name}_{unit}": part[name].values
        for method, part in each_method(result)
        for name, unit in (("propagation_factor", "db"), ("phase", "rad"))
    }
