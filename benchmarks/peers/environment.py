"""The peers' own Python environment, which PyWaveProp needs because it builds only against NumPy 1."""

import json
import os
import subprocess
import venv
from pathlib import Path
from typing import Any

import numpy as np

from seapath import Scenario
from seapath.arrays import Floats
from seapath.results import amplitude_db

BUILD_PACKAGES = ("numpy<2", "scipy", "mpmath", "matplotlib", "cython", "setuptools", "wheel")
PEER_PACKAGES = ("pywaveprop==1.0.0", "pelagic==0.5.0")
#: The peers get M as a table, at these heights and the profile's own levels: dense enough to be exact.
TABLE_HEIGHTS_M = np.append(0, np.geomspace(1e-5, 200, 4000))
HIGHEST_TABLE_M = 2000.0


class Peers:
    def __init__(self, folder: Path) -> None:
        """Installs the peers into `folder` unless they are there already."""
        self._python = folder.absolute() / "bin" / "python"
        finished = folder / "peers.txt"
        if not finished.exists():
            venv.create(folder, with_pip=True)
            self._call("-m", "pip", "install", *BUILD_PACKAGES)
            headers = self._call("-c", "import numpy; print(numpy.get_include())").strip()
            self._call("-m", "pip", "install", "--no-build-isolation", *PEER_PACKAGES, CFLAGS=f"-I{headers}")
            finished.write_text(self._call("-m", "pip", "freeze"))

    def run(self, peer: str, scenario: Scenario, settings: dict[str, Any]) -> tuple[float, Floats, Floats]:
        """Seconds, ranges and propagation factor. The time leaves out starting Python and importing."""
        profile, (terrain_range_m, terrain_height_m) = (
            scenario.atmosphere.profile(),
            scenario.terrain.points_m,
        )
        heights_m = np.union1d(TABLE_HEIGHTS_M, np.append(profile.bases_m, HIGHEST_TABLE_M))
        link = {
            "wavelength_m": scenario.link.wavelength_m,
            "tx_height_m": scenario.tx_altitude_m,
            "rx_height_m": scenario.link.rx_height_m,
            "beamwidth_deg": scenario.antenna.beamwidth_deg,
            "range_m": scenario.range.ranges_m.tolist(),
            "height_m": heights_m.tolist(),
            "m_units": profile.m_units(heights_m).tolist(),
            "terrain_range_m": terrain_range_m.tolist(),
            "terrain_height_m": terrain_height_m.tolist(),
        }
        script = Path(__file__).with_name(f"run_{peer}.py")
        answer = json.loads(self._call(str(script), given=json.dumps({"link": link, "settings": settings})))
        return answer["seconds"], np.array(answer["range_m"]), amplitude_db(np.array(answer["factor"]))

    def _call(self, *arguments: str, given: str = "", **variables: str) -> str:
        command, environment = (
            [self._python, *arguments],
            os.environ | {"OPENBLAS_NUM_THREADS": "1"} | variables,
        )
        return subprocess.run(
            command, input=given, stdout=subprocess.PIPE, text=True, check=True, env=environment
        ).stdout
