"""Against the ITU's own cases for P.452-18, where they are at hand."""

import csv

import numpy as np
import pytest

from pe_compare.itu.conditions import Conditions
from pe_compare.itu.ground import Ground
from pe_compare.itu.paths import PathProfiles
from pe_compare.itu.prediction import predict

INLAND, SEA = 2, 3


def middle_latitude_deg(case, distance_km):
    """Half the profile's length along the great circle from the transmitter."""
    start, end, east = np.radians([case["phit_n"], case["phir_n"], case["phir_e"] - case["phit_e"]])
    north = np.cos(start) * np.sin(end) - np.sin(start) * np.cos(end) * np.cos(east)
    bearing, arc = np.arctan2(np.sin(east) * np.cos(end), north), distance_km / 2 / 6371
    return np.degrees(np.arcsin(np.sin(start) * np.cos(arc) + np.cos(start) * np.sin(arc) * np.cos(bearing)))


def errors_db(ground, case):
    conditions = Conditions(
        frequency_ghz=case["f"],
        vertical=case["pol"] == 2,
        time_percent=case["p"],
        n0=case["N0"],
        delta_n=case["DN"],
        latitude_deg=middle_latitude_deg(case, ground.range_km[-1]),
        gains_dbi=case["Gt"] + case["Gr"],
        dry_pressure_hpa=case["press"],
        temperature_c=case["temp"],
    )
    paths = PathProfiles(
        ground=ground,
        radius_km=conditions.radius_km,
        distance_km=ground.range_km[-1:],
        tx_m=ground.height_m[0] + case["htg"],
        rx_m=ground.height_m[-1:] + case["hrg"],
        rx_ground_m=ground.height_m[-1:],
        coasts_km=(np.array([case["dct"]]), np.array([case["dcr"]])),
    )
    ours = predict(paths, conditions)
    return np.ravel(
        [
            ours.overall_db - case["Lb"],
            ours.line_of_sight_db - case["Lb0p"],
            ours.diffraction_db - case["Lb0p"] - case["Ldp"],
            ours.troposcatter_db - case["Lbs"],
            ours.ducting_db - case["Lba"],
        ]
    )


def all_errors_db(folder):
    for path in sorted(folder.glob("results/*.csv")):
        profile = folder / "profiles" / path.name.replace("result", "profile")
        range_km, height_m, cover_m, zone = np.loadtxt(
            profile, delimiter=",", skiprows=1, usecols=(0, 1, 2, 4)
        ).T
        ground = Ground(range_km, height_m, zone == SEA, zone == INLAND, cover_m if cover_m.any() else None)
        for row in csv.DictReader(path.read_text().splitlines()):
            case = {
                key.split()[0]: float(text) for key, text in row.items() if key not in ("profile", "path")
            }
            yield errors_db(ground, case)


def test_the_overall_loss_and_each_mechanism_match_all_595_cases(inputs):
    errors = np.array(list(all_errors_db(inputs / "standards" / "p452-18")))
    assert len(errors) == 595
    assert errors == pytest.approx(0, abs=0.01)
