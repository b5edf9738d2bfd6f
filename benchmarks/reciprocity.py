"""The change of loss when the two ends of a link swap places with their antennas. It should be none.

Run `python -m benchmarks.reciprocity`. It prints the largest change over the pairs of antennas, in dB.
"""

import numpy as np

import ductlab
from seapath import Scenario

_RAMP = {"angle_deg": [-90, -4, -2, 0, 2, 4, 90], "gain_db": [-20, -20, -10, 0, 10, 20, 20]}
#: Transmitting and receiving. None is symmetric about the horizon, so a wrong sign shows.
PAIRS = {
    "Gaussians": (
        {"beamwidth_deg": 1.5, "elevation_deg": 0.6},
        {"beamwidth_deg": 0.8, "elevation_deg": -0.4},
    ),
    "table and sinc": (
        _RAMP | {"elevation_deg": -3},
        {"pattern": "sinc", "beamwidth_deg": 0.6, "elevation_deg": 0.5},
    ),
    "isotropic and cosecant": (
        {"pattern": "isotropic"},
        {"pattern": "cosecant_squared", "beamwidth_deg": 1, "elevation_deg": -0.4},
    ),
    "wide and narrow": (
        {"beamwidth_deg": 10, "elevation_deg": 3},
        {"beamwidth_deg": 0.15, "elevation_deg": 0.1},
    ),
}
METHODS = ("rays", "shooting", "pe", "modes", "total")
_WATER = {"sea.kind": "water"}
_VERTICAL = _WATER | {"link.polarization": "vertical"}
_STATIONS = [{"range_km": km, "kind": "evaporation", "duct_height_m": m} for km, m in ((0, 5), (30, 25))]
_ASHORE = {
    "link.frequency_ghz": 1.5,
    "link.heights_above": "ground",
    "terrain": {"kind": "profile", "range_km": [0, 3, 16, 20], "height_m": [30, 0, 0, 80]},
}
_HILL = {"kind": "profile", "range_km": [0, 6, 7, 9, 20], "height_m": [0, 0, 50, 0, 0]}
_EDGES = {"kind": "edges", "range_km": [6, 12], "height_m": [60, 40]}
#: The length in km, and what differs from the paper's link with its receiver at 18 m.
PATHS = {
    "In sight": (8, {}),
    "Beyond the horizon": (70, {}),
    "Troposcatter": (200, {"atmosphere.duct_height_m": 0}),
    "Inside the duct": (30, {"link.frequency_ghz": 10, "link.tx_height_m": 4, "link.rx_height_m": 9}),
    "Vertical polarisation": (20, _VERTICAL),
    "Apertures in the sea, 150 MHz": (15, _VERTICAL | {"link.frequency_ghz": 0.15}),
    "Rough sea": (20, _WATER | {"sea.wind_speed_m_s": 10, "link.frequency_ghz": 9}),
    "Duct that grows with range": (30, {"atmosphere": {"kind": "stations", "stations": _STATIONS}}),
    "Behind a hill": (20, {"link.frequency_ghz": 1.5, "terrain": _HILL}),
    "Masts on slopes": (20, _ASHORE),
    "Masts on slopes, vertical": (20, _ASHORE | _VERTICAL),
    "Two knife edges, two-way": (20, {"link.frequency_ghz": 0.5, "pe.two_way": True, "terrain": _EDGES}),
}


def link(path: str, pair: str) -> Scenario:
    (length_km, changes), (antenna, rx_antenna) = PATHS[path], PAIRS[pair]
    ends = {"link.rx_height_m": 18, "antenna": antenna, "rx_antenna": rx_antenna}
    return Scenario().updated(ends | changes).at_range(length_km)


def swapped(scenario: Scenario) -> Scenario:
    length_km, terrain = scenario.range.stop_km, scenario.terrain
    changes = {
        "link.tx_height_m": scenario.link.rx_height_m,
        "link.rx_height_m": scenario.link.tx_height_m,
        "antenna": scenario.rx_antenna,
        "rx_antenna": scenario.antenna,
    }
    if terrain.present:
        changes["terrain.range_km"] = [length_km - each for each in terrain.range_km[::-1]]
        changes["terrain.height_m"] = terrain.height_m[::-1]
    if stations := scenario.to_dict()["atmosphere"].get("stations"):
        changes["atmosphere.stations"] = [
            each | {"range_km": length_km - each["range_km"]} for each in stations[::-1]
        ]
    return scenario.updated(changes)


def losses_db(scenario: Scenario, method: str) -> tuple[float, float]:
    """As given, and with the ends swapped. NaN where the method has no answer."""
    there, back = (ductlab.solve(each, method)["path_loss"].item() for each in (scenario, swapped(scenario)))
    return there, back


def main() -> None:
    print("| Path |", " | ".join(METHODS), "|\n|" + " --- |" * (1 + len(METHODS)))
    for path in PATHS:
        changes_db = [[np.ptp(losses_db(link(path, pair), method)) for method in METHODS] for pair in PAIRS]
        cells = (f"{each:.3f}".replace("nan", "–") for each in np.fmax.reduce(changes_db))
        print(f"| {path} |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
