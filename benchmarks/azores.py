"""Two coasts of the Azores, whose radials cross mountains: the hardest real terrain of the benchmarks."""

from pathlib import Path

import ductlab
from seapath import Scenario
from seapath.readers.elevation import ElevationModel, open_elevation

#: Horta faces Pico's 2,300 m across a channel; Velas has Pico on one side and its own cliffs on the other.
SITES = {"Horta, Faial": (38.53, -28.625), "Velas, São Jorge": (38.679, -28.207)}
CHOICES = {"uncovered": "sea"}


def elevation(inputs: Path) -> ElevationModel:
    return open_elevation(sorted((inputs / "dem").glob("N38*")))


def scenario_at(lat_deg: float, lon_deg: float) -> Scenario:
    sites = {"tx_lat_deg": lat_deg, "tx_lon_deg": lon_deg}
    link = {"frequency_ghz": 3, "heights_above": "ground"}
    return Scenario().updated({"sites": sites, "link": link, "range.stop_km": 60})


def radial(base: Scenario, model: ElevationModel, azimuth_deg: float, length_km: float) -> Scenario:
    """The link from the transmitter's site in that direction, with its terrain."""
    assert base.sites.tx
    rx = base.sites.tx.moved(azimuth_deg, 1000 * length_km)
    link = base.updated({"sites.rx_lat_deg": rx.lat_deg, "sites.rx_lon_deg": rx.lon_deg})
    return link.updated({"terrain": ductlab.read_elevation(model, link, **CHOICES).value})
