"""Runs in the peers' environment: a link as JSON in, BELLHOP's curve and time as JSON out.

The sea becomes a pressure-release surface, height becomes depth, and the sound speed is proportional to 1/m.
"""

import json
import sys
import time
from typing import Any

import numpy as np
from pelagic import bellhop

#: Any speed will do, with the frequency that keeps the wavelength.
SPEED_M_S = 1500.0


def solve(link: dict[str, Any], settings: dict[str, Any]) -> dict[str, Any]:
    top_m, ranges = settings["top_m"], np.array(link["range_m"])
    depths = np.append(0, np.geomspace(settings["first_level_m"], top_m, settings["levels"]))
    m_units = np.interp(depths, link["height_m"], link["m_units"])
    # BELLHOP's beam equations cannot follow the logarithm to the surface. A linear first layer with the same
    # mean M spares them that, and keeps the reflected ray's phase.
    first_layer = np.interp(np.linspace(0, depths[1], 10_000), link["height_m"], link["m_units"])
    m_units[0] = 2 * first_layer.mean() - m_units[1]
    speeds = SPEED_M_S / (1 + 1e-6 * m_units)
    document = {
        "pelagic": 2,
        "model": "bellhop",
        "frequency": SPEED_M_S / link["wavelength_m"],
        "interpolation": "spline",
        "media": [{"to": top_m, "ssp": np.column_stack([depths, speeds])}],
        "surface": "vacuum",
        "bottom": {"type": "halfspace", "cp": speeds[-1]},  # matches the air there, and so lets rays out
        "source": {"depth": [link["tx_height_m"]]},
        "receivers": {"depth": [link["rx_height_m"]], "range": ranges},
        "bellhop": {
            "run": "coherent",
            "beam": "geometric_hat_cartesian",
            "angles": np.linspace(*settings["fan_deg"], settings["beams"]),
            "step": settings["step_m"],
            "box": {"depth": top_m, "range": ranges[-1] + settings["step_m"]},
        },
    }
    case = bellhop.Case.from_dict(document)
    start = time.process_time()
    pressure = case.run().field.pressure
    seconds = time.process_time() - start
    return {
        "seconds": seconds,
        "range_m": ranges.tolist(),
        "factor": (np.abs(pressure[0, 0]) * ranges).tolist(),
    }


if __name__ == "__main__":
    json.dump(solve(**json.load(sys.stdin)), sys.stdout)
