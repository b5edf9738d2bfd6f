"""Seas so rough that the surface hardly reflects, where the march is least stable."""

import numpy as np
import pytest

import raytrace
from pe_compare import modes, pe
from pe_compare.pe.spectrum import roughness
from seapath import Scenario
from tests.notes import codes


def windy(frequency_ghz, height_m, polarization, stop_km, wind_m_s):
    return Scenario.from_dict(
        {
            "link": {
                "frequency_ghz": frequency_ghz,
                "tx_height_m": height_m,
                "rx_height_m": 1.2 * height_m,
                "polarization": polarization,
            },
            "range": {"start_km": stop_km / 4, "stop_km": stop_km},
            "antenna": {"pattern": "isotropic"},
            "sea": {"kind": "water", "wind_speed_m_s": wind_m_s},
        }
    )


@pytest.mark.parametrize(
    "link",
    [
        (4, 6, "horizontal", 0.2, 27),
        (4, 12, "vertical", 1.5, 18),
        (7, 23, "vertical", 4.5, 30),
        (10, 12, "horizontal", 1.5, 27),
        (25, 12, "vertical", 1.5, 27),
    ],
)
def test_in_line_of_sight_a_gale_leaves_what_the_rays_give(link):
    marched, traced = (solver.solve(windy(*link))["propagation_factor"] for solver in (pe, raytrace))
    np.testing.assert_allclose(marched, traced, atol=0.5)


def test_a_march_that_gains_power_is_blank_and_says_so(monkeypatch):
    monkeypatch.setattr(
        roughness.GrazingIncidence, "roughness", lambda self, surface, p: np.full(p.size, 1e4 + 0j)
    )
    result = pe.solve(windy(3.7, 9, "horizontal", 1.4, 18), field=True)
    assert result["path_loss"].isnull().all()
    assert result["field_factor"].isnull().all()
    assert codes(result) == ["pe-unstable", "picture-unstable"]


@pytest.mark.parametrize("solver", [pe, modes])
@pytest.mark.parametrize(
    ("link", "doubt"),
    [((10, 15, "horizontal", 20, 25), "sea-too-rough"), ((1, 2, "horizontal", 5, 25), "below-wave-crests")],
)
def test_a_sea_outside_the_model_gets_a_note(solver, link, doubt):
    gale = windy(*link)
    assert {doubt, "not-applicable"} & set(codes(solver.solve(gale)))
    assert doubt not in codes(solver.solve(gale.updated({"sea.wind_speed_m_s": 8})))


@pytest.mark.parametrize("solver", [pe, modes])
def test_where_wind_parts_the_wave_solvers_by_decibels_both_say_so(solver):
    breeze = windy(2.4, 20, "vertical", 20, 20)
    assert "rough-conductor" in codes(solver.solve(breeze.updated({"sea.kind": "conductor"})))
    assert "near-waves" in codes(solver.solve(breeze.updated({"link.rx_height_m": 3})))
    assert {"rough-conductor", "near-waves", "sea-too-rough"}.isdisjoint(codes(solver.solve(breeze)))


def test_the_note_on_crests_names_the_receivers_that_are_under_them():
    gale = windy(1, 2, "horizontal", 5, 25)  # The crests stand 12.75 m high.
    notes = pe.solve(gale, rx_heights_m=[3, 10, 11, 40]).attrs["notes"]
    assert "With the receiver at 10 m or lower, the antennas are below the wave crests" in notes
    assert "below-wave-crests" not in codes(pe.solve(gale, rx_heights_m=[11, 40]))
