import re

import pytest

from pe_compare import compare, references
from pe_compare.comparison import solve_each
from pe_compare.verdict import ruling, verdict
from seapath import Scenario


def test_the_verdict_gives_the_agreement_range_and_both_losses():
    result = compare(references.scenario("paper-4.5ghz-10m"))
    sentence = verdict(result)
    assert f"up to {float(result['agreement_range']) / 1000:.3g} km" in sentence
    by_rays = float(result["path_loss"][0, -1])
    assert f"at 60 km the loss is {by_rays:.1f} dB by rays and 145.4 dB by the PE" in sentence


def test_the_verdict_names_the_stretch_around_a_null_in_which_the_curves_are_seen_to_part():
    result = compare(Scenario())
    start_km, end_km = map(
        float, re.search(r"except from .*?([\d.]+) to ([\d.]+) km;", verdict(result)).groups()
    )
    apart = abs(result["difference"]) > 1
    assert apart.sel(range=slice(1000 * start_km, 1000 * end_km)).mean() > 0.9
    assert not apart.sel(range=slice(1000 * end_km + 100, float(result["agreement_range"]) - 100)).any()
    assert result["agreement_share"] == pytest.approx(1 - apart.mean().item())


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"range.stop_km": 12}, "all the way"),
        ({"atmosphere.kind": "standard"}, "with no answer from rays"),
        ({"range.start_km": 60}, "At 60 km the loss is"),
    ],
)
def test_the_verdict_fits_the_scenario(changes, words):
    assert words in verdict(compare(Scenario().updated(changes)))


@pytest.mark.parametrize(
    ("name", "reasons"),
    [
        (
            "paper-4.5ghz-10m",
            ["No mode is trapped (the duct traps from about 13 GHz)", "dB/km", "cannot be trusted past"],
        ),
        ("standard-3ghz-deep-shadow", ["there is no duct", "no ray reaches the shadow"]),
        ("trapped-10ghz", ["trapped, and the strongest carries the field"]),
    ],
)
def test_the_ruling_works_the_reason_out_from_the_scenario(name, reasons):
    scenario = references.scenario(name)
    finding = " ".join(ruling(scenario, solve_each(scenario, ("rays", "pe", "modes"))))
    assert all(reason in finding for reason in [*reasons, "dB for rays", "dB for the PE"]), finding


def test_trapped_modes_get_no_credit_in_a_skip_zone():
    layer = {"kind": "surface_duct", "base_height_m": 280, "thickness_m": 100, "deficit_m_units": 45}
    link = {"frequency_ghz": 3, "tx_height_m": 15, "rx_height_m": 10}
    scenario = Scenario.from_dict({"link": link, "atmosphere": layer})
    assert "skip over it" in " ".join(ruling(scenario, solve_each(scenario, ["modes"])))


def test_there_is_no_ruling_where_the_referee_does_not_apply():
    scenario = references.scenario("growing-duct-9.4ghz")
    assert ruling(scenario, solve_each(scenario, ["modes"])) == []
