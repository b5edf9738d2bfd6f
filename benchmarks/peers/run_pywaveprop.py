"""Runs in the peers' environment: a link as JSON in, PyWaveProp's curve and time as JSON out."""

import json
import sys
import time
from typing import Any

import numpy as np
from propagators.sspade import HelmholtzPropagatorComputationalParams
from rwp.antennas import GaussAntenna
from rwp.environment import Terrain, Troposphere
from rwp.sspade import RWPSSpadeComputationalParams, TroposphericRadioWaveSSPadePropagator, rwp_ss_pade
from scipy.interpolate import CubicSpline


def solve(link: dict[str, Any], settings: dict[str, Any]) -> dict[str, Any]:
    """Without a `range_step_m` in the settings, PyWaveProp chooses its own grid."""
    wavelength, stop_m = link["wavelength_m"], link["range_m"][-1]
    antenna = GaussAntenna(
        wavelength=wavelength,
        height=link["tx_height_m"],
        beam_width=link["beamwidth_deg"],
        elevation_angle=0,
        polarz="H",
    )
    heights, m_units = np.array(link["height_m"]), np.array(link["m_units"])
    air = Troposphere()
    air.M_profile = lambda x, z: np.interp(z, heights, m_units)
    if link["terrain_range_m"]:  # Over a conductor it takes the ground as a staircase.
        ground = np.array(link["terrain_range_m"]), np.array(link["terrain_height_m"])
        air.terrain = Terrain(lambda x: np.interp(x, *ground, left=0, right=0))

    start = time.process_time()
    if "range_step_m" in settings:
        grid = HelmholtzPropagatorComputationalParams(
            max_height_m=settings["top_m"],
            dx_wl=settings["range_step_m"] / wavelength,
            dz_wl=settings["height_step_m"] / wavelength,
            exp_pade_order=tuple(settings["pade"]),
            inv_z_transform_rtol=settings.get("boundary_tolerance"),
            modify_grid=False,
        )
        field = TroposphericRadioWaveSSPadePropagator(
            antenna=antenna, env=air, max_range_m=stop_m, comp_params=grid
        ).calculate()
    else:
        field = rwp_ss_pade(antenna, air, RWPSSpadeComputationalParams(stop_m, settings["top_m"]))
    seconds = time.process_time() - start

    at_receiver = np.abs(CubicSpline(field.z_grid, field.field, axis=1)(link["rx_height_m"]))
    factor = at_receiver * np.sqrt(wavelength * field.x_grid)
    return {"seconds": seconds, "range_m": field.x_grid.tolist(), "factor": factor.tolist()}


if __name__ == "__main__":
    json.dump(solve(**json.load(sys.stdin)), sys.stdout)
