"""The standard cases. Each adds one thing to those before it, so the first failure points at its cause."""

from functools import cache
from typing import Any

import numpy as np

from pe_compare import methods
from seapath import Scenario
from seapath.atmosphere.stations import Stations
from seapath.output import csv_bytes
from seapath.schema import dotted

_PROFILE_TOP_M = 1000
_FLAT = {"kind": "table", "height_m": [0, _PROFILE_TOP_M], "m_units": [340, 340]}
_AIRLESS = _FLAT | {"m_units": [340, 497]}
_STANDARD = {"kind": "standard"}
_VERTICAL = {"link.polarization": "vertical"}
_WATER = {"sea": {"kind": "water", "relative_permittivity": 70, "conductivity_s_per_m": 5}}
_EDGE = {"terrain": {"kind": "edges", "range_km": [5], "height_m": [40]}}
_GROWING = {
    "kind": "stations",
    "stations": [{"range_km": 0, "duct_height_m": 6}, {"range_km": 60, "duct_height_m": 16}],
}


def _link(ghz: float, tx_m: float, rx_m: float, start_km: float, stop_km: float, air: Any) -> dict[str, Any]:
    """A number for `air` is the height of an evaporation duct."""
    return {
        "link.frequency_ghz": ghz,
        "link.tx_height_m": tx_m,
        "link.rx_height_m": rx_m,
        "range": {"start_km": start_km, "stop_km": stop_km, "step_m": 100},
        "atmosphere": air if isinstance(air, dict) else {"duct_height_m": air},
    }


_OFF_AXIS, _TWO_RAYS = _link(3, 200, 230, 1, 5, _FLAT), _link(3, 30, 20, 2, 20, _FLAT)
#: Each case's name, what it adds, and how it differs from the paper's link.
_CASES = (
    ("free-space", "The source's level, and spreading", _link(3, 200, 200, 1, 5, _FLAT)),
    ("beam", "The beam's width", _OFF_AXIS),
    ("tilted-beam", "The beam's tilt", _OFF_AXIS | {"antenna.elevation_deg": 1}),
    ("two-rays", "Reflection from a flat conductor", _TWO_RAYS),
    ("two-rays-10ghz", "Another frequency, and other heights", _link(10, 8, 25, 2, 20, _FLAT)),
    ("vertical", "Vertical polarisation", _TWO_RAYS | _VERTICAL),
    ("round-earth", "The Earth's curvature, with no air", _link(3, 40, 35, 5, 30, _AIRLESS)),
    ("standard-air", "Standard refraction", _link(3, 40, 35, 5, 35, _STANDARD)),
    ("horizon", "Diffraction beyond the horizon", _link(1.5, 40, 35, 5, 70, _STANDARD)),
    ("deep-shadow", "A weak field, which needs a good absorber", _link(3, 20, 15, 5, 70, _STANDARD)),
    ("weak-duct", "An evaporation duct", _link(1.5, 40, 35, 5, 60, 2)),
    ("paper", "The paper's link", _link(4.5, 40, 35, 5, 60, 10)),
    ("trapped", "Antennas inside the duct", _link(10, 6, 9, 5, 60, 20)),
    (
        "surface-duct",
        "A trapping layer, and its skip zone",
        _link(1.5, 25, 20, 5, 100, {"kind": "surface_duct"}),
    ),
    (
        "elevated-duct",
        "Antennas inside an elevated duct",
        _link(1, 190, 180, 10, 100, {"kind": "elevated_duct", "base_height_m": 180, "deficit_m_units": 10}),
    ),
    ("sea-water", "Vertical polarisation over sea water", _TWO_RAYS | _VERTICAL | _WATER),
    ("duct-over-water", "Sea water under a duct", _link(3, 25, 15, 5, 60, 15) | _VERTICAL | _WATER),
    ("rough-sea", "Wind on the sea", _link(10, 25, 15, 2, 20, _STANDARD) | {"sea.wind_speed_m_s": 10}),
    ("knife-edge", "Diffraction by an edge", _link(1, 30, 30, 7, 20, _FLAT) | _EDGE),
    ("growing-duct", "A duct that changes with range", _link(6, 20, 15, 5, 60, _GROWING)),
)


@cache
def _scenarios() -> tuple[tuple[str, Scenario], ...]:
    return tuple(
        (f"{number:02}-{name}", Scenario(title=title).updated(changes))
        for number, (name, title, changes) in enumerate(_CASES, 1)
    )


def standard_cases() -> dict[str, Scenario]:
    """Give the scenarios on which a solver is checked.

    Returns
    -------
    dict
        Each `Scenario` by its name, from the simplest on. Its title says what it adds.

    Examples
    --------
    >>> import ductlab
    >>> ductlab.standard_cases()["04-two-rays"].title
    'Reflection from a flat conductor'
    """
    return dict(_scenarios())


def _profile_columns(scenario: Scenario) -> dict[str, Any]:
    air = scenario.atmosphere
    ranges_km = [each.range_km for each in air.stations] if isinstance(air, Stations) else [0.0]
    # Straight lines between these heights follow the logarithm of an evaporation duct closely.
    heights_m = np.union1d(np.geomspace(1e-4, 20, 200).round(6), [0, *np.arange(20, _PROFILE_TOP_M + 1)])
    return {"height_m": heights_m} | {
        "m_units" + f"_at_{range_km:g}_km" * (len(ranges_km) > 1): air.profile(1000 * range_km).m_units(
            heights_m
        )
        for range_km in ranges_km
    }


def case_files(against: str) -> dict[str, bytes]:
    """By file name. `cases.csv` repeats the scenarios' numbers, for a program that cannot read TOML."""
    files, rows = {}, []
    for name, scenario in standard_cases().items():
        solved = methods.solve(against, scenario)
        curve = {f"{each}_db": solved[each].values for each in ("path_loss", "propagation_factor")}
        files[f"{name}.toml"] = scenario.to_toml().encode()
        files[f"{name}.profile.csv"] = csv_bytes(_profile_columns(scenario))
        files[f"{name}.reference.csv"] = csv_bytes({"range_m": scenario.range.ranges_m} | curve)
        tables = {key: table for key, table in scenario.used_tables().items() if key != "atmosphere"}
        rows.append({"case": name} | dotted.flatten(tables))
    keys = dict.fromkeys(key for row in rows for key in row if key != "format")
    columns = {
        key.replace(".", "_"): [np.ravel(row.get(key, "")).tolist()[0] for row in rows] for key in keys
    }
    return files | {"cases.csv": csv_bytes(columns)}
